"""Looking for damage in a result folder."""

import random
import time
from contextlib import suppress
from math import inf
from pathlib import Path

from compbridge_core.pipeline.store.folder import Damaged, ResultFolder, read_json

GLANCE_SECONDS = 0.5  # what `run` and `status` spend on the folders that look finished


def damaged_files(folder: ResultFolder, seconds: float = inf) -> list[str]:
    """The files that are missing or unsound, by their paths in the folder. Each is marked for the next run.

    Files that are marked already are always read. Of the others, as many are read as `seconds` allow.
    """
    from compbridge_core.pipeline.store.reading import check_file

    sizes, marked = folder.sizes(), set(folder.marked())
    recorded = (read_json(folder.manifest) or {}).get("files", sizes)
    found = {name for name, size in recorded.items() if sizes.get(name) != size}
    found |= {
        file.name
        for file in (folder.manifest, folder.fit)
        if file.exists() and read_json(file) is None
    }
    names = [*marked & sizes.keys(), *_by_suspicion(folder, sizes.keys() - marked)]
    deadline = time.monotonic() + seconds
    for name in names:
        if name not in marked and time.monotonic() > deadline:
            break
        try:
            check_file(folder.path / name)
        except Damaged:
            found.add(name)
        else:
            if name in marked:  # it was put back from a copy
                with suppress(OSError):
                    folder.mark(name).unlink()
    return sorted(found)


def _by_suspicion(folder: ResultFolder, names: set[str]) -> list[str]:
    """The small tables, then parts changed since the run, then the rest in a random order."""
    finished = _changed(folder.manifest)
    shuffled = random.sample(sorted(names), len(names))
    return sorted(
        shuffled, key=lambda name: ("/" in name, _changed(folder.path / name) <= finished)
    )


def _changed(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except FileNotFoundError:
        return inf
