"""What a method sees: task numbers, whole-number times and rules, and one cycle time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from ualb.core import graph
from ualb.core.balance import Balance, Station
from ualb.core.defaults import MAX_TICKS
from ualb.core.errors import InputError
from ualb.core.exact import in_ticks
from ualb.core.instance import Instance, Line
from ualb.core.matching import fastest_match
from ualb.core.precedence import Precedence
from ualb.core.rules import (
    CrewRule,
    FixedRule,
    FloorRule,
    LineRule,
    Row,
    Rule,
    Shortcut,
    SideRule,
    StationRule,
    StockRule,
    Tasks,
    Workload,
    leg_ends,
)
from ualb.core.rules.sides import Split, fits_somehow, sides_along
from ualb.core.scale import tick_of
from ualb.core.translation import numbering_of, other_rules, workloads_of

_Rule = TypeVar("_Rule", bound=Rule)


def _slowest_machine(workload: Workload) -> int:
    return max(map(workload.machine_cycle, range(len(workload.machine_times))))


@dataclass(frozen=True)
class Problem:
    """Use as few stations as possible, or workers where a station may have several. Tasks are numbered from 0.

    Times count in steps of `tick` of the input's unit, so all arithmetic is exact. When a search over the cycle time
    asks, `goal` is the count that it wants, and a method may stop once it has that many or fewer. A station's `times`
    must add up to no more than a cycle time per worker, and the `rules` narrow that further. With a `crew`, the `times`
    are each task's least, and a station's load is in its own worker's. They include the least walk for a task's length.
    """

    tasks: tuple[str, ...]
    cycle_time: int
    line: Line
    tick: Fraction
    precedence: Precedence = field(repr=False)
    goal: int | None = None
    rules: tuple[Rule, ...] = field(default=(), repr=False)
    most_workers: int = 1  # In one station.
    most_stations: int = 0  # If there is a balance at all, there is one that counts no more than this.
    roomiest: int = 0  # No station can need more time than this.
    lengths: Row = field(default=(), repr=False)  # In whole steps of their own, if the line is to be laid out.

    @classmethod
    def of(cls, instance: Instance) -> "Problem":
        """Number and scale an instance. Without a cycle time, one station has time for everything."""
        tick = tick_of(instance)
        workload, crew = workloads_of(instance, tick)
        times = workload.models[0]
        line = numbering_of(instance)
        arcs = [(line.number[before], line.number[after]) for before, after in instance.binding_arcs()]
        precedence = Precedence(
            times,
            predecessors=graph.adjacency(len(times), ((after, before) for before, after in arcs)),
            successors=graph.adjacency(len(times), arcs),
        )
        workloads = [workload, *(worker.workload for worker in (crew.workers if crew else ()))]
        roomiest = max(
            1, *((2 if own.any_order else 1) * own.need(range(len(times))) + own.crossing for own in workloads)
        )
        if instance.restrictions and roomiest > MAX_TICKS:
            raise InputError(f"{instance.name}: the times and the cycle time have too many digits; round them")
        cycle_time = roomiest if instance.cycle_time is None else min(roomiest, in_ticks(instance.cycle_time, tick))
        if workload.machine_times and instance.cycle_time and not crew and _slowest_machine(workload) <= cycle_time:
            workload = replace(workload, machine_times=())  # Type 1 asks about no shorter cycle time.
        # Methods for plain lines count on every task fitting, so a line with one that does not is never plain.
        is_plain_work = workload == Workload((times,)) and max(times) <= cycle_time
        rules = (*([] if is_plain_work else [workload]), *other_rules(instance, line), *([crew] if crew else []))
        limits = instance.most_workers, instance.most_stations, roomiest, line.lengths
        return cls(instance.tasks, max(1, cycle_time), instance.line, tick, precedence, None, rules, *limits)

    @property
    def times(self) -> tuple[int, ...]:
        return self.precedence.times

    @property
    def predecessors(self) -> graph.Adjacency:
        return self.precedence.predecessors

    @property
    def successors(self) -> graph.Adjacency:
        return self.precedence.successors

    @property
    def is_plain(self) -> bool:
        return not self.rules and self.most_workers == 1

    @cached_property
    def workload(self) -> Workload:
        return self.rule(Workload) or Workload((self.times,))

    @cached_property
    def sides_matter(self) -> bool:
        """Whether the same tasks may fit a station with one choice of sides, and not with another."""
        return self.sides_weigh or (self.line == "u" and self.rule(SideRule) is not None)

    @cached_property
    def sides_weigh(self) -> bool:
        """Whether a task's side changes what else fits, and is not merely prescribed."""
        workloads = [self.workload, *(worker.workload for worker in (self.crew.workers if self.crew else ()))]
        return self.line == "u" and bool(self.stocks or self.floor or any(each.depends_on_sides for each in workloads))

    @cached_property
    def crew(self) -> CrewRule | None:
        return self.rule(CrewRule)

    @cached_property
    def stocks(self) -> list[StockRule]:
        return [rule for rule in self.rules if isinstance(rule, StockRule)]

    @cached_property
    def floor(self) -> FloorRule | None:
        return self.rule(FloorRule)

    def length_of(self, balance: Balance) -> int:
        """The floor that it takes, in the steps of `lengths`."""
        return max(leg_ends(self.lengths, self.numbered(balance))) if self.lengths else 0

    def within(self, length: int) -> "Problem":
        """The same problem on a floor of that length."""
        others = (rule for rule in self.rules if rule is not self.floor)
        return replace(self, rules=(*others, FloorRule(self.lengths, length)))

    def no_longer_than(self, balance: Balance) -> "Problem":
        """The same problem, unless balances of it may differ in length."""
        return self.within(self.length_of(balance)) if self.lengths and self.line == "u" else self

    def keeps(self, shortcut: Shortcut) -> bool:
        return all(shortcut in rule.keeps for rule in self.rules)

    def rule(self, kind: type[_Rule]) -> _Rule | None:
        return next((rule for rule in self.rules if isinstance(rule, kind)), None)

    def at(self, cycle_time: int, goal: int | None = None) -> "Problem":
        if cycle_time > 0:
            return replace(self, cycle_time=cycle_time, goal=goal)

        # Methods divide by the cycle time. 0 is the same as 1 where all that takes any time takes too long for that.
        factor = self.most_workers + 1

        def at_zero(rule: Rule) -> Rule:
            if isinstance(rule, CrewRule):
                return CrewRule(tuple(replace(own, workload=own.workload.stretched(factor)) for own in rule.workers))
            return rule.stretched(factor) if isinstance(rule, Workload) else rule

        return replace(self, cycle_time=1, goal=goal, rules=tuple(map(at_zero, self.rules)))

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

    def fits(self, tasks: Iterable[int], assigned: Iterable[int] | None = None, *, workers: int = 1) -> bool:
        """Whether one station can hold these tasks, with some choice of sides.

        The sides that precedence leaves depend on what is `assigned` to earlier stations; without it, on nothing but
        the tasks themselves. Groups, fixed stations and the floor concern the whole line, and are not judged here.
        """
        return fits_somehow(self, tasks, assigned, workers)

    def holds(self, front: Tasks, back: Tasks, workers: int = 1, worker: str | None = None) -> bool:
        """Whether a station with these very sides meets the cycle time and every hereditary rule.

        With a crew, it does so for the `worker`, or without one for anyone.
        """
        need = self.need(front, back, worker)
        return (
            need is not None
            and need <= workers * self.cycle_time
            and all(rule.allows(front, back) for rule in self.rules if isinstance(rule, StationRule))
        )

    def need(self, front: Tasks, back: Tasks, worker: str | None = None) -> int | None:
        """The station's time for the `worker` of a crew, or for its fastest. None if they cannot do the tasks."""
        if not self.crew:
            return self.workload.need(front, back)
        workers = [each for each in self.crew.workers if worker in (None, each.name)]
        return min((need for each in workers if (need := each.need(front, back)) is not None), default=None)

    def allows(self, balance: Balance) -> bool:
        """Whether a balance that keeps precedence also meets the cycle time and every rule."""
        stations, names = self.numbered(balance), [station.worker for station in balance]
        station_of = {task: index for index, (front, back) in enumerate(stations) for task in front + back}
        if self.crew and (None in names or any(names.count(each.name) > each.copies for each in self.crew.workers)):
            return False
        return (
            all(self.holds(*sides, self.most_workers, name) for sides, name in zip(stations, names, strict=True))
            and all(
                rule.holds([station_of[task] for task in range(len(self.tasks))])
                for rule in self.rules
                if isinstance(rule, LineRule)
            )
            and all(stock.suffices(stations, self._heads(balance)) for stock in self.stocks)
            and not (self.floor and self.length_of(balance) > self.floor.most)
        )

    def staffed(self, balance: Balance) -> Balance:
        """Give the stations without a worker those of the crew who make the line fastest, as far as there are any."""
        if not self.crew or all(station.worker is not None for station in balance):
            return balance
        names = [station.worker for station in balance]
        left = {each.name: max(0, each.copies - names.count(each.name)) for each in self.crew.workers}
        needs = [
            {each.name: need for each in self.crew.workers if (need := each.need(*sides)) is not None}
            for sides, name in zip(self.numbered(balance), names, strict=True)
            if name is None
        ]
        chosen = iter(fastest_match(needs, left))
        return tuple(each._replace(worker=next(chosen)) if each.worker is None else each for each in balance)

    def balance(self, stations: Iterable[Iterable[int]]) -> Balance:
        """Turn each station's task numbers into a balance, choosing sides and working order.

        A task goes to the front whenever its predecessors are there already. If any choice of sides keeps precedence,
        this one does: it only moves tasks from back to front, and never ahead of a predecessor. Where sides matter to
        a rule, they are searched for, and this choice stands only if none fits. With lengths, they are those that walk
        least within the floor. A crew is matched to the stations.
        """
        return self.staffed(tuple(self._station(*sides) for sides in sides_along(self, stations)))

    def balance_from(
        self, station_of: Iterable[int], on_back: Sequence[int] | None = None, worker_of: Sequence[int] | None = None
    ) -> Balance:
        """The balance that puts task i in station `station_of[i]`, and on its back if `on_back[i]`.

        Stations count from 0. Unused ones are closed up, unless a task's station is fixed. `worker_of` has each
        station's number in the crew.
        """
        stations: dict[int, list[int]] = {}
        for task, station in enumerate(station_of):
            stations.setdefault(station, []).append(task)
        used = range(max(stations) + 1) if self.rule(FixedRule) else sorted(stations)
        listed = [sorted(stations.get(each, []), key=self.precedence.turn.__getitem__) for each in used]
        if on_back is not None and self.sides_matter:
            sides = [
                ([task for task in own if not on_back[task]], [task for task in own if on_back[task]]) for own in listed
            ]
        else:
            sides = sides_along(self, listed)
        balance = tuple(self._station(*own) for own in sides)
        if self.crew and worker_of is not None:
            names = (self.crew.workers[worker_of[each]].name for each in used)
            return tuple(station._replace(worker=name) for station, name in zip(balance, names, strict=True))
        return self.staffed(balance)

    def numbered(self, balance: Balance) -> list[Split]:
        number = {task: index for index, task in enumerate(self.tasks)}
        return [([number[task] for task in front], [number[task] for task in back]) for front, back in balance]

    def count(self, balance: Balance) -> int:
        """What is minimised: the stations, or the workers that they need at this cycle time."""
        return len(balance) if self.most_workers == 1 else sum(self._heads(balance))

    def longest_load(self, balance: Balance, count: int = 0) -> int:
        """The shortest cycle time at which the balance works. Where stations may be shared, it has `count` workers."""
        needs, workers = self._needs(balance), [1] * len(balance)
        stations = self.numbered(balance) if self.stocks else []
        while True:
            slowest = max(range(len(needs)), key=lambda index: -(-needs[index] // workers[index]))
            load = -(-needs[slowest] // workers[slowest])
            workers[slowest] += 1
            is_full = workers[slowest] > self.most_workers or sum(workers) > count
            if is_full or not all(stock.suffices(stations, workers) for stock in self.stocks):
                return load

    def _heads(self, balance: Balance) -> list[int]:
        return [max(1, -(-need // self.cycle_time)) for need in self._needs(balance)]

    def _needs(self, balance: Balance) -> list[int]:
        """A station that its worker cannot serve needs more than any cycle time."""
        pairs = zip(self.numbered(balance), balance, strict=True)
        needs = (self.need(*sides, station.worker) for sides, station in pairs)
        return [self.roomiest + 1 if need is None else need for need in needs]

    def _station(self, front: list[int], back: list[int]) -> Station:
        return Station(tuple(self.tasks[task] for task in front), tuple(self.tasks[task] for task in back))
