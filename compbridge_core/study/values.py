"""Reading one value of an input, and refusing it if it is impossible."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import count
from numbers import Real
from typing import Any

import numpy as np

from compbridge_core.errors import InputError, located, note, spelled, unknown
from compbridge_core.modelling.columns import Coded, Column, Entry
from compbridge_core.modelling.declaration import REQUIRED, Input, Model
from compbridge_core.study.commas import settled
from compbridge_core.study.quantities import carries_a_unit, magnitudes
from compbridge_core.study.table import read_table
from compbridge_core.study.table_files import TableFile
from compbridge_core.study.units import convert, split_quantity

_TRUTH = {
    "true": True,
    "yes": True,
    "on": True,
    "false": False,
    "no": False,
    "off": False,
    "1": True,
    "0": False,
}
_LIKELY_UNITS = {"mm": ("m",), "MPa": ("GPa", "Pa"), "": ("%", "microstrain"), "%": ("",)}
_LONGEST_LIST, _LONGEST_TABLE = 100, 500


def read_value(declared: Input, raw: Any) -> Any:
    """A float, a tuple of floats or of entries, or a choice, from what the user typed or passed."""
    if raw is None or (isinstance(raw, str) and not raw.strip()):
        raise InputError("no value is given. Give one.")
    if declared.choices:
        return _choice(declared, raw)
    if declared.columns:
        return _table(declared, raw)
    if declared.is_list:
        return _list(declared, raw)
    return _possible_number(declared, raw)


def read_column(
    declared: Input, raws: Iterable[Any], place: str = "item", numbers: Iterable[int] | None = None
) -> Column:
    """Many values of one input. An error names the `place` by its number, counted from 1 by default."""
    if isinstance(raws, np.ndarray) and raws.dtype.kind in "iuf" and declared.is_number:
        floats = raws.astype(float)
        wrong = ~declared.possible.holds(floats)
        if declared.whole:
            wrong |= floats != np.round(floats)
        for index in np.flatnonzero(wrong)[:1]:
            with located(f"{place} {index + 1}"):
                _possible_number(declared, floats[index])
        return floats
    values = []
    for position, raw in zip(numbers or count(1), raws, strict=False):
        with located(f"{place} {position}"):
            values.append(read_value(declared, raw))
    return np.array(values, dtype=float) if declared.is_number else Coded.of(values)


def read_number(raw: Any, unit: str) -> float:
    """A number in `unit`, from a number or from text."""
    if isinstance(raw, str):
        return convert(raw, unit)
    if carries_a_unit(raw):
        return float(magnitudes(raw, unit))
    if isinstance(raw, Real | Decimal) and not isinstance(raw, bool):
        return float(raw)
    kind = (
        "a list" if isinstance(raw, list | tuple) else "a mapping" if isinstance(raw, dict) else raw
    )
    raise InputError(f"one number is needed here, not {kind}.")


def read_duration(raw: Any) -> float:
    """In seconds."""
    if not isinstance(raw, str) or not split_quantity(raw)[1]:
        raise InputError("give a time with its unit, such as 90 s or 10 min.")
    if not 0 < (seconds := convert(raw, "s")) < 1e6:
        raise InputError(f"{raw} is impossible: it must be above zero and under 11 days.")
    return seconds


def list_items(declared: Input, raws: Sequence[Any]) -> list[Any]:
    """The items of a list of an input's numbers, once any doubt about its commas is settled."""
    return settled(raws, declared.unit, lambda text: bool(declared.possible.holds(float(text))))


def require_inputs(model: Model, given: Iterable[str]) -> None:
    """Refuse a call that leaves out an input with no default."""
    missing = [each.name for each in model.inputs if each.default is REQUIRED]
    missing = [name for name in missing if name not in set(given)]
    if missing:
        raise InputError(f"model {model.name} needs {', '.join(missing)}. Give a value.")


def _possible_number(declared: Input, raw: Any) -> float:
    value = read_number(raw, declared.unit)
    shown = raw.strip() if isinstance(raw, str) else f"{value:g}"
    if not declared.possible.holds(value):
        limit = f"{declared.possible} {declared.unit}".strip()
        raise InputError(
            f"{shown} is impossible: it must be {limit}.{_likely_mend(declared, shown)}"
        )
    if declared.whole and value != round(value):
        raise InputError(f"{shown} is impossible: it must be a whole number.")
    return value


def _likely_mend(declared: Input, shown: str) -> str:
    if re.fullmatch(r"[\d.,e+-]+", shown):
        for unit in _LIKELY_UNITS.get(declared.unit, ()):
            value = convert(f"{shown} {unit}", declared.unit) if unit else 100 * convert(shown, "")
            if declared.possible.holds(value):
                return f" Did you mean {shown} {unit}?" if unit else f" Did you mean {value:g}?"
    return ""


def _choice(declared: Input, raw: Any) -> Any:
    by_text: Mapping[str, Any] = {str(choice).lower(): choice for choice in declared.choices}
    if isinstance(declared.choices[0], bool):
        by_text = _TRUTH
    text = str(raw).strip().lower()
    if text not in by_text and isinstance(declared.choices[0], Real):
        with suppress(InputError):  # a spreadsheet may write 2 as 2.0
            number = read_number(raw, declared.unit)
            text = next((key for key, choice in by_text.items() if choice == number), text)
    if text not in by_text:
        raise unknown("choice", str(raw), (str(choice).lower() for choice in declared.choices))
    return by_text[text]


def _list(declared: Input, raw: Any) -> tuple[float, ...]:
    if isinstance(raw, str):
        # A comma between two digits may be a decimal comma, so it separates only inside brackets.
        text = raw.strip()
        commas = "," if text.startswith("[") and ";" not in text else r",\s|(?<=\D),"
        raw = re.split(rf"{commas}|;|(?<![eE])\+", text.strip("[]")) if text.strip("[] ") else []
        for item in raw:
            if re.match(r"\s*[1-9]\d*,\d{3}", item):
                raise InputError(
                    f"'{item}' may be one number or two. Write a point, or a + between values."
                )
            if re.match(r"\s*\d+,\d", item):
                note(f"'{item.strip()}' is read as one value")
    items = list_items(declared, raw if isinstance(raw, list | tuple | np.ndarray) else [raw])  # type: ignore[arg-type]
    if not 0 < len(items) <= _LONGEST_LIST:
        raise InputError(f"the list has {len(items)} items. Give from 1 to {_LONGEST_LIST}.")
    return tuple(_possible_number(declared, item) for item in items)


def _table(declared: Input, raw: Any) -> tuple[Entry, ...]:
    if file := TableFile.named_by(raw):
        with located(file.path.name):
            names = [each.name for each in declared.columns]
            columns, numbers = read_table(file, names, guess_labels=False)
            rows = [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ]
            return _entries(declared, rows, numbers)
    if hasattr(raw, "columns"):  # a DataFrame
        raw = raw.to_dict("records")
    rows = list(raw) if isinstance(raw, list | tuple | np.ndarray) else [raw]
    return _entries(declared, rows, range(1, len(rows) + 1))


def _entries(declared: Input, rows: list[Any], numbers: Iterable[int]) -> tuple[Entry, ...]:
    if not 0 < len(rows) <= _LONGEST_TABLE:
        raise InputError(f"there are {len(rows)} rows. Give from 1 to {_LONGEST_TABLE}.")
    entries = []
    for number, row in zip(numbers, rows, strict=True):
        with located(f"row {number}"):
            entry = Entry()
            for column, cell in cells_of(declared, row):
                with located(column.name):
                    entry[column.name] = read_value(column, cell)
            entries.append(entry)
    return tuple(entries)


def cells_of(declared: Input, row: Any) -> list[tuple[Input, Any]]:
    """The columns that one row of a table fills, in their own order, each with what is written there."""
    names = [each.name for each in declared.columns]
    if not isinstance(row, Mapping):
        raise InputError(f"write a row like {{{names[0]}: ...}}, or name a table file.")
    filled = {}
    for written, cell in row.items():
        name = spelled(str(written), [*names, "label"])
        if name not in (*names, "label"):
            raise unknown("column", name, names)
        if name in filled:
            raise InputError(f"'{name}' is given twice. Keep one.")
        if cell is not None and str(cell).strip() not in ("", "nan", "<NA>"):
            filled[name] = cell
    for each in declared.columns:
        if each.default is REQUIRED and each.name not in filled:
            raise InputError(f"{each.name} is missing. Give it.")
    return [(each, filled[each.name]) for each in declared.columns if each.name in filled]


def as_text(value: Any) -> str:
    """An input's value as a study file would give it."""
    if isinstance(value, Mapping):
        cells = (f"{name}: {as_text(x)}" for name, x in value.items() if x is not None)
        return f"{{{', '.join(cells)}}}"
    if isinstance(value, tuple | list):
        return " + ".join(map(as_text, value))
    return (
        str(value).lower()
        if isinstance(value, bool)
        else f"{value:.12g}"
        if isinstance(value, float)
        else str(value)
    )
