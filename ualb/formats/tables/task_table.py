"""A task table after reading: its tasks, times and arcs, and the cells of any column that an option claims."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

from ualb.core.errors import InputError, refuse
from ualb.core.notices import log
from ualb.formats.tables.cells import Cell, Row, Sheet, one_line
from ualb.formats.tables.claims import Claim
from ualb.formats.tables.columns import Columns, choose_columns
from ualb.formats.tables.layout.choice import choose_layout
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.references import TaskNames
from ualb.formats.tables.report import description_column, report
from ualb.formats.tables.rows.reading import Reading, read_rows
from ualb.formats.tables.rows.timed import time_column
from ualb.formats.tables.times import SECONDS_IN, Duration, cell_duration, in_one_unit, narrow, unit_in

Value = TypeVar("Value")


class Entry(NamedTuple):
    task: str
    cell: Cell
    place: str  # For messages: "row 4, 'Zone' of 'B'".


@dataclass(frozen=True)
class TaskTable:
    """The methods that take a claim leave out blank cells, and refuse all faulty ones together, with their places."""

    where: str
    table: Table
    columns: Columns
    reading: Reading
    times: dict[str, Fraction]  # In the order of the rows.
    parts: dict[str, list[Fraction]]  # What each of the time columns adds to them.
    unit: str
    decimal: str | None

    @cached_property
    def names(self) -> TaskNames:
        return TaskNames(self.times)

    def predecessors(self) -> dict[str, list[str]]:
        earlier: dict[str, list[str]] = {}
        for before, after in self.reading.arcs:
            earlier.setdefault(after, []).append(before)
        return earlier

    def descriptions(self) -> dict[str, str]:
        column = description_column(self.table, self.columns, self.reading)
        return {task.name: one_line(task.row.cell(column)) for task in self.reading.tasks}

    def claims(self, option: str) -> list[Claim]:
        """What an option such as "--cap" has claimed, in the order given."""
        return [claim for claim in self.columns.claimed if claim.option == option]

    def entries(self, claim: Claim) -> list[Entry]:
        """Every task's cell as it stands, blank or not."""
        column = self.columns.claimed[claim][0]
        return [
            Entry(task.name, task.row.cell(column), self._place(task.row, task.name, column))
            for task in self.reading.tasks
        ]

    def values(self, claim: Claim, parse: Callable[[Cell], Value]) -> dict[str, Value]:
        """`parse` may raise InputError. A cell that is merged over several tasks counts for each."""
        column = self.columns.claimed[claim][0]
        return self._each(
            column, lambda row: parse(row.cell(column).filled()), lambda row: not row.cell(column).filled().text
        )

    def task_lists(self, claim: Claim) -> dict[str, list[str]]:
        return {task: listed for task, listed in self.values(claim, self.names.listed_in).items() if listed}

    def numbers(self, claim: Claim) -> dict[str, Fraction]:
        """Plain numbers from zero up, whatever unit the header names."""
        column = time_column(self.table, self.columns.claimed[claim][0], self.reading.id_column, self.decimal)

        def number(row: Row) -> Fraction:
            cell = row.cell(column.column).filled()
            if not re.fullmatch(r"[.,]?\d[\d.,/' ]*([eE][-+]?\d+)?", narrow(cell.text)) or cell.kind == "clock":
                raise InputError(f"{cell.text[:40]!r} is not a number from zero up; write it like 24 or 0.4")
            return cell_duration(cell, column.decimal).amount

        return self._each(column.column, number, column.is_blank)

    def durations(self, claim: Claim) -> dict[str, Fraction]:
        """Times in the table's unit, which also holds for a column that names none."""
        totals: dict[str, Fraction] = {}
        for index in self.columns.claimed[claim]:
            column = time_column(self.table, index, self.reading.id_column, self.decimal)
            found = self._each(index, column.read, column.is_blank)
            own_unit = unit_in(self.unit)
            amounts, unit = in_one_unit(list(found.values()), column.unit or own_unit, self.where)
            if unit and not own_unit:
                log.warning(
                    f"{self.where}: the times state no unit, so they are taken in {unit} like {column.title!r}."
                )
            factor = SECONDS_IN[unit] / SECONDS_IN[own_unit] if unit and own_unit else 1
            for task, amount in zip(found, amounts, strict=True):
                totals[task] = totals.get(task, Fraction(0)) + amount * factor
        return totals

    def _each(self, column: int, read: Callable[[Row], Value], is_blank: Callable[[Row], bool]) -> dict[str, Value]:
        found, problems = {}, []
        for task in self.reading.tasks:
            try:
                if (cell := task.row.cell(column)).kind == "fault":
                    raise InputError(f"the cell holds {cell.text}")
                if not is_blank(task.row):
                    found[task.name] = read(task.row)
            except InputError as error:
                problems.append(f"{self._place(task.row, task.name, column)}: {error}")
        refuse(self.where, problems)
        return found

    def _place(self, row: Row, task: str, column: int) -> str:
        return f"{self.table.sheet.place(row)}, {self.table.titles[column]!r} of {task!r}"


def read_task_table(sheets: list[Sheet], where: str, options: TableOptions, unit: str = "") -> TaskTable:
    """`unit` is one that the file states outside the table."""
    layout = choose_layout(sheets, where, options)
    columns = choose_columns(layout, where, options)
    reading = read_rows(layout, columns, where, options)
    report(layout, columns, reading, where)
    refuse(where, reading.problems)
    parts = [part for task in reading.tasks for part in task.parts]
    amounts, known_unit = _in_common_unit(parts, unit_in(unit), where)
    count = len(columns.times)
    own = {task.name: amounts[index * count : (index + 1) * count] for index, task in enumerate(reading.tasks)}
    times = {task: sum(each, Fraction(0)) for task, each in own.items()}
    return TaskTable(where, layout.table, columns, reading, times, own, known_unit or unit, options.decimal)


def _in_common_unit(parts: list[Duration], file_unit: str, where: str) -> tuple[list[Fraction], str]:
    """Columns that are added up may state different units."""
    stated = {part.implied for part in parts} - {""}
    if len(stated) > 1:
        return in_one_unit([part._replace(unit=part.unit or part.implied) for part in parts], "", where)
    return in_one_unit(parts, stated.pop() if stated else file_unit, where)
