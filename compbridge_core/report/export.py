"""Results as a CSV or Excel file."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from compbridge_core.errors import InputError, RunError, disk_errors, located, note, unknown
from compbridge_core.models import NAMES, shipped
from compbridge_core.pipeline.store.folder import ResultFolder, replacing
from compbridge_core.pipeline.store.loading import Scan, scan, stored_inputs
from compbridge_core.pipeline.store.tables import WHOLE
from compbridge_core.report.text import with_unit
from compbridge_core.study.call import tables_call
from compbridge_core.study.dimensions import Dimensions
from compbridge_core.study.expression import Vocabulary, levelled, read_expression
from compbridge_core.study.names import PARAMETER
from compbridge_core.study.slips import settled
from compbridge_core.study.values import as_text

Sheet = tuple[list[str], Iterator[Sequence[Any]]]  # its heading and its rows

EXCEL_ROWS = 1_048_575  # below the heading
_COMPARISONS = {
    "<=": np.less_equal,
    ">=": np.greater_equal,
    "<": np.less,
    ">": np.greater,
    "!=": np.not_equal,
}


def export(
    source: Path,
    target: Path,
    *,
    table: str,
    columns: Sequence[str],
    rows: slice | None,
    where: Sequence[str],
    partial: bool,
) -> int:
    """Write the chosen part of a result folder, a batch at a time. Returns the number of rows.

    A workbook of just one bridge also has its hand-over tables.
    """
    kind = target.suffix.lower()
    if kind not in (".csv", ".xlsx") or not target.parent.is_dir() or target.is_dir():
        raise InputError(f"{target}: name a .csv or .xlsx file in a folder that exists.")

    def chosen(names: list[str] | None) -> Scan:
        return scan(source, table=table, columns=names, rows=rows, partial=partial)

    schema, described = chosen(None).schema, ResultFolder(source).description()
    with located("--where"):
        tests = [_Test(text, schema, described) for text in where]
    for name in columns:
        if name not in schema.names:
            raise unknown("column", name, schema.names)
    names, tested = (
        list(dict.fromkeys(columns or schema.names)),
        [name for test in tests for name in test.names],
    )

    def batches(wanted: list[str]) -> Iterator[pa.Table]:
        for batch in chosen(list(dict.fromkeys([*wanted, *tested]))).tables():
            for test in tests:
                batch = batch.filter(test.passes(batch))
            yield batch.select(wanted)

    count = sum(len(each) for each in batches(schema.names[:1]))
    if kind == ".xlsx" and count > EXCEL_ROWS:
        raise InputError(
            f"{count:,} rows pass Excel's limit of {EXCEL_ROWS:,}. "
            "Choose fewer with --rows or --where, or write a .csv file."
        )
    heading = [with_unit(name, schema.field(name).metadata[b"unit"].decode()) for name in names]
    lines = (
        line
        for batch in batches(names)
        for line in zip(*map(_cells, batch.schema, batch.columns), strict=True)
    )
    sheets: dict[str, Sheet] = {"results": (heading, lines)}
    if kind == ".xlsx" and count == 1 and table in ("cases", "optimum"):
        (case,) = (each for batch in batches(["case"]) for each in batch["case"].to_pylist())
        sheets |= _hand_over(source, case)
    with disk_errors(target.parent), replacing(target) as hidden:
        if kind == ".csv":
            _write_csv(hidden, heading, lines)
        else:
            _write_excel(hidden, sheets)
    return count


def _hand_over(source: Path, case: int) -> dict[str, Sheet]:
    """They are computed from the stored inputs. A case that cannot be has none."""
    name, inputs = stored_inputs(source, case)
    if name not in NAMES or not (tables := shipped(name).tables):
        return {}
    try:
        rows = tables_call(name, {key: settled(value) for key, value in inputs.items()})[1]
    except (InputError, RunError) as error:
        note(f"the workbook has no hand-over tables, since {error}")
        return {}
    return {
        title: (
            [with_unit(each.name, each.unit) for each in columns],
            (list(row.values()) for row in rows[title]),
        )
        for title, columns in tables.columns.items()
    }


def _cells(field: pa.Field, column: pa.ChunkedArray) -> list[Any]:
    cells = column.to_pylist()
    if WHOLE in field.metadata:
        return [int(each) if each is not None and each.is_integer() else each for each in cells]
    return cells


class _Test:
    """One comparison, such as `t1 >= 28`, or `status == ok` for a column of text."""

    def __init__(self, text: str, schema: pa.Schema, described: dict[str, Any]) -> None:
        parts = [part.strip() for part in re.split(r"(<=|>=|==|!=|[<>=])", text)]
        if len(parts) != 3:
            raise InputError(f"'{text}' is not one comparison. Write it like 't1 >= 28'.")
        left, sign, self._right = parts
        self._compare: Any = _COMPARISONS.get(sign, np.equal)
        self._is_text = left in schema.names and schema.field(left).type in (
            pa.string(),
            pa.bool_(),
        )
        units = {field.name: field.metadata[b"unit"].decode() for field in schema}
        words = Vocabulary(units, set(units.values()) - {""})
        self._sides = (
            [] if self._is_text else [read_expression(each, words) for each in (left, self._right)]
        )
        self.names = (
            [left] if self._is_text else [name for side in self._sides for name in side.names]
        )
        numeric = [field.name for field in schema if field.type in (pa.float64(), pa.int64())]
        for name in () if self._is_text else set(self.names) - set(numeric):
            raise unknown("numeric column", name, numeric)
        if self._sides:
            self._sides = list(_dimensions(schema, described).compared(*self._sides))

    def passes(self, batch: pa.Table) -> Any:
        columns = {name: batch[name].to_numpy(zero_copy_only=False) for name in self.names}
        if self._is_text:
            texts = np.array(
                [as_text(value) for value in columns[self.names[0]].tolist()], dtype=str
            )
            return self._compare(texts, self._right.strip("'\""))
        left, right = (side.evaluate(columns, len(batch)) for side in self._sides)
        return self._compare(levelled(left, right), right)


def _dimensions(schema: pa.Schema, described: dict[str, Any]) -> Dimensions:
    """A column of the study's own that has no unit may still stand for any quantity."""
    declared, parameters = {}, {}
    for field in schema:
        unit = field.metadata[b"unit"].decode()
        if field.metadata[b"meaning"].decode() == PARAMETER:
            parameters[field.name] = unit or None
        elif unit or not (
            field.name in described["study"]["derive"] or field.name.startswith("objective")
        ):
            declared[field.name] = unit
    return Dimensions(declared, parameters)


def _write_csv(path: Path, heading: list[str], lines: Iterator[Sequence[Any]]) -> None:
    def cell(value: Any) -> Any:
        value = as_text(value) if isinstance(value, list | bool) else value
        # A spreadsheet would run text that starts like a formula.
        return (
            f"'{value}"
            if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
            else value
        )

    # The byte-order mark tells Excel that this is UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(heading)
        writer.writerows(map(cell, line) for line in lines)


def _write_excel(path: Path, sheets: dict[str, Sheet]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)

    def cell(value: Any) -> Any:
        if not isinstance(value, str | list) and value not in (np.inf, -np.inf):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", as_text(value)))
        text.data_type = "s"  # never a formula
        return text

    for title, (heading, lines) in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.append([cell(each) for each in heading])
        for line in lines:
            sheet.append([cell(each) for each in line])
    book.save(path)
