"""The workbook's sheet of stations. Its loads and its chart follow edits of the balance sheet."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ualb.checking.metrics import Metrics, metrics_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import plain
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, VariableTimes
from ualb.core.scale import has_margins, time_rows
from ualb.formats.load_formulas import Rows, StationFormulas, added_up, can_follow, largest
from ualb.formats.tables.books import ALARM, DARK, LIGHT, RED, Book, Entry, Formula
from ualb.formats.tables.cells import column_name
from ualb.formats.tables.writing import with_unit

_SPARE_STATIONS = 2  # They show once a task is put there.
_TIMES = ("load", "idle", "available", "overloaded")
_AS_SAVED = "as saved; edits are not followed"


def add_station_sheet(book: Book, instance: Instance, balance: Balance, rows: Rows, meaning: Sequence[str]) -> None:
    """`meaning` says what a load includes."""
    metrics, follows = metrics_of(instance, balance), can_follow(instance)
    variable, models = instance.restriction(VariableTimes), list(time_rows(instance))
    z = variable.z if variable and has_margins(instance) else None
    staff = next((title for title in ("worker", "workers") if title in rows.index), None)
    titles = [
        "station",
        "load",
        "idle",
        "front",
        "back",
        *([staff] if staff else []),
        "available",
        "overloaded",
        "check",
    ]
    stations = [*balance, *[Station()] * (_SPARE_STATIONS if follows else 0)]
    table: list[dict[str, Entry]] = []
    for number, station in enumerate(stations, 1):
        worker = f"{column_name(titles.index(staff or 'station'))}{number + 1}"
        formulas = StationFormulas(instance, rows, models, z, station, f"A{number + 1}", worker)
        cells = _Row(titles, number, formulas, metrics, staff).cells(follows)
        table.append(cells if number <= len(balance) else _spare(cells, number, rows))
    header = [with_unit(title, instance.unit) if title in _TIMES else title for title in titles]
    sheet = book.table("Stations", [header, *([cells.get(title) for title in titles] for cells in table)])
    last, over, check = len(table), column_name(titles.index("overloaded")), titles.index("check")
    book.highlight(sheet, (1, 0, last, check - 1), f"N(${over}2)>0", **ALARM)
    book.highlight(sheet, (1, check, last, check), f'{column_name(check)}2<>""', **ALARM)
    # Beside the table, the notes would be rows of it for a program that reads the sheet.
    notes = "\n".join(_notes(instance, meaning, follows))
    box = {"width": 760, "height": 30 + 20 * sum(1 + len(line) // 115 for line in notes.split("\n"))}
    sheet.insert_chart(last + 2, 0, _chart(book, titles, last, follows))
    sheet.insert_textbox(last + 19, 0, notes, box | {"line": {"none": True}, "font": {"size": 10}})
    sheet.protect(options={"objects": True, "format_columns": True, "format_rows": True})


class _Row:
    """It adds the titles of a load's parts to `titles`."""

    def __init__(
        self, titles: list[str], number: int, formulas: StationFormulas, metrics: Metrics, staff: str | None
    ) -> None:
        self.titles, self.number, self.formulas, self.metrics, self.staff = titles, number, formulas, metrics, staff
        self.rows, self.station = formulas.rows, formulas.station

    def cells(self, follows: bool) -> dict[str, Entry]:
        cells: dict[str, Entry] = {"station": self.number, **self._sides(), **self._staff()}
        load = self._load(cells) if follows else self.metrics.loads[self.number - 1]
        cells["check"] = self._check() if isinstance(load, Formula) else f"The load is {_AS_SAVED}."
        available = self._available()
        value = Fraction(load.value) if isinstance(load, Formula) else load
        idle = round(Fraction(available.value) - value, 9)
        return cells | {
            "load": load,
            "available": available,
            "idle": Formula(f"ROUND({self._at('available')}-{self._at('load')},9)", idle),
            "overloaded": Formula(f"IF({self._at('idle')}<0,{self._at('load')},0)", value if idle < 0 else 0),
        }

    def _at(self, title: str) -> str:
        self.titles += [] if title in self.titles else [title]
        return f"{column_name(self.titles.index(title))}{self.number + 1}"

    def _sides(self) -> dict[str, Formula]:
        here, side = f"{self.rows.cells('station')}={self._at('station')}", f"LEFT({self.rows.cells('side')},1)"
        return {
            title: Formula(
                f'IFERROR(_xlfn.TEXTJOIN("; ",TRUE,IF(({here})*({side}{sign}"b"),{self.rows.cells("task")}&"","")),"")',
                "; ".join(tasks),
                is_array=True,
            )
            for title, sign, tasks in (("front", "<>", self.station.front), ("back", "=", self.station.back))
        }

    def _staff(self) -> dict[str, Entry]:
        """A row that is moved brings its old staff along, so the saved one stays while any row has it."""
        if not self.staff:
            return {}
        saved = self.station.workers if self.staff == "workers" else self.station.worker or ""
        first = f"INDEX({self.rows.cells(self.staff)},MATCH({self._at('station')},{self.rows.cells('station')},0))"
        first = f"MAX(1,{first})" if self.staff == "workers" else f'{first}&""'
        old = self._at(title := f"{self.staff} as saved")
        return {title: saved, self.staff: Formula(f"IF({self._rows_with(old)}>0,{old},IFERROR({first},{old}))", saved)}

    def _rows_with(self, staff: str) -> str:
        here = f"{self.rows.cells('station')}={self._at('station')}"
        return f'SUMPRODUCT(({here})*({self.rows.cells(str(self.staff))}&""={staff}&""))'

    def _load(self, cells: dict[str, Entry]) -> Formula:
        longest, added = self.formulas.parts()
        if len(longest) == 1 and not added:
            return largest(list(longest.values()))
        cells.update(longest | added)
        cases, terms = (
            [Formula(self._at(title), each.value) for title, each in parts.items()] for parts in (longest, added)
        )
        return added_up([*([largest(cases)] if cases else []), *terms])

    def _available(self) -> Formula:
        """A cycle time that differs between the rows is no cycle time."""
        cycle = str(plain(self.metrics.cycle_time))
        if "cycle time" in self.rows.index:
            cells = self.rows.cells("cycle time")
            cycle = f"IF(MIN({cells})=MAX({cells}),MAX({cells}),NA())"
        workers = f"{self._at('workers')}*" if self.staff == "workers" else ""
        return Formula(workers + cycle, self.station.workers * self.metrics.cycle_time)

    def _check(self) -> Formula:
        """Say so wherever `verify` may count otherwise."""
        formulas, rows, crew = self.formulas, self.rows, self.formulas.instance.restriction(Crew)
        doubts: list[tuple[str, str, bool]] = []
        if crew:
            worker, tasks = self.station.worker, self.station.tasks
            can = all(worker in crew.figures and crew.can_do(str(worker), task) for task in tasks)
            doubts.append((f"{formulas.doable()}<{formulas.count()}", "a task has no time for this worker", not can))
        if self.staff:
            differ = f"{self._rows_with(self._at(self.staff))}<{formulas.count()}"
            doubts.append((differ, f"its rows differ under {self.staff}", False))
        if any(each.depends_on_sides for each in formulas.instance.restrictions):
            sided = (f'COUNTIFS({formulas.here},{rows.cells("side")},"{letter}*")' for letter in "fb")
            doubts.append((f"{'+'.join(sided)}<{formulas.count()}", "a blank side is counted as front", False))
        if self.number == 1:
            most = len(self.metrics.loads) + _SPARE_STATIONS
            placed = f'COUNTIFS({rows.cells("station")},">=1",{rows.cells("station")},"<={most}")'
            lost = any(not isinstance(row[0], int) for row in rows.rows[1:])
            words = f"some rows have no station from 1 to {most}"
            doubts.append((f"{placed}<COUNTA({rows.cells('station')})-1", words, lost))
            doubts.append((f"ISNA({self._at('available')})", "the rows differ under cycle time", False))
        text = "&".join(f'IF({condition},"{words}. ","")' for condition, words, _ in doubts) or '""'
        return Formula(text, "".join(f"{words}. " for _, words, holds in doubts if holds))


def _spare(cells: dict[str, Entry], number: int, rows: Rows) -> dict[str, Entry]:
    hidden: dict[str, Entry] = {
        title: cell._replace(text=f'IF(A{number + 1}="","",{cell.text})', value="")
        for title, cell in cells.items()
        if isinstance(cell, Formula)
    }
    return hidden | {"station": Formula(f'IF(COUNTIF({rows.cells("station")},{number})>0,{number},"")', "")}


def _chart(book: Book, titles: Sequence[str], last: int, follows: bool) -> Any:
    def series(title: str, **style: object) -> dict[str, object]:
        at = titles.index(title)
        cells = {"categories": ["Stations", 1, 0, last, 0], "values": ["Stations", 1, at, last, at]}
        return {"name": ["Stations", 0, at], **cells, **style}

    chart = book.file.add_chart({"type": "column"})
    chart.add_series(series("available", fill={"color": LIGHT}, overlap=100, gap=40))
    chart.add_series(series("load", fill={"color": DARK}))
    chart.add_series(series("overloaded", fill={"color": RED}))
    chart.set_title({"name": f"Load per station{'' if follows else f', {_AS_SAVED}'}", "name_font": {"size": 12}})
    chart.set_y_axis({"min": 0, "major_gridlines": {"visible": True, "line": {"color": "#EDF0F4"}}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": min(max(760, 20 * last), 4000), "height": 320})
    return chart


def _notes(instance: Instance, meaning: Sequence[str], follows: bool) -> Iterator[str]:
    if follows:
        yield "Edit the sheet Balance, and this one follows. It checks only loads; `ualb verify` checks the rest."
    else:
        yield f"With so many models or workers, the loads are {_AS_SAVED}. `ualb verify -o` works them out again."
    if not instance.cycle_time:
        yield "The time available is the cycle time as saved, so an overload means that the line would be slower."
    yield from meaning
    if follows and has_margins(instance):
        yield "Reports round a load with a margin up, in its fourth digit."
