"""Inputs declared once, as the annotated fields of a frozen record that mypy can see.

    @dataclass(frozen=True, kw_only=True)
    class Inputs:
        span: Array = declared("mm", "Distance between the supports")
        ends: Literal["free", "fixed"] = declared("", "How the ends are held", default="free")

A field gives its input its name. `bool` and `Literal` give it its choices, and `| None` makes it optional.
"""

from collections.abc import Callable
from dataclasses import field, fields, replace
from functools import wraps
from types import NoneType
from typing import Any, Literal, TypeVar, get_args, get_origin

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.modelling.declaration import Input

Record = TypeVar("Record")
Result = TypeVar("Result")

# What a model's function returns: its outputs by name, and the masks of its "flags" and "failures".
Returned = dict[str, Any]


def declared(unit: str, meaning: str, **options: Any) -> Any:
    """A field, with the `options` of `Input`."""
    return declared_by(lambda name: Input(name, unit, meaning, **options))


def declared_by(make: Callable[[str], Input]) -> Any:
    """A field whose input is made from its name."""
    return field(metadata={"input": make})


def inputs_of(record: Any) -> tuple[Input, ...]:
    """The inputs that a record's fields declare, those of its last base class first."""
    return tuple(_typed(each.metadata["input"](each.name), each.type) for each in fields(record))


def taking(record: type[Record], function: Callable[[Record], Result]) -> Callable[..., Result]:
    """A function of a record, as the function of keywords that a `Model` or a `Table` calls."""

    @wraps(function)
    def with_keywords(**inputs: Any) -> Result:
        return function(record(**inputs))

    return with_keywords


def upright(given: Record, *lists: str) -> Record:
    """The record with its arrays, but for the `lists`, as [case, 1], to meet the points of each case."""
    turned = {
        name: value[:, None]
        for name, value in vars(given).items()
        if isinstance(value, np.ndarray) and name not in lists
    }
    return type(given)(**vars(given) | turned)


def needed(value: Array | None) -> Array:
    """An optional input that a rule of the model has required."""
    assert value is not None
    return value


def _typed(made: Input, annotation: Any) -> Input:
    if NoneType in get_args(annotation):
        return replace(made, default=None)
    if made.default is None:
        raise TypeError(f"{made.name} may be left out, so its type must allow None.")
    if annotation is bool:
        return replace(made, choices=(True, False))
    if get_origin(annotation) is Literal:
        return replace(made, choices=get_args(annotation))
    return made
