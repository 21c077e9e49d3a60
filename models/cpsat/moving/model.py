"""The line with its moves counted, and a relaxation of it that needs few variables."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ualb.core.balance import Balance, Station
from ualb.core.method import Limits
from ualb.core.move_limit import Homes
from ualb.core.numbered_station import NumberedStation, balance_of
from ualb.core.problem import Problem
from ualb.models.cpsat.asking import lean_solver
from ualb.models.cpsat.formulation import last_leg_of
from ualb.models.cpsat.model import StationModel
from ualb.models.crews import in_times_of

Choices = Sequence[Sequence[int]]


class Found(NamedTuple):
    """With `is_least` and no balance, there is none with fewer moves than were to be beaten."""

    balance: Balance | None
    is_least: bool


class Draft(NamedTuple):
    """A solution of the relaxation. It is a `balance` if no task is `homeless`, which means in none of `stations`."""

    legs: list[int]
    stations: list[NumberedStation]
    staff: list[int | None]
    homeless: list[int]
    moves: int
    balance: Balance | None


def moved_in(problem: Problem, homes: Homes, balance: Balance) -> list[int]:
    stations = enumerate(problem.numbered(balance))
    return [task for index, (front, back) in stations for task in front + back if homes.get(task, index) != index]


def legs_in(problem: Problem, count: int, balance: Balance) -> dict[int, int]:
    """Each task's, in a model of `count` stations."""
    legs: dict[int, int] = {}
    for station, (front, back) in enumerate(problem.numbered(balance)):
        legs |= dict.fromkeys(front, station) | dict.fromkeys(back, last_leg_of(problem, count) - station)
    return legs


class Rearrangement(StationModel):
    """Each task has one of its `legs`, and each station one of its `candidates` in the crew, if those are given."""

    def __init__(
        self, problem: Problem, count: int, homes: Homes, legs: Choices = (), candidates: Choices = ()
    ) -> None:
        self._legs, self._candidates = legs, candidates
        super().__init__(problem, count, station_by_station=False)
        self.moves = LinearExpr.sum([self._leaves(task, home) for task, home in homes.items()])

    def _legs_within_reach(self) -> Iterable[Iterable[int]]:
        return self._legs or super()._legs_within_reach()

    def _workers_within_reach(self) -> Iterable[Iterable[int]]:
        return self._candidates or super()._workers_within_reach()

    def _leaves(self, task: int, home: int) -> IntVar:
        leaves = self.new_switch()
        self.model.add_exactly_one(leaves, *(self.placings(task, home) if home < self.stations else ()))
        return leaves

    def balance(self, stations: list[NumberedStation]) -> Balance:
        """A crew is matched last, since the empty stations need workers too."""
        filled = (each for each in balance_of(in_times_of(self.problem, 0), stations) if each.tasks)
        last = max(index for index, station in enumerate(stations) if station.tasks)
        return self.problem.staffed(tuple(next(filled) if each.tasks else Station() for each in stations[: last + 1]))

    def least(
        self, objective: LinearExpr, most: int, limits: Limits, seed: int, solver: cp_model.CpSolver | None = None
    ) -> Found:
        """A balance with an `objective` of `most` at most, and as little as is found."""
        self.model.minimize(objective)
        # As a row of its own, this limit would not end the search when the bound passes it.
        self.model.proto.objective.domain.extend([0, most])
        status, balance = self.find(solver or _core_solver(), limits, seed)
        return Found(balance, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))


class Relaxation(Rearrangement):
    """A task may also be on any other leg of its `reach`, where it keeps precedence but is in no station.

    Every balance is a solution with as many moves: take out of it the tasks that are on no `listed` leg. No rule minds
    that, if the legs of today's station are listed, and a group has the same stations listed for all of its tasks.
    It is a relaxation only as long as each station's `candidates` are the whole crew.
    """

    looks_ahead = False

    def __init__(
        self,
        problem: Problem,
        count: int,
        homes: Homes,
        listed: Choices,
        reach: Sequence[cp_model.Domain],
        candidates: Choices,
    ) -> None:
        self._reach, self._new_tasks = reach, len(listed) - len(homes)
        self._elsewhere: list[IntVar] = []
        self.places_all = all(len(own) == legs.size() for own, legs in zip(listed, reach, strict=True))
        self.work = 0.0  # Of the solver, in its deterministic seconds.
        super().__init__(problem, count, homes, listed, candidates)

    def _assign_each_task_once(self) -> None:
        for task, options in enumerate(self.on_leg):
            own = [self.new_switch()] if len(options) < self._reach[task].size() else []
            self.model.add_exactly_one(*own, *options.values())
            self._elsewhere += own

    def _leg_of(self, task: int) -> IntVar:
        own = self.model.new_int_var_from_domain(self._reach[task], "")
        for leg, chosen in self.on_leg[task].items():
            self.model.add(own == leg).only_enforce_if(chosen)
            self.model.add(own != leg).only_enforce_if(~chosen)
        return own

    def balance(self, stations: list[NumberedStation]) -> Balance:
        return super().balance(stations) if sum(len(each.tasks) for each in stations) == len(self.on_leg) else ()

    def draft(
        self, weights: tuple[int, int], most_moves: int, work: float, limits: Limits, seed: int
    ) -> tuple[Draft | None, bool]:
        """The `weights` are of a move and of a homeless task. Also whether no draft weighs less."""
        solver, (per_move, per_homeless) = _core_solver(), weights
        solver.parameters.max_deterministic_time = work
        if per_homeless > per_move:  # Heavy terms first would mean housing all tasks with any number of moves.
            solver.parameters.max_sat_stratification = solver.parameters.STRATIFICATION_NONE
        self.model.add(self.moves <= most_moves)
        objective = per_move * self.moves + per_homeless * LinearExpr.sum(self._elsewhere)
        most = per_move * most_moves + per_homeless * min(len(self._elsewhere), most_moves + self._new_tasks)
        balance, is_least = self.least(objective, most, limits, seed, solver)
        self.work = solver.deterministic_time if not limits.expired() else work
        if balance is None:
            return None, is_least
        legs = list(map(solver.value, self.legs))
        out = [task for task, leg in enumerate(legs) if leg not in self.on_leg[task]]
        stations, staff = self._solution(solver), self._staff(solver)
        return Draft(legs, stations, staff, out, solver.value(self.moves), balance or None), is_least


def _core_solver() -> cp_model.CpSolver:
    """Supposing that every task stays, and learning which cannot, proves far more than descending does."""
    solver = lean_solver()
    parameters = solver.parameters
    parameters.optimize_with_core = True
    # Most tasks stay, so each of these would take longer over them than the search does over the few that move.
    parameters.use_sat_inprocessing = parameters.cover_optimization = False
    parameters.core_minimization_level = 1
    return solver
