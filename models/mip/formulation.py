"""The variables of the integer program, and the rows that every rule builds on."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from typing import Any, TypeAlias

from ualb.bounds.precedence import depths_of
from ualb.core.problem import Problem
from ualb.models.crews import in_times_of, within_reach
from ualb.models.mip.capacity import Row, on_grid
from ualb.models.mip.library import pulp

Variable: TypeAlias = Any  # PuLP has no types.
Terms = list[tuple[Variable, int]]


class MipFormulation:
    """`on_leg[task][leg]` says where a task is done. Legs are the fronts of stations 1..m, then their backs, m..1.

    With `earliest_stations`, a task has no variable for a leg that precedence puts out of its reach.
    `staff[station][k]` says that the station has more than k workers. Unless `rounded` is off, rows are relaxations in
    small numbers, and a station of the solution may be overloaded.
    """

    def __init__(self, problem: Problem, stations: int, *, rounded: bool, earliest_stations: bool) -> None:
        self.problem, self.stations, self.rounded = problem, stations, rounded
        self._named: Counter[str] = Counter()
        self.model = pulp.LpProblem("line_balancing", pulp.LpMinimize)
        legs = [f"front_{{}}_{station}" for station in range(1, stations + 1)]
        if problem.line == "u":
            legs += [f"back_{{}}_{station}" for station in range(stations, 0, -1)]
        reach = self._legs_within_reach() if earliest_stations else [range(len(legs))] * len(problem.times)
        self.on_leg = [{leg: self._binary(legs[leg].format(task)) for leg in own} for task, own in enumerate(reach, 1)]
        self.is_open = [self._binary(f"open_{station}") for station in range(1, stations + 1)]
        self.staff = [
            [is_open, *(self._binary(f"worker_{station}_{k}") for k in range(2, problem.most_workers + 1))]
            for station, is_open in enumerate(self.is_open, 1)
        ]
        # The other variables, each with the value that follows for it in a warm start from those before it.
        self.helpers: list[tuple[Variable, Callable[[], float]]] = []
        self._crossings: dict[int, Variable] = {}
        self.by_worker = [self._done_by(worker) for worker in range(len(problem.crew.workers))] if problem.crew else []

    def station_of(self, leg: int) -> int:
        return min(leg, 2 * self.stations - 1 - leg)

    def legs_of(self, station: int) -> list[int]:
        """The front's, and on a U-line the back's."""
        return [station, 2 * self.stations - 1 - station] if self.problem.line == "u" else [station]

    def on(self, task: int, legs: Iterable[int], weight: int = 1) -> Terms:
        return [(self.on_leg[task][leg], weight) for leg in legs if leg in self.on_leg[task]]

    def placed(self, task: int, station: int, weight: int = 1) -> Terms:
        return self.on(task, self.legs_of(station), weight)

    def total(self, weights: Sequence[int], legs: Sequence[int]) -> Terms:
        weighted = zip(weights, self.on_leg, strict=True)
        return [(options[leg], weight) for weight, options in weighted if weight for leg in legs if leg in options]

    def room(self, station: int, per_worker: int) -> Terms:
        """With the sign that it has on the left of a row."""
        return [(worker, -per_worker) for worker in self.staff[station]]

    def safe(self, row: Row, workers: int = 1) -> Row:
        return on_grid(row, workers) if self.rounded else row

    def at_most(self, name: str, terms: Terms, most: int = 0) -> None:
        self.model += pulp.LpAffineExpression(terms) <= most, self._numbered(name)

    def cancel_out(self, name: str, terms: Terms) -> None:
        self.model += pulp.LpAffineExpression(terms) == 0, self._numbered(name)

    def keep_closed_stations_empty(self) -> None:
        """The loads see to this for all tasks but those of no weight."""
        times = self.problem.workload.models[0]
        weights = self.safe(Row(times, self.problem.cycle_time), self.problem.most_workers).weights
        for task in (task for task, weight in enumerate(weights) if not weight and self.on_leg[task]):
            for station, is_open in enumerate(self.is_open):
                self.at_most("closed", [*self.placed(task, station), (is_open, -1)])

    def limit_stations(self, name: str, row: Row) -> None:
        """Add the row for every station, safely rounded. A closed station has no capacity."""
        weights, capacity = self.safe(row)
        for station, is_open in enumerate(self.is_open):
            self.at_most(name, [(is_open, -capacity), *self.total(weights, self.legs_of(station))])

    def new_helper(self, name: str, start: Callable[[], float], *, binary: bool = True) -> Variable:
        name = self._numbered(name)
        variable = self._binary(name) if binary else self.model.add_variable(name, lowBound=0)
        self.helpers.append((variable, start))
        return variable

    def largest_of(self, name: str, sums: Sequence[Terms], *, less: int = 0, binary: bool = True) -> Variable:
        """A variable from 0 up that is no smaller than any of the sums, with `less` taken off each."""
        variable = self.new_helper(name, lambda: max([less, *map(value_of, sums)]) - less, binary=binary)
        for terms in sums:
            self.at_most(f"sets_{name}", [*terms, (variable, -1)], less)
        return variable

    def crosses(self, station: int) -> Variable:
        """Set if the station has tasks on both sides."""
        if station not in self._crossings:
            sides = [
                self.largest_of("used", [[(legs[leg], 1)] for legs in self.on_leg if leg in legs])
                for leg in self.legs_of(station)
            ]
            self._crossings[station] = self.largest_of("crosses", [[(side, 1) for side in sides]], less=1)
        return self._crossings[station]

    def _done_by(self, worker: int) -> "MipFormulation":
        """What one named worker does, as a line of its own in the same model. It is open where they serve.

        So their loads get the same small rows and the same cuts as any other, and need no large constant.
        """
        assert self.problem.crew
        own, reach = copy(self), within_reach(self.problem.crew.workers[worker], self.problem.cycle_time)
        own.problem, own.by_worker, own._crossings = in_times_of(self.problem, worker), [], {}
        own.is_open = [self._binary(f"{each.name}_by_{worker + 1}") for each in self.is_open]
        own.staff = [[serves] for serves in own.is_open]
        own.on_leg = [
            {leg: self._binary(f"{chosen.name}_by_{worker + 1}") for leg, chosen in options.items() if is_able}
            for options, is_able in zip(self.on_leg, reach, strict=True)
        ]
        return own

    def _legs_within_reach(self) -> list[range]:
        """From the earliest front to the earliest back. A task with none keeps one leg, which only admits more.

        Unless sides matter, a task without predecessors can move to its station's front and any other without
        successors to its back, since neither move passes a relative. So they get that side alone.
        """
        problem, stations, reach = self.problem, self.stations, []
        legs = stations * len(self.legs_of(0))
        fronts, backs, _ = depths_of(problem)
        for task, (front, back) in enumerate(zip(fronts, backs, strict=True)):
            first, end = min(front - 1, stations, legs - 1), legs - min(back - 1, stations)
            if problem.line == "u" and not problem.sides_matter:
                if not problem.predecessors[task]:
                    end = stations
                elif not problem.successors[task]:
                    first = stations
            reach.append(range(first, max(first + 1, end)))
        return reach

    def _numbered(self, name: str) -> str:
        self._named[name] += 1
        return f"{name}_{self._named[name]}"

    def _binary(self, name: str) -> Variable:
        return self.model.add_variable(name, cat=pulp.LpBinary)


def value_of(terms: Terms) -> int:
    return sum(round(variable.varValue or 0) * weight for variable, weight in terms)
