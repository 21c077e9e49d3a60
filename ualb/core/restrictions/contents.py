"""Which tasks may share a station, wherever it is."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Self

from ualb.core.balance import Balance, Station
from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import InputError
from ualb.core.exact import Number, for_json, shown
from ualb.core.restrictions.base import (
    ColumnRestriction,
    Columns,
    amount,
    amounts,
    count,
    filled,
    listed,
    station_numbers,
)


class Kinds(ColumnRestriction):
    """A station's tasks have at most `most` different values: `Kinds({"a": "press", "b": "lathe"}, most=1)`."""

    name = "kinds"

    def __init__(self, values: Mapping[Any, Any], most: int, *, column: str = "kind") -> None:
        self.values = {task: str(value) for task, value in filled(values).items()}
        self.most, self.column = count(most, f"the most kinds of {column!r} in a station", MAX_TASKS), column

    def kinds_in(self, station: Station) -> list[str]:
        return list(dict.fromkeys(self.values[task] for task in station.tasks if task in self.values))

    def violations(self, balance: Balance) -> Iterator[str]:
        for number, station in enumerate(balance, 1):
            if len(kinds := self.kinds_in(station)) > self.most:
                yield f"station {number} has {len(kinds)} kinds of {self.column} ({listed(kinds)}), above {self.label}"

    @property
    def key(self) -> tuple[str, str]:
        return self.name, self.column

    @property
    def label(self) -> str:
        return f"{self.column}={self.most}"

    def settings(self) -> dict[str, Any]:
        return {"most": self.most}

    def columns(self) -> Columns:
        return {self.column: self.values}


class Cap(ColumnRestriction):
    """The values of a station's tasks add up to at most `most`: `Cap({"a": 4, "b": 6.5}, most=9, column="Strain")`."""

    name = "cap"

    def __init__(self, values: Mapping[Any, Number | None], most: Number, *, column: str = "amount") -> None:
        self.values = amounts(values, f"the {column}")
        self.most, self.column = amount(most, f"the cap on {column!r}"), column

    def total(self, station: Station) -> Fraction:
        return sum((self.values.get(task, Fraction(0)) for task in station.tasks), Fraction(0))

    def violations(self, balance: Balance) -> Iterator[str]:
        for number, station in enumerate(balance, 1):
            if (total := self.total(station)) > self.most:
                yield f"station {number} has {self.column} {shown(total)}, above the cap {self.label}"

    @property
    def key(self) -> tuple[str, str]:
        return self.name, self.column

    @property
    def label(self) -> str:
        return f"{self.column}={shown(self.most)}"

    def settings(self) -> dict[str, Any]:
        return {"most": for_json(self.most)}

    def columns(self) -> Columns:
        return {self.column: {task: for_json(value) for task, value in self.values.items()}}


class Together(ColumnRestriction):
    """Tasks with the same value share a station, on either side: `Together({"a": "jig", "d": "jig"})`."""

    name = "together"

    def __init__(self, values: Mapping[Any, Any], *, column: str = "together") -> None:
        self.values, self.column = {task: str(value) for task, value in filled(values).items()}, column

    def groups(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for task, value in self.values.items():
            groups.setdefault(value, []).append(task)
        return groups

    def violations(self, balance: Balance) -> Iterator[str]:
        station_of = station_numbers(balance)
        for value, group in self.groups().items():
            placed = [task for task in group if task in station_of]
            if len({station_of[task] for task in placed}) > 1:
                places = ", ".join(f"{task!r} in {station_of[task]}" for task in placed)
                yield f"the tasks with {self.column} {value!r} belong together, but have different stations: {places}"

    def columns(self) -> Columns:
        return {self.column: self.values}


class Apart(ColumnRestriction):
    """For each task, those that may not share its station: `Apart({"weld": ["paint", "glue"]})`."""

    name = "apart"

    def __init__(self, values: Mapping[Any, Iterable[Any] | None], *, column: str = "apart") -> None:
        lists = {task: [others] if isinstance(others, str | int) else others for task, others in filled(values).items()}
        self.values = {task: sorted(set(map(str, others))) for task, others in lists.items() if others}
        self.column = column
        if lonely := [task for task, others in self.values.items() if task in others]:
            raise InputError(f"task {lonely[0]!r} cannot be kept apart from itself; remove it from its own {column!r}")

    def pairs(self) -> list[tuple[str, str]]:
        return sorted({(min(a, b), max(a, b)) for a, others in self.values.items() for b in others})

    def violations(self, balance: Balance) -> Iterator[str]:
        station_of = station_numbers(balance)
        for first, second in self.pairs():
            if first in station_of and station_of[first] == station_of.get(second):
                yield f"tasks {first!r} and {second!r} must be kept apart, but share station {station_of[first]}"

    def tasks(self) -> set[str]:
        return {task for pair in self.pairs() for task in pair}

    def only(self, tasks: Collection[str]) -> Self:
        kept = {task: [other for other in others if other in tasks] for task, others in self.values.items()}
        return type(self)({task: others for task, others in kept.items() if task in tasks}, column=self.column)

    def columns(self) -> Columns:
        return {self.column: self.values}
