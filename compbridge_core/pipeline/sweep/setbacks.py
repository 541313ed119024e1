"""Tasks that meet a fault of the machine are tried again later, and on other workers if there are any."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from distributed import Future, get_worker

from compbridge_core.errors import MachineFault, RunError
from compbridge_core.modelling.machine import raise_if_machines
from compbridge_core.pipeline.cluster.workers import Workers
from compbridge_core.pipeline.progress import Progress
from compbridge_core.pipeline.sweep import tasks

_SHUNNED_SECONDS = 60.0


class Fault(NamedTuple):
    """What a task returns in place of its result."""

    words: str
    worker: str


class Setbacks:
    """The faults of one run. It ends the run when several tries in a row have got nowhere."""

    def __init__(self, workers: Workers, staging: Path, progress: Progress) -> None:
        self.workers, self._staging, self._progress = workers, staging, progress
        self._said: set[str] = set()
        self._shunned: dict[str, float] = {}  # workers, and until when
        self._last = ""
        self._waits = 0

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        """`function(staging, code, *arguments)`, or else a `Fault`."""
        workers = self.workers
        shunned = {name for name, until in self._shunned.items() if time.monotonic() < until}
        sound = workers.client.nthreads().keys() - shunned if shunned else set()
        return workers.client.submit(
            _attempt,
            function,
            self._staging,
            tasks.CODE,
            *arguments,
            key=f"{function.__name__.strip('_')}-{uuid4().hex}",
            workers=sorted(sound) or None,
            allow_other_workers=bool(sound),
        )

    def is_fault(self, result: Any) -> bool:
        if not isinstance(result, Fault):
            self._waits = 0
            return False
        self._shunned[result.worker] = time.monotonic() + _SHUNNED_SECONDS
        self._last = result.words
        if result.words not in self._said and len(self._said) < 5:
            self._said.add(result.words)
            self._progress.notes.append(f"{result.words}; those cases will be tried again")
        return True

    def wait(self, tick: Callable[[], None]) -> None:
        """Before the next try."""
        if self._waits == len(self.workers.pauses):
            raise RunError(
                f"{self._last}. That is a fault of the machine, so no case is stored as failed for it. "
                "What is finished is kept, and the same command carries on."
            )
        until = time.monotonic() + self.workers.pauses[self._waits]
        self._waits += 1
        while time.monotonic() < until:
            time.sleep(0.1)
            tick()


def _attempt(function: Callable[..., Any], staging: Path, *arguments: Any) -> Any:
    try:
        return function(staging, *arguments)
    except (MachineFault, MemoryError, OSError) as error:
        try:
            raise_if_machines(error)
        except MachineFault as fault:
            return Fault(str(fault), get_worker().address)
        raise
