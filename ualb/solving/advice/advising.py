"""What follows a run of `solve`: the fewest moves, the shortest floor, or why there is no balance."""

from dataclasses import replace

from ualb.core.bound import Bound
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.core.question import FewestStations
from ualb.core.restrictions import Lengths
from ualb.core.result import Result
from ualb.solving.advice.conflict import find_conflict
from ualb.solving.advice.conflict_words import described
from ualb.solving.advice.moves import homes_of, with_fewest_moves
from ualb.solving.advice.relaxing import with_any_moves
from ualb.solving.advice.remedies import remedy
from ualb.solving.advice.repairs import with_repairs
from ualb.solving.advice.shortest import with_shortest_floor
from ualb.solving.advice.too_few_moves import conflict_of_moves
from ualb.solving.job import Job
from ualb.solving.judging import Outcomes, judge

_LEAST_SHARE = 0.25
_LEAST_SECONDS = 1.0


def advised(job: Job, problem: Problem, outcomes: Outcomes, method_limits: Limits) -> Result:
    """Each search gets time that the method left, but no less than a share of the limit."""
    instance, seconds = job.instance, method_limits.elapsed()
    shortens = job.smooth and instance.restriction(Lengths)
    refine = with_fewest_moves if homes_of(instance) else with_shortest_floor if shortens else None
    plainly = replace(job, smooth=job.smooth and not refine)
    result = judge(plainly, problem, outcomes, seconds)

    def limits_after(spent: float, share: float = 1) -> Limits:
        time = max(share * (job.time_limit - spent), _LEAST_SHARE * job.time_limit, _LEAST_SECONDS)
        return Limits(time, job.threads, job.memory_mb, stop=method_limits.stop)

    repairing = limits_after(seconds, 0.5)
    # Whoever names another method wants to see what that one reaches.
    may_improve = job.method.name == "auto" and result.status in ("feasible", "unknown")
    if may_improve and (better := with_repairs(job, problem, outcomes, result, repairing)):
        repaired = judge(plainly, problem, better, seconds)
        if repaired.objective != result.objective:
            outcomes, result = better, repaired
    limits = limits_after(seconds + repairing.elapsed())
    if result.balance:
        return refine(job, problem, outcomes, result, limits) if refine else result
    is_certain = result.status == "infeasible"
    blamed = conflict_of_moves(job, problem, limits.share(2)) if is_certain and problem.move_limit else None
    if blamed and blamed["remedy"]:
        return replace(result, conflict=blamed)
    searching, free = limits.within(0.8 * limits.remaining()), with_any_moves(instance)
    if not (conflict := find_conflict(free, searching, is_certain=is_certain and not blamed)):
        return replace(result, conflict=blamed)
    if not is_certain:
        ceiling = problem.most_stations if isinstance(instance.question, FewestStations) else problem.roomiest
        result = judge(job, problem, dict.fromkeys(outcomes, Outcome(None, Bound(ceiling + 1, "conflict"))), seconds)
    if (way_out := remedy(free, conflict, limits)) and problem.move_limit:
        way_out += " That may take more moves than --max-moves allows."
    return replace(result, conflict=described(free, conflict) | {"remedy": way_out})
