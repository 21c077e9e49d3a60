"""Squeeze a restricted line into a given count, and mend what that breaks.

Building station by station meets a fixed station only when it is too late to make room. This sees the whole line.
"""

import numpy as np
from numpy.random import Generator

from ualb.core.balance import Balance
from ualb.core.jit import Integers
from ualb.core.numbered_station import NumberedStation
from ualb.core.problem import Problem
from ualb.core.rules import ApartRule, FixedRule, TogetherRule
from ualb.core.rules.arrays import RuleArrays, empty_totals, rule_arrays
from ualb.heuristics.repair.mending import Scratch, mend, place_all
from ualb.heuristics.repair.starts import first_stations
from ualb.heuristics.repair.strains import APART, FAMILIES, FOLLOWS, PRECEDES, TOGETHER, Assignment

_STEPS_PER_CALL = 200_000
_STEPS_PER_TASK_AND_START = 16_000


class Repair:
    """Looks for a balance that counts no more than `count`, with a fresh start now and then."""

    def __init__(self, problem: Problem, count: int, random: Generator) -> None:
        self._problem, self._count, self._random = problem, count, random
        self._rules, self._links = rule_arrays(problem), _links(problem)
        self.steps = self._next_start = self._starts = 0

    def work_on(self, start: Balance | None) -> Balance | None:
        """Go on for some milliseconds. `start` may be any balance of the line, at any count or cycle time."""
        if self.steps >= self._next_start:
            self._start_from(start)
        is_whole = mend(self._assignment, self._rules, self._scratch, self._random.random(1000), _STEPS_PER_CALL)
        self.steps += int(self._scratch.steps[0])
        if not is_whole:
            return None
        self._next_start, legs, size = 0, self._assignment.leg_of, len(self._assignment.workers)
        balance = self._problem.balance_from(np.minimum(legs, 2 * size - 1 - legs).tolist(), (legs >= size).tolist())
        # Strains are floats, and a task may have had no leg that it could take.
        is_valid = self._problem.allows(balance) and self._problem.count(balance) <= self._count
        return balance if is_valid else None

    def _start_from(self, start: Balance | None) -> None:
        tasks, self._starts = len(self._problem.tasks), self._starts + 1
        self.steps += 200 * tasks
        # Every second start is twice as patient, every fourth four times, and so on.
        self._next_start = self.steps + _STEPS_PER_TASK_AND_START * tasks * (self._starts & -self._starts)
        stations = first_stations(self._problem, self._count, start, self._random)
        self._assignment = _assignment_of(self._problem, self._rules, stations, *self._links)
        self._scratch = Scratch(
            station_costs=np.zeros(len(stations)),
            link_costs=np.zeros(tasks),
            broken=np.zeros((len(stations) + len(self._assignment.links), 2), dtype=np.int64),
            move=np.zeros(4, dtype=np.int64),
            steps=np.zeros(1, dtype=np.int64),
        )
        place_all(self._assignment, self._rules)


def _assignment_of(
    problem: Problem, rules: RuleArrays, stations: list[NumberedStation], first_link: Integers, links: Integers
) -> Assignment:
    """Each task starts on the nearest leg that it may take."""
    count, size = len(problem.tasks), len(stations)
    wanted = np.zeros(count, dtype=np.int64)
    for station, (front, back, _) in enumerate(stations):
        wanted[front], wanted[back] = station, 2 * size - 1 - station
    labels, kinds = np.unique(np.append(rules.kinds, -1), return_inverse=True)

    def sums(*shape: int) -> Integers:
        return np.zeros((size, *shape), dtype=np.int64)

    return Assignment(
        problem.cycle_time,
        problem.most_workers,
        keeps_numbers=problem.rule(FixedRule) is not None,
        unit=min(0.5, size / count),
        caps=rules.cap_room,
        first_kind=np.searchsorted(labels[1:], count * np.arange(len(rules.kind_room) + 1)),
        kinds=kinds[:-1].reshape(rules.kinds.shape) - 1,
        first_link=first_link,
        links=links,
        leg_of=_nearest_legs(rules, wanted, size),
        workers=np.array([station.workers for station in stations], dtype=np.int64),
        totals=empty_totals(problem.workload, size),
        cap_sums=sums(len(rules.cap_room)),
        kind_counts=sums(len(labels) - 1),
        kinds_used=sums(len(rules.kind_room)),
        machine_counts=np.zeros((2 * size, len(rules.owned)), dtype=np.int64),
        granted=np.zeros((2 * size, len(rules.owned)), dtype=np.int64),
        station_weights=np.ones((size, FAMILIES)),
        link_weights=np.ones(len(links) // 2),
    )


def _nearest_legs(rules: RuleArrays, wanted: Integers, stations: int) -> Integers:
    """The first leg for a task that may take none."""
    last_leg, runs, first_run = 2 * stations - 1, rules.runs.tolist(), rules.first_run.tolist()

    def nearest(leg: int, window: int, sides: int) -> int:
        own = runs[first_run[window] : first_run[window + 1]]
        fronts = [(first, min(last, stations - 1)) for first, last in own if first < stations]
        backs = [(last_leg - last, last_leg - first) for first, last in reversed(fronts)]
        ranges = [*(fronts if sides & 1 else ()), *(backs if sides & 2 else ())]
        return min((min(max(leg, low), high) for low, high in ranges), key=lambda each: abs(each - leg), default=0)

    return np.array(list(map(nearest, wanted.tolist(), rules.window_of.tolist(), rules.sides.tolist())), dtype=np.int64)


def _links(problem: Problem) -> tuple[Integers, Integers]:
    """Each link stands twice, once for each of its tasks."""
    pairs = [(before, after, PRECEDES, FOLLOWS) for before, after in problem.precedence.direct_arcs]
    if apart := problem.rule(ApartRule):
        pairs += [(task, rival, APART, APART) for task, own in enumerate(apart.rivals) for rival in own if rival < task]
    if together := problem.rule(TogetherRule):
        pairs += [(group[0], task, TOGETHER, TOGETHER) for group in together.groups for task in group[1:]]
    entries = sorted(
        entry
        for link, (first, second, kind, mirrored) in enumerate(pairs)
        for entry in ((first, second, kind, link), (second, first, mirrored, link))
    )
    table = np.array(entries, dtype=np.int64).reshape(-1, 4)
    return np.searchsorted(table[:, 0], np.arange(len(problem.tasks) + 1)), np.ascontiguousarray(table[:, 1:])
