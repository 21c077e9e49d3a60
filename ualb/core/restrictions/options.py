"""How a restriction describes its options. The command line, `RestrictionOptions` and the table reader follow it."""

import unicodedata
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

from ualb.core.exact import Number

_Kind = TypeVar("_Kind")

# What a column may hold. The table reader has a function for each.
Cells = Literal[
    "times",
    "worker times",
    "durations",
    "deviations",
    "variances",
    "numbers",
    "distances",
    "labels",
    "groups",
    "tasks",
    "stations",
    "station",
    "side",
]


class Look(NamedTuple):
    """How to tell from its header that an unused column may be meant for an option."""

    rank: int  # The lowest is tried first, so that "fixed station" is fixed and not today's station.
    headers: str  # Words between commas, where * stands for any letters.
    what: str
    advice: str = "{} would use it"  # {} stands for the option with its column.


class Reads(NamedTuple):
    cells: Cells
    role: str  # As in the notice "kinds from 'Machine'".
    look: Look | None = None


class Option(NamedTuple):
    """`name` is the field of `RestrictionOptions`. A metavar with =N makes it a repeatable column with limits."""

    name: str
    metavar: str
    help: str
    reads: Reads | None = None
    choices: tuple[str, ...] = ()
    per_model: bool = False  # With --models it may name a column for each.
    rivals: tuple[str, ...] = ()  # Options that say the same in another way.

    @property
    def flag(self) -> str:
        return flag_for(self.name)

    @property
    def has_limits(self) -> bool:
        return "=N" in self.metavar

    @property
    def limits_each_kind(self) -> bool:
        return "KIND=N" in self.metavar


class Column(NamedTuple):
    title: str
    values: Mapping[str, Any]


class Given(Protocol):
    """What the user has said about a line."""

    def value(self, name: str) -> Any:
        """Of an option, as it was written; None if it is not given."""

    def columns(self, name: str) -> list[Column]:
        """Those that an option names, in its order."""

    def held(self, kind: type[_Kind]) -> _Kind | None:
        """The restriction of this type that the line has so far."""

    def efficiencies(self, skills: Column | None) -> Mapping[str, Mapping[str, Fraction]]:
        """From the skill matrix: each worker's, for every task or for every value of this column."""

    def number(self, value: Number, what: str) -> Fraction: ...

    def share(self, value: Number, what: str) -> Fraction: ...

    def time(self, value: Number, what: str) -> Fraction:
        """In the unit of the task times."""

    @property
    def length_unit(self) -> str:
        """Of all lengths on this floor. Empty if nothing states it."""

    def length(self, value: Number, what: str) -> Fraction: ...

    def speed(self, value: Number, what: str) -> Fraction:
        """In that unit of length, per unit of the task times."""


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def folded(text: str) -> str:
    """Without what tells no two names apart: case, spaces and the width of letters."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def spelt_as(name: str, known: Collection[str]) -> str:
    """The one known name that a user means, or else theirs."""
    alike = [name] if name in known else [each for each in known if folded(each) == folded(name)]
    return alike[0] if len(alike) == 1 else name.strip()
