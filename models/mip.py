"""The paper's integer program (after Bowman, equations 1 to 5) in PuLP, with a front and a back variable per station.

Without the back variables it is the printed model, which is the one for a straight line.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import pulp

from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.errors import InputError
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.formats.files import write_file
from ualb.heuristics.rules import start_from_rpw
from ualb.models.pulp_solvers import BUNDLED_CBC, require_solver, run_solver
from ualb.models.size import refusal

_SECONDS_PER_VARIABLE = 4e-5
# Beyond this, one tick of time comes too close to a floating-point solver's tolerances, and its bounds mean nothing.
_LONGEST_TRUSTED_CYCLE = 10**5


class IntegerProgram:
    """`on_leg[task][leg]` says where a task is done. Legs are the fronts of stations 1..m, then their backs, m..1."""

    def __init__(self, problem: Problem, stations: int, fewest_stations: int) -> None:
        self.problem, self.stations = problem, stations
        self.model = pulp.LpProblem("line_balancing", pulp.LpMinimize)
        legs = [f"front_{{}}_{station}" for station in range(1, stations + 1)]
        if problem.line == "u":
            legs += [f"back_{{}}_{station}" for station in range(stations, 0, -1)]
        self.on_leg = [[self._binary(leg.format(task)) for leg in legs] for task in range(1, len(problem.times) + 1)]
        self.is_open = [self._binary(f"open_{station}") for station in range(1, stations + 1)]
        self.minimise_open_stations()
        self.assign_each_task_once()
        self.respect_precedence()
        self.limit_loads()
        self.open_stations_in_order(fewest_stations)

    def minimise_open_stations(self) -> None:
        self.model.setObjective(pulp.lpSum(self.is_open))

    def assign_each_task_once(self) -> None:
        for task, options in enumerate(self.on_leg, 1):
            self.model += pulp.LpAffineExpression((chosen, 1) for chosen in options) == 1, f"assign_{task}"

    def respect_precedence(self) -> None:
        """No task lies earlier along the line than a predecessor."""
        for before, after in self.problem.precedence.direct_arcs:
            terms = [(chosen, leg) for leg, chosen in enumerate(self.on_leg[after], 1)]
            terms += [(chosen, -leg) for leg, chosen in enumerate(self.on_leg[before], 1)]
            self.model += pulp.LpAffineExpression(terms) >= 0, f"precede_{before + 1}_{after + 1}"

    def limit_loads(self) -> None:
        """An open station holds up to the cycle time on its front and back together; a closed one no time at all."""
        loads = [[(is_open, -self.problem.cycle_time)] for is_open in self.is_open]
        for time, options in zip(self.problem.times, self.on_leg, strict=True):
            for leg, chosen in enumerate(options):
                loads[self._station(leg)].append((chosen, time))
        for station, terms in enumerate(loads, 1):
            self.model += pulp.LpAffineExpression(terms) <= 0, f"load_{station}"

    def open_stations_in_order(self, fewest_stations: int) -> None:
        """The first stations, as many as the simple bounds ask for, are always open."""
        for station in range(1, self.stations):
            self.model += self.is_open[station] <= self.is_open[station - 1], f"order_{station + 1}"
        self.model += self.is_open[fewest_stations - 1] >= 1, "fewest_stations"

    def start_from(self, balance: Balance) -> None:
        for variable in self.model.variables():
            variable.varValue = 0
        options_of = dict(zip(self.problem.tasks, self.on_leg, strict=True))
        for index, station in enumerate(balance):
            self.is_open[index].varValue = 1
            for leg, tasks in ((index, station.front), (-1 - index, station.back)):
                for task in tasks:
                    options_of[task][leg].varValue = 1

    def balance(self) -> Balance | None:
        """The solver's balance, unless it is one only within the solver's tolerances."""
        legs = [max(range(len(options)), key=lambda leg: options[leg].varValue or 0) for options in self.on_leg]
        if any(legs[before] > legs[after] for before, after in self.problem.precedence.direct_arcs):
            return None
        station_of = [self._station(leg) for leg in legs]
        # A task that takes no time can sit in a closed station; the last open one will do as well.
        last = max((station for station, time in zip(station_of, self.problem.times, strict=True) if time), default=0)
        balance = self.problem.balance_from(min(station, last) for station in station_of)
        return balance if self.problem.longest_load(balance) <= self.problem.cycle_time else None

    def _binary(self, name: str) -> pulp.LpVariable:
        return self.model.add_variable(name, cat=pulp.LpBinary)

    def _station(self, leg: int) -> int:
        return min(leg, 2 * self.stations - 1 - leg)


def check_settings(solver: str) -> None:
    require_solver(solver)


def solve(problem: Problem, limits: Limits, seed: int, *, solver: str = BUNDLED_CBC) -> Outcome:
    """RPW gives the number of stations to model, and the solver's starting point."""
    best = start_from_rpw(problem, limits)
    if problem.goal and best.settled():
        return best.outcome()
    if refused := refusal(problem, best.upper, _SECONDS_PER_VARIABLE, best.bound, limits):
        return refused
    assert best.balance
    start = best.balance
    program = IntegerProgram(problem, best.upper, problem.goal or best.lower)
    program.start_from(start)
    has_solution, bound = run_solver(program.model, solver, limits)
    if has_solution and (balance := program.balance()):
        best.offer(balance, "mip")
    # With a goal, that many stations are open from the start, so only a bound above it says anything.
    if problem.cycle_time <= _LONGEST_TRUSTED_CYCLE and bound > (problem.goal or 0):
        best.prove(Bound(bound, "mip"))
    return best.outcome(
        "the solver did not improve on its RPW start" if best.balance is start and not best.settled() else ""
    )


def write_model(problem: Problem, path: Path) -> None:
    """Save the program as .lp or .mps. Tasks are numbered from 1 in the input's order."""
    best = start_from_rpw(problem, Limits())
    if refusal(problem, best.upper, 0, best.bound, Limits()):
        raise InputError(f"{path}: the model for {len(problem.times):,} tasks is too large to write")
    model = IntegerProgram(problem, best.upper, best.lower).model
    with TemporaryDirectory() as folder:
        draft = Path(folder) / "model"
        (model.writeLP if path.suffix.lower() == ".lp" else model.writeMPS)(str(draft))
        write_file(path, draft.read_bytes())
