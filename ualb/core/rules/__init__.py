"""The few kinds of rule that methods see: by task number, in whole numbers. Each restriction states itself in them.

Each model has one function per kind, in a `match` that the type checker holds to be complete. A rule is hereditary if
any part of a load that it allows is allowed too; all but `TogetherRule` and `FixedRule` are.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from functools import cached_property
from itertools import permutations
from math import isqrt
from typing import ClassVar, Self

from ualb.core.errors import InputError
from ualb.core.spans import Spans

Tasks = Collection[int]
Row = tuple[int, ...]  # A number per task.

FRONT_SIDE, BACK_SIDE = 0, 1


class Shortcut(Flag):
    """Arguments of the search that a rule could make false. Each is used only if every rule of the line keeps it."""

    # Partial lines are alike if they hold the same tasks and, where those count, as many stations, machines and floor.
    MEMORY = auto()
    # A task that fits an earlier station, is in no group and needs no further machine or floor, may move there.
    MAXIMALITY = auto()
    # Two tasks may trade stations where `compiled.can_stand_in` says so.
    DOMINANCE = auto()


ALL_SHORTCUTS = Shortcut.MEMORY | Shortcut.MAXIMALITY | Shortcut.DOMINANCE


class BaseRule:
    keeps: ClassVar[Shortcut] = Shortcut(0)

    def merged_with(self, other: Self) -> Self | None:
        """One rule that says both. None if a line may have several of this kind, which methods must then look for."""
        return None


@dataclass(frozen=True)
class Workload(BaseRule):
    """The time that a station needs: the largest of a few `sums` plus its `walk`, or that of its slowest machine.

    A sum takes one row of `models` for the front and one for the back, and adds a safety margin: the root of the same
    sum over `variances`, divided by `variance_scale`. The first row is the problem's times. `variances` may be empty.

    Each row holds the least walk that a task's length causes, so that every bound on times counts it. On a straight
    line that is the way along it and back. On a U it is one way, its stride, as the other can pass the opposite side.
    """

    keeps = ALL_SHORTCUTS

    models: tuple[Row, ...]
    variances: tuple[Row, ...] = ()
    variance_scale: int = 1
    any_order: bool = False  # Whether the two sides may follow different rows.
    crossing: int = 0
    names: tuple[str, ...] = field(default=(), compare=False)  # Of the models.
    # The rest may be empty.
    strides: Row = ()
    places: Row = ()  # The time to walk from the open end to each task's position and back.
    machine_times: Row = ()  # A task's time in any row, plus this, must fit.

    @cached_property
    def sums(self) -> list[tuple[int, int]]:
        """The rows for the front and the back. Those with one row for both come first."""
        rows = range(len(self.models))
        return [*zip(rows, rows, strict=True), *(permutations(rows, 2) if self.any_order else ())]

    @property
    def splits_by_side(self) -> bool:
        """Whether the largest sum is simply the longest front plus the longest back, which is quicker to find."""
        return self.any_order and not self.variances

    @property
    def depends_on_sides(self) -> bool:
        return self.any_order or self.crossing > 0 or bool(self.strides)

    def need(self, front: Tasks, back: Tasks = ()) -> int:
        """In exact numbers. `compiled.time_needed` is the same for kernels, which ask about each machine apart."""
        load = self.largest_sum(front, back) + self.walk(front, back)
        return max(load, *map(self.machine_cycle, (*front, *back)), 0) if self.machine_times else load

    def least_need(self, front: Tasks, back: Tasks, undecided: Tasks) -> int:
        """No sides for the undecided tasks need less. One row for both sides is among the sums of every choice."""
        tasks, walk = [*front, *back, *undecided], self.crossing if front and back else 0
        if self.strides:
            ahead, behind, spare = (_total(self.strides, each) for each in (front, back, undecided))
            crossed = self.crossing + max(0, abs(ahead - behind) - spare)
            walk = crossed if front and back else min(crossed, ahead + behind + spare)
        load = self.largest_sum(tasks) + walk + self._span(tasks)
        return max(load, *map(self.machine_cycle, tasks), 0) if self.machine_times else load

    def largest_sum(self, front: Tasks, back: Tasks = ()) -> int:
        if len(self.models) == 1 and not self.variances:
            return _total(self.models[0], front) + _total(self.models[0], back)
        fronts, backs = ([_total(row, side) for row in self.models] for side in (front, back))
        if self.splits_by_side:
            return max(fronts) + max(backs)
        ahead, behind = ([_total(row, side) for row in self.variances] or [0] * len(fronts) for side in (front, back))
        return max(fronts[a] + backs[b] + self.margin(ahead[a] + behind[b]) for a, b in self.sums)

    def walk(self, front: Tasks, back: Tasks) -> int:
        """Beyond what the rows hold. Twice the longer side is both sides once, plus their difference."""
        walk = self.crossing if front and back else 0
        if self.strides:
            return walk + abs(_total(self.strides, front) - _total(self.strides, back))
        return walk + self._span([*front, *back]) if self.places else walk

    def machine_cycle(self, task: int) -> int:
        return max(row[task] for row in self.models) + (self.machine_times[task] if self.machine_times else 0)

    def stretched(self, factor: int) -> Self:
        """With every time so many times as long, and every margin at least."""

        def times(row: Row, by: int = factor) -> Row:
            return tuple(by * time for time in row)

        return replace(
            self,
            models=tuple(map(times, self.models)),
            variances=tuple(times(row, factor**2 * self.variance_scale) for row in self.variances),
            crossing=factor * self.crossing,
            strides=times(self.strides),
            places=times(self.places),
            machine_times=times(self.machine_times),
        )

    def _span(self, tasks: Tasks) -> int:
        own = [self.places[task] for task in tasks] if self.places else []
        return max(own) - min(own) if own else 0

    def margin(self, variance: int) -> int:
        """The least room whose square, times the scale, is at least `variance`."""
        return isqrt(-(-variance // self.variance_scale) - 1) + 1 if variance else 0


@dataclass(frozen=True)
class CapRule(BaseRule):
    """A verdict quotes `name`: the title of the column that is capped, or else the restriction's label."""

    keeps = ALL_SHORTCUTS

    name: str
    sizes: Row
    most: int

    def allows(self, front: Tasks, back: Tasks) -> bool:
        return _total(self.sizes, [*front, *back]) <= self.most


@dataclass(frozen=True)
class KindsRule(BaseRule):
    """Kinds are numbered from 0."""

    keeps = ALL_SHORTCUTS

    name: str
    kind_of: tuple[int | None, ...]
    most: int

    def allows(self, front: Tasks, back: Tasks) -> bool:
        return len({self.kind_of[task] for task in (*front, *back)} - {None}) <= self.most


@dataclass(frozen=True)
class ApartRule(BaseRule):
    """`rivals` is symmetric."""

    keeps = ALL_SHORTCUTS

    rivals: tuple[tuple[int, ...], ...]

    def allows(self, front: Tasks, back: Tasks) -> bool:
        tasks = {*front, *back}
        return all(tasks.isdisjoint(self.rivals[task]) for task in tasks)

    def merged_with(self, other: Self) -> Self:
        return type(self)(tuple(tuple(sorted({*a, *b})) for a, b in zip(self.rivals, other.rivals, strict=True)))


@dataclass(frozen=True)
class SideRule(BaseRule):
    keeps = ALL_SHORTCUTS

    side_of: tuple[int | None, ...]

    def allows(self, front: Tasks, back: Tasks) -> bool:
        return all(self.side_of[task] in (side, None) for side, tasks in enumerate((front, back)) for task in tasks)

    def merged_with(self, other: Self) -> Self:
        pairs = list(zip(self.side_of, other.side_of, strict=True))
        if any({a, b} == {FRONT_SIDE, BACK_SIDE} for a, b in pairs):
            raise InputError("two restrictions put one task on different sides")
        return type(self)(tuple(b if a is None else a for a, b in pairs))


@dataclass(frozen=True)
class TogetherRule(BaseRule):
    """The groups are disjoint, and each has two tasks or more."""

    keeps = ALL_SHORTCUTS

    groups: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, groups: Iterable[Iterable[int]]) -> Self:
        """Groups that share a task become one."""
        group_of: dict[int, frozenset[int]] = {}
        for group in map(frozenset, groups):
            joined = group.union(*(group_of.get(task, ()) for task in group))
            group_of |= dict.fromkeys(joined, joined)
        return cls(tuple(sorted(tuple(sorted(group)) for group in set(group_of.values()))))

    def merged_with(self, other: Self) -> Self:
        return self.of([*self.groups, *other.groups])

    def holds(self, station_of: Sequence[int]) -> bool:
        return all(len({station_of[task] for task in group}) == 1 for group in self.groups)


@dataclass(frozen=True)
class FixedRule(BaseRule):
    """Stations are numbered from 0."""

    keeps = ALL_SHORTCUTS

    stations_of: tuple[Spans | None, ...]

    def holds(self, station_of: Sequence[int]) -> bool:
        return all(own is None or station in own for station, own in zip(station_of, self.stations_of, strict=True))

    def merged_with(self, other: Self) -> Self:
        both = tuple(a & b if a and b else a or b for a, b in zip(self.stations_of, other.stations_of, strict=True))
        if Spans(()) in both:
            raise InputError("two restrictions fix one task to different stations")
        return type(self)(both)


@dataclass(frozen=True)
class StockRule(BaseRule):
    """Over the whole line. Each side with a task of a kind takes one of the `owned` for each of its workers."""

    keeps = ALL_SHORTCUTS

    name: str
    kind_of: tuple[int | None, ...]  # None also for a kind that cannot run out.
    owned: tuple[int, ...]

    def kinds_in(self, tasks: Tasks) -> set[int]:
        return {kind for task in tasks if (kind := self.kind_of[task]) is not None}

    def suffices(self, stations: Iterable[tuple[Tasks, Tasks]], workers: Iterable[int]) -> bool:
        left = list(self.owned)
        for (front, back), heads in zip(stations, workers, strict=True):
            for kind in (*self.kinds_in(front), *self.kinds_in(back)):
                left[kind] -= heads
        return min(left) >= 0


@dataclass(frozen=True)
class FloorRule(BaseRule):
    """Over the whole line: neither leg ends beyond `most`."""

    keeps = ALL_SHORTCUTS

    lengths: Row
    most: int


def leg_ends(lengths: Row, stations: Iterable[tuple[Tasks, Tasks]], ends: tuple[int, int] = (0, 0)) -> tuple[int, int]:
    """A station with both sides starts at the end of the longer leg, and takes its longer side on both."""
    for front, back in stations:
        ahead, behind = _total(lengths, front), _total(lengths, back)
        ends = (max(ends) + max(ahead, behind),) * 2 if front and back else (ends[0] + ahead, ends[1] + behind)
    return ends


@dataclass(frozen=True)
class Worker:
    """A person, or a type that may serve `copies` stations. Times say nothing where the worker is not `able`."""

    name: str = field(compare=False)
    copies: int
    workload: Workload
    able: tuple[bool, ...]

    def need(self, front: Tasks, back: Tasks = ()) -> int | None:
        return self.workload.need(front, back) if all(self.able[task] for task in (*front, *back)) else None


@dataclass(frozen=True)
class CrewRule(BaseRule):
    """Each station has one of the workers, and must fit their workload. An empty station has one too.

    The line's own workload then has each task's least figures of any worker, so every bound on it still holds.
    """

    workers: tuple[Worker, ...]

    @cached_property
    def number(self) -> dict[str, int]:
        return {worker.name: index for index, worker in enumerate(self.workers)}


StationRule = CapRule | KindsRule | ApartRule | SideRule
LineRule = TogetherRule | FixedRule
StatedRule = StationRule | LineRule | StockRule | FloorRule
Rule = Workload | StatedRule | CrewRule


def _total(row: Row, tasks: Tasks) -> int:
    return sum(map(row.__getitem__, tasks))
