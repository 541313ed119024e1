"""A search's record on disk, in Optuna's journal format."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import IO, Any

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage
from optuna.study import StudyDirection

from compbridge_core.pipeline.store.folder import checked_json, checksum
from compbridge_core.pipeline.store.locks import try_lock


class _AlreadyHeld:
    """Stands in for Optuna's lock file, which would outlive a killed worker."""

    def acquire(self) -> bool:
        return True

    def release(self) -> None:
        pass


class _CheckedLines(JournalFileBackend):
    """Each line has a checksum, under a key that Optuna's readers pass over."""

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        lines = json.loads(json.dumps(logs))
        super().append_logs([line | {"checksum": checksum(line)} for line in lines])


@contextmanager
def open_journal(path: Path, directions: list[StudyDirection]) -> Iterator[optuna.Study]:
    """The study in a journal, for one writer at a time."""
    with path.open("a+b") as file:
        try_lock(file, patience=inf)
        _drop_broken_end(file)
        backend = _CheckedLines(str(path), lock_obj=_AlreadyHeld())  # type: ignore[arg-type]
        yield optuna.create_study(
            storage=JournalStorage(backend),
            study_name="search",
            directions=directions,
            load_if_exists=True,
        )


def _drop_broken_end(file: IO[bytes]) -> None:
    """A trial is one line. From the first that is cut off or damaged, the search is done again."""
    file.seek(0)
    sound = 0
    for line in file:
        if not line.endswith(b"\n") or checked_json(line) is None:
            break
        sound += len(line)
    if sound < file.seek(0, 2):
        file.truncate(sound)
