"""Read a balance sheet, however it was sorted or edited."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from ualb.core.balance import Balance, Station
from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import InputError, refuse
from ualb.core.exact import exact
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.restrictions import Crew, MaxWorkers, Restriction
from ualb.core.result import FORMAT_VERSION, require_known_version
from ualb.formats.saved.arranging import Placed, arranged
from ualb.formats.saved.balance import BalanceFile, SavedBalance, snapped
from ualb.formats.saved.columns import PINNED, READ, is_ours, matched, task_columns
from ualb.formats.saved.edits import require_same_settings, warn_of_edits
from ualb.formats.saved.records import SETTINGS, VALUES, restrictions_in
from ualb.formats.saved.workers import workers_at
from ualb.formats.tables.cells import Row, one_line
from ualb.formats.tables.headers import Meaning, words
from ualb.formats.tables.layout.finding import table_with_columns
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.references import TaskNames
from ualb.formats.tables.user_columns import user_columns

NO_STATION = "none"


def open_sheet(data: bytes, where: str) -> BalanceFile:
    sheet = _Sheet(table_with_columns(data, ("station", "task"), where), where)
    twice = [title for title, count in Counter(map(words, sheet.table.titles)).items() if count > 1 and title in READ]
    refuse(where, [f"there are two columns {title!r}; rename one" for title in twice])
    require_known_version(sheet.version, FORMAT_VERSION, where)
    return BalanceFile(sheet.record[0], sheet.question, sheet.balance)


@dataclass(frozen=True)
class _Sheet:
    table: Table
    where: str

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {words(title): index for index, title in enumerate(self.table.titles)}

    @property
    def version(self) -> object:
        return self._setting("format version") and exact(self._setting("format version"))

    @cached_property
    def record(self) -> tuple[tuple[Restriction, ...], set[str]]:
        settings = {self._text(row, SETTINGS) for row in self.table.rows} - {""}
        if len(settings) > 1:
            raise InputError(f"{self.where}: the rows differ under {SETTINGS!r}; make it one value, or give options")
        if not settings and self.version == FORMAT_VERSION:
            raise InputError(
                f"{self.where}: the sheet was saved with restrictions, but has lost the column {SETTINGS!r}; "
                "restore it, or delete the column 'format version' to check without them"
            )
        cells = (self._text(row, VALUES) for row in self.table.rows)
        return restrictions_in(settings.pop(), cells, self.where) if settings else ((), set())

    def question(self, instance: Instance) -> SavedBalance:
        cycle_time, limit = self._setting("cycle time"), self._setting("station limit")
        rows, titles = self._rows(instance), self.table.titles
        known = [*matched(titles, task_columns(instance)), *(at for at, title in enumerate(titles) if is_ours(title))]
        return SavedBalance(
            (),
            cycle_time and snapped(cycle_time, instance, f"{self.where}: the cycle time"),
            limit and int(exact(limit, f"{self.where}: the station limit")),
            self._setting("line"),
            self.record[0],
            pins={task: mark for task, row in rows.items() if (mark := self._text(row, PINNED))},
            states_sides=all(self._text(row, "side") for row in rows.values() if self._is_placed(row)),
            columns=user_columns(self.table, rows, without=known) if self.version else {},
        )

    def _rows(self, instance: Instance) -> dict[str, Row]:
        """By task, for those that the line has."""
        names = TaskNames(instance.tasks)
        return {task: row for row in self.table.rows if (task := names.find(self._text(row, "task")))}

    def _is_placed(self, row: Row) -> bool:
        return self._text(row, "station").lower() != NO_STATION

    def balance(self, instance: Instance) -> Balance:
        names, problems = TaskNames(instance.tasks), []
        placed: list[Placed] = []
        rows_of: dict[int, list[Row]] = {}
        for row in filter(self._is_placed, self.table.rows):
            station, side, task = (self._text(row, title) for title in ("station", "side", "task"))
            match = re.fullmatch(r"(?:[^\W\d]+ ?)?(\d{1,5})([.,]0+)?", station)
            number = int(match[1]) if match and int(match[1]) <= MAX_TASKS else 0
            if not task and not (number and self.record[0]):
                log.warning(f"{self.where}: row {row.number} names no task and was passed over.")
            elif not number:
                problems.append(
                    f"row {row.number}: the station of {task!r} must be a number from 1 up, not {station!r}"
                )
            elif side.lower() not in ("front", "back", "f", "b", ""):
                problems.append(f"row {row.number}: the side of {task!r} must be front, back or empty, not {side!r}")
            else:
                rows_of.setdefault(number, []).append(row)
                placed += [Placed(number, side.lower()[:1], names.find(task) or task)] if task else []
        refuse(self.where, problems or ([] if placed else ["no row places a task; add some"]))
        self._remark(instance, names, placed)
        stations = arranged(placed, max(rows_of), instance, self.where)
        if crew := instance.restriction(Crew):
            texts = {number: [self._text(row, "worker") for row in rows] for number, rows in rows_of.items()}
            named = workers_at(texts, crew, self.where)
            return tuple(each._replace(worker=named.get(number)) for number, each in enumerate(stations, 1))
        if not instance.restriction(MaxWorkers):
            return stations
        return tuple(self._staffed(each, number, rows_of.get(number, [])) for number, each in enumerate(stations, 1))

    def _staffed(self, station: Station, number: int, rows: list[Row]) -> Station:
        """A row that was moved brings its old station's workers along, so rows that disagree state none."""
        stated = set()
        for row in rows:
            if (text := self._text(row, "workers")) and not (count := re.fullmatch(r"([1-9]\d?)([.,]0+)?", text)):
                raise InputError(
                    f"{self.where}: row {row.number}: the workers must be a number from 1 up, not {text!r}"
                )
            stated |= {int(count[1])} if text and count else set()
        if len(stated) > 1:
            log.warning(f"{self.where}: the rows of station {number} differ in its workers, so it gets those it needs.")
        return station._replace(workers=stated.pop()) if len(stated) == 1 else station

    def _remark(self, instance: Instance, names: TaskNames, placed: list[Placed]) -> None:
        if self.version:
            require_same_settings(self.table, self.record[0], instance, self.where)
            warn_of_edits(self.table, self._rows(instance), instance, self.where)
        if self._edits_times(instance, names):
            log.warning(f"{self.where}: some times differ from the line's own, which are the ones that count.")
        if self.table.sheet.name:
            log.info(f"{self.where}: the balance is read from the sheet {self.table.sheet.name!r} alone.")
        restrictions, recorded = self.record
        lost = [each.task for each in placed if names.find(each.task) and each.task not in recorded]
        if lost and any(each.columns() for each in restrictions):
            log.warning(
                f"{self.where}: {', '.join(map(repr, lost[:10]))} lost the cell under {VALUES!r}, "
                "so only what the source's own columns say is checked there."
            )

    def _edits_times(self, instance: Instance, names: TaskNames) -> bool:
        """A row whose worker was changed still shows the time of the one before."""
        crew = instance.restriction(Crew)
        lines = [instance, *map(instance.for_worker, crew.figures if crew else ())]
        times_of = dict(zip(instance.tasks, zip(*(line.times for line in lines), strict=True), strict=True))
        for column, row in product(self.table.columns(Meaning.TIME)[:1], self.table.rows):
            task, text = names.find(self._text(row, "task")), row.cell(column).text.replace(",", ".")
            is_time = re.fullmatch(r"\d{1,15}(\.\d+)?", text)
            if task and is_time and all(abs(float(text) - time) > 1e-6 for time in times_of[task]):
                return True
        return False

    def _text(self, row: Row, title: str) -> str:
        return one_line(row.cell(self._columns.get(title)))

    def _setting(self, title: str) -> Any:
        values = {self._text(row, title).lower().replace(",", ".") for row in self.table.rows} - {""}
        if len(values) > 1:
            raise InputError(
                f"{self.where}: the column {title!r} holds {' and '.join(sorted(values)[:2])}; make it one value"
            )
        return values.pop() if values else None
