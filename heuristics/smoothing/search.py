"""Drive the kernel through runs from hot to cold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ualb.core.balance import Balance
from ualb.core.jit import Integers
from ualb.core.problem import Problem
from ualb.core.rules.arrays import rule_arrays
from ualb.heuristics.smoothing.annealing import Best, Prices, anneal, ledger_for, unscored
from ualb.heuristics.smoothing.placement import Placement, graph_of, placement_of
from ualb.heuristics.smoothing.supplies import supplies_of, with_accounts

_STEPS = 16
_LAST_TEMPERATURE = 0.02  # Of the mean squared gap between a load and the longest.
_LEAST_TEMPERATURE = 0.3  # In squared ticks. Below this nothing moves.
_DEARER, _CHEAPER = 1.6, 0.8  # For overloads, after a step that ends with one and without.
_FORBIDDING = 1e6
_CROSSING, _DISTANCE = 4.0, 0.5
_WALK = 4.0  # For a walk along the line that is as long as a mean task.


class Run(NamedTuple):
    heat: float  # The first temperature's root, in mean task times.
    tidiness: float  # How much walks, crossings and the length of arcs weigh against chance.
    overloads: bool = True  # Whether the way may lead through balances that do not fit.
    lowers: bool = False  # Whether to aim below the longest load so far.
    straight: bool = False  # Whether to leave the backs unused.


_REPAIR = Run(heat=0.3, tidiness=0)


class Search:
    """`lead` weighs each task that one leg has more than the other, in stations that cross."""

    def __init__(self, problem: Problem, balance: Balance, lead: float = 0.0) -> None:
        self.problem, self.turns_made, self._lead = problem, 0, lead
        self._floor = problem.floor.most if problem.floor else 0
        self._typical_length = max(1.0, sum(problem.lengths) / len(problem.tasks))
        self._walk = _WALK if problem.workload.strides or problem.workload.places else 0.0
        self.times = np.array(problem.times, dtype=np.int64)
        self._graph, self._seed = graph_of(problem), 0
        self._arcs = np.array(problem.precedence.direct_arcs, dtype=np.int64).reshape(-1, 2)
        self._rules = rule_arrays(problem) if problem.rules else None
        self._supplies = supplies_of(problem, balance)
        self._typical = max(1.0, float(self.times.mean()))
        if problem.crew:
            pairs = zip(problem.numbered(balance), balance, strict=True)
            work = sum(problem.need(*sides, station.worker) or 0 for sides, station in pairs)
            self._typical = max(1.0, work / len(self.times))
        self._everyone = np.arange(len(problem.tasks), dtype=np.int64)

    def scored(self, leg_of: Integers, workers: Integers) -> Best:
        """The balance to beat. Its score is infinite if it does not fit."""
        best = unscored(leg_of, self._floor)
        self.run(Run(1, 0), leg_of, workers, best, 0)
        best.score.most_index = best.score.index
        return best

    def run(self, run: Run, start: Integers, workers: Integers, best: Best, turns: int) -> Integers:
        """Improve `best` if possible, and return where the run ended."""
        *_, placement = self._steps(run, start, workers, best, self._everyone, turns)
        return np.array(placement.tasks.leg)

    def repaired(self, start: Integers, workers: Integers, starters: Integers, turns: int) -> Integers | None:
        """The first balance found that fits these workers, by moves that begin with one of the `starters`."""
        best = unscored(start, self._floor)
        steps = self._steps(_REPAIR, start, workers, best, starters, turns)
        return best.leg_of if any(np.isfinite(best.score.unevenness) for _ in steps) else None

    def _steps(
        self, run: Run, start: Integers, workers: Integers, best: Best, starters: Integers, turns: int
    ) -> Iterator[Placement]:
        """The placement after each temperature."""
        problem, stations, typical = self.problem, len(workers), self._typical
        placement = placement_of(problem, self._graph, start, workers, self._seed)
        legs = stations if run.straight or problem.line == "straight" else 2 * stations
        gap = min(typical, (best.score.unevenness / stations) ** 0.5)
        cold = max(_LEAST_TEMPERATURE, _LAST_TEMPERATURE * gap**2)
        hot = max(cold, (run.heat * typical) ** 2)
        excess = typical if run.overloads else _FORBIDDING * typical
        for temperature in hot * (cold / hot) ** np.linspace(0, 1, _STEPS if turns else 1):
            prices = Prices(
                problem.cycle_time,
                level=float(min(problem.cycle_time, best.score.longest) - run.lowers),
                gap=1 / temperature,
                peak=min(typical, gap * stations) / temperature,
                excess=excess / temperature,
                fault=typical * excess / temperature,
                overrun=typical * excess / self._typical_length / temperature,
                walk=self._walk * run.tidiness / typical,
                crossing=_CROSSING * run.tidiness,
                lead=self._lead,
                distance=_DISTANCE * run.tidiness,
            )
            lead = len(start) - 2 * int(placement.stations.on_back.sum()) if self._lead else 0
            distance = int(abs(np.diff(placement.tasks.station[self._arcs])).sum())
            supplies, ledger = self._supplies and with_accounts(self._supplies, stations), ledger_for(stations)
            unfit = anneal(
                placement, self._rules, supplies, ledger, prices, best, starters, legs, lead, distance, turns // _STEPS
            )
            excess *= _DEARER if unfit else _CHEAPER
            # Every step also prices the whole line.
            self.turns_made += turns // _STEPS + stations
            self._seed = int(placement.move["random"])
            yield placement
