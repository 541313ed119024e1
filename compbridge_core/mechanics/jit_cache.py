"""Using Numba's cache so that workers compile only once, and so that a bad disk costs time only."""

import fcntl
import inspect
import json
import sys
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.errors import NumbaError

from compbridge_core.compiling import announce


def through_cache(entry: Any, types: tuple[Any, ...]) -> Callable[..., Any] | None:
    """The entry point, loaded or compiled. None if its cache is unsound and cannot be removed."""
    if entry.stats.cache_path is None:
        return entry.compile(types)
    cache = _Cache(Path(entry.stats.cache_path), entry.__name__)
    key = _key(entry)
    with ExitStack() as stack:
        is_there = cache.is_sound() and key in cache.record()["keys"]
        if not is_there:
            announce(True)
            stack.callback(announce, False)
            with suppress(OSError):  # without locks, each process compiles for itself
                fcntl.flock(stack.enter_context(cache.lock.open("a")), fcntl.LOCK_EX)
            if not cache.is_sound() and not cache.clear():
                return None
        compiled = _compiled(entry, types)
        if compiled is None and cache.clear():
            compiled = _compiled(entry, types)
        if compiled and (not is_there or entry.stats.cache_misses):
            cache.add(key)
        return compiled


def _compiled(entry: Any, types: tuple[Any, ...]) -> Callable[..., Any] | None:
    try:
        return entry.compile(types)
    except (NumbaError, MemoryError):
        raise
    except (
        Exception
    ):  # reading a damaged index raises anything; a full disk, only once the code is made
        return entry.compile(types) if types in entry.signatures else None


def _key(entry: Any) -> int:
    """Changes with whatever makes Numba compile again, the processor included."""
    processor = entry.targetctx.codegen().magic_tuple()
    digest = inspect.getclosurevars(entry.py_func).nonlocals.get("digest")
    return zlib.crc32(repr([digest, numba.__version__, sys.version_info[:2], processor]).encode())


class _Cache:
    """The files of one entry point, and a record of their checksums and of what they were compiled for."""

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name
        self._record, self.lock = folder / f"{name}.compiled", folder / f"{name}.lock"

    def record(self) -> dict[str, Any]:
        try:
            held = json.loads(self._record.read_bytes())
            return {"keys": list(held["keys"]), "files": dict(held["files"])}
        except (OSError, ValueError, LookupError, TypeError):
            return {"keys": [], "files": {}}

    def is_sound(self) -> bool:
        """Numba would run damaged machine code."""
        return self.record()["files"].items() <= self._checksums().items()

    def add(self, key: int) -> None:
        record = {"keys": sorted({*self.record()["keys"], key}), "files": self._checksums()}
        with suppress(OSError):
            self._record.write_text(json.dumps(record))

    def clear(self) -> bool:
        try:
            for file in (*self._files("nb[ic]"), self._record):
                file.unlink(missing_ok=True)
        except OSError:
            return False
        return True

    def _files(self, ending: str) -> list[Path]:
        return list(self._folder.glob(f"*.{self._name}-*.{ending}"))

    def _checksums(self) -> dict[str, int]:
        checksums = {}
        for file in self._files("nbc"):
            with suppress(OSError):
                checksums[file.name] = zlib.crc32(file.read_bytes())
        return checksums
