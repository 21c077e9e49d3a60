"""The floor that a line may take."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from ualb.core.errors import InputError
from ualb.core.exact import Number, for_json, in_ticks, shown
from ualb.core.restrictions.base import Restriction
from ualb.core.restrictions.distances import Lengths, Positions, distances_among
from ualb.core.restrictions.options import Given, Option
from ualb.core.restrictions.values import amount
from ualb.core.rules import FloorRule
from ualb.core.rules.stating import Numbering

_NO_LENGTHS = "--floor-length needs the floor that each task takes; give --length-column, or leave it out"
_STANDS = "--floor-length is for a line that is laid out from lengths, and positions fix the floor; leave it out"


class FloorLength(Restriction):
    """The longer leg of a line with `Lengths` is at most this long. `checking.floor` lays the line out to judge it."""

    name = "floor-length"
    options = (Option("floor_length", "LENGTH", "With lengths, how long the line may be, as in 45 or 45m."),)
    depends_on_sides = True

    def __init__(self, most: Number) -> None:
        self.most = amount(most, "the floor length")

    def settings(self) -> dict[str, Any]:
        return {"most": for_json(self.most)}

    @classmethod
    def stated_by(cls, given: Given) -> Iterator[Self]:
        if not given.held(Lengths):
            raise InputError(_STANDS if given.held(Positions) else _NO_LENGTHS)
        yield cls(given.length(given.value("floor_length"), "--floor-length"))

    def rests_on(self, other: Restriction) -> bool:
        return isinstance(other, Lengths)

    def faults_among(self, restrictions: Sequence[Restriction]) -> list[str]:
        distances = distances_among(restrictions)
        return [] if isinstance(distances, Lengths) else [_STANDS if distances else _NO_LENGTHS]

    def rules(self, line: Numbering) -> Iterator[FloorRule]:
        if sum(line.lengths) > (most := in_ticks(self.most, line.length_tick)):
            yield FloorRule(line.lengths, most)

    @property
    def label(self) -> str:
        return f"the floor length {shown(self.most)}"

    def phrase(self, unit: str, length_unit: str = "") -> str:
        return f"a floor length of at most {shown(self.most)} {length_unit}".strip()

    def facts(self) -> list[str]:
        return [f"the line may be at most {shown(self.most)} long"]
