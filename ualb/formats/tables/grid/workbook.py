"""Load an .xlsx workbook: stored values, with time cells in seconds."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from contextlib import closing
from decimal import Decimal
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import column_index_from_string

from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.tables.cells import MAX_CELLS, MAX_ROWS, Cell, Row, Sheet, column_name, indent_of, text_cell
from ualb.formats.tables.grid.formulas import is_zero

MAX_UNPACKED_BYTES = 50 * 2**20

_WIDEST_MERGE = 50
_UNCALCULATED = "a formula without a stored value; open the workbook in Excel, recalculate it and save it"


class _Loaded(NamedTuple):
    sheet: Sheet
    zero_formulas: list[tuple[Row, int, object]]  # The row, the column and the formula.


def load_workbook(data: bytes, where: str) -> list[Sheet]:
    try:
        _refuse_oversized(data, where)
        with warnings.catch_warnings(action="ignore"), _opened(data, True) as values, _opened(data, False) as formulas:
            loaded = [_sheet(sheet, formulas[sheet.title], where) for sheet in values.worksheets]
        _mark_false_zeros(loaded, _awaits_calculation(data))
        return [part.sheet for part in loaded]
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways inside openpyxl.
        raise InputError(f"{where}: not a readable .xlsx workbook ({error}); save it again as .xlsx") from error


def _opened(data: bytes, stored_values: bool) -> closing[Any]:
    return closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored_values, keep_links=False))


def _refuse_oversized(data: bytes, where: str) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{where}: the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB; "
                "copy the task table to a new workbook"
            )


def _sheet(values: Any, formulas: Any, where: str) -> _Loaded:
    for view in (values, formulas):
        view.reset_dimensions()  # Some programs declare a size that is wrong.
    rows: list[Row] = []
    zero_formulas: list[tuple[Row, int, object]] = []
    cell_count, in_hours = 0, False
    with values._get_source() as source:  # openpyxl's streaming reader leaves merges and outlines out.
        markup = source.read()
    levels = _outline_levels(markup)
    for number, (stored, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cell_count += len(stored)
        if cell_count > MAX_CELLS or len(rows) > MAX_ROWS or number > 2**20:
            raise InputError(
                f"{where}: sheet {values.title!r} is above the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; "
                "copy the task table to a new workbook"
            )
        row = Row(number, [_cell(*pair) for pair in zip(stored, typed, strict=True)], levels.get(number, 0))
        for column, (cell, entry) in enumerate(zip(row.cells, typed, strict=True)):
            if entry.data_type == "f" and cell.text and cell.kind != "fault" and not cell.text.strip("0"):
                zero_formulas.append((row, column, entry.value))
        if row.texts():
            rows.append(row)
            in_hours |= any(
                cell.kind == "clock" and "s" not in source.number_format.lower()
                for cell, source in zip(row.cells, stored, strict=True)
            )
    clocks = [float(cell.text) for row in rows for cell in row.cells if cell.kind == "clock"]
    in_hours |= max(clocks, default=0) >= 3600 and not any(seconds % 60 for seconds in clocks)
    _mark_merged(markup, rows)
    if in_hours and values.sheet_state == "visible":
        log.warning(f"{where}: sheet {values.title!r} has times in hours and minutes: 1:30 is 90 minutes.")
    return _Loaded(Sheet(rows, name=values.title, hidden=values.sheet_state != "visible"), zero_formulas)


def _outline_levels(markup: bytes) -> dict[int, int]:
    tags = re.findall(rb'<(?:\w+:)?row [^<>]*outlineLevel="[1-7]"[^<>]*>', markup)
    found = [dict(re.findall(rb'(\w+)="(\d{1,9})"', tag)) for tag in tags]
    return {int(tag[b"r"]): int(tag[b"outlineLevel"]) for tag in found if b"r" in tag}


def _mark_merged(markup: bytes, rows: list[Row]) -> None:
    """One predecessor may be merged over several tasks, downward or, where the tasks run across, to the right."""
    merges = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"', markup)
    numbers = [row.number for row in rows]
    for left, first, right, last in merges[:MAX_ROWS]:
        column, start = column_index_from_string(left.decode()) - 1, bisect_left(numbers, int(first))
        if numbers[start : start + 1] == [int(first)] and (text := rows[start].cell(column).text):
            for row in rows[start + 1 : bisect_right(numbers, int(last))]:
                row.cells.extend([Cell()] * (column + 1 - len(row.cells)))
                row.cells[column] = row.cells[column]._replace(merged=text)
            cells, end = rows[start].cells, min(column_index_from_string(right.decode()), column + _WIDEST_MERGE)
            cells[column + 1 : end] = [
                rows[start].cell(at)._replace(merged_across=text) for at in range(column + 1, end)
            ]


def _awaits_calculation(data: bytes) -> bool:
    """Excel drops these marks when it saves. openpyxl reports the first as set even where it is absent."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(re.search(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"', part) for part in parts)


def _mark_false_zeros(loaded: list[_Loaded], awaits_calculation: bool) -> None:
    """XlsxWriter stores 0 for each formula whose value it is not told, so other values in the file prove nothing."""
    for sheet, zero_formulas in (part for part in loaded if part.zero_formulas):
        values = {
            (row.number, column): float(cell.text) if cell.kind == "number" or cell.text == "0" else None
            for row in sheet.rows
            for column, cell in enumerate(row.cells, 1)
            if cell.text
        }
        values |= {(row.number, column + 1): None for row, column, _ in zero_formulas}
        filled = {f"={column_name(column - 1)}{number}" for (number, column), value in values.items() if value != 0}
        filled -= {f"={column_name(column)}{row.number}" for row, column, _ in zero_formulas}
        verdicts = []
        for row, column, formula in zero_formulas:
            copies_a_value = str(formula).replace("$", "") in filled
            verdicts.append(verdict := not copies_a_value and is_zero(formula, values))
            if verdict:
                values[row.number, column + 1] = 0
        # One 0 that is false shows that the others are no results either.
        if awaits_calculation or False in verdicts:
            for (row, column, _), verdict in zip(zero_formulas, verdicts, strict=True):
                if not verdict:
                    row.cells[column] = Cell(_UNCALCULATED, "fault")


def _cell(stored: Any, typed: Any) -> Cell:
    value = stored.value
    if value is None:
        if typed.data_type == "f" and stored.data_type != "str":
            return Cell(_UNCALCULATED, "fault")
        return Cell()
    if stored.data_type == "e":
        return Cell(f"the error {value}; correct the formula", "fault")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return Cell(f"{value.total_seconds():.15g}", "clock")
    if isinstance(value, datetime.date):
        return Cell(f"the date {value:%Y-%m-%d}; format the cell as text and type it again", "fault")
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = str(value).replace("_x000D_", "")
        return text_cell(text)._replace(indent=indent_of(text) + int(stored.alignment.indent))
    # Excel itself shows 15 digits; the rest is binary noise.
    text = format(Decimal(f"{value:.15g}"), "f")
    return Cell(text.zfill(len(stored.number_format)) if re.fullmatch("0+", stored.number_format) else text, "number")
