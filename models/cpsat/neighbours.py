"""Several balances of one line in one model, with the fewest moves between neighbours. Stations count from 0."""

import random
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python import cp_model

from ualb.core.balance import Balance, Station
from ualb.core.method import Limits
from ualb.core.numbered_station import NumberedStation
from ualb.core.problem import Problem
from ualb.models.cpsat.asking import lean_solver
from ualb.models.cpsat.model import SECONDS_PER_VARIABLE, StationModel
from ualb.models.cpsat.running import run_solver
from ualb.models.crews import in_times_of
from ualb.models.size import is_too_large

_SHARE_FOR_BUILDING = 0.25
_WORK_PER_NEIGHBOURHOOD = 0.02  # In CP-SAT's deterministic seconds.
_FIRST_NEIGHBOURHOOD = 20  # In tasks of one balance.
_MOST_FAILURES = 40  # For each pair of neighbours.


class Member(NamedTuple):
    """Another `balance` may count up to `most`, and have no more tasks away from their `homes` than this one."""

    problem: Problem
    most: int
    balance: Balance
    homes: Mapping[int, int]

    def places(self) -> dict[int, tuple[int, int]]:
        """Each task's station and side."""
        stations = enumerate(self.problem.numbered(self.balance))
        return {task: (index, side) for index, sides in stations for side, tasks in enumerate(sides) for task in tasks}


class _Part(StationModel):
    """With `opened` stations, the tasks of all others keep their place."""

    def __init__(self, whole: cp_model.CpModel, member: Member, opened: Collection[int] | None) -> None:
        self._whole, places = whole, member.places()
        self._held = {} if opened is None else {task: own for task, own in places.items() if own[0] not in opened}
        super().__init__(member.problem, member.most, station_by_station=False)
        at_home = [own for task, home in member.homes.items() for own in self.within(task, home)]
        if member.homes:
            whole.add(sum(at_home) >= sum(places[task][0] == home for task, home in member.homes.items()))

    def _legs_within_reach(self) -> list[range]:
        """A free task lies between its held predecessors and successors."""
        self.model = self._whole  # This is the last call before the first variable is made.
        reach, graph = list(map(list, super()._legs_within_reach())), self.problem.precedence
        first, last = [own[0] for own in reach], [own[-1] for own in reach]
        for task, (station, side) in self._held.items():
            first[task] = last[task] = self.legs_of(station)[side]
        for task in graph.order if self._held else ():
            first[task] = max([first[task], *(first[before] for before in graph.predecessors[task])])
        for task in reversed(graph.order) if self._held else ():
            last[task] = min([last[task], *(last[after] for after in graph.successors[task])])
        return [range(low, high + 1) for low, high in zip(first, last, strict=True)]

    def within(self, task: int, station: int) -> list[cp_model.IntVar]:
        return self.placings(task, station) if station < self.stations else []

    def answer(self, solver: cp_model.CpSolver) -> Balance | None:
        """None if a station is late in exact numbers. That answer is then cut off."""
        stations, is_late = self._solution(solver), False
        for station, worker in zip(stations, self._staff(solver), strict=True):
            if station.is_late(line := in_times_of(self.problem, worker)):
                self._cut_off(station.late_core(line), worker)
                is_late = True
        return None if is_late else self._with_gaps(stations)

    def _with_gaps(self, stations: list[NumberedStation]) -> Balance:
        """Empty stations stay, so that the others keep their numbers."""
        used = [index for index, station in enumerate(stations) if station.tasks]
        filled = dict(zip(used, (each for each in self.balance(stations) if each.tasks), strict=True))
        return self.problem.staffed(tuple(Station(*filled.get(index, ())) for index in range(used[-1] + 1)))


class Neighbours:
    """Between two neighbours, the tasks of their link count."""

    def __init__(self, members: Sequence[Member], links: Sequence[Collection[int]], seed: int) -> None:
        self._members, self._links, self._draw = list(members), links, random.Random(seed)
        self._places = [member.places() for member in members]

    @property
    def balances(self) -> list[Balance]:
        return [member.balance for member in self._members]

    def solve(self, limits: Limits) -> bool:
        """Seek fewer moves in all, and say whether they are then proven the fewest."""
        problem, stations = self._members[0].problem, sum(member.most for member in self._members)
        if is_too_large(problem, stations, SECONDS_PER_VARIABLE / _SHARE_FOR_BUILDING, limits):
            return False
        return self._rearrange(range(len(self._members)), None, limits)

    def improve(self, limits: Limits) -> bool:
        """Open the same few stations in two neighbours: more while that is settled quickly, and else fewer."""
        size, failures = float(_FIRST_NEIGHBOURHOOD), 0
        while (moved := self._moved()) and failures < _MOST_FAILURES * len(self._links) and not limits.expired():
            link, task = self._draw.choice(moved)
            opened = self._neighbourhood(link, task, size)
            is_settled = self._rearrange(range(link, link + 2), opened, limits)
            size = min(len(self._places[0]), max(8, size * (1.1 if is_settled else 0.85)))
            failures = 0 if len(self._moved()) < len(moved) else failures + 1
        return not moved

    def _moved(self) -> list[tuple[int, int]]:
        """Each move's link and task."""
        pairs = enumerate(zip(pairwise(self._places), self._links, strict=True))
        return [(link, task) for link, ((old, new), tasks) in pairs for task in tasks if old[task][0] != new[task][0]]

    def _neighbourhood(self, link: int, task: int, size: float) -> set[int]:
        """The task's two stations, and further ones that exchange tasks with those or lie near them."""
        old, new = self._places[link : link + 2]
        pairs = [(old[own][0], new[own][0]) for own in old]
        opened, every = {old[task][0], new[task][0]}, {station for pair in pairs for station in pair}
        while opened < every and sum(not opened.isdisjoint(pair) for pair in pairs) < size:
            partners = [one for pair in pairs if not opened.isdisjoint(pair) for one in pair if one not in opened]
            nearest = min(every - opened, key=lambda other: abs(other - new[task][0]) + 3 * self._draw.random())
            opened.add(self._draw.choice(partners) if partners and self._draw.random() < 0.6 else nearest)
        return opened

    def _rearrange(self, window: range, opened: Collection[int] | None, limits: Limits) -> bool:
        """The balances outside the window stay. A neighbourhood takes as many moves too, so as to drift."""
        model = cp_model.CpModel()
        parts = {index: _Part(model, self._members[index], opened) for index in window}
        links, moves = range(max(0, window[0] - 1), min(len(self._links), window[-1] + 1)), []
        for link in links:
            for task in self._links[link]:
                moves.append(model.new_bool_var(""))
                for one, other in ((link, link + 1), (link + 1, link)):
                    if other not in parts:
                        model.add_bool_or(moves[-1], *parts[one].within(task, self._places[other][task][0]))
                    elif one in parts:
                        for leg, here in parts[one].on_leg[task].items():
                            model.add_bool_or(moves[-1], ~here, *parts[other].within(task, parts[one].station_of(leg)))
        model.add(sum(moves) <= sum(link in links for link, _ in self._moved()) - (opened is None))
        model.minimize(sum(moves))
        solver = lean_solver()
        solver.parameters.optimize_with_core = True
        if opened is not None:
            solver.parameters.max_deterministic_time = _WORK_PER_NEIGHBOURHOOD
        seed = self._draw.randrange(2**31)
        while (status := run_solver(solver, model, limits, seed)) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            answers = {index: balance for index, part in parts.items() if (balance := part.answer(solver))}
            if len(answers) == len(parts):
                for index, balance in answers.items():
                    self._members[index] = self._members[index]._replace(balance=balance)
                    self._places[index] = self._members[index].places()
                break
        return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
