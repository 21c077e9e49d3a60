"""Several balances of one line in one model, with the fewest moves between neighbours."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.models.cpsat.asking import lean_solver
from ualb.models.cpsat.model import SECONDS_PER_VARIABLE
from ualb.models.cpsat.rearranging import Homes, _Rearrangement
from ualb.models.cpsat.running import run_solver
from ualb.models.crews import in_times_of
from ualb.models.size import is_too_large

_SHARE_FOR_BUILDING = 0.25


class Member(NamedTuple):
    """A balance that counts no more than `count`, and has at most `most_moves` tasks away from their `homes`."""

    problem: Problem
    count: int
    homes: Homes
    most_moves: int


class _Part(_Rearrangement):
    def __init__(self, whole: cp_model.CpModel, member: Member) -> None:
        self._whole = whole
        super().__init__(member.problem, member.count, member.homes)
        whole.add(self.moves <= member.most_moves)

    def _legs_within_reach(self) -> list[range]:
        self.model = self._whole  # This is the last call before the first variable is made.
        return super()._legs_within_reach()

    def answer(self, solver: cp_model.CpSolver) -> Balance | None:
        """None if a station is late in exact numbers. That answer is then cut off."""
        stations = self._solution(solver)
        lines = [
            (each, worker, in_times_of(self.problem, worker))
            for each, worker in zip(stations, self._staff(solver), strict=True)
        ]
        late = [(each.late_core(line), worker) for each, worker, line in lines if each.is_late(line)]
        for core, worker in late:
            self._cut_off(core, worker)
        return None if late else self.balance(stations)


def fewest_between(
    members: Sequence[Member], links: Sequence[Collection[int]], to_beat: int, limits: Limits, seed: int
) -> tuple[list[Balance] | None, bool]:
    """Balances with fewer moves in all than `to_beat`, and whether none has fewer than the better of the two.

    Between two neighbours, the tasks of their link count.
    """
    stations = sum(member.count for member in members)
    if is_too_large(members[0].problem, stations, SECONDS_PER_VARIABLE / _SHARE_FOR_BUILDING, limits):
        return None, False
    model = cp_model.CpModel()
    parts, moves = [_Part(model, member) for member in members], []
    for first, second, tasks in zip(parts, parts[1:], links, strict=False):
        for task in tasks:
            moves.append(model.new_bool_var(""))
            for station in range(max(first.stations, second.stations)):
                for one, other in ((first, second), (second, first)):
                    there = other.placings(task, station) if station < other.stations else []
                    for here in one.placings(task, station) if station < one.stations else ():
                        model.add_bool_or(moves[-1], ~here, *there)
    model.add(sum(moves) < to_beat)
    model.minimize(sum(moves))
    solver = lean_solver()
    solver.parameters.optimize_with_core = True
    while (status := run_solver(solver, model, limits, seed)) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        answers = [part.answer(solver) for part in parts]
        if all(answers):
            return list(filter(None, answers)), status == cp_model.OPTIMAL
    return None, status == cp_model.INFEASIBLE
