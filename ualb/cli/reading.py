"""The options that say what to read and what to ask of it, for every command that takes a source."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from ualb.catalogue.sources import read, read_all, source_files
from ualb.cli import options
from ualb.core.errors import InputError
from ualb.core.exact import shown
from ualb.core.instance import Instance, Line
from ualb.core.notices import log
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.times import SECONDS_IN, parse_duration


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

    def one(self, source: str) -> Instance:
        return self.asked(read(source, **self._arguments(source)))

    def all(self, sources: Sequence[str]) -> list[Instance]:
        return [self.asked(instance) for source in sources for instance in read_all(source, **self._arguments(source))]

    def inputs(self, sources: Sequence[str]) -> list[Path]:
        return [*(file for source in sources for file in source_files(source)), *([self.edges] if self.edges else [])]

    def asked(self, instance: Instance) -> Instance:
        """The instance with the question of the command line, if there is one."""
        cycle_time = self._cycle_time(instance.unit)
        if self.demand and cycle_time:
            log.info(
                f"The takt is {self.available_time} / {self.demand} = {shown(cycle_time)} {instance.unit}".strip() + "."
            )
        return instance.replace(cycle_time=cycle_time, stations=self._station_counts(), line=self.shape)

    def _arguments(self, source: str) -> dict[str, Any]:
        """A collection needs the question to choose its members. A file's unit is only known once it is read."""
        if source_files(source):
            return {"table": TableOptions(**{item.name: getattr(self, item.name) for item in fields(TableOptions)})}
        return {"cycle_time": self._cycle_time(""), "stations": self._station_counts()}

    def _cycle_time(self, unit: str) -> Fraction | None:
        if self.demand is None or self.available_time is None:
            return None if self.cycle_time is None else self._amount(self.cycle_time, unit, "the cycle time")
        if not re.fullmatch(r"[\d.,]*[1-9][\d.,]*", self.demand):
            raise InputError(f"--demand must be a number of units above zero, not {self.demand!r}")
        if re.fullmatch(r"\d+:\d+", self.available_time):
            raise InputError(
                f"--available-time {self.available_time} may mean hours or minutes; write it like 7.5h or 7:30:00"
            )
        return self._amount(self.available_time, unit, "--available-time") / self._amount(self.demand, "", "--demand")

    def _amount(self, text: str, unit: str, what: str) -> Fraction:
        try:
            duration = parse_duration(text.strip(), self.decimal or (None if "," in text else "."))
        except InputError as error:
            raise InputError(f"{what}: {error}") from error
        if duration.unit and unit not in SECONDS_IN and duration.unit != "clock":
            raise InputError(
                f"{what}: the task times state no unit, so {text} cannot be converted; "
                "give a plain number in their unit"
            )
        return duration.to(unit if unit in SECONDS_IN else "s")

    def _station_counts(self) -> int | range | None:
        if self.stations is None:
            return None
        if not (given := re.fullmatch(r"(\d{1,9})(?:(?:\.\.|-)(\d{1,9}))?", self.stations.strip())):
            raise InputError(f"-m takes a number of stations such as 6, or a range such as 4..9, not {self.stations!r}")
        return range(int(given[1]), int(given[2]) + 1) if given[2] else int(given[1])
