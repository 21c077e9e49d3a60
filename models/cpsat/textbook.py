"""The textbook model: minimise the open stations, with CP-SAT's default parameters and none of our additions."""

from collections.abc import Sequence
from math import ceil

from ortools.sat.python import cp_model

from ualb.bounds.incumbent import Incumbent
from ualb.core.bound import Bound
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.rules import Rule, Workload
from ualb.models.cpsat.formulation import Amount
from ualb.models.cpsat.model import SECONDS_PER_VARIABLE, StationModel
from ualb.models.size import refusal


class TextbookModel(StationModel):
    """A line that counts at most `stations`."""

    looks_ahead = False

    def __init__(self, problem: Problem, stations: int, fewest: int) -> None:
        super().__init__(problem, stations, station_by_station=False)
        self.model.add_linear_constraint(sum(self.workers), fewest, stations)
        self.model.minimize(sum(self.workers))

    def pack(self, sizes: Sequence[int], capacity: int, *, per_worker: bool) -> Sequence[Amount]:
        units = self.workers if per_worker else self.is_open
        spares = [capacity * unit - self.total(sizes, own) for own, unit in zip(self.members, units, strict=True)]
        for spare in spares:
            self.model.add(spare >= 0)
        return spares

    def _rules(self) -> list[Rule]:
        """With a crew, the loads in each task's least time are an addition of ours."""
        return [rule for rule in super()._rules() if not (self.problem.crew and isinstance(rule, Workload))]

    def _legs_within_reach(self) -> list[range]:
        return [range(self.last_leg + 1 if self.problem.line == "u" else self.stations)] * len(self.problem.times)

    def _staff_stations(self) -> None:
        self._let_stations_close()


def minimise(problem: Problem, best: Incumbent, limits: Limits, seed: int) -> str:
    """Without a first balance the model grows until one fits. Return why it was too large to build, if it was."""
    stations = 0
    while best.lower > stations and not best.done():
        stations = problem.goal or (best.upper if best.balance else min(best.ceiling, 2 * best.lower))
        if refused := refusal(problem, stations, SECONDS_PER_VARIABLE, limits):
            return refused
        solver = cp_model.CpSolver()
        status, balance = TextbookModel(problem, stations, problem.goal or best.lower).find(solver, limits, seed)
        if status == cp_model.INFEASIBLE:
            best.prove(Bound(stations + 1, "cpsat"))
        elif balance:
            best.offer(balance, "cpsat")
            if not problem.goal:  # With one, the model counts that many whatever it needs.
                best.prove(Bound(ceil(solver.best_objective_bound - 1e-6), "cpsat"))
    return ""
