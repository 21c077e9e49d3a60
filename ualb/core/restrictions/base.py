"""What every restriction offers: its data, its options, its check, its rules and its words."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, Self

from ualb.core.balance import Balance, Station
from ualb.core.errors import InputError
from ualb.core.load import Load
from ualb.core.phrases import some
from ualb.core.restrictions.options import Given, Option
from ualb.core.rules import StatedRule
from ualb.core.rules.stating import LoadTerms, Numbering

Arc = tuple[str, str]
Columns = Mapping[str, Mapping[str, Any]]  # Title, then task, then a value that JSON can hold.
Pace = Callable[[str, Fraction, int], Fraction]  # Of a task, a figure, and the power of time that the figure is in.


class Scope(Enum):
    """What a restriction's check looks at, which tells the checker of proofs how it may use it.

    A station that meets one of the first three must meet it without any of its tasks, too.
    """

    LOAD = auto()  # A station's load, through `loads`.
    TASKS = auto()  # Which tasks one station holds.
    SIDES = auto()  # That, and the side of each.
    LINE = auto()  # More than one station, or a station's number. A proof needs an argument of its own for it.
    NOTHING = auto()


class Violation(NamedTuple):
    """Without a `restriction` it concerns precedence, the question or the form of the balance."""

    text: str
    station: int | None = None  # Counted from 1.
    tasks: tuple[str, ...] = ()
    restriction: "Restriction | None" = None


class Outline(NamedTuple):
    """The line that a restriction is put on."""

    tasks: Sequence[str]
    arcs: Sequence[Arc]
    is_u: bool
    restrictions: Sequence["Restriction"]


class Restriction:
    """Narrows what a station may hold. Two are equal if they would be saved alike.

    The check and the rules state it twice on purpose, so that a slip in either is caught by the other.
    """

    name: ClassVar[str]
    options: ClassVar[tuple[Option, ...]]
    scope: ClassVar[Scope] = Scope.LINE

    # Data

    @property
    def key(self) -> tuple[str, str]:
        """A line has at most one restriction with each key."""
        return self.name, ""

    def settings(self) -> dict[str, Any]:
        """What holds for the whole line, as values that JSON can hold."""
        return {}

    def columns(self) -> Columns:
        """What holds for single tasks. Those that it says nothing about are left out."""
        return {}

    @classmethod
    def from_parts(cls, columns: Columns, /, **settings: Any) -> Self:
        return cls(**settings)

    def tasks(self) -> set[str]:
        return {task for column in self.columns().values() for task in column}

    def only(self, tasks: Collection[str]) -> Self:
        """The same restriction, silent about all other tasks."""
        kept = {
            title: {task: value for task, value in column.items() if task in tasks}
            for title, column in self.columns().items()
        }
        return self.from_parts(kept, **self.settings())

    def paced(self, time_for: Pace) -> Self:
        """The same with each time, or squared time, that it holds turned into a worker's."""
        return self

    def rests_on(self, other: "Restriction") -> bool:
        """Whether it has no meaning once the other is left out."""
        return False

    def faults_among(self, restrictions: Sequence["Restriction"]) -> Iterable[str]:
        """Why it cannot be combined with these."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        return {"restriction": self.name, **self.settings(), **({"columns": self.columns()} if self.columns() else {})}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Restriction) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(json.dumps(self.to_dict(), sort_keys=True))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.label}>"

    # Options

    @classmethod
    def stated_by(cls, given: Given) -> Iterable[Self]:
        """Those that the options state, of which at least one is given."""
        raise NotImplementedError

    def options_by_title(self) -> dict[str, Option]:
        """For each of its columns, the option that would read it afresh."""
        return dict.fromkeys(self.columns(), self.options[0]) if self.options else {}

    # Check

    def loads(self, station: Station, loads: list[Load], restrictions: Sequence["Restriction"]) -> list[Load]:
        """The loads that must fit in the station, given those that would have to without this restriction."""
        return loads

    def violations(self, balance: Balance) -> Iterator[Violation]:
        """Those that do not concern a load."""
        return iter(())

    @property
    def depends_on_sides(self) -> bool:
        """Whether a task's side can change its verdict on a station. Saying so in vain costs only time."""
        return self.scope in (Scope.LOAD, Scope.SIDES)

    def limited_sums(self) -> Iterable[tuple[Mapping[str, Fraction], Fraction]]:
        """Amounts per task, and the most that they add up to in a station. They speed up the check of a proof."""
        return ()

    # Rules

    def arcs(self, line: Outline) -> Iterable[Arc]:
        """Precedence that follows from it. `InputError` says why it has no meaning on this line."""
        return ()

    def shaping(self, terms: LoadTerms, line: Numbering) -> LoadTerms:
        """The terms of a load with this restriction."""
        return terms

    def rules(self, line: Numbering) -> Iterable[StatedRule]:
        """Those besides the load. If it can never bind there should be none, which keeps the line plain."""
        if self.scope not in (Scope.LOAD, Scope.NOTHING):
            raise InputError(f"no method can honour {self.label}")
        return ()

    # Words

    @property
    def label(self) -> str:
        """In the user's own words, to follow "without"."""
        raise NotImplementedError

    def phrase(self, unit: str) -> str:
        """For the list of restrictions in a report."""
        return self.label

    def facts(self) -> Iterable[str]:
        """What it says about the few tasks of a conflict."""
        return [f"loads are counted with {self.label}" if self.scope is Scope.LOAD else self.phrase("")]

    def holding(self, station: Station) -> str | None:
        """A station's cell in a report, under its column's title or else its label. None if it gets no such column."""
        return None

    def terms(self) -> list[str]:
        """Short, and each about one setting, to tell apart the lines of a study."""
        settings = [f"{self.name}={value}" for value in self.settings().values()]
        return [" ".join(dict.fromkeys([self.name, *self.columns()])), *settings] if self.columns() else settings


class ColumnRestriction(Restriction):
    """A restriction that one column states. It is built as `Type(values, column=title, **settings)`."""

    column: str
    values: Mapping[str, Any]

    def columns(self) -> Columns:
        return {self.column: self.values}

    @property
    def label(self) -> str:
        return f"the column {self.column!r}"

    @classmethod
    def from_parts(cls, columns: Columns, /, **settings: Any) -> Self:
        ((title, values),) = columns.items()
        return cls(values, column=title, **settings)  # type: ignore[call-arg]

    @classmethod
    def stated_by(cls, given: Given) -> Iterable[Self]:
        return (cls.from_parts({title: values}) for title, values in given.columns(cls.options[0].name))

    def facts(self) -> Iterable[str]:
        values = some(f"{task!r} has {value!r}" for task, value in self.columns()[self.column].items())
        return [f"{self.phrase('')}: {values}"]


class LimitRestriction(ColumnRestriction):
    """A limit `most` on a column in each station. A line may have one for each column."""

    @property
    def key(self) -> tuple[str, str]:
        return self.name, self.column

    @classmethod
    def stated_by(cls, given: Given) -> Iterable[Self]:
        (option,) = cls.options
        limits = given.value(option.name).items()
        for (header, most), (title, values) in zip(limits, given.columns(option.name), strict=True):
            yield cls.from_parts({title: values}, most=given.number(most, f"the limit of {option.flag} {header}"))

    def terms(self) -> list[str]:
        return [f"{self.name} {self.label}"]
