"""Where tasks lie on the floor: their lengths on a line to be laid out, or their positions in a cell that stands.

Distances are measured along the legs, from the open end of the U.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby, pairwise, product
from typing import Any, Self

from ualb.core.balance import Balance, Station
from ualb.core.errors import InputError
from ualb.core.exact import Number, for_json, shown, total
from ualb.core.phrases import some
from ualb.core.restrictions.base import Arc, ColumnRestriction, Columns, Outline, Restriction, Scope, Violation
from ualb.core.restrictions.options import Given, Look, Option, Reads
from ualb.core.restrictions.sides import Sides
from ualb.core.restrictions.values import amount, amounts, filled
from ualb.core.rules.stating import LoadTerms, Numbering

LENGTH_HEADERS = (
    "length, lengths, len, *länge, *laenge, longueur, longitud, largo, comprimento, lunghezza, *lengte, długość, "
    "uzunluk, uzunluğu, panjang, длина, *长度*, *長さ*, *길이*"
)
POSITION_HEADERS = (
    "position, positions, distance, abstand, entfernung, posición, distancia, posição, posizione, distanza, positie, "
    "afstand, pozycja, położenie, odległość, konum, mesafe, posisi, jarak, позиция, положение, расстояние, *位置*, "
    "*距离*, *距離*, *위치*, *거리*"
)
# These are about distances only beside a unit of length.
_VAGUE_LENGTHS = "area, floor, space, footprint, width, breite, platzbedarf, largeur, ancho, largura, larghezza"
_VAGUE_POSITIONS = "pos, x, location, offset, coordinate, standort, emplacement, ubicación"

_LENGTH_LOOK = Look(65, f"{LENGTH_HEADERS}, {_VAGUE_LENGTHS}", "lengths", "{} would lay the line out")
_POSITION_LOOK = Look(64, f"{POSITION_HEADERS}, {_VAGUE_POSITIONS}", "positions", "{} would keep each task in place")
_LENGTH_HELP = "The floor that each task takes along its leg, on a line to be laid out."
_POSITION_HELP = "Each task's distance from the open end, in a cell that stands; a U also needs --side-column."


class Distances(ColumnRestriction):
    """`unit` is that of all lengths on this floor, such as "m". It is only shown."""

    values: Mapping[str, Fraction]
    unit: str

    def settings(self) -> dict[str, Any]:
        return {"unit": self.unit} if self.unit else {}

    def columns(self) -> Columns:
        return {self.column: {task: for_json(value) for task, value in self.values.items()}}

    @classmethod
    def stated_by(cls, given: Given) -> Iterator[Self]:
        for title, values in given.columns(cls.options[0].name):
            yield cls.from_parts({title: values}, unit=given.length_unit)

    def span(self, station: Station) -> Fraction:
        """The stretch of floor along which its worker walks."""
        raise NotImplementedError

    def with_unit(self, distance: Fraction) -> str:
        return f"{shown(distance)} {self.unit}".strip()

    @property
    def label(self) -> str:
        return f"the {self.name}s ({self.column})"

    def terms(self) -> list[str]:
        return [f"{self.name} {self.column}", *([f"{self.name}s in {self.unit}"] if self.unit else [])]


def distances_among(restrictions: Iterable[Restriction]) -> Distances | None:
    return next((each for each in restrictions if isinstance(each, Distances)), None)


class Lengths(Distances):
    """The floor that each task takes along its leg: `Lengths({"a": 1.5, "b": 0.5}, unit="m")`."""

    name = "length"
    options = (Option("length_column", "HEADER", _LENGTH_HELP, Reads("distances", "lengths", _LENGTH_LOOK)),)
    scope = Scope.NOTHING

    def __init__(self, values: Mapping[Any, Number | None], *, column: str = "length", unit: str = "") -> None:
        self.values, self.column, self.unit = amounts(values, "the length"), column, str(unit)

    def total(self, tasks: Iterable[str]) -> Fraction:
        return total(self.values[task] for task in tasks if task in self.values)

    def span(self, station: Station) -> Fraction:
        return max(self.total(station.front), self.total(station.back))

    def shaping(self, terms: LoadTerms, line: Numbering) -> LoadTerms:
        return terms._replace(lengths=[each or Fraction(0) for each in line.row(self.values)])

    def phrase(self, unit: str) -> str:
        return f"lengths along the legs ({self.column})"

    def facts(self) -> Iterator[str]:
        if each := some(f"{task!r} is {self.with_unit(own)} long" for task, own in self.values.items()):
            in_all = f"; {self.with_unit(self.total(self.values))} in all" if len(self.values) > 1 else ""
            yield f"by {self.label}, {each}{in_all}"


class Positions(Distances):
    """Each task's distance from the open end: `Positions({"a": 0, "b": 1.5}, unit="m")`. A U also needs `Sides`.

    No two workers' loops may cross, so a unit meets the tasks of each leg in the order of their positions.
    """

    name = "position"
    options = (Option("position_column", "HEADER", _POSITION_HELP, Reads("distances", "positions", _POSITION_LOOK)),)

    def __init__(self, values: Mapping[Any, Number | None], *, column: str = "position", unit: str = "") -> None:
        self.values = {task: amount(value, f"the position of task {task!r}") for task, value in filled(values).items()}
        self.column, self.unit = column, str(unit)

    def rests_on(self, other: Restriction) -> bool:
        return isinstance(other, Sides)

    def faults_among(self, restrictions: Sequence[Restriction]) -> Iterator[str]:
        if any(isinstance(each, Lengths) for each in restrictions):
            yield (
                "lengths and positions cannot be combined; give --length-column for a line that is to be laid out, "
                "or --position-column for a cell that stands already"
            )

    def span(self, station: Station) -> Fraction:
        own = [self.values[task] for task in station.tasks if task in self.values]
        return max(own) - min(own) if own else Fraction(0)

    def violations(self, balance: Balance) -> Iterator[Violation]:
        """On either leg, a station nearer the open end has no task beyond one of a station further in."""
        for side in Station._fields:
            farthest: tuple[str, int] | None = None
            for number, station in enumerate(balance, 1):
                placed = [task for task in getattr(station, side) if task in self.values]
                if not (own := sorted(placed, key=self.values.__getitem__)):
                    continue
                if farthest and self.values[own[0]] < self.values[farthest[0]]:
                    text = (
                        f"the loops of stations {farthest[1]} and {number} cross on the {side}: "
                        f"{self._placed(farthest[0])} in the first, and {self._placed(own[0])} in the second"
                    )
                    yield Violation(text, number, (farthest[0], own[0]), self)
                if not farthest or self.values[own[-1]] > self.values[farthest[0]]:
                    farthest = own[-1], number

    def arcs(self, line: Outline) -> Iterator[Arc]:
        """An arc also orders the tasks within a side, which loses nothing where precedence agrees with it."""
        turn_of = self._turns(line)
        if clashes := [(before, after) for before, after in line.arcs if turn_of[after] < turn_of[before]]:
            before, after = (self._placed(task, turn_of[task][0] if line.is_u else None) for task in clashes[0])
            more = f" (and {len(clashes) - 1} more)" if len(clashes) > 1 else ""
            raise InputError(
                f"the positions under {self.column!r} contradict the precedence: {before} must come before {after}, "
                f"but a unit reaches it later{more}; correct the {'position, side' if line.is_u else 'position'} or arc"
            )
        places = [list(tasks) for _, tasks in groupby(sorted(line.tasks, key=turn_of.__getitem__), key=turn_of.get)]
        return (arc for earlier, later in pairwise(places) for arc in product(earlier, later))

    def _turns(self, line: Outline) -> dict[str, tuple[bool, Fraction]]:
        """Whether each task is on the back, and then its place in the order in which a unit passes that leg."""
        if lacking := [repr(task) for task in line.tasks if task not in self.values]:
            raise InputError(f"{some(lacking)} has no position under {self.column!r}; give every task one")
        if not line.is_u:
            return {task: (False, position) for task, position in self.values.items()}
        sides = next((each.values for each in line.restrictions if isinstance(each, Sides)), {})
        if lacking := [repr(task) for task in line.tasks if task not in sides]:
            raise InputError(
                f"on a U, positions need each task's leg, and {some(lacking)} has none; "
                "give front or back for every task with --side-column, or use --line straight"
            )
        return {task: (True, -own) if sides[task] == "back" else (False, own) for task, own in self.values.items()}

    def _placed(self, task: str, is_on_back: bool | None = None) -> str:
        leg = "" if is_on_back is None else f" on the {Station._fields[is_on_back]}"
        return f"{task!r} at {self.with_unit(self.values[task])}{leg}"

    def shaping(self, terms: LoadTerms, line: Numbering) -> LoadTerms:
        return terms._replace(positions=[each or Fraction(0) for each in line.row(self.values)])

    def rules(self, line: Numbering) -> tuple[()]:
        """Its `arcs` say all."""
        return ()

    def phrase(self, unit: str) -> str:
        return f"each task at its position ({self.column}), and no two workers' loops crossing"

    def facts(self) -> Iterator[str]:
        yield f"{self.label} put {some(map(self._placed, self.values))}, and no two workers' loops may cross"
