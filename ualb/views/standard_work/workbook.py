"""Work sheets for the workbook, one to a printed page. Each chart is drawn in narrow cells."""

from fractions import Fraction
from typing import Any

from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.formats.tables.books import DARK, LIGHT, RED, Book, put
from ualb.views.sections import printable
from ualb.views.standard_work import LEGEND, Row, WorkSheet, titles, work_sheets

_WIDTHS = (28, 6, 10, 10, 8, 8)
_FIRST, _CELLS = len(_WIDTHS), 80
_AS_SAVED = "As saved: this sheet does not follow edits. `ualb verify -o` draws it again."

_LEFT = {"align": "left", "valign": "vcenter", "text_wrap": True}
_MIDDLE = {"align": "center", "valign": "vcenter", "bold": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "note": {},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": DARK, **_LEFT},
    "step": {"bottom": 1, "bottom_color": LIGHT, **_LEFT},
    "total": {"bold": True, "top": 1, **_LEFT},
    "mark": {"font_size": 9, "left": 1},
    "manual": {"bg_color": DARK, "top": 5, "bottom": 5, "top_color": "#FFFFFF", "bottom_color": "#FFFFFF"},
    "line": {"font_color": DARK, **_MIDDLE},
    "wait": {"font_color": "#B36B00", **_MIDDLE},
    "takt": {"font_color": RED, "left": 2, "left_color": RED, **_LEFT},
}

_Cells = dict[tuple[int, int], tuple[str | Fraction | None, str]]  # By row and column, a value and its style.


def add_work_sheets(book: Book, instance: Instance, balance: Balance) -> None:
    page, top, breaks = book.sheet("Standard work"), 0, []
    cells: _Cells = {}
    for sheet in work_sheets(instance, balance):
        for index, text in enumerate([sheet.title, *sheet.notes, _AS_SAVED, LEGEND]):
            cells[top, 0] = text, "note" if index else "title"
            top += 1
        rows: list[Row] = [titles(instance), *sheet.rows()]
        for row, values in enumerate(rows, top):
            style = "header" if row == top else "total" if row == top + len(sheet.steps) + 2 else "step"
            cells |= {(row, column): (value or None, style) for column, value in enumerate(values)}
            lines = 2 if row == top else 1 + len(str(values[0])) // (_WIDTHS[0] - 3)
            page.set_row(row, min(400, 6 + 15 * lines))
        if sheet.time:
            _draw(cells, top, sheet)
        top += len(sheet.steps) + 4
        breaks.append(top)
    styles = {name: book.style(**properties) for name, properties in _STYLES.items()}
    for place, (value, style) in cells.items():
        put(page, *place, printable(value) if isinstance(value, str) else value and round(value, 4), styles[style])
    for column, width in enumerate(_WIDTHS):
        page.set_column(column, column, width)
    page.set_column_pixels(_FIRST, _FIRST + _CELLS - 1, 8)
    page.set_h_pagebreaks(breaks)
    page.set_margins(left=0.3, right=0.3)
    page.hide_gridlines(2)


def _draw(cells: _Cells, top: int, sheet: WorkSheet) -> None:
    def column_at(time: Fraction) -> int:
        return _FIRST + round(_CELLS * time / sheet.time)

    def fill(row: int, start: Fraction, end: Fraction, sign: str | None, style: str) -> None:
        """Whatever takes any time gets a cell. Manual work keeps its own."""
        first = min(column_at(start), _FIRST + _CELLS - 1)
        for column in range(first, max(column_at(end), first + 1)) if end > start else ():
            if sign is None or cells.get((row, column)) != (None, "manual"):
                cells[row, column] = sign, style

    for mark in sheet.marks:
        cells[top, column_at(mark)] = shown(mark), "mark"
    for row, step in enumerate(sheet.steps, top + 1):
        for run in sheet.runs(step):
            fill(row, *run, "-", "line")
        fill(row, step.start, step.done, None, "manual")
    fill(top + len(sheet.steps) + 1, sheet.time - sheet.wait, sheet.time, "=", "wait")
    for row, step in enumerate(sheet.steps, top + 2):  # A walk leads to the next row.
        fill(row, step.done, step.done + step.walk, "~", "line")
    for row in range(top, top + len(sheet.steps) + 2):
        cells[row, _FIRST + _CELLS] = sheet.time if row == top else None, "takt"
