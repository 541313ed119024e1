"""How kernels are compiled."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import njit, typeof

from compbridge_core.mechanics.jit_cache import through_cache
from compbridge_core.mechanics.jit_linking import CompilerForLinking

Function = TypeVar("Function", bound=Callable[..., Any])

# No checks for division by zero, and no wrappers that nothing calls: they slow compiling.
# `no_cfunc_wrapper`, `no_cpython_wrapper` and `_nrt` are private, so pyproject.toml bounds Numba's version.
# Of the fast arithmetic, only fused multiply-adds: they lose nothing.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"contract"}}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": CompilerForLinking}


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call. Python must not: it would crash."""
    return njit(**_INNER)(function)


def leaf(function: Function) -> Function:
    """As `kernel`, for a function that makes and returns no array.

    It need not count references, which would otherwise take most of its time.
    """
    return njit(_nrt=False, **_INNER)(function)


def inlined(function: Function) -> Function:
    """As `leaf`, for a small function in an inner loop: a call would copy every array's header."""
    return njit(_nrt=False, forceinline=True, **_INNER)(function)


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    Numba checks only the function's own file before it trusts its cache, so an edited kernel in
    another file would go on giving the old numbers. It does hash closures: an entry point must
    close over a `digest` from `source_digest`. The GIL is released so that a worker can answer its scheduler.
    """
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder for a cache can be written
        return njit(nogil=True, **_OPTIONS)(function)


def compiled_once(entry: Any, *, same_types: bool = False) -> Callable[..., Any]:
    """An entry point whose first call takes a lock if it must compile, so that other workers wait for it.

    With `same_types`, later calls do not work out their arguments' types, which for records takes
    milliseconds. They must then be those of the first call.
    """
    compiled = None

    def call(*arguments: Any) -> Any:
        nonlocal compiled, entry
        if compiled is None:
            types = tuple(map(typeof, arguments))
            compiled = through_cache(entry, types)
            if compiled is None:
                entry = njit(nogil=True, **_OPTIONS)(entry.py_func)
                compiled = entry.compile(types)
        return (compiled if same_types else entry)(*arguments)

    return call


def constants(*values: int) -> Any:
    """Constants for kernels. For each Python integer, Numba would compile its own copy of them."""
    return tuple(np.array(values))


def source_digest(*folders: str) -> int:
    """A number that changes with the materials, the mechanics' own files and those in its `folders`."""
    mechanics = Path(__file__).parent
    places = [mechanics, mechanics.parent / "materials", *(mechanics / each for each in folders)]
    files = sorted(file for place in places for file in place.glob("*.py"))
    return int.from_bytes(sha256(b"".join(file.read_bytes() for file in files)).digest()[:7])
