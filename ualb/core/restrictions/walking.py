"""The loop that a worker walks in each cycle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Self

from ualb.core.balance import Station
from ualb.core.errors import InputError
from ualb.core.exact import Number, exact, for_json, shown
from ualb.core.load import Load
from ualb.core.restrictions.base import Restriction, Scope
from ualb.core.restrictions.distances import Distances, Lengths, distances_among
from ualb.core.restrictions.options import Given, Option
from ualb.core.restrictions.values import amount
from ualb.core.rules.stating import LoadTerms, Numbering

_NO_DISTANCES = (
    "--aisle and --walking-speed need distances; give --length-column or --position-column, "
    "or charge a fixed time with --crossing-time"
)


class Walking(Restriction):
    """A worker walks twice the station's span, and twice the `aisle` if it has both sides: `Walking(1, aisle=1.5)`.

    `speed` is in the unit of the `Lengths` or `Positions`, per unit of the task times. Without it walks take no time.
    """

    name = "walking"
    options = (
        Option("aisle", "LENGTH", "The walk from one leg of the U to the other, as in 1.5 or 150cm.  [default: 0]"),
        Option("walking_speed", "SPEED", "Length per unit of the task times, or as in 1m/s; else walks are free."),
    )
    scope = Scope.LOAD

    def __init__(self, speed: Number | None = None, *, aisle: Number = 0) -> None:
        self.speed = None if speed is None else exact(speed, "the walking speed")
        if self.speed is not None and self.speed <= 0:
            raise InputError(
                f"the walking speed must be above zero, not {shown(self.speed)}; leave it out if walks take no time"
            )
        self.aisle = amount(aisle, "the aisle")

    def settings(self) -> dict[str, Any]:
        return ({"speed": for_json(self.speed)} if self.speed else {}) | {"aisle": for_json(self.aisle)}

    @classmethod
    def stated_by(cls, given: Given) -> Iterator[Self]:
        if not given.held(Distances):
            raise InputError(_NO_DISTANCES)
        old, speed, aisle = given.held(cls) or cls(), given.value("walking_speed"), given.value("aisle")
        yield cls(
            old.speed if speed is None else given.speed(speed, "--walking-speed"),
            aisle=old.aisle if aisle is None else given.length(aisle, "--aisle"),
        )

    def rests_on(self, other: Restriction) -> bool:
        return isinstance(other, Distances)

    def faults_among(self, restrictions: Sequence[Restriction]) -> list[str]:
        return [] if distances_among(restrictions) else [_NO_DISTANCES]

    def distance(self, station: Station, distances: Distances) -> Fraction:
        return 2 * (distances.span(station) + (self.aisle if station.front and station.back else 0))

    def time_for(self, distance: Fraction) -> Fraction:
        return distance / self.speed if self.speed else Fraction(0)

    def loads(self, station: Station, loads: list[Load], restrictions: Sequence[Restriction]) -> list[Load]:
        distances = distances_among(restrictions)
        assert distances
        time = self.time_for(self.distance(station, distances))
        return [replace(load, walk=load.walk + time) for load in loads] if time else loads

    @property
    def depends_on_sides(self) -> bool:
        return self.speed is not None

    def steps(self, restrictions: Sequence[Restriction], *, is_u: bool) -> list[Fraction]:
        """Times that every walk is made of. On a U, methods count a length once on each way."""
        distances = distances_among(restrictions)
        assert distances
        ways = 1 if is_u and isinstance(distances, Lengths) else 2
        walked = [*(ways * each for each in distances.values.values()), *([2 * self.aisle] if is_u else [])]
        return list(map(self.time_for, walked)) if self.speed else []

    def shaping(self, terms: LoadTerms, line: Numbering) -> LoadTerms:
        across = self.time_for(2 * self.aisle) if line.is_u else 0
        return terms._replace(crossing=terms.crossing + across, time_per_length=self.time_for(Fraction(1)))

    @property
    def label(self) -> str:
        return "walking" if self.speed else "the aisle"

    def phrase(self, unit: str, length_unit: str = "") -> str:
        aisle = f"an aisle of {shown(self.aisle)} {length_unit}".strip()
        if not self.speed:
            return f"{aisle}, and walks that take no time"
        speed = f"walking at {f'{shown(self.speed)} {length_unit}'.strip()} per {unit or 'unit of time'}"
        return f"{speed}, and {aisle}" if self.aisle else speed

    def facts(self) -> list[str]:
        return [f"loads are counted with {self.phrase('')}"]

    def terms(self) -> list[str]:
        return [f"{name}={value}" for name, value in self.settings().items()]
