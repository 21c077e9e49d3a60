"""The `cpsat` method: which numbers of stations to ask about, and for how long."""

from dataclasses import replace

from ortools.sat.python import cp_model

from ualb.bounds.counting import over_packings
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.incumbent import Incumbent
from ualb.bounds.precedence import precedence_bound
from ualb.core.bound import Bound
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.rules import start_from_rpw
from ualb.models.cpsat.model import SECONDS_PER_VARIABLE, Design, StationModel
from ualb.models.size import refusal

_SHARE_FOR_THE_BOUND = 0.7
_SHARE_FOR_A_FIRST_BALANCE = 0.4


def solve(problem: Problem, limits: Limits, seed: int, design: Design = Design()) -> Outcome:
    best = start_from_rpw(problem, limits)
    for rule in (martello_toth, dual_feasible):
        if not best.settled():
            best.prove(over_packings(problem, rule))
    if not best.settled():
        stations = best.upper - 1 if best.balance else problem.goal or best.lower
        if refused := refusal(problem, stations, SECONDS_PER_VARIABLE, best.bound, limits):
            return refused
        best.prove(precedence_bound(problem))
    improve(problem, best, limits, seed, design)
    return best.outcome()


def improve(problem: Problem, best: Incumbent, limits: Limits, seed: int, design: Design = Design()) -> None:
    """Work on an incumbent for stations until it is settled, `limits` expire, or the next model is too large."""

    def is_worth_asking(stations: int) -> bool:
        time_left = replace(limits, seconds=limits.remaining())
        return not (
            best.settled()
            or limits.expired()
            or refusal(problem, stations, SECONDS_PER_VARIABLE, best.bound, time_left)
        )

    def is_answered(stations: int, share: float) -> bool:
        return ask(StationModel(problem, stations, design), best, limits.within(share * limits.remaining()), seed)

    # A first balance comes soonest with room to spare, and only the ceiling can show that there is none.
    spare = 1 + best.lower // 8
    while not (best.balance or problem.goal) and is_worth_asking(stations := min(best.lower + spare, best.ceiling)):
        is_answered(stations, 1 if stations == best.ceiling else _SHARE_FOR_A_FIRST_BALANCE)
        spare *= 3
    upward = design.upward
    while is_worth_asking(stations := problem.goal or (best.lower if upward else best.upper - 1)):
        # A hard question at the bound must leave some time for improving the balance from above.
        share = _SHARE_FOR_THE_BOUND if stations < best.upper - 1 and not problem.goal else 1
        if not is_answered(stations, share):
            if share == 1:
                break
            upward = False


def ask(question: StationModel, best: Incumbent, limits: Limits, seed: int) -> bool:
    """Record the answer, and return whether there was one."""
    if question.design.hint and best.balance:
        question.hint(best.balance)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    # Presolve, probing and the LP relaxation cost more here than they gain.
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = parameters.symmetry_level = parameters.linearization_level = 0
    if question.design.station_by_station:
        parameters.search_branching = cp_model.FIXED_SEARCH
        if limits.threads > 1:
            parameters.subsolvers.extend(["fixed", "quick_restart_no_lp", "no_lp", "default_lp"])
            parameters.num_full_subsolvers = min(4, limits.threads)
    status, balance = question.find(solver, limits, seed)
    if status == cp_model.INFEASIBLE:
        best.prove(Bound(question.stations + 1, "cpsat"))
    elif balance:
        best.offer(balance, "cpsat")
    return bool(status != cp_model.UNKNOWN)
