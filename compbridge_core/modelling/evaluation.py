"""Running a model on a batch, so that each case ends with its numbers or with a reason."""

from collections.abc import Callable, Iterable, Mapping
from math import prod
from pathlib import Path
from traceback import walk_tb
from typing import Any

import numpy as np

from compbridge_core.arrays import Array
from compbridge_core.modelling.arguments import (
    Shape,
    as_arguments,
    cautioned,
    groups,
    impossible,
    outside,
)
from compbridge_core.modelling.checks import Verification
from compbridge_core.modelling.columns import Coded, Columns, stack, take
from compbridge_core.modelling.declaration import Model, Table
from compbridge_core.modelling.machine import raise_if_machines, was_ended_from_outside
from compbridge_core.modelling.one_case import call_alone
from compbridge_core.modelling.returned import Returned

OK, FLAGGED, FAILED = "ok", "flagged: ", "failed: "
_LONGEST_REASON = 200


def evaluate_columns(model: Model, inputs: Mapping[str, Any], count: int) -> Columns:
    """The outputs and `status` of `count` cases. Inputs that are left out take their defaults."""
    pieces, order = [], []
    for rows, arguments in groups(model, inputs, count):
        pieces.append(_screened(model, arguments, len(rows)))
        order.append(rows)
    return _in_order(pieces, order)


def evaluate_grid(
    model: Model, inputs: Mapping[str, Any], shape: tuple[int, int], wanted: Iterable[str]
) -> Columns | None:
    """As `evaluate_columns`, row by row, for numbers that broadcast to `shape`.

    Only a model that `broadcasts` can take them. None means that some case needs a closer look.
    """
    given = {each.name: inputs.get(each.name, each.default) for each in model.inputs}
    if impossible(model, given, shape):
        return None
    try:
        with np.errstate(all="ignore"):
            returned = Returned(model, model.function(**as_arguments(model, given, shape)), shape)
    except Exception:
        return None
    if any(np.any(mask) for mask in returned.failures.values()):
        return None
    columns: Columns = {name: returned.column(model.output[name]) for name in wanted}
    return columns | {"status": _flagged(model, given, returned, shape)}


def objections(model: Model, inputs: Mapping[str, Any], count: int) -> dict[str, Array]:
    """What makes cases impossible, as a mask for each reason."""
    found: dict[str, Array] = {}
    for rows, arguments in groups(model, inputs, count):
        for reason, mask in impossible(model, arguments, rows.shape).items():
            found.setdefault(reason, np.zeros(count, bool))[rows] = mask
    return found


def tabulate(model: Model, table: Table, inputs: Mapping[str, Any]) -> Columns:
    """The columns of one of a model's tables, for one case."""
    ((_, given),) = groups(model, inputs, 1)
    returned = _called(model, table.function, given, 1)
    names = [each.name for each in table.columns]
    return dict(zip(names, np.broadcast_arrays(*(returned[name] for name in names)), strict=True))


def handed_over(model: Model, inputs: Mapping[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The rows of each of the `tables` of one case, in plain values."""
    assert model.tables
    ((_, given),) = groups(model, inputs, 1)
    with np.errstate(all="ignore"):
        tables = model.tables.function(**as_arguments(model, given, (1,)))
    return {
        name: [
            {each.name: np.asarray(x).item() for each, x in zip(columns, row, strict=True)}
            for row in tables[name]
        ]
        for name, columns in model.tables.columns.items()
    }


def verify(model: Model, inputs: Mapping[str, Any]) -> Verification:
    """The checks of one case, for a model that has any."""
    assert model.verification
    ((_, given),) = groups(model, inputs, 1)
    with np.errstate(all="ignore"):
        return model.verification(**as_arguments(model, given, (1,)))


def failed(model: Model, reason: str, count: int) -> Columns:
    """Empty outputs for cases that failed."""
    none = np.zeros(count, np.intp)
    columns: Columns = {
        output.name: Coded(none, [None]) if output.choices else np.full(count, np.nan)
        for output in model.outputs
    }
    return columns | {"status": Coded(none, [FAILED + " ".join(reason.split())[:_LONGEST_REASON]])}


def flagged_throughout(status: Coded, reasons: Iterable[str]) -> Coded:
    """The `status` with further flags on every case that has numbers."""
    added = "; ".join(reasons)
    if not added:
        return status
    texts = [
        text.replace(FLAGGED, f"{FLAGGED}{added}; ", 1) if text.startswith(FLAGGED) else text
        for text in status.values
    ]
    return Coded(status.codes, [FLAGGED + added if text == OK else text for text in texts])


def has_failed(status: Coded) -> Array:
    """The mask of the rows that have no numbers."""
    return np.array([text.startswith(FAILED) for text in status.values])[status.codes]


def _screened(model: Model, given: Columns, count: int) -> Columns:
    """Evaluate the possible cases only."""
    broken = impossible(model, given, (count,))
    if not broken:
        return _narrowed(model, given, count)
    left = np.ones(count, bool)
    pieces, order = [], []
    for reason, mask in broken.items():
        order.append(np.flatnonzero(mask & left))
        pieces.append(failed(model, reason, len(order[-1])))
        left &= ~mask
    if left.any():
        order.append(np.flatnonzero(left))
        pieces.append(_narrowed(model, take(given, order[-1]), len(order[-1])))
    return _in_order(pieces, order)


def _called(model: Model, function: Callable[..., Any], given: Columns, count: int) -> Any:
    with np.errstate(all="ignore"):
        if model.vectorised:
            return function(**as_arguments(model, given, (count,)))
        return call_alone(model, function, given)


def _narrowed(model: Model, given: Columns, count: int, is_second_try: bool = False) -> Columns:
    """Call the function. If it raises, halve the batch until the cases at fault are alone."""
    if model.vectorised or count == 1:
        try:
            returned = _called(model, model.function, given, count)
        except (Exception, SystemExit) as error:
            if count == 1 or not isinstance(error, MemoryError):  # a smaller batch may fit
                raise_if_machines(error)
            if count == 1 and was_ended_from_outside(error) and not is_second_try:
                return _narrowed(model, given, 1, is_second_try=True)
            if count == 1:
                return failed(model, _worded(model, error), 1)
        else:
            return _collected(model, given, Returned(model, returned, (count,)), count)
    half = count // 2
    first = _narrowed(model, take(given, slice(half)), half)
    return stack([first, _narrowed(model, take(given, slice(half, None)), count - half)])


def _worded(model: Model, error: BaseException) -> str:
    """The error, with the last line of the model's own file that it passed through."""
    file = getattr(getattr(model.function, "__code__", None), "co_filename", "")
    lines = [n for frame, n in walk_tb(error.__traceback__) if frame.f_code.co_filename == file]
    place = f" ({Path(file).name}, line {lines[-1]})" if lines else ""
    return f"{type(error).__name__}: {str(error)[:150]}{place}"


def _collected(model: Model, given: Columns, returned: Returned, count: int) -> Columns:
    columns: Columns = {output.name: returned.column(output) for output in model.outputs}
    status = _flagged(model, given, returned, (count,))
    lost = np.zeros(count, bool)
    for reason, mask in returned.failures.items():
        if np.any(mask):
            status = status.where(mask & ~lost, FAILED + reason)
            lost |= mask
    if lost.any():
        for name, column in columns.items():
            is_text = isinstance(column, Coded)
            columns[name] = column.where(lost, None) if is_text else np.where(lost, np.nan, column)
    return columns | {"status": status}


def _flagged(model: Model, given: Columns, returned: Returned, shape: Shape) -> Coded:
    flags: dict[str, Any] = cautioned(model, given, shape) | dict(returned.flags)
    for name, value in given.items():
        declared = model.input[name]
        if (declared.valid or declared.columns) and value is not None:
            for each, wrong in outside(declared, value, "valid"):
                reason = f"{each.name} is valid only {each.valid} {each.unit}".strip()
                flags[reason] = flags.get(reason, False) | wrong
    codes, texts = np.zeros(prod(shape), np.intp), [OK]
    for reason, mask in flags.items():
        if np.any(mask):
            mask = np.broadcast_to(np.asarray(mask, bool), shape).reshape(-1)
            earlier, position = np.unique(codes[mask], return_inverse=True)
            codes[mask] = len(texts) + position
            texts += [f"{texts[code]}; {reason}" if code else FLAGGED + reason for code in earlier]
    return Coded(codes, texts)


def _in_order(pieces: list[Columns], rows: list[Array]) -> Columns:
    if len(pieces) == 1:
        return pieces[0]
    return take(stack(pieces), np.argsort(np.concatenate(rows)))
