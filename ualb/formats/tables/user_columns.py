"""A task table's columns as the user wrote them, to be handed back in a balance sheet."""

import re
from collections.abc import Collection, Mapping
from datetime import timedelta
from fractions import Fraction

from ualb.core.instance import UserColumns
from ualb.formats.tables.cells import Cell, Row, column_name
from ualb.formats.tables.layout.table import Table

_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{0,20}[1-9])?")  # It reads the same as a number, unlike 007 or 1.10.
_TIME = re.compile(r"(0|[1-9]\d{0,14})(\.\d{1,2})?|0\.\d{1,20}")
_FAULT = re.compile(r"the (?:date|error) ([^;]*)")


def user_columns(
    table: Table, rows: Mapping[str, Row], *, without: Collection[int] = (), times: Collection[int] = ()
) -> UserColumns:
    """`rows` are by task. A text file has no types, so there a column counts as numbers if it holds nothing else."""
    filled: dict[int, dict[str, Cell]] = {column: {} for column, title in enumerate(table.titles) if title}
    for task, row in rows.items():
        for column, cell in enumerate(row.cells):
            if cell.text or cell.merged:
                filled.setdefault(column, {})[task] = cell.filled()
    found: dict[str, dict[str, str | Fraction]] = {}
    for column in sorted(filled.keys() - set(without)):
        title, cells = "".join(table.titles[column : column + 1]), filled[column]
        if not title or title in found:
            title = f"{title} (column {column_name(column)})".strip()
        are_numbers = bool(table.sheet.separator) and all(
            _NUMBER.fullmatch(cell.text) or (column in times and _TIME.fullmatch(cell.text)) for cell in cells.values()
        )
        found[title] = {task: Fraction(cell.text) if are_numbers else value_in(cell) for task, cell in cells.items()}
    return found


def value_in(cell: Cell) -> str | Fraction:
    if cell.kind == "fault":
        return shown[1] if (shown := _FAULT.match(cell.text)) else ""
    if cell.kind == "clock":
        return str(timedelta(seconds=float(cell.text)))
    return Fraction(cell.text) if cell.kind == "number" and _NUMBER.fullmatch(cell.text) else cell.text
