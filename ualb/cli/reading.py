"""The options that say what to read and what to ask of it, for every command that takes a source."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ualb.catalogue.sources import names_in, read, read_all, source_files
from ualb.cli import options
from ualb.cli.restricting import Restricting, options_of
from ualb.core.errors import InputError
from ualb.core.exact import shown
from ualb.core.instance import Instance, Line
from ualb.core.notices import log
from ualb.core.restrictions import Restriction
from ualb.core.restrictions.options import flag_for
from ualb.formats.amounts import time_in
from ualb.formats.restrictions.floor import floor_notices
from ualb.formats.restrictions.merging import without_columns
from ualb.formats.tables.options import TableOptions

if TYPE_CHECKING:
    from ualb.views.output_text import Period


@dataclass(frozen=True)
class Reading:
    cycle_time: options.CycleTime = None
    stations: options.Stations = None
    demand: options.Demand = None
    available_time: options.AvailableTime = None
    line: options.LineShape = None
    sheet: options.Sheet = None
    id_column: options.IdColumn = None
    time_column: options.TimeColumn = None
    predecessors_column: options.PredecessorsColumn = None
    successors_column: options.SuccessorsColumn = None
    edges: options.Edges = None
    edges_sheet: options.EdgesSheet = None
    summary_rows: options.SummaryRows = None
    task_rows: options.TaskRows = None
    decimal: options.DecimalMark = None
    encoding: options.Encoding = None
    restricting: Restricting = field(default_factory=Restricting)

    def __post_init__(self) -> None:
        if (self.demand is None) != (self.available_time is None):
            raise InputError("--demand and --available-time go together; give both")
        if sum(given is not None for given in (self.cycle_time, self.stations, self.demand)) > 1:
            raise InputError("give only one of -c, -m and --demand: each asks a different question")

    @property
    def asks(self) -> bool:
        return any(given is not None for given in (self.cycle_time, self.stations, self.demand))

    @property
    def shape(self) -> Line | None:
        return None if self.line is None else "u" if self.line is options.Shape.U else "straight"

    def one(self, source: str, recorded: tuple[Restriction, ...] | None = None) -> Instance:
        """`recorded` are the restrictions of a saved balance, which may yet state another shape."""
        asked = options_of(self.restricting, recorded or ())
        if len(names := names_in(source)) == 1:
            source = names[0]
        instance = self._asked(read(source, table=self._table(), restrictions=asked, **self._question(source)))
        if recorded is None:
            self.review([instance])
        return instance

    def from_plan(self, source: str, plan: Path) -> Instance:
        from ualb.solving.saved_plan import line_from_plan

        for name in filter(options_of(self.restricting).has, ("current_column", "current_worker_column")):
            raise InputError(f"--from and {flag_for(name)} both say what today's line is; give only one")
        self.review([instance := line_from_plan(source, plan, self)])
        return instance

    def all(self, sources: Sequence[str]) -> list[Instance]:
        asked = options_of(self.restricting)
        found = self._table().over(
            [name for source in sources for name in names_in(source)],
            lambda source, table: read_all(source, table=table, restrictions=asked, **self._question(source)),
        )
        lines = [self._asked(instance) for instances in found for instance in instances]
        self.review(lines)
        return lines

    def period(self, instance: Instance) -> "Period | None":
        """The available time, for which reports state the output."""
        from ualb.views.output_text import Period

        if (given := self.available_time) is None:
            return None
        unit = instance.unit if given.strip().replace(".", "").replace(",", "").isdecimal() else ""
        return Period(f"in {given} {unit}".strip(), time_in(instance.unit, given, "--available-time", self.decimal))

    def review(self, lines: Sequence[Instance]) -> None:
        """Refuse or remark on what depends on the shape."""
        for line in lines:
            line.binding_arcs()
        for notice in dict.fromkeys(floor_notices(lines, has_aisle=options_of(self.restricting).has("aisle"))):
            log.warning(notice)

    def applied(self, instance: Instance) -> Instance:
        """A line that was not read, with the question and the restrictions of the command line."""
        self._table().require_none(instance.name, "a built-in line")
        return self._asked(
            without_columns(instance, options_of(self.restricting), instance.name, self.decimal, self.encoding)
        )

    def inputs(self, sources: Sequence[str]) -> list[Path]:
        named = [*([self.edges] if self.edges else []), *options_of(self.restricting).files]
        return [*(file for source in sources for file in source_files(source)), *named]

    def _asked(self, instance: Instance) -> Instance:
        """The instance with the question of the command line, if there is one."""
        cycle_time = self._cycle_time(instance.unit)
        if self.demand and cycle_time:
            log.info(
                f"The takt is {self.available_time} / {self.demand} = {shown(cycle_time)} {instance.unit}".strip() + "."
            )
        return instance.replace(cycle_time=cycle_time, stations=self._station_counts(), line=self.shape)

    def _table(self) -> TableOptions:
        return TableOptions(**{item.name: getattr(self, item.name) for item in fields(TableOptions)})

    def _question(self, source: str) -> dict[str, Any]:
        """A collection needs the question to choose its members. A file's unit is only known once it is read."""
        return {} if source_files(source) else {"cycle_time": self._cycle_time(""), "stations": self._station_counts()}

    def _cycle_time(self, unit: str) -> Fraction | None:
        if self.demand is None or self.available_time is None:
            return None if self.cycle_time is None else time_in(unit, self.cycle_time, "the cycle time", self.decimal)
        if not re.fullmatch(r"[\d.,]*[1-9][\d.,]*", self.demand):
            raise InputError(f"--demand must be a number of units above zero, not {self.demand!r}")
        if re.fullmatch(r"\d+:\d+", self.available_time):
            raise InputError(
                f"--available-time {self.available_time} may mean hours or minutes; write it like 7.5h or 7:30:00"
            )
        available = time_in(unit, self.available_time, "--available-time", self.decimal)
        return available / time_in("", self.demand, "--demand", self.decimal)

    def _station_counts(self) -> int | range | None:
        if self.stations is None:
            return None
        if not (given := re.fullmatch(r"(\d{1,9})(?:(?:\.\.|-)(\d{1,9}))?", self.stations.strip())):
            raise InputError(f"-m takes a number of stations such as 6, or a range such as 4..9, not {self.stations!r}")
        return range(int(given[1]), int(given[2]) + 1) if given[2] else int(given[1])
