"""What is asked of a line: the fewest stations (type 1), the shortest cycle time (type 2), or the best of both (E)."""

from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, Literal

Objective = Literal["stations", "cycle_time", "capacity"]


@dataclass(frozen=True)
class FewestStations:
    cycle_time: Fraction
    minimises: ClassVar[Objective] = "stations"

    def objective(self, stations: int, cycle_time: Fraction) -> Fraction:
        return Fraction(stations)


@dataclass(frozen=True)
class ShortestCycle:
    stations: int
    minimises: ClassVar[Objective] = "cycle_time"

    @property
    def counts(self) -> range:
        return range(self.stations, self.stations + 1)

    def objective(self, stations: int, cycle_time: Fraction) -> Fraction:
        return cycle_time


@dataclass(frozen=True)
class MostEfficient:
    """The least capacity, which is stations times cycle time, over several station counts."""

    counts: range
    minimises: ClassVar[Objective] = "capacity"

    def objective(self, stations: int, cycle_time: Fraction) -> Fraction:
        """A balance with fewer stations than were asked for leaves the others idle."""
        return max(stations, self.counts[0]) * cycle_time


Question = FewestStations | ShortestCycle | MostEfficient
