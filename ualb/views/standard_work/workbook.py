"""Work sheets for the workbook, one to a printed page. Each chart is drawn in narrow cells."""

import io
from fractions import Fraction
from functools import partial
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from ualb.core.balance import Balance
from ualb.core.exact import plain, shown
from ualb.core.instance import Instance
from ualb.formats.tables.writing import workbook_bytes
from ualb.views.sections import printable
from ualb.views.standard_work import LEGEND, Row, WorkSheet, titles, work_sheets

_WIDTHS = (28, 6, 10, 10, 8, 8)
_FIRST, _CELLS = len(_WIDTHS) + 1, 80


def with_work_sheets(saved: bytes, instance: Instance, balance: Balance) -> bytes:
    workbook = openpyxl.load_workbook(io.BytesIO(saved))
    for named in _styles():
        workbook.add_named_style(named)
    page, top = workbook.create_sheet("Standard work"), 1
    for sheet in work_sheets(instance, balance):
        for index, text in enumerate([sheet.title, *sheet.notes, LEGEND]):
            _put(page, top, 1, text, "note" if index else "title")
            top += 1
        rows: list[Row] = [titles(instance), *sheet.rows()]
        for row, values in enumerate(rows, top):
            style = "header" if row == top else "total" if row == top + len(sheet.steps) + 2 else "step"
            for column, value in enumerate(values, 1):
                _put(page, row, column, value or None, style)
            lines = 2 if row == top else 1 + len(str(values[0])) // (_WIDTHS[0] - 3)
            page.row_dimensions[row].height = min(400, 6 + 15 * lines)
        if sheet.time:
            _draw(page, top, sheet)
        top += len(sheet.steps) + 4
        page.row_breaks.append(Break(top - 1))
    for column, width in enumerate([*_WIDTHS, *[1.1] * _CELLS], 1):
        page.column_dimensions[get_column_letter(column)].width = width
    page.page_margins.left = page.page_margins.right = 0.3
    page.sheet_view.showGridLines = False
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.sheet_properties.pageSetUpPr.fitToPage = True
    return workbook_bytes(workbook)


def _draw(page: Any, top: int, sheet: WorkSheet) -> None:
    def column_at(time: Fraction) -> int:
        return _FIRST + round(_CELLS * time / sheet.time)

    def fill(row: int, start: Fraction, end: Fraction, sign: str | None, style: str) -> None:
        """Whatever takes any time gets a cell. Manual work keeps its own."""
        first = min(column_at(start), _FIRST + _CELLS - 1)
        for column in range(first, max(column_at(end), first + 1)) if end > start else ():
            if sign is None or page.cell(row, column).style != "Work manual":
                _put(page, row, column, sign, style)

    for mark in sheet.marks:
        _put(page, top, column_at(mark), shown(mark), "mark")
    for row, step in enumerate(sheet.steps, top + 1):
        for run in sheet.runs(step):
            fill(row, *run, "-", "line")
        fill(row, step.start, step.done, None, "manual")
    fill(top + len(sheet.steps) + 1, sheet.time - sheet.wait, sheet.time, "=", "wait")
    for row, step in enumerate(sheet.steps, top + 2):  # A walk leads to the next row.
        fill(row, step.done, step.done + step.walk, "~", "line")
    for row in range(top, top + len(sheet.steps) + 2):
        _put(page, row, _FIRST + _CELLS, sheet.time if row == top else None, "takt")


def _put(page: Any, row: int, column: int, value: str | Fraction | None, style: str) -> None:
    cell = page.cell(row, column)
    cell.style = f"Work {style}"
    if isinstance(value, str):
        cell.value, cell.data_type = printable(value), "s"  # Never a formula.
    else:
        cell.value = value if value is None else plain(round(value, 4))


def _styles() -> list[NamedStyle]:
    font = partial(Font, name="Calibri", size=11)
    dark = PatternFill("solid", fgColor="1F3A5F")
    left, middle = Alignment("left", "center", wrap_text=True), Alignment("center", "center")
    styles: dict[str, dict[str, Any]] = {
        "title": {"font": font(bold=True, size=14)},
        "note": {"font": font()},
        "header": {"font": font(bold=True, color="FFFFFF"), "fill": dark, "alignment": left},
        "step": {"font": font(), "border": Border(bottom=Side("thin", "D5DBE3")), "alignment": left},
        "total": {"font": font(bold=True), "border": Border(top=Side("thin")), "alignment": left},
        "mark": {"font": font(size=9), "border": Border(left=Side("thin"))},
        "manual": {
            "font": font(),
            "fill": dark,
            "border": Border(top=Side("thick", "FFFFFF"), bottom=Side("thick", "FFFFFF")),
        },
        "line": {"font": font(bold=True, color="1F3A5F"), "alignment": middle},
        "wait": {"font": font(bold=True, color="B36B00"), "alignment": middle},
        "takt": {"font": font(color="B3261E"), "border": Border(left=Side("medium", "B3261E")), "alignment": left},
    }
    return [NamedStyle(f"Work {name}", **parts) for name, parts in styles.items()]
