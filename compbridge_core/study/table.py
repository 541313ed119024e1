"""The table of cases, as people save it: a file, or a list in the study."""

import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

from compbridge_core.errors import InputError, nearest, note, spelled
from compbridge_core.study.table_files import MOST_ROWS, Rows, TableFile, is_filled
from compbridge_core.study.units import NARROWED, parse_unit

_LABELS = ("label", "name", "id", "case", "description", "note", "notes", "comment", "remark")
_TOTALS = ("total", "totals", "sum")
_HEADING = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))?", re.DOTALL)
_BARE = re.compile(r"[+\-−]?[\d.,' \xa0]*\d\.?([eE][+-]?\d+)?")
_INDEX = re.compile(r"|Unnamed: 0")
_SEARCHED_ROWS = 50

Choices = Mapping[str, Sequence[Any]]  # of the inputs that have any
Body = list[tuple[int, Sequence[Any]]]  # rows with their numbers
_NO_CHOICES: Choices = MappingProxyType({})


class RawTable(NamedTuple):
    """The cells by the name of their column, and the number that each row has in its file."""

    columns: dict[str, Sequence[Any]]
    rows: Sequence[int]


def inline_table(rows: list[Any], known: Collection[str], choices: Choices) -> RawTable:
    """The columns of a list of mappings."""
    if not rows:
        raise InputError("there are no cases. List at least one, or remove the key.")
    for position, row in enumerate(rows, 1):
        if not isinstance(row, dict) or not row:
            raise InputError(f"row {position}: write a case like {{t1: 28, phi_f: 1.6}}.")
        if differing := sorted(row.keys() ^ rows[0].keys()):
            raise InputError(f"row {position}: '{differing[0]}' must be in every case or in none.")
    cells = [[row[name] for name in rows[0]] for row in rows]
    return _columns(list(rows[0]), list(enumerate(cells, 1)), known, choices)


def read_table(
    file: TableFile,
    known: Collection[str],
    *,
    choices: Choices = _NO_CHOICES,
    guess_labels: bool = True,
) -> RawTable:
    """The columns of a file. `known` are the names that its heading may have.

    With `guess_labels`, any other column of text is a label, unless it holds an input's `choices`.
    """
    numbered = enumerate(file.rows(lambda rows: _heading_row(rows, known)[0]), 1)
    rows = [(number, row) for number, row in numbered if any(map(is_filled, row))]
    if len(rows) > MOST_ROWS:
        raise InputError(f"passes the limit of {MOST_ROWS:,} rows. Use 'grid' or 'sample'.")
    start = _heading_row([row for _, row in rows], known)[1]
    if len(rows) < start + 2:
        raise InputError("there are no rows. Put the names in one row and the values below it.")
    if start:
        note(f"the heading is row {rows[start][0]}, and what is above it is skipped")
    return _columns(rows[start][1], rows[start + 1 :], known, choices if guess_labels else None)


def _split_heading(cell: Any, known: Collection[str]) -> tuple[str, str]:
    match = _HEADING.fullmatch(str(cell).translate(NARROWED).strip() if is_filled(cell) else "")
    assert match
    unit = (match[2] or match[3] or "").strip()
    return spelled(match[1], [*known, *_LABELS]), "" if unit in ("-", "–") else unit


def _heading_row(rows: Rows, known: Collection[str]) -> tuple[int, int]:
    """The most known names in one of the first rows, and which row that is. A title may come first."""
    counts = [
        sum(_split_heading(cell, known)[0] in known for cell in row)
        for row in rows[:_SEARCHED_ROWS]
    ]
    if not any(counts):  # the names are mistyped: take the first of the widest rows
        return 0, max(
            range(len(counts)), key=lambda index: sum(map(is_filled, rows[index])), default=0
        )
    return max(counts), counts.index(max(counts))


def _columns(
    heading: Sequence[Any], body: Body, known: Collection[str], choices: Choices | None
) -> RawTable:
    """Without `choices`, no label is guessed."""
    names, body = _with_row_of_units([_split_heading(cell, known) for cell in heading], body)
    columns: dict[str, Sequence[Any]] = {}
    labels = []
    for index in range(max(len(names), *(len(row) for _, row in body))):
        name, unit = names[index] if index < len(names) else ("", "")
        cells = [row[index] if index < len(row) else None for _, row in body]
        if not name and not any(map(is_filled, cells)):
            continue
        if name.startswith("__index") or (
            index == 0 and _INDEX.fullmatch(name) and _counts_rows(cells)
        ):
            note(f"column {index + 1} is an index of the rows, and is skipped")
            continue
        if not name and not (index == 0 and _is_text(cells)):
            number = next(
                number for (number, _), cell in zip(body, cells, strict=True) if is_filled(cell)
            )
            raise InputError(
                f"row {number}: column {index + 1} has a value but no name. Name it, or quote decimal commas."
            )
        if name not in known and _is_label(
            name, cells, known, choices, [each for each, _ in names]
        ):
            labels.append(f"'{name}'" if name else "the first column")
            name, unit = "label", ""
        if name == "label" and name in columns:
            pairs = zip(columns.pop(name), cells, strict=True)
            cells = [", ".join(str(x).strip() for x in pair if is_filled(x)) for pair in pairs]
        if name in columns:
            raise InputError(f"the column '{name}' is given twice. Keep one.")
        columns[name] = [_with_unit(cell, unit) for cell in cells] if unit else cells
    if labels and labels != ["'label'"]:
        note(f"{' and '.join(labels)} only {'label' if len(labels) > 1 else 'labels'} the rows")
    numbers = [number for number, _ in body]
    if len(body) > 2 and str(columns.get("label", [""])[-1]).strip(" :").lower() in _TOTALS:
        raise InputError(f"row {numbers[-1]} looks like a total, not a case. Remove or rename it.")
    _refuse_mixed_marks(columns, numbers)
    return RawTable(columns, numbers)


def _with_row_of_units(
    names: list[tuple[str, str]], body: Body
) -> tuple[list[tuple[str, str]], Body]:
    """The names with the units in the row below them, if that is what it holds, and the other rows."""
    units = [str(cell).strip().strip("[]()") if is_filled(cell) else "" for cell in body[0][1]]
    if len(body) < 2 or not all(
        x in ("", "-") or (not x[0].isdigit() and parse_unit(x)) for x in units
    ):
        return names, body
    note(f"row {body[0][0]} is read as the units")
    pairs = zip(names, [*units, *[""] * len(names)], strict=False)
    return [(name, unit or below.strip("-")) for (name, unit), below in pairs], body[1:]


def _counts_rows(cells: Sequence[Any]) -> bool:
    """As the index does that pandas and R write."""
    return all(str(cell).strip().isdigit() for cell in cells) and len(set(cells)) == len(cells)


def _is_label(
    name: str,
    cells: Sequence[Any],
    known: Collection[str],
    choices: Choices | None,
    heading: Collection[str],
) -> bool:
    if name in _LABELS or _INDEX.fullmatch(name):
        return True
    if choices is None or not _is_text(cells):
        return False
    words = {cell.strip().lower() for cell in cells if is_filled(cell)}
    for other, own in choices.items():
        if other not in heading and 2 * len(words & {str(each).lower() for each in own}) >= len(
            words
        ):
            raise InputError(
                f"the column '{name}' is no input, but it holds values of '{other}'. Call it {other}, "
                "or call it label if it is to change nothing."
            )
    return not nearest(name, known, 0.75)


def _is_text(cells: Sequence[Any]) -> bool:
    texts = [cell for cell in cells if is_filled(cell)]
    return bool(texts) and all(
        isinstance(cell, str)
        and cell.strip()[0].isalpha()
        and cell.strip().lower() not in ("true", "false", "yes", "no", "inf")
        for cell in texts
    )


def _with_unit(cell: Any, unit: str) -> Any:
    """A heading's unit holds for each number that has none of its own."""
    if isinstance(cell, list):
        return [_with_unit(item, unit) for item in cell]
    if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        return f"{cell} {unit}"
    if not isinstance(cell, str):
        return cell
    items = re.split(
        r"(?<![eE])\+(?=\s*\d)|;|,\s", cell.translate(NARROWED).strip().strip("[]").lstrip("+")
    )
    return "; ".join(
        f"{item.strip()} {unit}" if _BARE.fullmatch(item.strip()) else item for item in items
    )


def _refuse_mixed_marks(columns: dict[str, Sequence[Any]], rows: Sequence[int]) -> None:
    """Beside decimal commas, 1.500 is as likely to mean thousands."""
    texts = [
        (name, row, cell)
        for name, cells in columns.items()
        if name != "label"
        for row, cell in zip(rows, cells, strict=True)
        if isinstance(cell, str)
    ]
    if any(re.match(r"\s*-?[\d.]*\d,\d+\b(?!\.)", cell) for _, _, cell in texts):
        for name, row, cell in texts:
            if re.match(r"\s*-?[1-9]\d{0,2}\.\d{3}(?![\d,.])", cell):
                raise InputError(
                    f"{name}: row {row}: '{cell.strip()}' is ambiguous beside decimal commas. "
                    "Leave out separators of thousands."
                )
