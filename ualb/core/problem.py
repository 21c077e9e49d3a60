"""What a method sees: task numbers, whole-number times and one cycle time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from ualb.core import graph
from ualb.core.balance import Balance, Station
from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance, Line


@dataclass(frozen=True, eq=False)
class Precedence:
    """The precedence graph, with what is derived from it kept for every cycle time that is tried."""

    times: tuple[int, ...]
    predecessors: graph.Adjacency
    successors: graph.Adjacency

    @cached_property
    def order(self) -> list[int]:
        return graph.topological_order(self.successors)

    @cached_property
    def ancestors(self) -> list[int]:
        return graph.closure(self.predecessors, self.order)

    @cached_property
    def descendants(self) -> list[int]:
        return graph.closure(self.successors, reversed(self.order))

    @cached_property
    def direct_arcs(self) -> list[tuple[int, int]]:
        """The arcs that no longer path implies."""
        direct = graph.without_shortcuts(self.successors, self.descendants)
        return [(before, after) for before, tasks in enumerate(direct) for after in tasks]

    @property
    def order_strength(self) -> float:
        return graph.order_strength(self.ancestors)

    @cached_property
    def heads(self) -> list[int]:
        """Each task's time plus that of all its ancestors."""
        return inclusive_sums(self.ancestors, self.times)

    @cached_property
    def tails(self) -> list[int]:
        """Each task's time plus that of all its descendants."""
        return inclusive_sums(self.descendants, self.times)


def inclusive_sums(relatives: Sequence[int], weights: Sequence[int]) -> list[int]:
    """Each task's weight plus that of its set of relatives."""
    return [own + others for own, others in zip(weights, graph.set_sums(relatives, weights), strict=True)]


@dataclass(frozen=True)
class Problem:
    """Use as few stations as possible. Tasks are numbered from 0 in the input's order.

    Times count in steps of `tick` of the input's unit, so all arithmetic is exact. When a search over the cycle time
    asks, `goal` is the station count that it wants, and a method may stop once it has that many or fewer.
    """

    tasks: tuple[str, ...]
    cycle_time: int
    line: Line
    tick: Fraction
    precedence: Precedence = field(repr=False)
    goal: int | None = None

    @classmethod
    def of(cls, instance: Instance) -> "Problem":
        """Number and scale an instance. Without a cycle time, one station may hold everything."""
        tick = common_tick(instance.times)
        times = tuple(in_ticks(time, tick) for time in instance.times)
        number = {task: index for index, task in enumerate(instance.tasks)}
        arcs = [(number[before], number[after]) for before, after in instance.arcs]
        precedence = Precedence(
            times,
            predecessors=graph.adjacency(len(times), ((after, before) for before, after in arcs)),
            successors=graph.adjacency(len(times), arcs),
        )
        cycle_time = sum(times) if instance.cycle_time is None else min(sum(times), in_ticks(instance.cycle_time, tick))
        return cls(instance.tasks, max(1, cycle_time), instance.line, tick, precedence)

    @property
    def times(self) -> tuple[int, ...]:
        return self.precedence.times

    @property
    def predecessors(self) -> graph.Adjacency:
        return self.precedence.predecessors

    @property
    def successors(self) -> graph.Adjacency:
        return self.precedence.successors

    def at(self, cycle_time: int, goal: int | None = None) -> "Problem":
        return replace(self, cycle_time=cycle_time, goal=goal)

    def available(self, assigned: set[int]) -> list[int]:
        """The open tasks with all predecessors assigned or, on a U-line, all successors."""
        return [
            task
            for task in range(len(self.tasks))
            if task not in assigned
            and (
                assigned.issuperset(self.predecessors[task])
                or (self.line == "u" and assigned.issuperset(self.successors[task]))
            )
        ]

    def balance(self, stations: Iterable[Iterable[int]]) -> Balance:
        """Turn each station's task numbers into a balance, choosing sides and working order.

        A task goes to the front whenever its predecessors are there already. If any choice of sides is feasible,
        this one is: it only moves tasks from back to front, and never ahead of a predecessor.
        """
        turn = {task: index for index, task in enumerate(self.precedence.order)}
        in_front: set[int] = set()
        balance = []
        for station in stations:
            front, back = [], []
            for task in sorted(station, key=turn.__getitem__):
                if self.line == "straight" or in_front.issuperset(self.predecessors[task]):
                    in_front.add(task)
                    front.append(self.tasks[task])
                else:
                    back.append(self.tasks[task])
            balance.append(Station(tuple(front), tuple(back)))
        return tuple(balance)

    def balance_from(self, station_of: Iterable[int]) -> Balance:
        """The balance that puts task i in station `station_of[i]`. Unused station numbers are closed up."""
        stations: dict[int, list[int]] = {}
        for task, station in enumerate(station_of):
            stations.setdefault(station, []).append(task)
        return self.balance(stations[station] for station in sorted(stations))

    def longest_load(self, balance: Balance) -> int:
        time_of = dict(zip(self.tasks, self.times, strict=True))
        return max(sum(time_of[task] for task in station.tasks) for station in balance)
