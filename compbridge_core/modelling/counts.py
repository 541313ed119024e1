"""Floats that can count. Integers would break a model that takes `n ** -1` or `np.zeros_like(n)`."""

from collections.abc import Iterator
from typing import Any

import numpy as np


class Count(np.float64):
    """A whole float that `range` and an index take."""

    def __index__(self) -> int:
        return int(self)

    def __format__(self, form: str) -> str:
        return format(int(self) if form.endswith("d") else float(self), form)

    def __add__(self, other: Any) -> Any:
        return _counting(np.float64(self) + other)

    def __sub__(self, other: Any) -> Any:
        return _counting(np.float64(self) - other)

    def __mul__(self, other: Any) -> Any:
        return _counting(np.float64(self) * other)

    __radd__, __rmul__ = __add__, __mul__


def _counting(value: Any) -> Any:
    return Count(value) if isinstance(value, float) and value.is_integer() else value


class Counts(np.ndarray):
    """An array whose items are `Count`s. What is computed from it is an ordinary array."""

    def __getitem__(self, key: Any) -> Any:
        return _counting(super().__getitem__(key))

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __index__(self) -> int:
        (only,) = np.unique(self)  # a batch of several values is then halved, until they are apart
        return _counting(only).__index__()

    def __array_wrap__(
        self, array: Any, context: Any = None, return_scalar: bool = False, /
    ) -> Any:
        plain = array.view(np.ndarray)
        return _counting(plain[()]) if return_scalar or not plain.ndim else plain
