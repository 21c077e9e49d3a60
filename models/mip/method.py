"""The `mip` method: solve the rounded program, check its answer exactly, cut off what does not fit, and repeat."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.errors import InputError
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.formats.files import write_file
from ualb.heuristics.decoding.plain import arrays_for, decode
from ualb.heuristics.rules import start_from_rpw
from ualb.models.mip.capacity import StationLimit
from ualb.models.mip.program import IntegerProgram
from ualb.models.mip.solvers import BUNDLED_CBC, require_solver, run_solver
from ualb.models.scratch import scratch_folder
from ualb.models.size import refusal

_SECONDS_PER_VARIABLE = 4e-5


def check_settings(solver: str) -> None:
    require_solver(solver)


def solve(problem: Problem, limits: Limits, seed: int, *, solver: str = BUNDLED_CBC) -> Outcome:
    """RPW gives the number of stations to model, and the solver's starting point."""
    best = start_from_rpw(problem, limits)
    if problem.goal and best.settled():
        return best.outcome()
    if refused := refusal(problem, best.upper, _SECONDS_PER_VARIABLE, best.bound, limits):
        return refused
    start = best.balance
    solve_and_cut(IntegerProgram(problem, best.upper, problem.goal or best.lower), best, solver, limits)
    return best.outcome(
        "the solver did not improve on its RPW start" if best.balance is start and not best.settled() else ""
    )


def station_limit(problem: Problem) -> StationLimit:
    return StationLimit([problem.times], lambda totals: totals[0] <= problem.cycle_time)


def solve_and_cut(program: IntegerProgram, best: Incumbent, solver: str, limits: Limits) -> None:
    """Each round's program is a relaxation, so each round's bound holds. Each cut removes the last answer for good."""
    problem, limit = program.problem, station_limit(program.problem)
    while True:
        assert best.balance
        program.start_from(best.balance)
        has_solution, bound = run_solver(program.model, solver, limits)
        # With a goal, that many stations are open from the start, so only a bound above it says anything.
        if bound > (problem.goal or 0):
            best.prove(Bound(bound, "mip"))
        if not has_solution or (stations := program.assignment()) is None:
            return
        misfits = [tasks for tasks in stations if not limit.fits(tasks)]
        best.offer(_repaired(problem, stations) if misfits else problem.balance(stations), "mip")
        if not misfits or best.done():
            return
        for tasks in misfits:
            program.limit_stations("cut", limit.cut(tasks))


def _repaired(problem: Problem, stations: Sequence[Sequence[int]]) -> Balance:
    """Fill stations anew in the solver's order, so that an answer that just misses is not wasted if time runs out."""
    keys = np.empty(len(problem.times))
    for index, tasks in enumerate(stations):
        keys[list(tasks)] = [index - problem.times[task] / (2 * problem.cycle_time) for task in tasks]
    line = arrays_for(problem)
    decode(line, np.tile(keys, 2), problem.cycle_time)
    return problem.balance_from(line.station_of.tolist())


def write_model(problem: Problem, path: Path) -> None:
    """Save the program, with its exact times, as .lp or .mps. Tasks are numbered from 1 in the input's order."""
    best = start_from_rpw(problem, Limits())
    if refusal(problem, best.upper, 0, best.bound, Limits()):
        raise InputError(f"{path}: the model for {len(problem.times):,} tasks is too large to write")
    model = IntegerProgram(problem, best.upper, best.lower, rounded=False).model
    with scratch_folder() as folder:
        draft = folder / "model"
        (model.writeLP if path.suffix.lower() == ".lp" else model.writeMPS)(str(draft))
        write_file(path, draft.read_bytes())
