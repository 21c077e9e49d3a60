"""Solve a rounded program, check its answer exactly, cut off what does not fit, and repeat."""

import numpy as np

from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.method import Limits
from ualb.core.numbered_station import NumberedStation, balance_of
from ualb.core.problem import Problem
from ualb.core.rules import leg_ends
from ualb.heuristics.decoding import decoder_for
from ualb.models.mip.cuts import cut_off, cut_off_line
from ualb.models.mip.process import Effort
from ualb.models.mip.program import IntegerProgram
from ualb.models.mip.solvers import run_solver


def solve_and_cut(
    program: IntegerProgram, best: Incumbent, solver: str, limits: Limits, nodes: int | None = None
) -> None:
    """Each round's program is a relaxation, so each round's bound holds. Each cut removes the last answer for good."""
    problem, floor = program.problem, program.problem.floor
    while True:
        program.start_from(best.balance)
        has_solution, bound = run_solver(program.model, solver, limits, Effort(nodes, program.branching_ranks))
        # With a goal, that many stations are open from the start, so only a bound above it says anything.
        if bound > (problem.goal or 0):
            # A balance that the program lacks has more stations than it.
            best.prove(Bound(min(bound, program.stations + 1), "mip"))
        if not has_solution or (stations := program.assignment()) is None:
            return
        parts = zip(map(program.part_with, range(len(stations))), stations, strict=True)
        misfits = [(part, station) for part, station in parts if station.tasks and not part.problem.holds(*station)]
        balance = _repaired(problem, stations) if misfits else balance_of(problem, stations)
        if balance and problem.allows(balance):
            best.offer(balance, "mip")
        is_too_long = floor and max(leg_ends(floor.lengths, (each[:2] for each in stations))) > floor.most
        if not (misfits or is_too_long) or best.done() or limits.expired():
            return
        for part, station in misfits:
            cut_off(part, station)
        if floor and is_too_long:
            cut_off_line(program, floor, stations)


def _repaired(problem: Problem, stations: list[NumberedStation]) -> Balance | None:
    """Fill stations anew in the solver's order, so that an answer that just misses is not wasted if time runs out."""
    keys, room = np.empty(len(problem.times)), problem.most_workers * problem.cycle_time
    for index, station in enumerate(stations):
        keys[station.tasks] = [index - problem.times[task] / (2 * room) for task in station.tasks]
    decoder = decoder_for(problem)
    decoder.decode(np.tile(keys, 2))
    return decoder.balance()
