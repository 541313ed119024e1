"""The errors and notes that reach a user, and the means to word them."""

import errno
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from functools import cache


class _Worded:
    """For an error whose text says it all."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows this in place of the package's own frames."""
        return [f"{type(self).__name__}: {self}"]


class InputError(ValueError, _Worded):
    """Input that cannot be used. Nothing has been computed."""


class RunError(RuntimeError, _Worded):
    """A run that could not finish. What it computed is kept."""


class MachineFault(RunError):
    """A fault that says nothing of the case: a full disk, a lost mount, no memory. It is never stored."""


class InputWarning(UserWarning):
    """Input that was read in one of several possible ways."""


_PLACES: ContextVar[tuple[object, ...]] = ContextVar("places", default=())
_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the file or key in front of any input error raised inside, and of any `note`."""
    outer = _PLACES.set((*_PLACES.get(), place))
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    finally:
        _PLACES.reset(outer)


def note(text: str) -> None:
    """Say what was guessed or skipped. It is a warning, unless someone is `noting`."""
    line = ": ".join([*map(str, _PLACES.get()), text])
    if listener := _LISTENER.get():
        listener(line)
    else:
        warnings.warn(line, InputWarning, stacklevel=2)


@contextmanager
def noting(listener: Callable[[str], None]) -> Iterator[None]:
    """Give the `listener` each note that is made inside, once."""
    outer_listener, outer_places = _LISTENER.set(cache(listener)), _PLACES.set(())
    try:
        yield
    finally:
        _LISTENER.reset(outer_listener)
        _PLACES.reset(outer_places)


@contextmanager
def disk_errors(folder: object) -> Iterator[None]:
    """Word the system's refusals to write."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise RunError(
                f"no space is left on the disk for {folder} ({os.strerror(error.errno)}). What is "
                "finished is kept: free some space, and the same command carries on."
            ) from None
        if error.errno in (errno.EACCES, errno.EROFS, errno.EPERM):
            raise RunError(f"{folder} cannot be written: {os.strerror(error.errno)}.") from None
        raise


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` is most likely a slip for."""
    by_lower_case = {each.lower(): each for each in known}
    matches = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def spelled(name: str, known: Iterable[str]) -> str:
    """The known name that `name` is but for letter case, spaces and hyphens; or else `name`."""
    tidy = re.sub(r"[\s_-]+", "_", name.strip())
    matches = {each for each in known if each.lower() == tidy.lower()}
    return matches.pop() if len(matches) == 1 else tidy if tidy in matches else name.strip()


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for an unknown name, with the nearest known one, or else all of them."""
    names = list(dict.fromkeys(known))
    match = nearest(name, names)
    mend = f"Did you mean '{match}'?" if match else f"Use one of: {', '.join(names)}."
    return InputError(f"unknown {kind} '{name}'. {mend}")
