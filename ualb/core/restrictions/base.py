"""What every restriction offers."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar, Self

from ualb.core.balance import Balance, Station
from ualb.core.errors import InputError
from ualb.core.exact import Number, exact, shown
from ualb.core.load import Load

Columns = Mapping[str, Mapping[str, Any]]  # Title, then task, then a value that JSON can hold.


class Restriction:
    """Narrows what a station may hold. Two are equal if they would be saved alike."""

    name: ClassVar[str]

    @property
    def key(self) -> tuple[str, str]:
        """A line has at most one restriction with each key."""
        return self.name, ""

    @property
    def label(self) -> str:
        """In the user's own words, to follow "without"."""
        raise NotImplementedError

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

    def loads(self, station: Station, loads: list[Load]) -> list[Load]:
        """The loads that must fit in the station, given those that would have to without this restriction."""
        return loads

    def violations(self, balance: Balance) -> Iterator[str]:
        """Those that do not concern a load."""
        return iter(())

    def to_dict(self) -> dict[str, Any]:
        return {"restriction": self.name, **self.settings(), **({"columns": self.columns()} if self.columns() else {})}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Restriction) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(json.dumps(self.to_dict(), sort_keys=True))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.label}>"


class ColumnRestriction(Restriction):
    """A restriction that one column states. It is built as `Type(values, column=title, **settings)`."""

    column: str

    @property
    def label(self) -> str:
        return f"the column {self.column!r}"

    @classmethod
    def from_parts(cls, columns: Columns, /, **settings: Any) -> Self:
        ((title, values),) = columns.items()
        return cls(values, column=title, **settings)  # type: ignore[call-arg]


def filled(values: Mapping[Any, Any]) -> dict[str, Any]:
    """By task name, and without the blanks, which restrict nothing."""
    if not isinstance(values, Mapping):
        raise InputError(f"a restriction takes a dict from tasks to values, not {type(values).__name__}")
    return {str(task): value for task, value in values.items() if value is not None and value != ""}


def amount(value: Number, what: str) -> Fraction:
    if (number := exact(value, what)) < 0:
        raise InputError(f"{what} is {shown(number)}, but cannot be negative")
    return number


def amounts(values: Mapping[Any, Number | None], what: str) -> dict[str, Fraction]:
    """Numbers from zero up. Zeros say no more than blanks, and are left out like them."""
    found = {task: amount(value, f"{what} of task {task!r}") for task, value in filled(values).items()}
    return {task: number for task, number in found.items() if number}


def count(value: Any, what: str, most: int) -> int:
    if (number := exact(value, what)).denominator != 1 or not 1 <= number <= most:
        raise InputError(f"{what} must be a whole number from 1 to {most:,}, not {shown(number)}")
    return int(number)


def station_numbers(balance: Balance) -> dict[str, int]:
    return {task: number for number, station in enumerate(balance, 1) for task in station.tasks}


def listed(names: Iterable[str]) -> str:
    return ", ".join(map(repr, names))
