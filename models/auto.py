"""`auto`: the best that ualb can do, behind `ualb solve` and behind the references of `ualb compare`.

It runs RPW, the bounds and the search, and asks CP-SAT where those find no balance of a restricted line. Where the
search alone proved the optimum, it then looks briefly for a single weighting, which is the simplest to recheck.
"""

from dataclasses import replace
from functools import partial

from ualb.bounds.counting import over_packings
from ualb.bounds.precedence import precedence_bound
from ualb.core import clock
from ualb.core.bound import Bound
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.priorities import start_for_stations

_SECONDS_FOR_A_CERTIFICATE = 0.3


def solve(problem: Problem, limits: Limits, seed: int) -> Outcome:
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
