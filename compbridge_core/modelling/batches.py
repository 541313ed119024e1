"""Splitting a batch for a solver whose arrays take their shape from an input, or are large."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from math import prod
from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.modelling.columns import take

Function = Callable[..., Mapping[str, Any]]


def in_parts(
    function: Function, *, alike: Sequence[str] = (), lists: Sequence[str] = (), most: int
) -> Function:
    """`function`, called on at most `most` cases at a time, which share the inputs named `alike`.

    Every array but the `lists` holds a number for each case, or broadcasts to that.
    """

    @wraps(function)
    def whole(**given: Any) -> dict[str, Any]:
        numbers = {
            name: x for name, x in given.items() if isinstance(x, np.ndarray) and name not in lists
        }
        shape = np.broadcast_shapes(*(each.shape for each in numbers.values()))
        columns = {name: np.broadcast_to(each, shape).reshape(-1) for name, each in numbers.items()}
        group = np.zeros(prod(shape), np.intp)
        for name in alike:
            group = group * len(group) + np.unique(columns[name], return_inverse=True)[1]
        joined: dict[str, Any] = {}
        for number in np.unique(group):
            members = np.flatnonzero(group == number)
            for rows in slices(members, most=most):
                _enter(function(**given | take(columns, rows)), joined, rows, shape)
        return joined

    return whole


def slices(rows: Array, *, most: int) -> list[Array]:
    return [rows[start : start + most] for start in range(0, len(rows), most)]


def in_slices(
    function: Function, inputs: Mapping[str, Any], parts: Sequence[Array]
) -> dict[str, Any]:
    """The outputs of all cases, from one of the `parts` at a time. Every array begins with the case."""
    joined: dict[str, Any] = {}
    for rows in parts:
        _enter(function(**take(inputs, rows)), joined, rows, (sum(map(len, parts)),))
    return joined


def _enter(
    part: Mapping[str, Any], joined: dict[str, Any], rows: Array, shape: tuple[int, ...]
) -> None:
    for name, values in part.items():
        if isinstance(values, Mapping):
            _enter(values, joined.setdefault(name, {}), rows, shape)
        else:
            if name not in joined:
                joined[name] = np.zeros(shape, np.asarray(values).dtype)
            joined[name].reshape(-1)[rows] = values
