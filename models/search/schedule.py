"""What one thread of the search does next: which objective value it tries, and by which means.

The gap between the bound and the best balance has a few parts, each with a share of the effort. The part that is
furthest behind its share gets the next turn. Shares belong to parts and not to targets, or easy wins of one tick each
at one end of the gap could take all the effort.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from numpy.random import Generator

from ualb.core.problem import Problem
from ualb.core.rules import FixedRule, SideRule
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.parameters import Parameters
from ualb.models.search.restricted_graph import RestrictedGraph
from ualb.models.search.series import Role
from ualb.models.search.target import Target
from ualb.models.search.weightings import RestrictedWeightings, Weightings


class Part(NamedTuple):
    """Objective values worth asking about in one part of the gap, and that part's share of the effort."""

    name: str
    values: Sequence[int]
    share: float


class Turn(NamedTuple):
    """One pass, or one spell of the repair, for the target at an objective value."""

    part: Part
    value: int
    target: Target
    is_repair: bool
    work_before: int


class Schedule:
    """The objective is the cycle time if `stations` is given, else the stations. Only a plain line has a `graph`."""

    def __init__(
        self, problem: Problem, stations: int | None, graph: SearchGraph | None, roles: Role, random: Generator
    ) -> None:
        self._problem, self._stations, self._graph, self._roles, self._random = problem, stations, graph, roles, random
        self._targets: dict[int, Target] = {}  # By objective value.
        self.weightings: dict[int, Weightings] = {}  # By cycle time.
        self._spent: defaultdict[str, float] = defaultdict(float)  # By part: its steps, divided by its share.
        self._needs_repairs = problem.rule(FixedRule) is not None

    def may_regroup(self, lower: int) -> bool:
        problem = self._problem
        if self._stations or problem.goal or not problem.is_plain or Role.RESTART not in self._roles:
            return False
        return len(problem.tasks) <= Parameters.most_tasks_to_regroup * lower

    def is_time_to_regroup(self, steps_so_far: int) -> bool:
        share = Parameters.regrouping_share.at(len(self._problem.tasks))
        return steps_so_far + Parameters.steps_before_regrouping < share * self._spent["high"]

    def next(self, lower: int, upper: int, *, has_balance: bool = True) -> Turn:
        parts = self._parts(lower, upper - 1)
        part = min(parts, key=lambda part: self._spent[part.name])
        value = min(part.values, key=lambda value: self._targets[value].work if value in self._targets else 0)
        target = self._targets.get(value) or self._new_target(value, parts)
        is_needed = self._needs_repairs or not has_balance
        share = Parameters.large_repair_share if is_needed else Parameters.small_repair_share
        is_repair = part.name != "low" and target.is_time_to_repair(share)
        return Turn(part, value, target, is_repair, target.work)

    def has_few_states(self) -> bool:
        """As in a cell that stands, where the sides of the tasks are given, and their order nearly so."""
        problem, sides = self._problem, self._problem.rule(SideRule)
        has_sides = problem.line == "straight" or (sides is not None and None not in sides.side_of)
        return not problem.is_plain and has_sides and problem.precedence.order_strength >= Parameters.ordered_line

    def halving(self, lower: int, upper: int) -> tuple[int, Target]:
        """The objective value that halves the gap, or the goal, with a new target."""
        value = (lower + upper - 1) // 2 if self._problem.goal is None else self._problem.goal
        return value, self._new_target(value, [])

    def record(self, turn: Turn, *, found_balance: bool) -> None:
        work = turn.target.work - turn.work_before
        self._spent[turn.part.name] += max(Parameters.least_steps_per_turn, work) / turn.part.share
        turn.target.weightings.effort += work
        if turn.is_repair and found_balance:
            self._needs_repairs = True

    def _parts(self, lower: int, highest: int) -> list[Part]:
        high = Part("high", [highest], 1)
        if self._stations:
            # These values stay the same while the ends creep, so that their targets are not started anew.
            step = 1 << max(0, (highest - lower).bit_length() - 2)
            between = Part("between", range(lower - lower % step + step, highest, step), Parameters.between_share)
            parts = [Part("low", [lower], Parameters.bound_share_cycle_time), between, high]
        elif self._problem.goal is not None:
            parts = [Part("goal", [self._problem.goal], 1)]
        else:
            parts = [Part("low", [lower], Parameters.bound_share_stations / max(1, highest - lower)), high]
            if not self._problem.is_plain:
                near = (lower + spare + int(rate * lower) for spare, rate in Parameters.near_spares)
                parts.insert(0, Part("near", [value for value in near if value < highest], Parameters.near_share))
        return [part for part in parts if part.values]

    def _new_target(self, value: int, parts: list[Part]) -> Target:
        """It inherits the directions of the target that had most effort. Those no longer in any part are forgotten."""
        cycle_time, stations = (value, self._stations) if self._stations else (self._problem.cycle_time, value)
        busiest = max(self._targets.values(), key=lambda each: each.work, default=None)
        live = {cycle_time, *(each for part in parts for each in part.values)}
        self._targets = {key: target for key, target in self._targets.items() if key in live}
        self.weightings = {key: weightings for key, weightings in self.weightings.items() if key in live}
        problem = self._problem.at(cycle_time)
        if cycle_time not in self.weightings:
            self.weightings[cycle_time] = (
                Weightings(self._graph, cycle_time) if self._graph else RestrictedWeightings(RestrictedGraph(problem))
            )
        favoured = busiest.portfolio.favoured if busiest else ()
        target = Target(problem, self.weightings[cycle_time], stations, self._random, self._roles, favoured)
        self._targets[value] = target
        return target
