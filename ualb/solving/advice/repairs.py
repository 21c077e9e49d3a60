"""A few moves from today's line may give a better balance than a method has found, or the only one."""

from dataclasses import replace

from ualb.bounds.incumbent import Incumbent
from ualb.core import clock
from ualb.core.method import Limits
from ualb.core.move_limit import MoveLimit, numbered_homes
from ualb.core.problem import Problem
from ualb.core.question import ShortestCycle
from ualb.core.result import Result
from ualb.solving.advice.staffing import posts_of
from ualb.solving.job import Job
from ualb.solving.judging import Outcomes, Part
from ualb.solving.library_clash import blocked_here
from ualb.solving.registry import Choice

_COUNTS_TRIED = 2  # In type E: those nearest to today's.


def with_repairs(job: Job, problem: Problem, outcomes: Outcomes, result: Result, limits: Limits) -> Outcomes | None:
    """None if nothing better was found. What is proven here holds only for few moves, and is dropped."""
    if not (homes := numbered_homes(job.instance)) or problem.move_limit or blocked_here(Choice("cpsat")):
        return None
    with clock.stopped():
        from ualb.models.cpsat.moving.descent import descend
        from ualb.models.cpsat.moving.repair import FEW_MOVES

    def count(part: Part) -> int | None:
        return part.stations if isinstance(part, ShortestCycle) else None

    near = replace(problem, move_limit=MoveLimit(homes, FEW_MOVES))
    staff = posts.worker_at if (posts := posts_of(job.instance)) else None
    parts, better = sorted(outcomes, key=lambda part: abs((count(part) or 0) - max(homes.values()) - 1)), {}
    for part in parts[:_COUNTS_TRIED]:
        outcome, stations = outcomes[part], count(part)
        best = Incumbent.for_cycle_time(near, stations, limits) if stations else Incumbent.for_stations(near, limits)
        best.prove(outcome.bound or best.bound)
        if outcome.balance:
            best.offer(outcome.balance)
        descend(near, stations, best, limits, job.seed, is_patient=not result.balance, staff=staff)
        if best.balance is not outcome.balance:
            better[part] = replace(outcome, balance=best.balance, note="", finder="fewest-moves")
    return {**outcomes, **better} if better else None
