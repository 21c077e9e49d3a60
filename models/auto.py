"""`auto`: the best that ualb can do, behind `ualb solve` and behind the references of `ualb compare`.

It runs RPW, the bounds and the search, and asks CP-SAT where those find no balance of a restricted line. Where the
search alone proved the optimum, it then looks briefly for a single weighting, which is the simplest to recheck.
Under a limit on moves, CP-SAT repairs today's line.
"""

from dataclasses import replace
from functools import partial

from ualb.bounds.counting import over_packings
from ualb.bounds.incumbent import Incumbent
from ualb.bounds.precedence import precedence_bound
from ualb.core import clock
from ualb.core.bound import Bound
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.priorities import start_for_stations

_SECONDS_FOR_A_CERTIFICATE = 0.3


def solve(problem: Problem, limits: Limits, seed: int) -> Outcome:
    if problem.move_limit:
        return _within_moves(problem, None, Incumbent.for_stations(problem, limits), limits, seed)
    best = start_for_stations(problem, limits)
    # On a U-line this bound sees only the first stations, which the search does at once anyway.
    if problem.line == "straight" and not best.done():
        best.prove(precedence_bound(problem))
    if problem.crew or not best.done():
        with clock.stopped():  # Where RPW meets a bound, importing the search would take longer than all else.
            from ualb.models.search import driver
        driver.Search(problem, best, if_stuck=partial(_ask_cpsat, problem, None, seed)).run(limits, seed)
    if best.bound.certificate is None and not problem.crew and (bound := _certified(problem, best.lower, limits)):
        best.prove(bound)
    return best.outcome()


def shortest_cycle(problem: Problem, stations: int, limits: Limits, seed: int) -> Outcome:
    if problem.move_limit:
        return _within_moves(problem, stations, Incumbent.for_cycle_time(problem, stations, limits), limits, seed)
    with clock.stopped():
        from ualb.models.search import driver
    best = driver.start_for_cycle_time(problem, stations, limits)
    driver.Search(problem, best, stations, partial(_ask_cpsat, problem, stations, seed)).run(limits, seed)
    outcome = best.outcome()
    assert outcome.bound
    cycle_time = outcome.bound.value
    if outcome.bound.certificate or problem.crew:
        return outcome
    if bound := _certified(problem.at(cycle_time - 1), stations + 1, limits):
        return replace(outcome, bound=replace(bound, value=cycle_time))
    return outcome


def _within_moves(problem: Problem, stations: int | None, best: Incumbent, limits: Limits, seed: int) -> Outcome:
    """Where the repair of today's line does not settle it soon, the free line's bound or balance may."""
    with clock.stopped():
        from ualb.models.cpsat.moving.descent import descend
        from ualb.models.cpsat.moving.neighbourhoods import improved
    assert problem.move_limit
    descend(problem, stations, best, limits.share(3), seed, is_patient=False)
    if not best.done():
        free, brief = replace(problem, move_limit=None), limits.share(5)
        outcome = shortest_cycle(free, stations, brief, seed) if stations else solve(free, brief, seed)
        best.prove(outcome.bound or best.bound)
        if balance := outcome.balance:
            room = problem.at(problem.longest_load(balance, stations)) if stations else problem
            finder, count = outcome.finder, stations or problem.count(balance)
            if not room.allows(balance):
                finder, balance = (
                    "cpsat",
                    improved(room, count, problem.move_limit.homes, balance, limits.share(5), seed),
                )
            if room.allows(balance):
                best.offer(balance, finder)
    descend(problem, stations, best, limits, seed)
    return best.outcome()


def _ask_cpsat(problem: Problem, stations: int | None, seed: int, limits: Limits) -> Outcome:
    """Is there any balance? Clause learning finds the few tasks that clash, which a beam meets again on every level."""
    try:
        with clock.stopped():
            from ualb.models.cpsat.existence import any_balance
    except ImportError:  # A user's code has loaded highspy, which OR-Tools cannot share a process with.
        return Outcome(None)
    if stations is None:
        return any_balance(problem, problem.goal or problem.most_stations, limits, seed).outcome()
    answer = any_balance(problem.at(problem.roomiest), stations, limits, seed)
    is_refuted = answer.lower > stations
    return Outcome(answer.balance, replace(answer.bound, value=problem.roomiest + 1) if is_refuted else None)


def _certified(problem: Problem, stations: int, limits: Limits) -> Bound | None:
    """A bound with a certificate that asks for `stations` or more, if one is quickly found."""
    with clock.stopped():
        from ualb.bounds.dual_feasible import dual_feasible, martello_toth
        from ualb.bounds.packing_lp import PackingLP
    brief = limits.within(_SECONDS_FOR_A_CERTIFICATE)
    for packing_bound in (
        martello_toth,
        dual_feasible,
        lambda sizes, capacity: PackingLP(sizes, capacity).bound(brief),
    ):
        if not brief.expired() and (bound := over_packings(problem, packing_bound)).value >= stations:
            return bound
    return None
