"""Read an instance from a task table. Every choice is reported, and a real doubt is put to the user."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import InputError, refuse
from ualb.core.instance import Instance, check_size, loop_problem
from ualb.core.notices import log
from ualb.formats.files import read_bytes
from ualb.formats.tables.cells import Cell, Row, Sheet, one_line
from ualb.formats.tables.grid import load_sheets
from ualb.formats.tables.headers import NAMING, Meaning, words
from ualb.formats.tables.layout import Table, choose_task_table, tables_in
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.references import TaskNames, whole_numbers_tidied
from ualb.formats.tables.task_rows import TaskRow, task_rows, unit_below_header
from ualb.formats.tables.times import Duration, in_one_unit, unit_in

_PROBLEMS_SOUGHT = 200


class _Columns(NamedTuple):
    ids: list[int]  # The candidates, best first.
    time: int
    predecessors: list[int]
    successors: list[int]


class _Reading(NamedTuple):
    """The table as read with one choice of the column that names the tasks."""

    id_column: int
    tasks: list[TaskRow]
    passed_over: list[Row]
    arcs: dict[tuple[str, str], str]  # Where each arc was found.
    problems: list[str]

    def arcs_by_row(self) -> set[tuple[int, int]]:
        number = {task.name: task.row.number for task in self.tasks}
        return {(number[before], number[after]) for before, after in self.arcs}


def read_task_table(sheets: list[Sheet], where: str, options: TableOptions, unit: str = "") -> Instance:
    tables = [table for sheet in sheets for table in tables_in(sheet, options)]
    table = choose_task_table(tables, where, options)
    if len(table.rows) > MAX_TASKS + 100:
        check_size(where, len(table.rows))
    edge_lists = _edge_lists(table, tables, where, options)
    columns = _choose_columns(table, bool(edge_lists), where, options)
    for part in (table, *edge_lists):
        part.refuse_overflow(where)
    reading = _best_reading(
        table, [_read(table, column, columns, edge_lists, options) for column in columns.ids], where
    )
    _report(table, columns, edge_lists, reading, where)
    refuse(where, reading.problems)

    header_unit = unit_in(table.titles[columns.time]) or unit_below_header(table, reading.id_column, columns.time)
    durations = [task.time for task in reading.tasks if isinstance(task.time, Duration)]
    times, known_unit = in_one_unit(durations, header_unit or unit_in(unit), where)
    predecessors: dict[str, list[str]] = {}
    for before, after in reading.arcs:
        predecessors.setdefault(after, []).append(before)
    described = _description_column(table, columns, reading.id_column)
    return Instance(
        {task.name: time for task, time in zip(reading.tasks, times, strict=True)},
        predecessors,
        name=where,
        unit=known_unit or unit,
        descriptions={task.name: one_line(task.row.cell(described)) for task in reading.tasks},
    )


def _edge_lists(table: Table, tables: list[Table], where: str, options: TableOptions) -> list[Table]:
    if options.edges:
        sheets = load_sheets(
            read_bytes(Path(options.edges)), str(options.edges), TableOptions(encoding=options.encoding)
        )
        found = [part for sheet in sheets if not sheet.hidden for part in tables_in(sheet, TableOptions())]
        if not any(part.edge_columns() for part in found):
            raise InputError(f"{options.edges}: no list of arcs was found; head its two columns From and To")
        return [part for part in found if part.edge_columns()]
    if options.predecessors_column or options.successors_column:
        return []
    found = [part for part in tables if part.edge_columns() and (part.sheet is table.sheet or not part.sheet.hidden)]
    # With several products in a workbook, another sheet's arcs may belong to another product.
    elsewhere = [part for part in found if part.sheet is not table.sheet]
    self_contained = len(elsewhere) < len(found) or table.columns(Meaning.PREDECESSORS, Meaning.SUCCESSORS)
    if elsewhere and self_contained and options.sheet:
        log.warning(f"{where}: the tasks' sheet has its own precedence, so {elsewhere[0].sheet.name!r} is not used.")
        return [part for part in found if part.sheet is table.sheet]
    if self_contained:
        words_used = {cell.text.casefold() for row in table.rows for cell in row.cells} - {""}
        unrelated = [
            part
            for part in elsewhere
            if not any(row.cell(end).text.casefold() in words_used for row in part.rows for end in _ends(part))
        ]
        for part in unrelated:
            log.warning(f"{where}: {part.sheet.name!r} names none of the tasks, so it is not used.")
        found, elsewhere = ([part for part in parts if part not in unrelated] for parts in (found, elsewhere))
    if len({part.sheet.name for part in elsewhere}) > 1 and not table.sheet.is_json:
        names = ", ".join(repr(part.sheet.name) for part in elsewhere)
        raise InputError(
            f"{where}: the sheets {names} all list arcs; hide the others, or give one as a file with --edges"
        )
    return found


def _choose_columns(table: Table, has_edge_list: bool, where: str, options: TableOptions) -> _Columns:
    def given(name: str | None, option: str) -> list[int]:
        return [table.named(name, option, where)] if name else []

    unlinked = words(options.predecessors_column or "") == "none" and "none" not in map(words, table.titles)
    ids, times = given(options.id_column, "--id-column"), given(options.time_column, "--time-column")
    before = [] if unlinked else given(options.predecessors_column, "--predecessors-column")
    after = given(options.successors_column, "--successors-column")
    taken = {*ids, *times, *before, *after}

    def recognised(*meanings: Meaning) -> list[int]:
        return [column for column in table.columns(*meanings) if column not in taken]

    if not (unlinked or before or after):
        before, after = recognised(Meaning.PREDECESSORS), recognised(Meaning.SUCCESSORS)
    ids, times = ids or recognised(*NAMING)[:4], times or recognised(Meaning.TIME)
    if not options.time_column:
        times = [column for column in times if not _holds_cycle_time(table, column)]
    if not ids and not table.titles[0]:  # pandas leaves its index without a title.
        ids = [0]
    doubts = []
    if not ids:
        doubts.append("which names the tasks (--id-column)")
    if len(times) != 1:
        doubts.append(f"which {f'of {table.listing(times)} ' if times else ''}holds the time (--time-column)")
    if not (before or after or has_edge_list or unlinked):
        doubts.append("which holds the predecessors (--predecessors-column, with 'none' if there are none)")
    if doubts:
        raise InputError(
            f"{where}: {table.sheet.place(table.header)} has the columns {table.listing()}. Say {' and '.join(doubts)}"
        )
    return _Columns(ids, times[0], before, after)


def _holds_cycle_time(table: Table, column: int) -> bool:
    values = {row.cell(column).text for row in table.rows} - {""}
    return "cycle" in words(table.titles[column]) and len(values) <= 1 < len(table.rows)


def _read(table: Table, id_column: int, columns: _Columns, edge_lists: list[Table], options: TableOptions) -> _Reading:
    link_columns = columns.predecessors + columns.successors
    link_cells = [row.cell(column) for row in table.rows for column in link_columns]
    link_cells += [row.cell(end) for part in edge_lists for row in part.rows for end in _ends(part)]
    mentioned = {piece.strip(" []'\"").casefold() for cell in link_cells for piece in re.split(r"[,;\n]", cell.text)}

    def is_linked(row: Row, name: str) -> bool:
        has_links = any(words(row.cell(column).text) not in ("", "0") for column in link_columns)
        return has_links or (bool(name.strip("-–—")) and name.casefold() in mentioned)

    tasks, passed_over = task_rows(table, id_column, columns.time, options.decimal, is_linked)
    tidied = whole_numbers_tidied([task.name for task in tasks])
    tasks = [task._replace(name=name) for task, name in zip(tasks, tidied, strict=True)]
    reading = _Reading(id_column, tasks, passed_over, {}, list(_row_problems(table, id_column, tasks)))
    names = TaskNames(task.name for task in tasks if task.name)

    def listed(cell: Cell, place: str) -> list[str]:
        try:
            return names.listed_in(cell) if len(reading.problems) < _PROBLEMS_SOUGHT else []
        except InputError as error:
            reading.problems.append(f"{place}: {error}")
            return []

    for task in (task for task in tasks if task.name):
        place = table.sheet.place(task.row)
        for column in columns.predecessors:
            earlier = listed(task.row.cell(column), f"{place}, predecessors of {task.name!r}")
            reading.arcs.update({(before, task.name): place for before in earlier})
        for column in columns.successors:
            later = listed(task.row.cell(column), f"{place}, successors of {task.name!r}")
            reading.arcs.update({(task.name, after): place for after in later})
    for part in edge_lists:
        for row, pair in product(part.rows, part.edge_columns()):
            place = part.sheet.place(row)
            earlier, later = (listed(row.cell(end), f"{place}, list of arcs") for end in pair)
            if part is table and bool(earlier) != bool(later):
                reading.problems.append(
                    f"{place}: {part.listing(list(pair))} is half an arc; name a --predecessors-column"
                )
            check_size(place, 1, len(reading.arcs) + len(earlier) * len(later))
            reading.arcs.update({(before, after): place for before in earlier for after in later})
    for part, ends in [(table, link_columns), *((part, _ends(part)) for part in edge_lists)]:
        reading.problems.extend(_spilled_lists(part, ends, names))
    if loop := loop_problem(list(dict.fromkeys(task.name for task in tasks)), reading.arcs):
        reading.problems.append(loop)
    return reading


def _ends(edge_list: Table) -> list[int]:
    return sorted({column for pair in edge_list.edge_columns() for column in pair})


def _row_problems(table: Table, id_column: int, tasks: list[TaskRow]) -> Iterator[str]:
    first_row: dict[str, Row] = {}
    for row, name, time in tasks:
        place = table.sheet.place(row)
        if row.cell(id_column).kind == "fault":
            yield f"{place}: the task's name is {name}"
        elif not name:
            yield f"{place}: the task has no name under {table.titles[id_column]!r}; name it or delete the row"
        elif first_row.setdefault(name, row) is not row:
            yield f"{place}: task {name!r} is already in {table.sheet.place(first_row[name])}; rename or delete one"
        if isinstance(time, InputError):
            yield f"{place}, time of {name!r}: {time}"


def _spilled_lists(table: Table, link_columns: list[int], names: TaskNames) -> Iterator[str]:
    """A list that was split over cells continues under no header, where it would be lost."""
    for column in link_columns:
        if not table.header.cell(column + 1).text:
            for row in table.rows:
                if row.cell(column).text and names.find(text := row.cell(column + 1).text):
                    title = table.titles[column]
                    yield (
                        f"{table.sheet.place(row)}: {text!r} stands under no header; "
                        f"move it to {title!r} or title its column"
                    )


def _best_reading(table: Table, readings: list[_Reading], where: str) -> _Reading:
    """The column that names the tasks is the one that the precedence refers to."""
    best = min(readings, key=lambda reading: (-len(reading.arcs), len(reading.problems)))
    rivals = [
        other for other in readings if not other.problems and other.arcs and other.arcs_by_row() != best.arcs_by_row()
    ]
    if rivals:
        candidates = table.listing([best.id_column, rivals[0].id_column])
        raise InputError(f"{where}: the precedence could refer to either of {candidates}; choose with --id-column")
    # Without arcs to go by, a fault in the first choice must be reported and not read around.
    return best if best.arcs else readings[0]


def _description_column(table: Table, columns: _Columns, id_column: int) -> int | None:
    used = {id_column, columns.time, *columns.predecessors, *columns.successors}
    return next((column for column in table.columns(Meaning.DESCRIPTION, Meaning.TASK) if column not in used), None)


def _report(table: Table, columns: _Columns, edge_lists: list[Table], reading: _Reading, where: str) -> None:
    described = _description_column(table, columns, reading.id_column)
    roles = {
        "tasks": [reading.id_column],
        "descriptions": [] if described is None else [described],
        "times": [columns.time],
        "predecessors": columns.predecessors,
        "successors": columns.successors,
    }
    parts = [f"{role} from {table.listing(found)}" for role, found in roles.items() if found]
    used = {column for found in roles.values() for column in found}
    for part in edge_lists:
        for before, after in part.edge_columns():
            parts.append(
                f"arcs from {part.titles[before]!r} to {part.titles[after]!r} in {part.sheet.place(part.header)}"
            )
        used |= set(_ends(part)) if part is table else set()
    unused = table.listing([column for column in range(len(table.titles)) if column not in used])
    sheet = f", sheet {table.sheet.name!r}" if table.sheet.name else ""
    log.info(f"{where}{sheet}: {', '.join(parts)}{f'; not used: {unused}' if unused else ''}.")
    for row in reading.passed_over[:10]:
        log.warning(f"{where}: {table.sheet.place(row)} ({row.texts()[0][:40]!r}) is not a task and was passed over.")
    if len(reading.passed_over) > 10:
        log.warning(f"{where}: so were {len(reading.passed_over) - 10} more rows.")
    names = TaskNames(task.name for task in reading.tasks)
    for alike in names.lookalikes()[:3]:
        log.warning(f"{where}: {' and '.join(map(repr, alike))} are taken as different tasks.")
    linked = {task for arc in reading.arcs for task in arc}
    if linked and not reading.problems and (loose := [task.name for task in reading.tasks if task.name not in linked]):
        log.warning(f"{where}: taken as tasks, though without any precedence: {', '.join(map(repr, loose[:10]))}.")
    for column in (*columns.predecessors, *columns.successors) if table.sheet.separator == "," else ():
        beside = [
            task.row
            for task in reading.tasks
            if task.row.cell(column).text and names.find(task.row.cell(column + 1).text)
        ]
        if beside and column + 1 not in used and not reading.problems and len(beside) < len(reading.tasks) / 2:
            log.warning(
                f"{where}: {table.sheet.place(beside[0])} has a task's name beside its list; "
                "if it belongs there, quote the list."
            )
