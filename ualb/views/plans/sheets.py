"""All plans in one workbook, or each task's stations in one table."""

import re
from fractions import Fraction
from typing import Any

from ualb.core.restrictions import Crew, MaxWorkers
from ualb.formats.tables.books import DARK, RED, Book, put
from ualb.formats.tables.writing import Value, format_delimited, with_unit
from ualb.views.balance_text import load_meaning, task_labels
from ualb.views.plans.text import Report
from ualb.views.sections import Section

_CHANGED = {"bg_color": "#FFE3A3", "bold": True, "align": "center", "valign": "top"}
_AS_SAVED = "The sheets do not follow edits. With --save-each, a plan gets a workbook to edit, verify and solve from."
_LETTERS_PER_LINE, _LETTERS_PER_CELL = 95, 60


def plans_csv(report: Report) -> bytes:
    return format_delimited(_task_rows(report))


def plans_workbook(report: Report) -> bytes:
    book = Book()
    _add_overview(book, report)
    sheet = book.table("Each task", _task_rows(report))
    sheet.freeze_panes(1, 1)
    for column, index in enumerate(report.solved, 2):
        for row, place in enumerate(map(report.places(index).get, report.line.tasks), 1):
            if place and place.has_moved:
                put(sheet, row, column, place.station, book.style(**_CHANGED))
    rows = _hand_over_rows(report)
    book.table("Hand-overs", rows).autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    for index in report.solved:
        _add_plan(book, report, index)
    return book.content()


def _task_rows(report: Report) -> list[list[Value]]:
    """The stations stand side by side, and then the sides and the workers."""
    line = report.line
    places = {index: list(map(report.places(index).get, line.tasks)) for index in report.solved}
    columns: dict[str, list[Value]] = {"task": list(line.tasks), "description": list(line.descriptions)}
    for what in ("station", *(["side"] if line.line == "u" else []), *(["worker"] if line.restriction(Crew) else [])):
        for index, own in places.items():
            columns[f"{what} for {report.labels[index]}"] = [place and getattr(place, what) for place in own]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _hand_over_rows(report: Report) -> list[list[Value]]:
    labels, ends = task_labels(report.line), ["station", *(["worker"] if report.line.restriction(Crew) else [])]
    rows: list[list[Value]] = [
        ["from plan", "to plan", *(f"{way} {end}" for way in ("from", "to") for end in ends), "task"]
    ]
    for index, hand_over in enumerate(report.series.hand_overs):
        places = report.places(index), report.places(index + 1)
        for move in sorted(hand_over.moved if hand_over else (), key=lambda move: (move["from"], move["to"])):
            who = [getattr(own[move["task"]], end) for own in places for end in ends]
            rows.append([*report.labels[index : index + 2], *who, labels[move["task"]]])
    return rows


def _add_overview(book: Book, report: Report) -> None:
    overview = report.overview(report.title)
    header = [title.replace("\n", " ").replace("Efficiency", "Efficiency (%)") for title in overview.header]
    rows: list[list[Value]] = [[label, *map(_as_number, cells)] for label, *cells in overview.rows]
    sheet, top = book.table("Overview", [header, *rows]), len(rows) + 1
    remarks = ["On the sheet 'Each task', a coloured station differs from that in the plan before.", _AS_SAVED]
    for section in [overview, *report.findings(), *report.hand_overs(), Section(notes=remarks)]:
        top += 1
        for text in filter(None, [section.title, *section.notes, *section.warnings]):
            style = book.style(text_wrap=True, valign="top", bold=text is section.title)
            sheet.merge_range(top, 0, top, len(header) - 1, "", style)
            sheet.set_row(top, min(400, 15 * (1 + len(text) // _LETTERS_PER_LINE)))
            put(sheet, top, 0, text, style)
            top += 1


def _as_number(cell: str) -> Value:
    return Fraction(re.sub("[,%]", "", cell)) if cell[:1].isdecimal() else cell


def _add_plan(book: Book, report: Report, index: int) -> None:
    line, metrics, label = report.series.cases[index].line, report.metrics[index], report.labels[index]
    balance, done, labels = report.series.plans[index].balance, report.places(index), task_labels(line)
    assert balance and metrics
    staff = ["worker"] if line.restriction(Crew) else ["workers"] if line.restriction(MaxWorkers) else []
    sides = ["front", "back"] if line.line == "u" else ["tasks"]
    rows: list[list[Value]] = [["no.", with_unit("load", line.unit), with_unit("time", line.unit), *staff, *sides]]
    for number, (station, *times) in enumerate(zip(balance, metrics.loads, metrics.capacities, strict=True), 1):
        tasks = ["; ".join(labels[task] for task in side if task in done) for side in station[: len(sides)]]
        rows.append([number, *times, *(getattr(station, each) for each in staff), *tasks])
    # A sheet's name has few letters and none of these signs. The number keeps it apart from the others.
    sheet = book.table(re.sub(r"[^\w.() -]", "_", f"Plan {index + 1} - {label}")[:31], rows)
    for number, row in enumerate(rows):
        sheet.set_row(number, min(400, 15 * (1 + max(len(str(cell)) for cell in row) // _LETTERS_PER_CELL)))
    put(sheet, len(rows), 0, " ".join(load_meaning(line)))

    def chart_of(kind: str, column: int, **looks: object) -> Any:
        chart = book.file.add_chart({"type": kind})
        numbers, values = ([sheet.name, 1, own, len(balance), own] for own in (0, column))
        chart.add_series({"name": [sheet.name, 0, column], "categories": numbers, "values": values, **looks})
        return chart

    chart = chart_of("column", 1, fill={"color": DARK}, gap=50)
    chart.combine(chart_of("line", 2, line={"color": RED}))
    chart.set_title({"name": f"Load per station: {label}"})
    chart.set_y_axis({"min": 0})
    chart.set_size({"width": max(640, 18 * len(balance))})
    sheet.insert_chart(len(rows) + 2, 0, chart)
