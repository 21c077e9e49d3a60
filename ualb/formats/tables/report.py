"""Tell the user what was read from a table, and all that was not."""

from collections.abc import Iterator

from ualb.core.notices import log
from ualb.formats.tables.cells import column_name
from ualb.formats.tables.claims import MACHINE_TIMES
from ualb.formats.tables.columns import Columns
from ualb.formats.tables.headers import Meaning
from ualb.formats.tables.layout.choice import Layout, unused_notices
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.references import TaskNames
from ualb.formats.tables.rows.reading import Reading
from ualb.formats.tables.times import looks_like_time
from ualb.formats.tables.work_parts import work_parts

_ROWS_NAMED = 10


def description_column(table: Table, columns: Columns, reading: Reading) -> int | None:
    used = {reading.id_column, *columns.taken}
    return next((column for column in table.columns(Meaning.DESCRIPTION, Meaning.TASK) if column not in used), None)


def report(layout: Layout, columns: Columns, reading: Reading, where: str) -> None:
    table = layout.table
    roles = _roles(table, columns, reading)
    used = {column for found in roles.values() for column in found}
    used |= {end for arcs in layout.arc_lists if arcs.table is table for end in arcs.ends()}
    parts = [f"{role} from {table.listing(found) or 'the first column'}" for role, found in roles.items() if found]
    parts += ["each task after the one above it"] if columns.in_row_order else []
    parts += [
        f"arcs from {arcs.table.titles[before]!r} to {arcs.table.titles[after]!r} in {arcs.place(arcs.table.header)}"
        for arcs in layout.arc_lists
        for before, after in arcs.pairs
    ]
    unused = ", ".join(_unused_columns(table, used)[:40])
    sheet = f", sheet {table.sheet.name!r}" if table.sheet.name else ""
    log.info(f"{where}{sheet}: {', '.join(parts)}{f'; not used: {unused}' if unused else ''}.")
    warnings = [
        *(
            remark
            for part in dict.fromkeys([table, *(arcs.table for arcs in layout.arc_lists)])
            for remark in part.remarks
        ),
        *unused_notices(layout),
        *_passed_over(table, reading),
        *reading.remarks,
        *_doubts(table, columns, reading, used),
    ]
    for warning in warnings:
        log.warning(f"{where}: {warning}.")


def _roles(table: Table, columns: Columns, reading: Reading) -> dict[str, list[int]]:
    described = description_column(table, columns, reading)
    roles = {
        "tasks": [reading.id_column],
        "descriptions": [] if described is None else [described],
        "workers' times" if columns.are_workers else "times": columns.times,
        "predecessors": columns.predecessors,
        "successors": columns.successors,
    }
    for claim, found in columns.claimed.items():
        if claim.meaning is None:
            roles[claim.role] = [*roles.get(claim.role, []), *found]
    return roles


def _unused_columns(table: Table, used: set[int]) -> list[str]:
    filled = {column for row in table.rows for column, cell in enumerate(row.cells) if cell.text}
    titled = {column for column, title in enumerate(table.titles) if title}
    return [
        table.listing([column]) if column in titled else f"the untitled column {column_name(column)}"
        for column in sorted((filled | titled) - used)
    ]


def _passed_over(table: Table, reading: Reading) -> Iterator[str]:
    for task in reading.passed_over[:_ROWS_NAMED]:
        yield f"{table.sheet.place(task.row)} ({task.row.texts()[0][:40]!r}) is not a task and was passed over"
    if len(reading.passed_over) > _ROWS_NAMED:
        yield f"so were {len(reading.passed_over) - _ROWS_NAMED} more rows"
    if any(task.name and task.parts for task in reading.passed_over):
        yield "if a row that was passed over is a task, name it with --task-rows"


def _doubts(table: Table, columns: Columns, reading: Reading, used: set[int]) -> Iterator[str]:
    names = TaskNames(task.name for task in reading.tasks)
    for alike in names.lookalikes()[:3]:
        yield f"{' and '.join(map(repr, alike))} are taken as different tasks"
    if any(looks_like_time(table.titles[column]) for column in columns.times):
        yield f"{table.sheet.place(table.header)} is taken as the header; if it is a task, put a header row above it"
    for column, part in work_parts(table).items():
        if part == "machine" and column in columns.times and not columns.are_alternatives:
            yield (
                f"{table.titles[column]!r} counts as the worker's time; if the machine runs on alone, "
                f"name it with {MACHINE_TIMES}, and only the manual time with --time-column"
            )
    if reading.problems:
        return
    linked = {task for arc in reading.arcs for task in arc}
    if linked and (loose := [task.name for task in reading.tasks if task.name not in linked]):
        yield f"taken as tasks, though without any precedence: {', '.join(map(repr, loose[:_ROWS_NAMED]))}"
    numbers = [int(task.name) for task in reading.tasks if task.name.isdecimal() and len(task.name) < 20]
    if columns.in_row_order and len(numbers) == len(reading.tasks) and numbers != sorted(numbers):
        yield "the rows are not in the order of their numbers, and it is the order of the rows that counts"
    if table.sheet.separator != ",":
        return
    for column in columns.links:
        rows = [task.row for task in reading.tasks if task.row.cell(column).text]
        beside = [row for row in rows if names.find(row.cell(column + 1).text)]
        if beside and column + 1 not in used and len(beside) < len(reading.tasks) / 2:
            yield f"{table.sheet.place(beside[0])} has a task's name beside its list; if it belongs there, quote them"
