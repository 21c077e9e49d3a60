"""The variables that say where each task is done and who works there, with precedence among them."""

from collections.abc import Hashable, Iterable, Sequence

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ualb.bounds.precedence import depths_of
from ualb.core.problem import Problem
from ualb.core.rules import BACK_SIDE, FRONT_SIDE

Amount = LinearExpr | int


def last_leg_of(problem: Problem, stations: int) -> int:
    return 2 * stations - (1 if problem.sides_matter else 2)


def legs_within_reach(problem: Problem, stations: int) -> list[range]:
    """A task's head limits only its earliest front, and its tail only its earliest back."""
    fronts, backs, _ = depths_of(problem)
    depths, turn, last_leg = list(zip(fronts, backs, strict=True)), stations - 1, last_leg_of(problem, stations)
    if problem.line == "straight":
        return [range(front - 1, stations - back + 1) for front, back in depths]
    # The last station stays within every task's reach, which keeps its legs a range.
    return [range(min(front - 1, turn), last_leg - min(back - 1, turn) + 1) for front, back in depths]


class CpFormulation:
    """A line that counts exactly `stations`: that many stations, or that many workers where stations may be shared.

    A line that needs fewer is padded with empty stations at its end. A leg is one side of a station, numbered in the
    order of passing. The last station's back follows its front directly, so unless sides matter the two are one leg.
    """

    looks_ahead = True  # Whether what the first stations walk, and waste of the floor, is weighed against the rest.
    places_all = True  # Whether every task is in some station, so that totals over the line are known.

    def __init__(self, problem: Problem, stations: int) -> None:
        self.problem, self.stations = problem, stations
        self.last_leg = last_leg_of(problem, stations)
        self.model = cp_model.CpModel()
        self.on_leg = [{leg: self.new_switch() for leg in legs} for legs in self._legs_within_reach()]
        self.members: list[list[tuple[int, IntVar]]] = [[] for _ in range(stations)]
        for task, options in enumerate(self.on_leg):
            for leg, chosen in options.items():
                self.members[self.station_of(leg)].append((task, chosen))
        self.workers: Sequence[Amount] = [1] * stations
        self.is_open: Sequence[Amount] = [1] * stations
        # By station and named worker.
        self.serves = [{worker: self.new_switch() for worker in own} for own in self._workers_within_reach()]
        self.walks: dict[Hashable, list[Amount]] = {}
        self._crossings: dict[int, IntVar] = {}
        self._assign_each_task_once()
        self._respect_precedence()
        self._staff_stations()

    def new_switch(self) -> IntVar:
        return self.model.new_bool_var("")

    def station_of(self, leg: int) -> int:
        return min(leg, self.last_leg - leg)

    def side_of(self, leg: int) -> int:
        return FRONT_SIDE if leg < self.stations else BACK_SIDE

    def legs_of(self, station: int) -> tuple[int, int]:
        return station, self.last_leg - station

    def placings(self, task: int, station: int) -> list[IntVar]:
        """The task is in the station if one of these is set."""
        return [self.on_leg[task][leg] for leg in dict.fromkeys(self.legs_of(station)) if leg in self.on_leg[task]]

    def on(self, leg: int) -> list[tuple[int, IntVar]]:
        return [(task, own) for task, own in self.members[self.station_of(leg)] if self.on_leg[task].get(leg) is own]

    def any_of(self, switches: list[IntVar]) -> IntVar:
        some = self.new_switch()
        self.model.add_bool_and([~each for each in switches]).only_enforce_if(~some)
        self.model.add_bool_or(~some, *switches)
        return some

    def crosses(self, station: int) -> IntVar:
        """Set if the station has tasks on both sides."""
        if station not in self._crossings:
            self._crossings[station] = self.new_switch()
            front, back = (self.any_of([chosen for _, chosen in self.on(leg)]) for leg in self.legs_of(station))
            self.model.add_bool_or(~front, ~back, self._crossings[station])
        return self._crossings[station]

    @staticmethod
    def total(sizes: Sequence[int], members: Sequence[tuple[int, IntVar]]) -> LinearExpr:
        return LinearExpr.weighted_sum([chosen for _, chosen in members], [sizes[task] for task, _ in members])

    def pack(self, sizes: Sequence[int], capacity: int, *, per_worker: bool) -> Sequence[Amount]:
        """Limit each station's total of `sizes`, and return what each has to spare.

        What is spared adds up to the line's slack, so what one station wastes tightens all the others.
        """
        units = self.workers if per_worker else self.is_open
        most = capacity * (self.problem.most_workers if per_worker else 1)
        sizes = [min(size, most + 1) for size in sizes]
        if not self.places_all:
            idle = [capacity * unit - self.total(sizes, own) for own, unit in zip(self.members, units, strict=True)]
            for each in idle:
                self.model.add(each >= 0)
            return idle
        slack = self.stations * capacity - sum(sizes)
        spares = []
        for members, unit in zip(self.members, units, strict=True):
            spares.append(self.model.new_int_var(0, max(0, min(slack, most)), ""))
            self.model.add(self.total(sizes, members) + spares[-1] == capacity * unit)
        self.model.add(sum(spares) == (slack if per_worker else capacity * sum(units) - sum(sizes)))
        return spares

    def _legs_within_reach(self) -> Iterable[Iterable[int]]:
        return legs_within_reach(self.problem, self.stations)

    def _workers_within_reach(self) -> Iterable[Iterable[int]]:
        return [range(len(self.problem.crew.workers) if self.problem.crew else 0)] * self.stations

    def _assign_each_task_once(self) -> None:
        for options in self.on_leg:
            self.model.add_exactly_one(options.values())

    def _respect_precedence(self) -> None:
        """Each task's leg is also one integer, which no predecessor's may exceed."""
        self.legs = list(map(self._leg_of, range(len(self.on_leg))))
        for before, after in self.problem.precedence.direct_arcs:
            self.model.add(self.legs[before] <= self.legs[after])

    def _leg_of(self, task: int) -> IntVar:
        options = self.on_leg[task]
        leg = self.model.new_int_var(min(options, default=0), max(options, default=0), "")
        self.model.add_map_domain(leg, options.values(), min(options, default=0))
        return leg

    def _staff_stations(self) -> None:
        if self.problem.most_workers > 1:
            self._let_stations_close()
            self.model.add(sum(self.workers) == self.stations)

    def _let_stations_close(self) -> None:
        """A station may then have no worker. Those are closed, and come last."""
        self.workers = [self.model.new_int_var(0, self.problem.most_workers, "") for _ in self.members]
        self.is_open = opened = [self.new_switch() for _ in self.members]
        for station, (workers, is_open) in enumerate(zip(self.workers, opened, strict=True)):
            self.model.add(workers >= 1).only_enforce_if(is_open)
            self.model.add(workers == 0).only_enforce_if(~is_open)
            later = [*(chosen for _, chosen in self.members[station]), *opened[station + 1 : station + 2]]
            self.model.add_bool_and([~each for each in later]).only_enforce_if(~is_open)
