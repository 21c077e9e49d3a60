"""A balance on disk: a JSON result, or a sheet with one row per task that the user may have edited."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance, Station, as_balance
from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import InputError, refuse
from ualb.core.exact import common_tick, exact
from ualb.core.instance import Instance, Line
from ualb.core.notices import log
from ualb.core.problem import Problem
from ualb.core.result import FORMAT_VERSION, Result, require_known_version
from ualb.formats.files import decoded, decodings, read_bytes
from ualb.formats.tables.cells import one_line
from ualb.formats.tables.grid.sheets import is_workbook, load_sheets
from ualb.formats.tables.headers import Meaning, words
from ualb.formats.tables.json_tasks import load_json, looks_like_json
from ualb.formats.tables.layout.finding import table_with_columns
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.references import TaskNames
from ualb.formats.tables.writing import Value, format_delimited, new_workbook, with_unit, workbook_bytes

SHEET_VERSION = 1


@dataclass(frozen=True)
class SavedBalance:
    """A balance, the question that its file says it answers, and for JSON whatever else the file claims."""

    balance: Balance
    cycle_time: Fraction | None
    stations: int | range | None
    line: Line | None
    claims: dict[str, Any] = field(default_factory=dict)


def snapped(value: Any, instance: Instance, what: str) -> Fraction:
    """A saved time. One such as 205/3 was rounded on saving, so take the multiple of the tick that it stands for."""
    number, tick = exact(value, what), common_tick(instance.times)
    nearest = round(number / tick) * tick
    return nearest if abs(nearest - number) <= min(number / 10**14, tick / 1000) else number


def balance_csv(instance: Instance, result: Result) -> bytes:
    return format_delimited(_balance_rows(instance, result))


def balance_workbook(instance: Instance, result: Result, summary: list[tuple[str, str]]) -> bytes:
    from openpyxl.chart import BarChart, Reference
    from openpyxl.styles import PatternFill

    assert result.balance
    metrics = metrics_of(instance, result.balance)
    stations: list[list[Value]] = [
        ["station", *(with_unit(title, instance.unit) for title in ("load", "idle")), "front", "back"]
    ]
    for number, (station, load) in enumerate(zip(result.balance, metrics.loads, strict=True), 1):
        stations.append([number, load, metrics.cycle_time - load, *("; ".join(side)[:32_000] for side in station)])
    workbook = new_workbook(
        {"Balance": _balance_rows(instance, result), "Stations": stations, "Summary": [("As solved", ""), *summary]}
    )
    for row in workbook["Balance"].iter_rows(min_row=2):
        for cell in row if row[0].value % 2 == 0 else ():
            cell.fill = PatternFill("solid", fgColor="EAF0F7")
    chart = BarChart()
    chart.grouping, chart.overlap, chart.title = "stacked", 100, "Load and idle time per station, as solved"
    chart.add_data(
        Reference(workbook["Stations"], min_col=2, max_col=3, min_row=1, max_row=len(stations)), titles_from_data=True
    )
    for series, colour in zip(chart.series, ("1F3A5F", "D5DBE3"), strict=True):
        series.graphicalProperties.solidFill = colour
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.y_axis.scaling.min, chart.width = 0, max(16, len(stations) // 2)
    workbook["Stations"].add_chart(chart, f"A{len(stations) + 2}")
    return workbook_bytes(workbook)


def _balance_rows(instance: Instance, result: Result) -> list[list[Value]]:
    """Every row repeats the question, so that it survives any sorting or deleting."""
    about = dict(zip(instance.tasks, zip(instance.descriptions, instance.times, strict=True), strict=True))
    asked = ("cycle time", instance.cycle_time) if instance.cycle_time else ("station limit", result.stations)
    rows: list[list[Value]] = [
        ["station", "side", "task", "description", with_unit("time", instance.unit), asked[0], "line", "format version"]
    ]
    for number, station in enumerate(result.balance or (), 1):
        for side, tasks in station._asdict().items():
            rows += [[number, side, task, *about[task], asked[1], instance.line, SHEET_VERSION] for task in tasks]
    return rows


def read_balance(path: Path, instance: Instance, line: Line | None = None) -> SavedBalance:
    """`line` is the shape that the user insists on; it matters where a sheet leaves the sides open."""
    data, where = read_bytes(path), str(path)
    if not is_workbook(data) and (looks_like_json(decodings(data, where)[0][1]) or path.suffix.lower() == ".json"):
        return _from_json(load_json(decoded(data, where, names=instance.tasks), where), instance, where)
    return _from_sheet(
        table_with_columns(load_sheets(data, where, TableOptions()), ("station", "task"), where), instance, line, where
    )


def _from_json(document: Any, instance: Instance, where: str) -> SavedBalance:
    claims = document if isinstance(document, dict) else {"balance": document}
    require_known_version(claims.get("format_version"), FORMAT_VERSION, where)
    if not claims.get("balance"):
        raise InputError(f"{where}: there is no balance in this file; save one with `ualb solve --output`")
    try:
        balance = as_balance(claims["balance"])
        stations: int | range | None = None
        if claims.get("minimises") == "cycle_time":
            stations = claims["stations"]
        elif claims.get("minimises") == "capacity":
            stations = range(claims["options"][0]["stations"], claims["options"][-1]["stations"] + 1)
        cycle_time = None if claims.get("cycle_time") is None else snapped(claims["cycle_time"], instance, "cycle_time")
    except (InputError, LookupError, TypeError) as error:
        raise InputError(f"{where}: not a result as ualb saves it ({error}); save it again") from error
    return SavedBalance(balance, None if stations else cycle_time, stations, claims.get("line"), claims)


def _from_sheet(table: Table, instance: Instance, line: Line | None, where: str) -> SavedBalance:
    column = {words(title): index for index, title in enumerate(table.titles)}

    def setting(title: str) -> Any:
        values = {row.cell(column.get(title)).text.lower().replace(",", ".") for row in table.rows} - {""}
        if len(values) > 1:
            raise InputError(
                f"{where}: the column {title!r} holds {' and '.join(sorted(values)[:2])}; make it one value"
            )
        return values.pop() if values else None

    require_known_version(setting("format version") and exact(setting("format version")), SHEET_VERSION, where)
    names, problems = TaskNames(instance.tasks), []
    placed: list[tuple[int, str, str]] = []
    for row in table.rows:
        station, side, task = (one_line(row.cell(column.get(title))) for title in ("station", "side", "task"))
        number = re.fullmatch(r"(?:[^\W\d]+ ?)?(\d{1,5})([.,]0+)?", station)
        if not task:
            log.warning(f"{where}: row {row.number} names no task and was passed over.")
        elif not number or not 1 <= int(number[1]) <= MAX_TASKS:
            problems.append(f"row {row.number}: the station of {task!r} must be a number from 1 up, not {station!r}")
        elif side.lower() not in ("front", "back", "f", "b", ""):
            problems.append(f"row {row.number}: the side of {task!r} must be front, back or empty, not {side!r}")
        else:
            placed.append((int(number[1]), side.lower()[:1], names.find(task) or task))
    refuse(where, problems or ([] if placed else ["no row places a task; add some"]))
    if _edits_times(table, instance, names):
        log.warning(f"{where}: some times differ from the line's own, which are the ones that count.")
    if table.sheet.name:
        log.info(f"{where}: the balance is read from the sheet {table.sheet.name!r} alone.")
    shape = instance.replace(line=line or setting("line"))
    cycle_time = setting("cycle time") and snapped(setting("cycle time"), instance, f"{where}: the cycle time")
    limit = setting("station limit") and int(exact(setting("station limit"), f"{where}: the station limit"))
    return SavedBalance(_arranged(placed, shape, where), cycle_time, limit, setting("line"))


def _edits_times(table: Table, instance: Instance, names: TaskNames) -> bool:
    time_of = dict(zip(instance.tasks, instance.times, strict=True))
    task_column = [words(title) for title in table.titles].index("task")
    for column, row in product(table.columns(Meaning.TIME)[:1], table.rows):
        task, text = names.find(one_line(row.cell(task_column))), row.cell(column).text.replace(",", ".")
        if task and re.fullmatch(r"\d{1,15}(\.\d+)?", text) and abs(float(text) - time_of[task]) > 1e-6:
            return True
    return False


def _arranged(placed: list[tuple[int, str, str]], instance: Instance, where: str) -> Balance:
    """Rows that stand together state a working order. Where a side's rows are scattered, or open, we choose."""
    problem = Problem.of(instance)
    turn = {problem.tasks[task]: index for index, task in enumerate(problem.precedence.order)}
    predecessors = instance.predecessors()
    in_front: set[str] = set()
    rows_of: dict[tuple[int, str], list[int]] = {}
    for index in sorted(range(len(placed)), key=lambda index: (placed[index][0], turn.get(placed[index][2], -1))):
        number, side, task = placed[index]
        side = side or ("f" if instance.line == "straight" or in_front.issuperset(predecessors.get(task, ())) else "b")
        in_front |= {task} if side == "f" else set()
        rows_of.setdefault((number, side), []).append(index)
    chosen = [
        key
        for key, rows in rows_of.items()
        if max(rows) - min(rows) >= len(rows) or not all(placed[row][1] for row in rows)
    ]
    if chosen:
        stations = ", ".join(dict.fromkeys(str(number) for number, _ in chosen))
        log.info(f"{where}: the rows give no working order for station {stations}, so any feasible one counts.")

    def tasks(key: tuple[int, str]) -> tuple[str, ...]:
        rows = rows_of.get(key, [])
        return tuple(placed[row][2] for row in (rows if key in chosen else sorted(rows)))

    return tuple(Station(tasks((number, "f")), tasks((number, "b"))) for number in range(1, max(rows_of)[0] + 1))
