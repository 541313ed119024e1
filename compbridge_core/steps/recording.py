"""Keeping the steps of a calculation, if anyone asks for them."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.steps import formulas


class Term(NamedTuple):
    """One action's part of an effect."""

    symbol: str
    meaning: str
    factor: float
    effect: float


class Combined(NamedTuple):
    """An effect as the sum of its actions' parts. Without `terms`, only its `combination` is known."""

    combination: str
    terms: Sequence[Term]


Explain = Callable[[int, float], Combined]  # takes a position's number, and the value there


@dataclass(frozen=True, eq=False)
class Step:
    """A named quantity. It follows from a `formula` or from an analysis, or it is given."""

    symbol: str
    value: Array
    meaning: str
    unit: str
    clause: str
    formula: formulas.Formula | None = None
    explain: Explain | None = None


class Record(dict[int, Step]):
    """The steps, by the identity of their arrays. Holding the arrays keeps those identities apart."""

    def add(self, symbol: str, value: Any, *details: Any, **parts: Any) -> Array:
        own = np.asarray(value).view()
        self[id(own)] = Step(symbol, own, *details, **parts)
        return own

    def step_of(self, value: Any, name: str) -> Step:
        """An array that no step has named goes by its `name` in the source."""
        return self.get(id(value)) or Step(name, np.asarray(value), "", "", "")


_RECORD: ContextVar[Record | None] = ContextVar("record", default=None)


@contextmanager
def recording() -> Iterator[Record]:
    record = Record()
    outer = _RECORD.set(record)
    try:
        yield record
    finally:
        _RECORD.reset(outer)


def is_recording() -> bool:
    return _RECORD.get() is not None


def step(symbol: str, value: Any, meaning: str, unit: str = "", clause: str = "") -> Array:
    """The `value`, whose expression is the formula. See `formulas` for what that may hold."""
    record = _RECORD.get()
    if record is None:
        return value
    formula = formulas.second_argument(sys._getframe(1), record.step_of)
    return record.add(symbol, value, meaning, unit, clause, formula=formula)


def known(
    symbol: str,
    value: Any,
    meaning: str,
    unit: str = "",
    clause: str = "",
    explain: Explain | None = None,
) -> Array:
    """The `value` of an input, of a table's entry or of an analysis, which has no formula."""
    record = _RECORD.get()
    if record is None:
        return value
    return record.add(symbol, value, meaning, unit, clause, explain=explain)
