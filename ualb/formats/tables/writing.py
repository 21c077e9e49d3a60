"""Write tables in which the user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ualb.core.exact import plain, written
from ualb.core.instance import Instance
from ualb.formats.tables.cells import FORMULA_START

Value = str | float | Fraction | None


def format_delimited(rows: Iterable[Sequence[Value]], separator: str = ",") -> bytes:
    """UTF-8, with the mark by which Excel knows it if any letter needs that."""

    def field(value: Value) -> object:
        if isinstance(value, str) and FORMULA_START.match(value.lstrip()):
            return f"'{value}"
        return written(value) if isinstance(value, Fraction) else value

    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(map(field, row) for row in rows)
    return buffer.getvalue().encode("ascii" if buffer.getvalue().isascii() else "utf-8-sig", "replace")


def new_workbook(sheets: dict[str, Sequence[Sequence[Value]]]) -> Any:
    """One sheet per table, with a frozen header row and columns wide enough to read."""
    import openpyxl
    from openpyxl.styles import Alignment, Font, PatternFill

    workbook = openpyxl.Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str):
                    cell = sheet.cell(number, column, re.sub(r"[\x00-\x08\x0b-\x1f]", " ", value))
                    cell.data_type, cell.number_format = "s", "@" if len(value) < 255 else "General"
                    cell.alignment = Alignment(wrap_text=len(value) > 60, vertical="top")
                else:
                    cell = sheet.cell(number, column, plain(value) if isinstance(value, Fraction) else value)
                    cell.alignment = Alignment(vertical="top", horizontal="center")
        for cell in sheet[1]:
            cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F3A5F")
        for cells in sheet.columns:
            widest = max(len(str(cell.value or "")) for cell in cells)
            sheet.column_dimensions[cells[0].column_letter].width = min(60, widest) + 3
        sheet.freeze_panes = "A2"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return workbook


def workbook_bytes(workbook: Any) -> bytes:
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def format_task_table(instance: Instance, suffix: str) -> bytes:
    predecessors = instance.predecessors()
    rows: list[list[Value]] = [["id", "description", with_unit("time", instance.unit), "predecessors"]]
    rows += [
        [task, text, time, "; ".join(predecessors[task])]
        for task, text, time in zip(instance.tasks, instance.descriptions, instance.times, strict=True)
    ]
    if not any(instance.descriptions):
        rows = [[row[0], *row[2:]] for row in rows]
    if suffix == ".xlsx":
        return workbook_bytes(new_workbook({"Tasks": rows}))
    return format_delimited(rows, "," if suffix == ".csv" else "\t")
