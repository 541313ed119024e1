"""Searches that are too few to keep the workers busy. This process leads each, and all the workers help.

A search leaves its answer in its journal, where the task that stores its case then finds it.
"""

import queue
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from distributed import KilledWorker

from compbridge_core.errors import RunError
from compbridge_core.modelling.columns import Columns, row, stack, take
from compbridge_core.modelling.evaluation import evaluate_columns
from compbridge_core.pipeline.progress import Progress
from compbridge_core.pipeline.store.folder import gaps
from compbridge_core.pipeline.sweep import tasks
from compbridge_core.pipeline.sweep.job import Job
from compbridge_core.pipeline.sweep.setbacks import Setbacks
from compbridge_core.study.study import Study


def is_shared(study: Study, workers: int) -> bool:
    """Only checked designs take long enough to be worth sending. A user's own model may kill its worker."""
    if (
        not (study.search and study.may_be_checked)
        or (study.needs_a_guard and not study.schedule)
        or study.source.files
    ):
        return False
    return study.space.size < (4 * workers if study.schedule else workers)


def spread_over(
    setbacks: Setbacks,
    tick: Callable[[], None],
    function: Callable[..., Any],
    items: Sequence[Any],
) -> list[Any]:
    """`function(staging, code, item)` for each item."""
    results, waiting, deaths = {}, dict(enumerate(items)), 0
    while deaths < setbacks.workers.most_deaths:
        futures = {number: setbacks.submit(function, each) for number, each in waiting.items()}
        finished, left = queue.SimpleQueue[Any](), len(futures)
        for future in futures.values():
            future.add_done_callback(finished.put)
        while left:
            with suppress(queue.Empty):
                future = finished.get(timeout=0.25)
                if future.status in ("lost", "pending"):  # Dask is running it again
                    future.add_done_callback(finished.put)
                else:
                    left -= 1
            setbacks.workers.tend(left)
            tick()
        faults = 0
        for number, future in futures.items():
            with suppress(KilledWorker):
                if setbacks.is_fault(result := future.result()):
                    faults += 1
                else:
                    results[number] = result
                    del waiting[number]
        if not waiting:
            return [results[number] for number in range(len(items))]
        if faults:
            setbacks.wait(tick)
        else:
            deaths += 1
    raise RunError(
        "workers keep dying, and not inside the model. Give them more memory or walltime."
    )


def lead_searches(
    job: Job, setbacks: Setbacks, progress: Progress, tick: Callable[[], None]
) -> None:
    spread = partial(spread_over, setbacks, tick)

    def evaluate(_: Any, inputs: Columns, count: int) -> Columns:
        parts = np.array_split(np.arange(count), min(count, setbacks.workers.capacity))
        return stack(spread(_evaluate, [(take(inputs, rows), len(rows)) for rows in parts]))

    for part in gaps(job.folder.parts(), job.study.space.size):
        for number in range(*part):
            case = row(job.study.space.rows(number, number + 1), 0) | {"case": number}
            progress.searching(number)
            job.solve(case, evaluate, partial(_sized, spread, case), progress.improved)
    progress.searching(None)


def _sized(spread: Callable[..., list[Any]], case: dict[str, Any], round_: list[Any]) -> list[Any]:
    return spread(_size, [(case, each) for each in round_])


def _size(staging: Path, code: str, work: tuple[dict[str, Any], Any]) -> Any:
    from compbridge_core.pipeline.search.sizing import run_task

    return run_task(tasks.load_job(staging, code).study, *work)


def _evaluate(staging: Path, code: str, batch: tuple[Columns, int]) -> Columns:
    return evaluate_columns(tasks.load_job(staging, code).study.model, *batch)
