"""Write a balance as a sheet with one row per task, which the user may edit and `saved` reads back."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ualb.core.balance import Balance, Station, workers_in
from ualb.core.instance import Instance, UserColumns
from ualb.core.notices import log
from ualb.core.restrictions import Crew, CurrentStations, MaxWorkers
from ualb.core.restrictions.base import Violation
from ualb.core.result import FORMAT_VERSION, PLAIN_VERSION, Result
from ualb.formats.load_formulas import Rows, figure_columns
from ualb.formats.saved.columns import MOVED, PINNED, VIOLATIONS, setting_columns, task_columns
from ualb.formats.saved.pins import PIN, PLAN, without_today
from ualb.formats.saved.records import SETTINGS, VALUES, settings_cell, value_cells
from ualb.formats.saved.sheet import NO_STATION
from ualb.formats.station_sheet import add_station_sheet
from ualb.formats.tables.books import ALARM, Book
from ualb.formats.tables.cells import MAX_CELLS, column_name
from ualb.formats.tables.writing import Value, format_delimited, with_unit

_MOST_COLUMNS, _MOST_PRINTED = 2000, 14


class Reviewed(NamedTuple):
    """A balance that need not be feasible, with what its file has under `pinned`."""

    balance: Balance
    violations: Sequence[Violation]
    pins: Mapping[str, str]


def balance_csv(instance: Instance, result: Result | Reviewed) -> bytes:
    return format_delimited(_balance_rows(instance, result, {}))


def balance_workbook(
    instance: Instance,
    result: Result | Reviewed,
    summary: list[tuple[str, str]],
    meaning: Sequence[str] = (),
    add_more: Callable[[Book], None] | None = None,
) -> bytes:
    """`meaning` says what a load includes. The balance sheet has no formula, so a program's edit loses no value."""
    assert result.balance
    book, rows = Book(), Rows(_balance_rows(instance, result, figure_columns(instance)))
    last, index = len(rows.rows) - 1, rows.index
    sheet = book.table("Balance", rows.rows, [index[title] for title in (SETTINGS, VALUES) if title in index])
    if VIOLATIONS in index:
        book.highlight(sheet, (1, 0, last, index[VIOLATIONS]), f'${column_name(index[VIOLATIONS])}2<>""', **ALARM)
    book.highlight(sheet, (1, 0, last, len(index) - 1), "MOD(N($A2),2)=0", bg_color="#EAF0F7")
    sheet.autofilter(0, 0, last, len(index) - 1)
    sheet.freeze_panes(1, index["task"] + 1)
    sheet.print_area(0, 0, last, min(index["line"], _MOST_PRINTED) - 1)
    add_station_sheet(book, instance, result.balance, rows, meaning)
    book.table("Summary", [("As saved", "This sheet does not follow edits."), *summary])
    if add_more:
        add_more(book)
    return book.content()


def _balance_rows(instance: Instance, result: Result | Reviewed, figures: UserColumns) -> list[list[Value]]:
    """Every row repeats the question and the restrictions, so that they survive any sorting or deleting."""
    balance, current = result.balance or (), instance.restriction(CurrentStations)
    pins, violations = dict.fromkeys(current.pinned if current else (), PIN), list[Violation]()
    if isinstance(result, Reviewed):
        pins, violations = dict(result.pins), list(result.violations)
    # A pin is recorded in its own column alone, where it can be taken out again.
    is_replanned = current and current.column == PLAN
    line = instance.replace(restrictions=without_today(instance.restrictions)) if is_replanned else instance
    places: list[tuple[int | None, Station, str | None, str]] = []
    for number, station in enumerate(balance, 1):
        places += [(number, station, side, task) for side, tasks in station._asdict().items() for task in tasks]
        places += [(number, station, None, "")] if line.restrictions and not station.tasks else []
    placed = {task for *_, task in places}
    places += [(None, Station(), None, task) for task in line.tasks if task not in placed]
    times = {
        worker: dict(zip(line.tasks, line.for_worker(worker).times, strict=True))
        for worker in {station.worker for _, station, _, _ in places}
    }
    descriptions = {"": "stays empty", **dict(zip(line.tasks, line.descriptions, strict=True))}
    question: dict[str, Value] = (
        {"cycle time": line.cycle_time} if line.cycle_time else {"station limit": _limit(line, balance)}
    )
    question |= {"line": line.line, **setting_columns(line.restrictions)}
    question["format version"] = FORMAT_VERSION if line.restrictions else PLAIN_VERSION
    question |= {SETTINGS: settings_cell(line)} if line.restrictions else {}
    shown, values = _within_limits(task_columns(line), len(places)), value_cells(line)
    last = {**figures, **({VALUES: values} if values else {})}
    rows: list[dict[str, Value]] = [
        {
            "station": number or NO_STATION,
            "side": side,
            "task": task,
            "description": descriptions.get(task),
            with_unit("time", line.unit): times[station.worker].get(task),
            **({"worker": station.worker} if line.restriction(Crew) else {}),
            **({"workers": number and station.workers} if line.restriction(MaxWorkers) else {}),
            PINNED: pins.get(task),
            **({MOVED: None if (home := current.values.get(task)) == number else home} if current else {}),
            **({VIOLATIONS: _about(violations, task, not row)} if violations else {}),
            **{title: column.get(task) for title, column in shown.items()},
            **question,
            **{title: column.get(task) for title, column in last.items()},
        }
        for row, (number, station, side, task) in enumerate(places)
    ]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def _about(violations: Sequence[Violation], task: str, is_first: bool) -> str:
    """One that concerns no task stands in the first row."""
    return "; ".join(each.text for each in violations if (task in each.tasks if each.tasks else is_first))


def _within_limits(columns: UserColumns, rows: int) -> dict[str, Mapping[str, str | Fraction]]:
    """The sheet must stay small enough to be read again."""
    most = min(_MOST_COLUMNS, MAX_CELLS // 4 // rows)
    if len(columns) > most:
        log.warning(f"The sheet has room for only the first {most} of the line's {len(columns)} columns.")
    return dict(list(columns.items())[:most])


def _limit(instance: Instance, balance: Balance) -> int:
    """Restrictions may leave some of the stations or workers that were asked for without use."""
    assert instance.stations
    return instance.stations if isinstance(instance.stations, int) else min(workers_in(balance), instance.stations[-1])
