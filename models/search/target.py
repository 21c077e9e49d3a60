"""One decision problem, tried with ever larger passes: do the tasks fit in this many stations at this cycle time?

Effort is counted in kernel steps and not in seconds, so a run on one thread is repeatable until its time is up.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.random import Generator

from ualb.bounds.precedence import Depths, depths_of
from ualb.core.balance import Balance
from ualb.core.bound import Refutation
from ualb.core.jit import Floats, Integers, Words
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.heuristics.repair import Repair
from ualb.models.search.beam import Pass, PassResult, Plan
from ualb.models.search.directions import NARROWER_END, directions_for, ends_of
from ualb.models.search.kernels.pruning import ALL_PRUNING, DEADLINES, PACKING
from ualb.models.search.kernels.structures import Question
from ualb.models.search.parameters import Parameters
from ualb.models.search.ranking import Rankings
from ualb.models.search.restricted_graph import RestrictedGraph
from ualb.models.search.series import Portfolio, Role
from ualb.models.search.steering import Steering, is_nearly_plain
from ualb.models.search.weightings import Weightings


class Target:
    def __init__(
        self,
        problem: Problem,
        weightings: Weightings,
        stations: int,
        random: Generator,
        roles: Role,
        favoured: Collection[int] = (),
    ) -> None:
        self._problem, self._graph, self.weightings = problem, weightings.graph, weightings
        self._stations, self._random = stations, random
        self._times = self._graph.arrays.times
        self._rankings = Rankings(weightings, stations)
        self.portfolio = Portfolio(roles, directions_for(problem), favoured)
        self._learning_work = 0
        may_repair = Role.RESTART in roles and not (problem.is_plain or problem.floor)  # It does not see the floor.
        self._repair = Repair(problem, stations, random) if may_repair else None

    @property
    def work(self) -> int:
        return self._pass_work + self._learning_work + (self._repair.steps if self._repair else 0)

    @property
    def _pass_work(self) -> int:
        return sum(series.work for series in self.portfolio.series)

    def is_time_to_repair(self, share: float) -> bool:
        """`share` is the repair's effort for each step that the passes get."""
        return bool(self._repair and self._repair.steps + Parameters.steps_before_repair < share * self._pass_work)

    def repair(self, start: Balance | None) -> Balance | None:
        assert self._repair
        return self._repair.work_on(start)

    def attack(self, limits: Limits, memory_bytes: int) -> tuple[Balance | None, Refutation | None]:
        """Run the next pass. Return a balance if it found one, or the refutation if it proved that there is none.

        Bounds are brought in one by one, each once the passes have cost as much as it will. One that settles the
        question stands in `weightings.bound`, and no pass is run.
        """
        passes = sum(series.turns for series in self.portfolio.series)
        if passes >= 1:
            self.weightings.add_counting_bounds()
        if passes >= Parameters.quick_passes:
            self.weightings.add_affordable_lps(self._stations, limits)
        if self.weightings.bound.value > self._stations:
            return None, None

        series = self.portfolio.next()
        steering = self._steering(is_steady=series.role is Role.WIDEN or passes < Parameters.quick_passes)
        if steering or passes < Parameters.quick_passes:
            values = self._rankings.quick()
        elif series.role is Role.WIDEN:
            values = self._rankings.steady(series.sides, limits)
        else:
            values = self._rankings.drawn(series.sides, self._random, limits)
        plan = series.plan(self._random)
        if steering:
            plan = replace(
                plan, width=-(-plan.width // steering.depth), steps_per_state=plan.steps_per_state * steering.depth
            )
        one_pass = Pass(self._graph, self._question(values), self._stations, plan, memory_bytes)
        result = one_pass.run(limits, series.exact_part, partial(self._thin_out, values, limits), steering)
        series.record(plan, result)
        if result.station_of or result.refuted:
            return self._answer(result)
        if series.role is Role.WIDEN and self._problem.most_workers == 1:
            self._rankings.note_level(result.exact_levels, result.levels[result.exact_levels])
        if series.sides in self.portfolio.favoured or series.sides == NARROWER_END:
            self._learn_from(result, limits)
        return None, None

    def exhaust(self, limits: Limits, memory_bytes: int) -> tuple[Balance | None, Refutation | None]:
        """One wide pass with no further bounds, which settles a line that has few states."""
        plan = Plan(directions_for(self._problem)[0], Parameters.few_states, Parameters.most_steps_per_state)
        question = self._question(self._rankings.quick())
        return self._answer(Pass(self._graph, question, self._stations, plan, memory_bytes).run(limits))

    def _steering(self, *, is_steady: bool) -> Steering | None:
        graph = self._graph
        if not isinstance(graph, RestrictedGraph):
            return None
        if is_nearly_plain(graph) and (is_steady or self._random.random() > Parameters.steered_share):
            return None
        return Steering(graph, self.weightings, self._stations, None if is_steady else self._random)

    def _answer(self, result: PassResult) -> tuple[Balance | None, Refutation | None]:
        if result.station_of:
            balance = self._problem.balance_from(result.station_of, result.on_back)
            return balance if self._problem.is_plain or self._problem.allows(balance) else None, None
        return None, self._refutation(result) if result.refuted else None

    def _refutation(self, result: PassResult) -> Refutation:
        for_deadlines = self._depths.weightings if self._pruning & DEADLINES else ()
        return Refutation("levels", (*self.weightings.in_use(), *for_deadlines), ends_of(result.sides))

    def _learn_from(self, result: PassResult, limits: Limits) -> None:
        before, allowance = self.weightings.work, self._learning_share * self._pass_work - self._learning_work
        self.weightings.learn(result.levels, self._stations, allowance, self._random, limits)
        self._learning_work += self.weightings.work - before

    def _thin_out(self, values: Floats, limits: Limits, states: Words, used: int, steps: float) -> Question:
        before = self.weightings.work
        self.weightings.thin_out(states, self._stations - used, self._learning_share * steps, self._random, limits)
        self._learning_work += self.weightings.work - before
        return self._question(values)

    @property
    def _learning_share(self) -> float:
        if self.weightings.learnt:
            return Parameters.later_learning_share.at(len(self._times))
        return Parameters.first_learning_share

    def _question(self, values: Floats) -> Question:
        weightings = self.weightings
        return Question(
            weightings.cycle_time,
            self._pruning,
            *weightings.arrays(),
            weightings.grid_shift,
            self._stations_needed,
            np.where(self._times > 0, values, 0.0) if self._problem.is_plain else values,
        )

    @cached_property
    def _pruning(self) -> int:
        pruning = ALL_PRUNING
        if self._problem.line == "u" or self._problem.most_workers > 1:
            pruning &= ~DEADLINES
        long_tasks = (3 * self._times > self.weightings.cycle_time).sum()
        if long_tasks < Parameters.long_tasks_for_packing * self._stations or len(self._times) > Parameters.long_line:
            pruning &= ~PACKING
        return pruning

    @cached_property
    def _stations_needed(self) -> Integers:
        if self._problem.line == "u":
            return np.zeros((2, len(self._times)), dtype=np.int64)
        return np.array([self._graph.renumbered(each) for each in (self._depths.backs, self._depths.fronts)])

    @cached_property
    def _depths(self) -> Depths:
        return depths_of(self._problem)
