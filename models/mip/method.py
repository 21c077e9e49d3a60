"""The `mip` method: solve the rounded program, check its answer exactly, cut off what does not fit, and repeat."""

from pathlib import Path

import numpy as np

from ualb.bounds.counting import over_packings
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.errors import InputError
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.formats.files import write_file
from ualb.heuristics.decoding import decoder_for
from ualb.heuristics.rules import start_from_rpw
from ualb.models.crews import Crew, balance_of
from ualb.models.mip.cuts import cut_off
from ualb.models.mip.program import IntegerProgram
from ualb.models.mip.solvers import BUNDLED_CBC, numbers_in, require_solver, run_solver
from ualb.models.scratch import scratch_folder
from ualb.models.size import refusal

_SECONDS_PER_VARIABLE = 4e-5
_DIGITS_WRITTEN = 12


def check_settings(solver: str) -> None:
    require_solver(solver)


def solve(problem: Problem, limits: Limits, seed: int, *, solver: str = BUNDLED_CBC) -> Outcome:
    """RPW gives the number of stations to model, and the solver's start. Without it, the model grows until one fits."""
    best = start_from_rpw(problem, limits)
    for rule in () if problem.is_plain else (martello_toth, dual_feasible):
        best.prove(over_packings(problem, rule))
    if best.settled() and (problem.goal or not best.balance):
        return best.outcome()
    start, stations = best.balance, 0
    while best.lower > stations:
        is_first = not stations
        stations = best.upper if best.balance else problem.goal or min(best.ceiling, 2 * best.lower)
        if refused := refusal(problem, stations, _SECONDS_PER_VARIABLE, best.bound, limits):
            return refused if is_first else best.outcome(refused.note)
        solve_and_cut(IntegerProgram(problem, stations, problem.goal or best.lower), best, solver, limits)
        if best.done():
            break
    is_unimproved = start and best.balance is start and not best.settled()
    return best.outcome("the solver did not improve on its RPW start" if is_unimproved else "")


def solve_and_cut(program: IntegerProgram, best: Incumbent, solver: str, limits: Limits) -> None:
    """Each round's program is a relaxation, so each round's bound holds. Each cut removes the last answer for good."""
    problem = program.problem
    while True:
        program.start_from(best.balance)
        has_solution, bound = run_solver(program.model, solver, limits)
        # With a goal, that many stations are open from the start, so only a bound above it says anything.
        if bound > (problem.goal or 0):
            # A balance that the program lacks has more stations than it.
            best.prove(Bound(min(bound, program.stations + 1), "mip"))
        if not has_solution or (crews := program.assignment()) is None:
            return
        misfits = [crew for crew in crews if not problem.holds(*crew)]
        balance = _repaired(problem, crews) if misfits else balance_of(problem, crews)
        if balance and problem.allows(balance):
            best.offer(balance, "mip")
        if not misfits or best.done():
            return
        for crew in misfits:
            cut_off(program, crew)


def _repaired(problem: Problem, crews: list[Crew]) -> Balance | None:
    """Fill stations anew in the solver's order, so that an answer that just misses is not wasted if time runs out."""
    keys, room = np.empty(len(problem.times)), problem.most_workers * problem.cycle_time
    for index, crew in enumerate(crews):
        keys[crew.tasks] = [index - problem.times[task] / (2 * room) for task in crew.tasks]
    decoder = decoder_for(problem)
    decoder.decode(np.tile(keys, 2))
    return decoder.balance()


def write_model(problem: Problem, path: Path) -> None:
    """Save the program, with its exact times, as .lp or .mps. Tasks are numbered from 1 in the input's order."""
    best = start_from_rpw(problem, Limits())
    if best.lower > best.ceiling:
        raise InputError(f"{path}: the line has no balance, so there is no model to write; `ualb solve` says why")
    stations = min(best.upper, best.ceiling)
    if refusal(problem, stations, 0, best.bound, Limits()):
        raise InputError(f"{path}: the model for {len(problem.times):,} tasks is too large to write")
    try:
        model = IntegerProgram(problem, stations, best.lower, rounded=False).model
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not problem.is_plain and max(numbers_in(model)) >= 10**_DIGITS_WRITTEN:
        culprit = "variable times" if problem.workload.variances else "times and caps"
        raise InputError(f"{path}: the {culprit} need more than the file's {_DIGITS_WRITTEN} digits; round them")
    with scratch_folder() as folder:
        draft = folder / "model"
        (model.writeLP if path.suffix.lower() == ".lp" else model.writeMPS)(str(draft))
        write_file(path, draft.read_bytes())
