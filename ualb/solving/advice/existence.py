"""Whether a line has any balance at all."""

from ualb.bounds.counting import simple_bound
from ualb.checking.loads import most_allowed
from ualb.core import clock
from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.heuristics.priorities import start_for_stations
from ualb.solving.library_clash import blocked_here
from ualb.solving.registry import Choice


def has_balance(instance: Instance, limits: Limits) -> bool | None:
    """None if that stays open. In types 2 and E any cycle time will do."""
    try:
        problem = Problem.of(instance)
    except InputError:  # A part of a line may count its cycle time in finer steps, and so have too many digits.
        return None
    assert not problem.move_limit
    if problem.is_plain:
        return True
    most = min(most_allowed(instance) or problem.most_stations, problem.most_stations)
    if simple_bound(problem).value > most:
        return False
    if limits.expired():
        return None
    problem = problem.at(problem.cycle_time, goal=most)
    best = start_for_stations(problem, limits)
    if problem.crew or problem.floor:  # CP-SAT is slow to see that workers are too few, or to fill a floor.
        with clock.stopped():
            from ualb.models.search.driver import Search
        Search(problem, best).run(limits.share(2), 0)
    if not (best.settled() or blocked_here(Choice("cpsat"))):
        from ualb.models.cpsat.existence import any_balance

        best = any_balance(problem, most, limits, 0)
    return best.lower <= most if best.settled() else None
