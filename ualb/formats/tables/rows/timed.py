"""Give each row of a table its name and its time."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.core.restrictions.distances import LENGTH_HEADERS, POSITION_HEADERS
from ualb.formats.tables.cells import Row, one_line
from ualb.formats.tables.headers import Meaning, meaning, vocabulary, words
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.times import CANNOT, Duration, as_headed, cell_duration, decimal_mark, unit_in

_UNIT = vocabulary("unit, units, uom, *einheit, unité, unidad, unidade, unità")
_DISTANCE = vocabulary(f"{LENGTH_HEADERS}, {POSITION_HEADERS}")
_UNIT_AS_NAME = re.compile(r"([^(\[]*[\W_])?[A-Z]{1,3}|[^\W_]+")
_DASH = re.compile("[-‐-―−]*")


class TimeColumn(NamedTuple):
    column: int
    title: str
    unit: str  # As its header states it.
    decimal: str | None
    unit_column: int | None
    is_workers: bool = False  # Then Inf also means that there is no time.

    def is_blank(self, row: Row) -> bool:
        cell = row.cell(self.column)
        return bool((CANNOT if self.is_workers else _DASH).fullmatch(cell.text)) and not cell.merged

    def read(self, row: Row) -> Duration:
        return cell_duration(as_headed(row.cell(self.column), self.title, row.cell(self.unit_column)), self.decimal)


class TaskRow(NamedTuple):
    row: Row
    name: str
    parts: tuple[Duration, ...]  # One for each time column, or none if the time cannot be read.
    fault: str  # Why it cannot.
    time_text: str

    @property
    def amount(self) -> Fraction | None:
        """The time in a form that compares with other rows: in seconds where a unit is known."""
        return sum((part.to("s") for part in self.parts), Fraction(0)) if self.parts else None


def time_column(table: Table, column: int, id_column: int, decimal: str | None) -> TimeColumn:
    title = table.titles[column]
    return TimeColumn(
        column,
        title,
        unit_in(title) or unit_in(below_header(table, id_column, column)),
        decimal or decimal_mark([row.cell(column) for row in table.rows], table.sheet.separator),
        unit_column(table),
    )


def unit_column(table: Table, *, of_lengths: bool = False) -> int | None:
    """After a column of lengths, the "m" under "Unit" is no minute."""

    def is_of_lengths(at: int) -> bool:
        titles = table.titles[max(at - 1, 0) : at + 1]
        return Meaning.TIME not in map(meaning, titles) and any(_DISTANCE.search(words(title)) for title in titles)

    found = (at for at, title in enumerate(table.titles) if _UNIT.search(words(title)))
    return next((at for at in found if is_of_lengths(at) == of_lengths), None)


def as_models(columns: Sequence[TimeColumn]) -> list[TimeColumn]:
    """Models may be called S, H or Min, so a unit that is not in brackets counts only if all of them state it."""
    if len({column.unit for column in columns}) == 1:
        return list(columns)
    return [
        column._replace(unit="")
        if column.unit == unit_in(column.title) and _UNIT_AS_NAME.fullmatch(column.title)
        else column
        for column in columns
    ]


def skipped_by_all(task: TaskRow, columns: Sequence[TimeColumn]) -> TaskRow:
    is_blank = all(column.is_blank(task.row) for column in columns)
    return task._replace(parts=(Duration(Fraction(0), ""),) * len(columns), fault="") if is_blank else task


def timed_row(row: Row, id_column: int, columns: Sequence[TimeColumn]) -> TaskRow:
    """A blank part of a time is 0, unless all are blank."""
    name = one_line(row.cell(id_column))
    text = " ".join(filter(None, (row.cell(column.column).text for column in columns)))
    all_blank = all(column.is_blank(row) for column in columns)
    parts = []
    for column in columns:
        try:
            part = Duration(Fraction(0), "") if column.is_blank(row) and not all_blank else column.read(row)
        except InputError as error:
            return TaskRow(row, name, (), f"under {column.title!r}, {error}" if len(columns) > 1 else str(error), text)
        parts.append(part._replace(implied=column.unit))
    return TaskRow(row, name, tuple(parts), "", text)


def below_header(table: Table, id_column: int, column: int) -> str:
    """A unit may stand on a second header row."""
    first = table.rows[0] if table.rows else table.header
    text = first.cell(column).text
    return "" if words(first.cell(id_column).text) or any(char.isdigit() for char in text) else text
