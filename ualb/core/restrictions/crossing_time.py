"""The walk across the U."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Self

from ualb.core.balance import Station
from ualb.core.exact import Number, for_json, shown
from ualb.core.load import Load
from ualb.core.restrictions.base import Restriction, Scope
from ualb.core.restrictions.options import Given, Option
from ualb.core.restrictions.values import amount
from ualb.core.rules.stating import LoadTerms, Numbering


class CrossingTime(Restriction):
    """A station with tasks on both sides has this much more load, for the walk across the U and back."""

    name = "crossing-time"
    options = (Option("crossing_time", "TIME", "More load for a station that works on both sides."),)
    scope = Scope.LOAD

    def __init__(self, time: Number) -> None:
        self.time = amount(time, "the crossing time")

    def settings(self) -> dict[str, Any]:
        return {"time": for_json(self.time)}

    @classmethod
    def stated_by(cls, given: Given) -> Iterator[Self]:
        yield cls(given.time(given.value("crossing_time"), "--crossing-time"))

    def loads(self, station: Station, loads: list[Load], restrictions: Sequence[Restriction]) -> list[Load]:
        return [replace(load, walk=self.time, crossing=self.time) for load in loads] if all(station) else loads

    def shaping(self, terms: LoadTerms, line: Numbering) -> LoadTerms:
        return terms._replace(crossing=self.time) if line.is_u else terms

    @property
    def label(self) -> str:
        return f"the crossing time {shown(self.time)}"

    def phrase(self, unit: str) -> str:
        return f"{f'{shown(self.time)} {unit}'.strip()} for crossing, in a station with tasks on both sides"
