"""Find a small part of a line that has no balance, and leave out of it whatever is not to blame.

Each step asks about an excerpt, and keeps it only if it is proven to have no balance. So the answer is a true conflict
whenever time runs out. The questions begin small, which serves lines whose whole model would be too large to build.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from math import ceil
from typing import TypeVar

from ualb.bounds.restricted import lone_misfit, shortest_floor
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.restrictions import (
    Cap,
    Crew,
    FixedStations,
    Lengths,
    MaxWorkers,
    Positions,
    Restriction,
    Sides,
    Stock,
    Together,
)
from ualb.core.restrictions.base import ColumnRestriction
from ualb.solving.advice.existence import has_balance
from ualb.solving.advice.relaxing import in_force, is_relaxation, without
from ualb.solving.excerpts import Arc, excerpt

_Item = TypeVar("_Item")

_SHARE_PER_QUESTION = 0.2
_FIRST_SIZE = 8
_SECONDS_FOR_A_SUM = 1.0


@dataclass(frozen=True)
class Conflict:
    """`line` has no balance. If it `is_minimal`, it has one without any one of its tasks, restrictions or arcs.

    Where it does without the line's crew, each task has the least time of anyone present.
    """

    line: Instance
    is_minimal: bool
    needs_question: bool  # Whether its cycle time, or its number of stations, is a part of it.
    needs_shape: bool  # Whether it may be the straight line's alone.


def find_conflict(instance: Instance, limits: Limits, *, is_certain: bool) -> Conflict | None:
    """None if there is a balance, or may be. `is_certain` says that the whole line is proven to have none."""
    order, binding = _Order(instance), in_force(instance)
    if misfit := lone_misfit(problem := Problem.of(instance)):
        return _Shrinking(order, order.line([instance.tasks[task] for task in misfit], binding), limits).conflict()
    if problem.floor and shortest_floor(problem) > problem.floor.most:
        # The sum of the lengths says all, and to show that each of many tasks is needed for it takes long.
        brief = limits.within(max(_SECONDS_FOR_A_SUM, limits.remaining() / 10))
        return _Shrinking(order, order.line(instance.tasks, binding), brief).conflict()
    growing = limits.within(limits.remaining() / 2) if is_certain else limits
    for suspects in _suspects(instance, order):
        if growing.expired():
            break
        if not suspects:
            continue
        line = order.line(suspects, binding)
        if has_balance(line, growing.within(growing.remaining() / 3)) is False:
            return _Shrinking(order, line, limits).conflict()
    if limits.expired() and not is_certain:
        return None
    whole = order.line(instance.tasks, binding)
    if is_certain or has_balance(whole, limits) is False:
        return _Shrinking(order, whole, limits).conflict()
    return None


def beyond_all(line: Instance, crew: Crew) -> list[str]:
    """The tasks that no one present can do."""
    return [task for task in line.tasks if not any(crew.can_do(worker, task) for worker in crew.present)]


class _Order:
    """Precedence that also holds through tasks which an excerpt leaves out. Sets of tasks are bits of an integer."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._direct = instance, instance.predecessors()
        self._tasks = list(TopologicalSorter(self._direct).static_order())
        self._bit = {task: 1 << index for index, task in enumerate(self._tasks)}
        self._earlier: dict[str, int] = {}
        for task in self._tasks:
            self._earlier[task] = 0
            for before in self._direct[task]:
                self._earlier[task] |= self._bit[before] | self._earlier[before]

    def line(self, tasks: Collection[str], restrictions: Sequence[Restriction]) -> Instance:
        return excerpt(self._instance, tasks, self.arcs(tasks), restrictions)

    def before(self, tasks: Collection[str]) -> list[str]:
        earlier = 0
        for task in tasks:
            earlier |= self._earlier[task]
        return self._named(earlier)

    def each_with_earlier(self, tasks: Iterable[str]) -> Iterator[str]:
        """Each task, and then those before it that have not come yet."""
        seen = 0
        for task in tasks:
            yield task
            yield from self._named(self._earlier[task] & ~seen)
            seen |= self._earlier[task]

    def after(self, tasks: Collection[str]) -> list[str]:
        own = self._bits(tasks)
        return [task for task in self._tasks if self._earlier[task] & own]

    def between(self, tasks: Collection[str]) -> list[str]:
        own = self._bits(tasks)
        return [task for task in self.before(tasks) if self._earlier[task] & own]

    def _named(self, bits: int) -> list[str]:
        return [self._tasks[index] for index, digit in enumerate(f"{bits:b}"[::-1]) if digit == "1"]

    def _bits(self, tasks: Collection[str]) -> int:
        return sum(self._bit[task] for task in set(tasks))

    def arcs(self, tasks: Collection[str]) -> Iterator[Arc]:
        """None that follows from the others."""
        kept = self._bits(tasks)
        for task in tasks:
            earlier = self._earlier[task] & kept
            while earlier:
                latest = self._tasks[earlier.bit_length() - 1]
                yield latest, task
                earlier &= ~(self._bit[latest] | self._earlier[latest])


def _suspects(instance: Instance, order: _Order) -> Iterator[Collection[str]]:
    """With stations to spare machines, groups, fixed stations and sides may conflict, so their tasks come first."""
    together, fixed = instance.restriction(Together), instance.restriction(FixedStations)
    sides = instance.restriction(Sides)
    pinned = sorted(fixed.values, key=lambda task: fixed.values[task].last) if fixed else []
    groups = [group for group in together.groups().values() if len(group) > 1] if together else []
    grouped = [task for group in groups for task in group]
    for stock in (each for each in instance.restrictions if isinstance(each, Stock)):
        yield from ([task for task, own in stock.values.items() if own == kind] for kind in stock.owned)
    if sides and sides.values:
        yield [*sides.values, *(task for task in pinned if task not in sides.values)]
    for group in groups:
        yield dict.fromkeys([*group, *inner]) if (inner := order.between(group)) else ()
    anchors = [*pinned, *grouped, *(sides.values if sides else ())]
    leading = list(order.each_with_earlier(pinned))
    rankings = [[*anchors, *order.between(anchors), *leading, *order.after(pinned), *instance.tasks], leading]
    rankings = [list(dict.fromkeys(ranked)) for ranked in rankings]
    size = _FIRST_SIZE
    while size < len(instance.tasks):
        yield from (ranked[:size] for ranked in rankings if len(ranked) > size // 2)
        size *= 2


class _Shrinking:
    def __init__(self, order: _Order, line: Instance, limits: Limits) -> None:
        self._order, self._line, self._limits = order, line, limits
        self._is_minimal, self._share = True, 0.0

    def conflict(self) -> Conflict:
        # Questions without time are left to the bounds. Where those see the conflict, they shrink it far sooner.
        if self._has_none(self._line):
            self._drop_the_most()
        self._share = _SHARE_PER_QUESTION
        self._drop_the_most()
        # What stayed open on the larger line may be settled now.
        if not self._is_minimal:
            self._drop_the_most()
        for key in [each.key for each in self._line.restrictions]:
            self._drop_cells(key)
        line = self._line
        self._drop(line.arcs, lambda arcs: excerpt(line, line.tasks, arcs, line.restrictions))
        line, problem = self._line, Problem.of(self._line)
        roomy = line.replace(cycle_time=ceil(problem.roomiest * problem.tick))
        needs_question = not self._has_none(roomy, is_last_try=True)
        on_a_u = (line if needs_question else roomy).replace(line="u")
        # A cell that stands on one leg is the same on a U, unless a task is meant for the back.
        needs_shape = line.line == "straight" and (
            bool(line.restriction(Sides))
            if line.restriction(Positions)
            else not self._has_none(on_a_u, is_last_try=True)
        )
        return Conflict(line, self._is_minimal, needs_question, needs_shape)

    def _drop_the_most(self) -> None:
        self._is_minimal = True
        self._drop_restrictions()
        if self._line.arcs and self._has_none(
            loose := excerpt(self._line, self._line.tasks, (), self._line.restrictions)
        ):
            self._line, self._order = loose, _Order(loose)
        self._drop_tasks()

    def _drop_restrictions(self) -> None:
        """Shared stations are a freedom, so they stay."""
        line, crew = self._line, self._line.restriction(Crew)
        others = [each for each in line.restrictions if not isinstance(each, MaxWorkers)]

        def line_with(kept: list[Restriction]) -> Instance | None:
            looser = without(line, (each for each in others if each not in kept and each is not crew))
            if not is_relaxation(looser, line) or (crew and crew not in kept and beyond_all(line, crew)):
                return None
            # Standard times may be longer than the crew's, but the least of anyone are not, where there are any.
            return looser if crew in kept else looser.for_worker(None)

        self._drop(others, line_with)

    def _drop_tasks(self) -> None:
        """The slightest go first, which leaves few."""
        line = self._line
        sizes = line.restriction(Cap) or line.restriction(Lengths)
        time_of = dict(zip(line.tasks, line.times, strict=True))
        tasks = sorted(line.tasks, key=lambda task: (sizes.values.get(task, 0) if sizes else 0, time_of[task]))
        self._drop(tasks, lambda kept: excerpt(line, kept, self._order.arcs(kept), line.restrictions) if kept else None)

    def _drop_cells(self, key: tuple[str, str]) -> None:
        """A task may be in the conflict for one column, and blameless in another. Positions must be whole."""
        line = self._line
        (own,) = (each for each in line.restrictions if each.key == key)
        others = [each for each in line.restrictions if each.key != key]
        is_whole = line.restriction(Positions) and isinstance(own, Positions | Sides)
        if isinstance(own, ColumnRestriction) and not is_whole:
            self._drop(sorted(own.tasks()), lambda kept: line.replace(restrictions=[*others, own.only(kept)]))

    def _drop(self, items: Sequence[_Item], line_with: Callable[[list[_Item]], Instance | None]) -> None:
        """Leave out halves, then quarters, and at last single items."""
        kept, size = list(items), len(items)
        while size:
            size, start = (size + 1) // 2, 0
            while start < len(kept):
                if self._limits.expired() and len(self._line.tasks) > _FIRST_SIZE:
                    self._is_minimal = False
                    return
                rest = kept[:start] + kept[start + size :]
                if (line := line_with(rest)) and self._has_none(line, is_last_try=size == 1):
                    kept, self._line = rest, line
                else:
                    start += size
            if size == 1:
                return

    def _has_none(self, line: Instance, *, is_last_try: bool = False) -> bool:
        answer = has_balance(line, self._limits.within(self._share * self._limits.remaining()))
        if answer is None and is_last_try:
            self._is_minimal = False
        return answer is False
