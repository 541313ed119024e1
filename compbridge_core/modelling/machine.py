"""Telling a fault of the machine from a case that truly fails."""

import errno
import os
import signal
import socket
from collections.abc import Iterator
from math import prod
from pathlib import Path
from subprocess import CalledProcessError
from tempfile import TemporaryFile

from compbridge_core.errors import MachineFault

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OF_THE_MACHINE = (
    *(errno.EIO, errno.ESTALE, errno.EROFS, errno.ENOTCONN),  # the disk
    *(errno.ENOMEM, errno.EMFILE, errno.ENFILE, errno.EAGAIN),  # memory, files and processes
)
_FROM_OUTSIDE = (signal.SIGTERM, signal.SIGKILL, signal.SIGHUP, signal.SIGINT)
_PROBE_BYTES = 2**16


def raise_if_machines(error: BaseException) -> None:
    """Raise a `MachineFault` if the error, or one behind it, is the machine's."""
    for each in _chain(error):
        if isinstance(each, MachineFault):
            raise each
        if isinstance(each, OSError) and each.errno in _NO_ROOM:
            place = f" for {Path(str(each.filename)).parent}" if each.filename else ""
            raise _fault(
                f"no space is left on the disk{place} ({os.strerror(each.errno)})"
            ) from None
        if isinstance(each, OSError) and each.errno in _OF_THE_MACHINE:
            raise _fault(str(each)) from None
        if isinstance(each, MemoryError) and not _is_beyond_all_memory(each):
            raise _fault("no memory is left") from None


def raise_if_full(folder: Path) -> None:
    """Another program that finds the disk full may fail in any words."""
    try:
        with TemporaryFile(dir=folder, buffering=0) as probe:
            for _ in range(2):  # the first write may only come short
                probe.write(bytes(_PROBE_BYTES))
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise _fault(f"no space is left on the disk for {folder.parent}") from None


def was_ended_from_outside(error: BaseException) -> bool:
    """Whether a program that the model ran got a signal such as a batch system sends."""
    statuses = [status for each in _FROM_OUTSIDE for status in (-each, 128 + each)]
    return any(
        isinstance(each, CalledProcessError) and each.returncode in statuses
        for each in _chain(error)
    )


def _fault(words: str) -> MachineFault:
    return MachineFault(f"on {socket.gethostname()}: {words}")


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    for _ in range(10):  # a chain may be a ring
        if error is not None:
            yield error
            error = error.__cause__ or error.__context__


def _is_beyond_all_memory(error: MemoryError) -> bool:
    """NumPy says what it asked for. More than the machine has at all is the case's own fault."""
    import psutil

    shape, dtype = getattr(error, "shape", None), getattr(error, "dtype", None)
    if shape is None or dtype is None:
        return False
    return bool(prod(shape) * dtype.itemsize > psutil.virtual_memory().total)
