"""The bin-packing LP over the real loads of a restricted line, by column generation.

As in `packing_lp`, floating point only proposes the weights. Their capacity comes from `pricing`, in integers.
"""

from collections.abc import Iterator
from math import ceil, inf

import numpy as np
from numpy.typing import NDArray

from ualb.bounds.master import Master
from ualb.bounds.packings import packings
from ualb.bounds.pricing import GRID, LONGEST_LOAD, Pricing, cases_for, lift, price
from ualb.core.bound import Bound, Weighting
from ualb.core.jit import Floats, Integers
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.rules import TogetherRule
from ualb.core.rules.arrays import rule_arrays, without_sides

MOST_TASKS = 400  # Beyond that, merely setting it up outlasts a short time limit.

_TOLERANCE = 1e-4
_STEPS_PER_CASE = 20_000
_STEPS_AT_THE_END = 1_000_000
_SMOOTHING = 0.8
_WORK_PER_REFUTATION = 10_000_000


class RestrictedLP:
    """Weightings list the tasks in the given `order`. Loads are kept from one call to the next."""

    def __init__(self, problem: Problem, order: Integers) -> None:
        count, together = len(problem.tasks), problem.rule(TogetherRule)
        leader = np.arange(count)
        if together:
            for group in together.groups:
                leader[list(group)] = group[0]
        self._first_tasks, self._order, self._problem = np.unique(leader), order, problem
        self._cases = cases_for(problem, self._first_tasks, self._first_tasks[:, None] == leader)
        self._rules = without_sides(rule_arrays(problem))  # The cases have prescribed sides.
        items, knapsacks = len(self._first_tasks), self._cases.rooms.shape[1]
        # No weight exceeds the most workers times this, so the sum of all stays within 31 bits.
        self._scale = min(2**22, 2**30 // (items * problem.most_workers))
        self._table = np.empty((knapsacks, items + 1, GRID + 1), dtype=np.int32)
        tightest = max(packings(problem), key=lambda each: sum(each.sizes) / each.per_worker)
        self._shares = np.array(tightest.sizes)[self._first_tasks] / tightest.per_worker
        self._centre: Floats = self._shares  # Weights that no load exceeds per worker, and the best known such.
        self._best = (self._shares * self._scale * (1 - 1e-9)).astype(np.int64), self._scale
        self.is_solved = False
        self._master = Master(items, alone=problem.most_workers)
        self._pricing_work = 0

    @property
    def work(self) -> int:
        return self._master.work + self._pricing_work

    def bound(self, limits: Limits, most_work: float = inf) -> Bound:
        """The LP's value for all tasks, rounded up, or the best bound on it so far. A further call goes on."""
        best, is_cut_short = self._best, False
        for value, weights, capacity in self._rounds(np.ones(len(self._shares), dtype=np.bool_), limits):
            if weights.sum() / capacity > best[0].sum() / best[1]:
                best = weights, capacity
            reached = best[0].sum() / best[1]
            # Near the LP's value, better weights no longer prune much more.
            if ceil(value - 1e-7) <= ceil(reached) and value - reached < 0.1:
                break
            if is_cut_short := self.work > most_work:
                break
        self.is_solved = not (is_cut_short or limits.expired())
        self._best, self._centre = best, best[0] / best[1]
        weighting = self._weighting(*best)
        return Bound(weighting.stations, "restricted-lp", weighting)

    def refute(self, is_open: NDArray[np.bool_], stations: int, limits: Limits) -> Weighting | None:
        """A weighting, valid for all tasks, under which the open ones need more than `stations`; if the LP has one."""
        wanted = is_open[np.argsort(self._order)][self._first_tasks]
        enough = self.work + _WORK_PER_REFUTATION
        for _, weights, capacity in self._rounds(wanted, limits, stop_at=stations + 1e-7):
            if weights.sum() > stations * capacity:
                order = np.concatenate([np.flatnonzero(wanted), np.flatnonzero(~wanted)])
                heaviest = np.zeros((*self._cases.rooms.shape, GRID + 1), dtype=np.int64)
                lift(self._cases, weights, order, int(wanted.sum()), capacity, heaviest)
                self._pricing_work += heaviest.size * len(order) // 16
                return self._weighting(weights, capacity)
            if self.work > enough:
                break
        return None

    def _weighting(self, weights: Integers, capacity: int) -> Weighting:
        per_task = np.zeros(len(self._order), dtype=np.int64)
        per_task[self._first_tasks] = weights
        return Weighting(tuple(per_task[self._order].tolist()), capacity)

    def _rounds(
        self, wanted: NDArray[np.bool_], limits: Limits, stop_at: float = 0
    ) -> Iterator[tuple[float, Integers, int]]:
        """Per round: the LP's value, a weight per item, and a capacity for those.

        Pricing between the LP's duals and the best weights so far damps the duals' swings (Wentges, 1997).
        """
        self._master.demand(wanted.astype(np.int64))
        centre, smoothing, steps = self._centre * wanted, _SMOOTHING, _STEPS_PER_CASE
        while (solved := self._master.solve(limits)) and solved[0] > stop_at:
            value, duals = solved[0], solved[1].clip(0, self._problem.most_workers) * wanted
            weights = ((smoothing * centre + (1 - smoothing) * duals) * self._scale).astype(np.int64)
            if not (priced := self._price(weights, steps, limits)):
                return
            capacity, loads = priced
            if weights.sum() / capacity > centre.sum():
                centre = weights / capacity
            useful = [(items, cost) for items, cost in loads if duals[items].sum() > cost * (1 + _TOLERANCE)]
            added = sum(self._master.add_pattern(items, cost) for items, cost in useful)
            yield value, weights, capacity
            if added:
                smoothing, steps = _SMOOTHING, _STEPS_PER_CASE
            elif smoothing:
                smoothing = max(0.0, smoothing - 0.4)
            elif steps < _STEPS_AT_THE_END and capacity > self._scale * (1 + _TOLERANCE):
                steps = _STEPS_AT_THE_END
            else:
                return

    def _price(self, weights: Integers, steps: int, limits: Limits) -> tuple[int, list[tuple[list[int], int]]] | None:
        """A capacity per worker for these weights, and heavy loads with their workers; None if time ran out."""
        items = len(weights)
        pricing = Pricing(
            self._problem.cycle_time,
            self._first_tasks,
            weights,
            item_at=np.argsort(-weights)[: np.count_nonzero(weights)],
            table=self._table,
            path=np.empty(items + 1, dtype=np.int64),
            rooms=np.empty((items + 2, len(self._table)), dtype=np.int64),
            loads=np.zeros((items + 1, 2 + LONGEST_LOAD), dtype=np.int64),
            heaviest=np.full(items + 1, self._scale * 99 // 100),
            steps=np.zeros(1, dtype=np.int64),
        )
        capacities = [
            price(self._cases, pricing, self._rules, case, steps)
            for case in range(len(self._cases.workers))
            if not limits.expired()
        ]
        self._pricing_work += int(pricing.steps[0]) // 2
        if len(capacities) < len(self._cases.workers):
            return None
        return max(capacities), [(row[2 : 2 + row[1]], row[0]) for row in pricing.loads.tolist() if row[1]]
