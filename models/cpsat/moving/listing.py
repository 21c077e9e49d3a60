"""Which legs and workers get a variable in a relaxation."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import Domain

from ualb.core import clock
from ualb.core.move_limit import Homes
from ualb.core.problem import Problem
from ualb.core.rules import FixedRule, SideRule, TogetherRule
from ualb.models.cpsat.formulation import last_leg_of, legs_within_reach
from ualb.models.cpsat.moving.model import Draft
from ualb.models.cpsat.moving.prospects import Moves, worker_times

Marks = NDArray[np.bool_]  # By task and leg.
Staff = Mapping[int, str]  # Workers by station.

_LEGS_PER_HOMELESS = 6
_MATCHINGS, _MOST_MATCHINGS = 8, 64
_SLOWNESS = 3  # A task that takes its worker half as long again counts as a move: it leaves less room for others.


class Legs:
    """Those that are `allowed` are all that any balance can use."""

    def __init__(self, problem: Problem, count: int, homes: Homes) -> None:
        last_leg, sides, fixed = last_leg_of(problem, count), problem.rule(SideRule), problem.rule(FixedRule)
        legs = np.arange(last_leg + 1 if problem.line == "u" else count)
        self.station_of = np.minimum(legs, last_leg - legs)
        self.at_home: Marks = np.array([[homes.get(task, -1)] for task in range(len(problem.tasks))]) == self.station_of
        starts, stops = np.array([(own.start, own.stop) for own in legs_within_reach(problem, count)]).T
        self.allowed: Marks = (starts[:, None] <= legs) & (legs < stops[:, None])
        for task, side in enumerate(sides.side_of if sides else ()):
            if side is not None:
                self.allowed[task] &= (legs >= count) == side
        for task, spans in enumerate(fixed.stations_of if fixed else ()):
            if spans is not None:
                self.allowed[task] &= np.array([station in spans for station in range(count)])[self.station_of]
        self.reach = [Domain.from_values(np.flatnonzero(own).tolist()) for own in self.allowed]
        self._groups = together.groups if (together := problem.rule(TogetherRule)) else ()

    def listed(self, marks: Marks) -> list[list[int]]:
        """By task. All of a group are first marked for the same stations."""
        for group in map(list, self._groups):
            marks[group] = np.isin(self.station_of, self.station_of[marks[group].any(axis=0)])
        return [np.flatnonzero(own).tolist() for own in marks & self.allowed]

    def mark_cheapest(self, marks: Marks, costs: Moves, quota: int, draft: Draft, crowding: float = 0) -> None:
        """Also a few for each homeless task. `crowding` keeps a short task, which fits anywhere, from taking all."""
        costs = np.where(marks | self.at_home, np.inf, costs)
        ranked = np.argsort(costs, axis=1)
        in_order = np.take_along_axis(costs, ranked, axis=1) + crowding * np.log2(1 + np.arange(costs.shape[1]))
        in_order[draft.homeless, :_LEGS_PER_HOMELESS] = 0
        number = min(quota + _LEGS_PER_HOMELESS * len(draft.homeless), costs.size)
        tasks, places = np.divmod(np.argpartition(in_order, number - 1, axis=None)[:number], costs.shape[1])
        marks[tasks, ranked[tasks, places]] = True


class Shortlists:
    """Each station's workers, from matchings under which few of today's tasks must leave."""

    def __init__(self, problem: Problem, count: int, homes: Homes, random: np.random.Generator) -> None:
        workers = problem.crew.workers if problem.crew else ()
        self.longest, self._random, self._matchings = len(workers), random, 0
        self._names = [each.name for each in workers]
        self._places = np.repeat(np.arange(len(workers)), [min(count, each.copies) for each in workers] or 0)
        self._costs = np.zeros((count, len(workers)))
        self._matched = np.zeros_like(self._costs, dtype=bool)
        if workers:
            times = worker_times(problem)
            for station in range(count):
                own = times[[task for task in homes if homes[task] == station]]
                leaving = np.sort(own, axis=0).cumsum(axis=0) > problem.cycle_time
                slowness = 1 - (1 + own.min(axis=1, keepdims=True)) / (1 + own)
                self._costs[station] = (leaving + np.minimum(1, _SLOWNESS * slowness)).sum(axis=0)

    def keep(self, staff: Staff) -> None:
        """Add a matching that leaves as many of these workers at their stations as can be."""
        is_kept = [[name == staff.get(station) for name in self._names] for station in range(len(self._costs))]
        self._match(-(1 + self._costs.sum()) * np.array(is_kept))

    def of(self, length: int) -> list[list[int]]:
        """That many of the best for each station, and those of ever more matchings, with ties broken by chance."""
        if length >= self.longest:
            return [list(range(self.longest))] * len(self._costs)
        while self._matchings <= min(_MATCHINGS * length, _MOST_MATCHINGS):
            self._match(self._random.random(self._costs.shape) if self._matchings else 0)
        pairs = zip(self._matched, np.argsort(self._costs, axis=1)[:, :length].tolist(), strict=True)
        return [sorted({*np.flatnonzero(matched).tolist(), *best}) for matched, best in pairs]

    def _match(self, surcharges: NDArray[np.float64] | float) -> None:
        with clock.stopped():
            from scipy.optimize import linear_sum_assignment
        stations, chosen = linear_sum_assignment((self._costs + surcharges)[: len(self._places), self._places])
        self._matched[stations, self._places[chosen]], self._matchings = True, self._matchings + 1
