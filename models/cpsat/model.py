"""Whether the tasks fit in a fixed number of stations."""

from typing import Any

from ortools.sat.python import cp_model

from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.numbered_station import NumberedStation, balance_of
from ualb.core.problem import Problem
from ualb.core.rules import Rule
from ualb.models.cpsat.formulation import CpFormulation
from ualb.models.cpsat.rules import add_rule
from ualb.models.cpsat.running import run_solver
from ualb.models.crews import in_times_of

SECONDS_PER_VARIABLE = 3e-5


class StationModel(CpFormulation):
    """The formulation with every rule. With `station_by_station`, CP-SAT fills them in order, longest task first."""

    def __init__(self, problem: Problem, stations: int, *, station_by_station: bool = True) -> None:
        super().__init__(problem, stations)
        # Who should come first is the hard part with a crew, and free branching is the better at it.
        self.station_by_station = station_by_station and not problem.crew
        for rule in self._rules():
            add_rule(self, rule)
        if self.station_by_station:
            self._branch_station_by_station()

    def _rules(self) -> list[Rule]:
        return list(dict.fromkeys([self.problem.workload, *self.problem.rules]))

    def _branch_station_by_station(self) -> None:
        times = self.problem.times
        longest_first = [
            chosen for members in self.members for _, chosen in sorted(members, key=lambda pair: -times[pair[0]])
        ]
        self.model.add_decision_strategy(longest_first, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)

    def find(self, solver: cp_model.CpSolver, limits: Limits, seed: int) -> tuple[Any, Balance | None]:
        """CP-SAT's status, and a balance that holds in exact numbers. Each cut removes the last answer for good."""
        while (status := run_solver(solver, self.model, limits, seed)) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            stations, staff = self._solution(solver), self._staff(solver)
            lines = {worker: in_times_of(self.problem, worker) for worker in set(staff)}
            late = [(each, worker) for each, worker in zip(stations, staff, strict=True) if each.is_late(lines[worker])]
            if not late:
                return status, self.balance(stations)
            for station, worker in late:
                self._cut_off(station.late_core(lines[worker]), worker)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {self.model.validate()[:200]}")
        return status, None

    def balance(self, stations: list[NumberedStation]) -> Balance:
        """A crew is matched afresh, which leaves the slowest station no slower than the solver's choice does."""
        return balance_of(self.problem, stations)

    def _solution(self, solver: cp_model.CpSolver) -> list[NumberedStation]:
        stations = [NumberedStation([], [], solver.value(workers)) for workers in self.workers]
        for task, options in enumerate(self.on_leg):
            if (leg := solver.value(self.legs[task])) in options:
                station = stations[self.station_of(leg)]
                (station.back if self.side_of(leg) else station.front).append(task)
        return stations

    def _staff(self, solver: cp_model.CpSolver) -> list[int | None]:
        """Each station's number in the crew, if it has one."""
        return [next((each for each, own in row.items() if solver.boolean_value(own)), None) for row in self.serves]

    def _cut_off(self, late: NumberedStation, worker: int | None) -> None:
        """A station that holds all these tasks, on these sides if sides matter, needs more workers, or another."""
        for station, workers in enumerate(self.workers):
            if self.problem.sides_matter:
                sides = zip(self.legs_of(station), (late.front, late.back), strict=True)
                held = [chosen for leg, tasks in sides for task, chosen in self.on(leg) if task in tasks]
            else:
                held = [chosen for task in late.tasks for chosen in self.placings(task, station)]
            holds_all = self.new_switch()
            self.model.add(sum(held) < len(late.tasks) + holds_all)
            if worker is None:
                self.model.add(workers > late.workers).only_enforce_if(holds_all)
            else:
                self.model.add_implication(holds_all, ~self.serves[station][worker])
