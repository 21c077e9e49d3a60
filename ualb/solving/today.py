"""Today's line as a balance. A saved plan stands as it is; a column of stations gets the benefit of the doubt."""

from collections import Counter
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from typing import Any, NamedTuple

from ualb.checking.balances import violations_of
from ualb.checking.loads import staffed
from ualb.checking.metrics import Metrics, metrics_of
from ualb.checking.risk import risk_of
from ualb.core.balance import Balance, Station, station_to_dict
from ualb.core.exact import plain
from ualb.core.instance import Instance
from ualb.core.problem import Problem
from ualb.core.restrictions import CurrentStations, CurrentWorkers, Positions, Sides
from ualb.core.rules import BACK_SIDE, SideRule, Tasks, leg_ends
from ualb.core.rules.sides import Split, choose_sides
from ualb.solving.excerpts import excerpt
from ualb.solving.today_floor import shortest_sides

# Sharing a station's tasks out between its sides is a partition problem, which a report must not wait for.
_MOST_SIDES_TRIED = 5000


_Machine = tuple[str, int]  # A stock's name, and a kind in it.


class _Cost(NamedTuple):
    """Of a station's sides, in order of weight. No part of it falls when a task is added."""

    load: int
    lacking: int  # Of the kinds that are `doubled`, those with no machine to spare.
    doubled: int


_Costing = Callable[[list[int], list[int], Tasks], _Cost]  # Of a front, a back, and tasks that have no side yet.


@dataclass(frozen=True)
class Today:
    """`instance` lacks the tasks that have no station today, which are `unplaced`."""

    instance: Instance
    balance: Balance
    unplaced: list[str]
    adaptable: Set[int] = frozenset()  # The stations that would also work with every task on its prescribed side.
    states_sides: bool = False
    states_head_counts: bool = False

    @cached_property
    def metrics(self) -> Metrics:
        return metrics_of(self.instance, self.balance)

    @cached_property
    def violations(self) -> list[str]:
        return [
            each.text
            for each in violations_of(self.instance, self.balance)
            if not (isinstance(each.restriction, Sides) and each.station in self.adaptable)
        ]

    def to_dict(self) -> dict[str, Any]:
        risk = risk_of(self.instance, self.balance)
        return {
            "balance": list(map(station_to_dict, self.balance)),
            "loads": list(map(plain, self.metrics.loads)),
            "bottleneck": self.metrics.bottleneck,
            "cycle_time": plain(self.metrics.pace),
            "efficiency": self.metrics.efficiency,
            "violations": self.violations,
            "unplaced": self.unplaced,
            **({"risk": risk.to_dict()} if risk else {}),
        }


_latest: list[tuple[Instance, Today | None]] = []  # One run asks often, and hashing a large crew is slow.


def today_of(instance: Instance) -> Today | None:
    """None unless some task has a present station."""
    if not (kept := [pair for pair in _latest if pair[0] is instance]):
        _latest[:] = kept = [(instance, _worked_out(instance))]
    return kept[0][1]


def _worked_out(instance: Instance) -> Today | None:
    current = instance.restriction(CurrentStations)
    if not current or not current.values:
        return None
    placed = excerpt(instance, current.values, instance.arcs, instance.restrictions)
    unplaced = [task for task in instance.tasks if task not in current.values]
    # The backs of a U's plan say nothing of a straight line.
    if current.plan and (instance.line == "u" or not any(station.back for station in current.plan)):
        is_counted = all(station.states_workers for station in current.plan)
        return Today(placed, staffed(placed, current.plan), unplaced, frozenset(), current.states_sides, is_counted)
    problem = Problem.of(placed)
    station_of = [current.values[task] - 1 for task in placed.tasks]
    stations: list[list[int]] = [[] for _ in range(max(station_of) + 1)]
    for task in problem.precedence.order:
        stations[station_of[task]].append(task)
    worker_at = workers.by_station(current) if (workers := instance.restriction(CurrentWorkers)) else {}
    assigned: set[int] = set()
    chosen, costs, adaptable, spare = [], [], set(), _spare_machines(problem, stations)
    for number, tasks in enumerate(stations, 1):
        costs.append(partial(_cost, problem, worker_at.get(number), spare))
        if placed.restriction(Positions):
            sides, is_adaptable = _standing_sides(problem, tasks), False
        else:
            sides, is_adaptable = _best_sides(problem, tasks, assigned, costs[-1])
        chosen.append(sides)
        spare.subtract(_doubled(problem, *sides))
        assigned.update(tasks)
        if is_adaptable:
            adaptable.add(number)
    balance = [
        Station(*(tuple(placed.tasks[task] for task in side) for side in sides), worker=worker_at.get(number))
        for number, sides in enumerate(_within_the_floor(problem, chosen, costs), 1)
    ]
    return Today(placed, staffed(placed, tuple(balance)), unplaced, adaptable)


def _standing_sides(problem: Problem, tasks: list[int]) -> Split:
    """In a cell that stands, a task's side is a fact."""
    rule = problem.rule(SideRule) if problem.line == "u" else None
    back = [task for task in tasks if rule and rule.side_of[task] == BACK_SIDE]
    return [task for task in tasks if task not in back], back


def _within_the_floor(problem: Problem, lightest: list[Split], costs: Sequence[_Costing]) -> list[Split]:
    """Heavier sides may take less floor. They get no further machine, and if possible leave the line as fast."""
    if not problem.floor or problem.line == "straight":
        return lightest

    def accepts(room: int, number: int, front: list[int], back: list[int]) -> bool:
        has_machines = set(_doubled(problem, front, back)) <= set(_doubled(problem, *lightest[number]))
        return has_machines and costs[number](front, back, ()).load <= room

    chosen, full = lightest, problem.most_workers * problem.cycle_time
    slowest = max(cost(*sides, ()).load for cost, sides in zip(costs, lightest, strict=True))
    for room in sorted({min(slowest, full), full}):
        if max(leg_ends(problem.lengths, chosen)) > problem.floor.most:
            chosen = shortest_sides(problem, lightest, partial(accepts, room), _MOST_SIDES_TRIED)
    return chosen


def _spare_machines(problem: Problem, stations: list[list[int]]) -> Counter[_Machine]:
    """Those that are left if no station has a kind on both sides."""
    spare = Counter({(each.name, kind): owned for each in problem.stocks for kind, owned in enumerate(each.owned)})
    spare.subtract((each.name, kind) for each in problem.stocks for tasks in stations for kind in each.kinds_in(tasks))
    return spare


def _doubled(problem: Problem, front: list[int], back: list[int]) -> list[_Machine]:
    return [(each.name, kind) for each in problem.stocks for kind in each.kinds_in(front) & each.kinds_in(back)]


def _cost(
    problem: Problem, worker: str | None, spare: Counter[_Machine], front: list[int], back: list[int], undecided: Tasks
) -> _Cost:
    """The least times stand in for those of a worker who is absent, or not named."""
    crew, doubled = problem.crew, _doubled(problem, front, back)
    workload = crew.workers[crew.number[worker]].workload if crew and worker in crew.number else problem.workload
    load = max(workload.need(front, back), workload.least_need(front, back, undecided))
    return _Cost(load, sum(spare[each] <= 0 for each in doubled), len(doubled))


def _best_sides(problem: Problem, tasks: list[int], assigned: set[int], cost: _Costing) -> tuple[Split, bool]:
    """Of the sides that keep precedence, those of least cost; and whether the prescribed sides would fit too.

    A prescribed side is a wish for the proposal, and says nothing of today. It only breaks ties.
    """
    if problem.line == "straight":
        return (tasks, []), False
    best, rule = _lightest_sides(problem, tasks, assigned, None, cost), problem.rule(SideRule)
    if not rule or rule.allows(*best):
        return best, True
    pinned = _lightest_sides(problem, tasks, assigned, rule, cost)
    if not (rule.allows(*pinned) and _keeps_precedence(problem, pinned, assigned)):
        return best, False
    own, least = cost(*pinned, ()), cost(*best, ())
    fits = own.load <= problem.most_workers * problem.cycle_time and own.lacking <= least.lacking
    return pinned if own == least else best, fits


def _lightest_sides(
    problem: Problem, tasks: list[int], assigned: set[int], rule: SideRule | None, cost: _Costing
) -> Split:
    """An arc between two stations constrains only its end in the earlier one, so each station chooses on its own."""
    tries = count()
    best = _back_only_if_forced(problem, tasks, assigned, rule)

    def is_better(front: list[int], back: list[int]) -> bool:
        is_allowed = next(tries) < _MOST_SIDES_TRIED and (rule is None or rule.allows(front, back))
        return is_allowed and cost(front, back, set(tasks).difference(front, back)) < least

    while (least := cost(*best, ())) > cost([], [], tasks):
        if not (better := choose_sides(tasks, assigned, problem.predecessors, problem.successors, is_better)):
            break
        best = better
    return best


def _back_only_if_forced(problem: Problem, tasks: list[int], assigned: set[int], rule: SideRule | None) -> Split:
    """If this choice breaks precedence or a task's side, then so does every other."""
    front: list[int] = []
    back: list[int] = []
    for task in tasks:
        is_ready = all(before in assigned or before in front for before in problem.predecessors[task])
        (front if is_ready and not (rule and rule.side_of[task] == BACK_SIDE) else back).append(task)
    return front, back


def _keeps_precedence(problem: Problem, sides: Split, assigned: set[int]) -> bool:
    _, back = sides
    return all(after in assigned or after in back for task in back for after in problem.successors[task])
