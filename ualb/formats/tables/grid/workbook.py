"""Load an .xlsx workbook: stored values, with time cells in seconds."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from functools import cache, partial
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import range_boundaries

from ualb.core.errors import InputError
from ualb.formats.tables.cells import MAX_ROWS, Cell, Row, Sheet, column_name
from ualb.formats.tables.grid.formulas import is_zero
from ualb.formats.tables.grid.stored import (
    UNCALCULATED,
    Merge,
    mark_merged,
    refuse_oversized,
    require_small,
    stored_cell,
    warn_of_hours,
)


class _Loaded(NamedTuple):
    sheet: Sheet
    zero_formulas: list[tuple[Row, int, object]]  # The row, the column and the formula.


def load_workbook(data: bytes, where: str, until: Callable[[Sheet], object] | None = None) -> list[Sheet]:
    loaded = []
    try:
        refuse_oversized(data, where)
        with warnings.catch_warnings(action="ignore"), ExitStack() as stack:
            opened = cache(lambda stored_values: stack.enter_context(_opened(data, stored_values)))
            for sheet in opened(True).worksheets:
                loaded.append(_sheet(sheet, partial(opened, False), where))
                if until and until(loaded[-1].sheet):
                    break
        _mark_false_zeros(loaded, _awaits_calculation(data))
        return [part.sheet for part in loaded]
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways inside openpyxl.
        raise InputError(f"{where}: not a readable .xlsx workbook ({error}); save it again as .xlsx") from error


def _opened(data: bytes, stored_values: bool) -> closing[Any]:
    return closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored_values, keep_links=False))


def _sheet(values: Any, with_formulas: Callable[[], Any], where: str) -> _Loaded:
    rows: list[Row] = []
    zero_formulas: list[tuple[Row, int, object]] = []
    cell_count, in_hours = 0, False
    with values._get_source() as source:  # openpyxl's streaming reader leaves merges and outlines out.
        markup = source.read()
    levels = _outline_levels(markup)
    pairs: Iterable[Any] = ((row, row) for row in _rows(values))
    if re.search(rb"<(?:\w+:)?f[ >/]", markup):  # Only formulas need a second reading.
        pairs = zip(_rows(values), _rows(with_formulas()[values.title]), strict=True)
    for number, (stored, typed) in enumerate(pairs, 1):
        cell_count += len(stored)
        require_small(values.title, len(rows) if number <= 2**20 else number, cell_count, where)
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
    sheet = Sheet(rows, name=values.title, hidden=values.sheet_state != "visible")
    mark_merged(rows, _merges(markup))
    warn_of_hours(sheet, where, in_hours)
    return _Loaded(sheet, zero_formulas)


def _rows(view: Any) -> Any:
    view.reset_dimensions()  # Some programs declare a size that is wrong.
    return view.iter_rows()


def _outline_levels(markup: bytes) -> dict[int, int]:
    tags = re.findall(rb'<(?:\w+:)?row [^<>]*outlineLevel="[1-7]"[^<>]*>', markup)
    found = [dict(re.findall(rb'(\w+)="(\d{1,9})"', tag)) for tag in tags]
    return {int(tag[b"r"]): int(tag[b"outlineLevel"]) for tag in found if b"r" in tag}


def _merges(markup: bytes) -> list[Merge]:
    found = re.findall(rb'mergeCell ref="([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)"', markup)[:MAX_ROWS]
    bounds: list[Any] = [range_boundaries(reference.decode()) for reference in found]
    return [Merge(top, left - 1, bottom, right - 1) for left, top, right, bottom in bounds]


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
                    row.cells[column] = Cell(UNCALCULATED, "fault")


def _cell(stored: Any, typed: Any) -> Cell:
    value = stored.value
    if value is None:
        if typed.data_type == "f" and stored.data_type != "str":
            return Cell(UNCALCULATED, "fault")
        return Cell()
    if stored.data_type == "e":
        return Cell(f"the error {value}; correct the formula", "fault")
    cell = stored_cell(value)
    if cell.kind == "text":
        return cell._replace(indent=cell.indent + int(stored.alignment.indent))
    if cell.kind == "number" and re.fullmatch("0+", stored.number_format):
        return cell._replace(text=cell.text.zfill(len(stored.number_format)))
    return cell
