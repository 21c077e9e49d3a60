"""Load an .xlsx workbook: stored values, with time cells in seconds."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from contextlib import closing
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.tables.cells import MAX_CELLS, MAX_ROWS, Cell, Row, Sheet, text_cell

MAX_UNPACKED_BYTES = 50 * 2**20


def load_workbook(data: bytes, where: str) -> list[Sheet]:
    try:
        _refuse_oversized(data, where)
        with warnings.catch_warnings(action="ignore"), _opened(data, True) as values, _opened(data, False) as formulas:
            return [_sheet(sheet, formulas[sheet.title], where) for sheet in values.worksheets]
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


def _sheet(values: Any, formulas: Any, where: str) -> Sheet:
    for view in (values, formulas):
        view.reset_dimensions()  # Some programs declare a size that is wrong.
    rows: list[Row] = []
    cell_count, in_hours = 0, False
    for number, (stored, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cell_count += len(stored)
        if cell_count > MAX_CELLS or len(rows) > MAX_ROWS or number > 2**20:
            raise InputError(
                f"{where}: sheet {values.title!r} is above the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; "
                "copy the task table to a new workbook"
            )
        row = Row(number, [_cell(*pair) for pair in zip(stored, typed, strict=True)])
        if row.texts():
            rows.append(row)
            in_hours |= any(
                cell.kind == "clock" and "s" not in source.number_format.lower()
                for cell, source in zip(row.cells, stored, strict=True)
            )
    clocks = [float(cell.text) for row in rows for cell in row.cells if cell.kind == "clock"]
    in_hours |= max(clocks, default=0) >= 3600 and not any(seconds % 60 for seconds in clocks)
    _mark_merged(values, rows)
    if in_hours and values.sheet_state == "visible":
        log.warning(f"{where}: sheet {values.title!r} has times in hours and minutes: 1:30 is 90 minutes.")
    return Sheet(rows, name=values.title, hidden=values.sheet_state != "visible")


def _mark_merged(sheet: Any, rows: list[Row]) -> None:
    """One predecessor may be merged down over several tasks. openpyxl's streaming reader leaves merges out."""
    with sheet._get_source() as source:
        merges = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"', source.read())
    numbers = [row.number for row in rows]
    for letters, first, last in merges[:MAX_ROWS]:
        column, start = column_index_from_string(letters.decode()) - 1, bisect_left(numbers, int(first))
        if numbers[start : start + 1] == [int(first)] and (text := rows[start].cell(column).text):
            for row in rows[start + 1 : bisect_right(numbers, int(last))]:
                row.cells.extend([Cell()] * (column + 1 - len(row.cells)))
                row.cells[column] = row.cells[column]._replace(merged=text)


def _cell(stored: Any, typed: Any) -> Cell:
    value = stored.value
    if value is None:
        if typed.data_type == "f" and stored.data_type != "str":
            return Cell("a formula without a stored value; open the workbook in Excel and save it", "fault")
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
        return text_cell(str(value).replace("_x000D_", ""))
    # Excel itself shows 15 digits; the rest is binary noise.
    text = format(Decimal(f"{value:.15g}"), "f")
    return Cell(text.zfill(len(stored.number_format)) if re.fullmatch("0+", stored.number_format) else text, "number")
