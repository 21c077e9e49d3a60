"""The paper's integer program (after Bowman, equations 1 to 5) in PuLP, with a front and a back variable per station.

Without the back variables it is the printed model, which is the one for a straight line.
"""

from collections import Counter

from ualb.core.balance import Balance
from ualb.core.problem import Problem
from ualb.models.mip.capacity import Row, on_grid
from ualb.models.mip.library import pulp


class IntegerProgram:
    """`on_leg[task][leg]` says where a task is done. Legs are the fronts of stations 1..m, then their backs, m..1.

    Unless `rounded` is off, it is a relaxation in small numbers, and a station of its solution may be overloaded.
    """

    def __init__(self, problem: Problem, stations: int, fewest_stations: int, *, rounded: bool = True) -> None:
        self.problem, self.stations, self.rounded = problem, stations, rounded
        self._rows_named: Counter[str] = Counter()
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
        self.limit_stations("load", Row(self.problem.times, self.problem.cycle_time))

    def limit_stations(self, name: str, row: Row) -> None:
        """Add the row for every station, safely rounded. A closed station has no capacity."""
        weights, capacity = on_grid(row) if self.rounded else row
        loads = [[(is_open, -capacity)] for is_open in self.is_open]
        for weight, options in zip(weights, self.on_leg, strict=True):
            for leg, chosen in enumerate(options if weight else ()):
                loads[self._station(leg)].append((chosen, weight))
        for terms in loads:
            self._rows_named[name] += 1
            self.model += pulp.LpAffineExpression(terms) <= 0, f"{name}_{self._rows_named[name]}"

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

    def assignment(self) -> list[list[int]] | None:
        """The tasks of each station in the solver's solution, unless it keeps precedence only within tolerances."""
        legs = [max(range(len(options)), key=lambda leg: options[leg].varValue or 0) for options in self.on_leg]
        if any(legs[before] > legs[after] for before, after in self.problem.precedence.direct_arcs):
            return None
        # A task of no weight can sit in a closed station. Moving it to the last open one keeps precedence.
        last = max(1, sum((is_open.varValue or 0) > 0.5 for is_open in self.is_open)) - 1
        stations: list[list[int]] = [[] for _ in range(last + 1)]
        for task, leg in enumerate(legs):
            stations[min(self._station(leg), last)].append(task)
        return [tasks for tasks in stations if tasks]

    def _binary(self, name: str) -> pulp.LpVariable:
        return self.model.add_variable(name, cat=pulp.LpBinary)

    def _station(self, leg: int) -> int:
        return min(leg, 2 * self.stations - 1 - leg)
