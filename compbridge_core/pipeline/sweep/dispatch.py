"""Handing ranges of cases to Dask, a bounded number at a time, and taking in what comes back."""

import heapq
import queue
import time
from collections.abc import Callable
from contextlib import suppress
from math import ceil
from pathlib import Path
from typing import NamedTuple

from distributed import Future, KilledWorker

from compbridge_core.errors import RunError
from compbridge_core.pipeline.cluster.workers import Workers
from compbridge_core.pipeline.progress import Progress
from compbridge_core.pipeline.store.folder import SEARCH_FILES, Part, gaps
from compbridge_core.pipeline.store.summary import Summary
from compbridge_core.pipeline.sweep import tasks
from compbridge_core.pipeline.sweep.guard import Manner
from compbridge_core.pipeline.sweep.job import Job
from compbridge_core.pipeline.sweep.setbacks import Setbacks

LARGEST_PART = 2**22  # rows


class _Work(NamedTuple):
    """Cases to compute or, if they are `on_disk`, to verify."""

    cases: Part
    on_disk: bool = False
    deaths: int = 0


class Dispatcher:
    """Brings a result folder to hold every case once.

    Only this process moves parts into `cases/`. Dask may run a task twice, and the worker of a
    killed run may linger, but neither can add a part that overlaps another.
    """

    def __init__(self, job: Job, staging: Path, workers: Workers, progress: Progress) -> None:
        self.job, self.staging, self.workers, self.progress = job, staging, workers, progress
        self.summary, self.manner = Summary.empty(job.study), Manner()
        self._running: dict[Future, _Work] = {}
        self._finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self.setbacks, self._set_aside = Setbacks(workers, staging, progress), list[_Work]()
        self._began = time.monotonic()
        self._seconds_per_case: float | None = None
        parts = self._parts_on_disk()
        missing = gaps(parts, job.study.space.size)
        self._waiting = sorted([*(_Work(part, True) for part in parts), *map(_Work, missing)])
        self._unassigned = sum(part.size for part in missing)
        progress.done = job.study.space.size - self._unassigned

    def run(self, tick: Callable[[], None]) -> Summary:
        """Work until every case is there, calling `tick` a few times a second."""
        while self._waiting or self._running or self._set_aside:
            most = 2 * self.workers.capacity
            while self._waiting and len(self._running) < most and len(self._set_aside) < most:
                self._submit(heapq.heappop(self._waiting))
            if self._set_aside and not self._running:
                self.setbacks.wait(tick)
                while self._set_aside:
                    self._put_back(self._set_aside.pop())
            with suppress(queue.Empty):
                self._collect(self._finished.get(timeout=0.25))
            self.workers.tend(len(self._running))
            tick()
        return self.summary

    def _parts_on_disk(self) -> list[Part]:
        parts: list[Part] = []
        for part in self.job.folder.parts():
            if (
                (parts[-1].stop if parts else 0)
                <= part.start
                < part.stop
                <= self.job.study.space.size
            ):
                parts.append(part)
            else:
                raise RunError(
                    f"{self.job.folder.cases / part.name} is not of this study. Remove it."
                )
        return parts

    def _task_seconds(self) -> float:
        """Short at first, so that little can be lost, then longer, so that files stay few."""
        wanted = max(1.0, self.workers.capacity / 20, (time.monotonic() - self._began) / 20)
        return min(wanted, self.workers.longest_task)

    def _submit(self, work: _Work) -> None:
        submit = self.setbacks.submit
        if work.on_disk:
            future = submit(tasks.verify_part, tuple(work.cases))
        else:
            seconds, pace = self._task_seconds(), self._seconds_per_case
            share = ceil(self._unassigned / (2 * self.workers.capacity))
            size = share if pace is None else min(seconds / pace, max(share, 0.2 / pace))
            size = int(max(1, min(size, LARGEST_PART, work.cases.size)))
            block = 1 if pace is None else int(max(1, min(tasks.BLOCK_SECONDS / pace, 4096)))
            start, stop = work.cases
            if start + size < stop:
                heapq.heappush(self._waiting, work._replace(cases=Part(start + size, stop)))
            work = work._replace(cases=Part(start, start + size))
            self._unassigned -= size
            manner = self.manner if work.deaths or self.job.study.needs_a_guard else None
            future = submit(tasks.compute_part, tuple(work.cases), 2 * seconds, block, manner)
        self._running[future] = work
        future.add_done_callback(self._finished.put)

    def _put_back(self, work: _Work) -> None:
        heapq.heappush(self._waiting, work)
        self._unassigned += 0 if work.on_disk else work.cases.size

    def _collect(self, future: Future) -> None:
        work = self._running.pop(future)
        if future.status in ("lost", "pending"):
            # Its worker went before the result was fetched, and Dask is running it again.
            self._running[future] = work
            future.add_done_callback(self._finished.put)
            return
        try:
            outcome = future.result()
        except KilledWorker:
            tasks.notice_file(self.staging, work.cases.start).unlink(missing_ok=True)
            if work.deaths >= self.workers.most_deaths:
                raise RunError(
                    f"workers keep dying at case {work.cases.start}, and not inside the model. "
                    "Give them more memory or walltime."
                ) from None
            self._put_back(work._replace(deaths=work.deaths + 1))
            return
        finally:
            future.release()
        if self.setbacks.is_fault(outcome):
            self._set_aside.append(work)
            return
        if outcome is None:
            (self.job.folder.cases / work.cases.name).unlink(missing_ok=True)
            self.progress.done -= work.cases.size
            self.progress.notes.append(f"{work.cases.name} was damaged and is computed again")
            self._put_back(_Work(work.cases))
            return
        if outcome.file:
            self._move_in(outcome)
        if outcome.part.stop < work.cases.stop:
            self._put_back(work._replace(cases=Part(outcome.part.stop, work.cases.stop), deaths=0))
        self.summary.merge(outcome.summary)
        self.progress.statuses = self.summary.statuses

    def _move_in(self, outcome: tasks.Outcome) -> None:
        assert outcome.file
        folder, part = self.job.folder, outcome.part
        for kind in SEARCH_FILES if self.job.study.search else ():
            outcome.file.with_suffix(f".{kind}").replace(folder.search_parts(kind) / part.name)
        outcome.file.replace(folder.cases / part.name)
        self._seconds_per_case = max(outcome.seconds, 1e-6) / part.size
        self.progress.advance(part.size, outcome.reused, outcome.seconds)
