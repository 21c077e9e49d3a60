"""The `cpsat` method: which numbers of stations to ask about, and for how long."""

from ualb.bounds.incumbent import Incumbent
from ualb.bounds.precedence import precedence_bound
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.priorities import start_from_rpw
from ualb.models.cpsat import textbook
from ualb.models.cpsat.asking import ask
from ualb.models.cpsat.diver import diver_for
from ualb.models.cpsat.model import SECONDS_PER_VARIABLE, StationModel
from ualb.models.cpsat.moving.descent import descend
from ualb.models.diving import dive_and_pack
from ualb.models.size import is_too_large, refusal
from ualb.models.start import prove_dual_feasible_bounds, try_other_priorities

_SHARE_FOR_THE_BOUND = 0.7
_SHARE_FOR_A_FIRST_BALANCE = 0.4


def solve(problem: Problem, limits: Limits, seed: int, *, plain: bool = False) -> Outcome:
    if problem.move_limit:
        descend(problem, None, best := Incumbent.for_stations(problem, limits), limits, seed)
        return best.outcome()
    best = start_from_rpw(problem, limits)
    if plain:
        return best.outcome(textbook.minimise(problem, best, limits, seed))
    prove_dual_feasible_bounds(problem, best)
    try_other_priorities(problem, best)
    if not best.settled():
        stations = best.upper - 1 if best.balance else problem.goal or best.lower
        if refused := refusal(problem, stations, SECONDS_PER_VARIABLE, limits):
            return best.outcome(refused)
        best.prove(precedence_bound(problem))
    dive_and_pack(problem, best, diver_for(seed), limits)
    improve(problem, best, limits, seed)
    return best.outcome()


def improve(problem: Problem, best: Incumbent, limits: Limits, seed: int) -> None:
    """Work on an incumbent for stations until it is settled, `limits` expire, or the next model is too large."""

    def is_worth_asking(stations: int) -> bool:
        return not (best.settled() or is_too_large(problem, stations, SECONDS_PER_VARIABLE, limits))

    def is_answered(stations: int, share: float) -> bool:
        return ask(StationModel(problem, stations), best, limits.within(share * limits.remaining()), seed)

    # A first balance comes soonest with room to spare, and only the ceiling can show that there is none.
    spare = 1 + best.lower // 8
    while not (best.balance or problem.goal) and is_worth_asking(stations := min(best.lower + spare, best.ceiling)):
        is_answered(stations, 1 if stations == best.ceiling else _SHARE_FOR_A_FIRST_BALANCE)
        spare *= 3
    upward = True
    while is_worth_asking(stations := problem.goal or (best.lower if upward else best.upper - 1)):
        # A hard question at the bound must leave some time for improving the balance from above.
        share = _SHARE_FOR_THE_BOUND if stations < best.upper - 1 and not problem.goal else 1
        if not is_answered(stations, share):
            if share == 1:
                break
            upward = False
