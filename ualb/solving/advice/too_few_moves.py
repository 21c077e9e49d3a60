"""Why no balance is within a limit on moves, and how many would do."""

from dataclasses import replace
from typing import Any

from ualb.checking.loads import most_allowed
from ualb.core.exact import shown
from ualb.core.method import Limits
from ualb.core.phrases import counted
from ualb.core.problem import Problem
from ualb.core.restrictions import MaxMoves, MaxWorkers
from ualb.solving.advice.moves import moves_in
from ualb.solving.job import Job
from ualb.solving.today import today_of

_MOST_FAULTS_TOLD = 5


def conflict_of_moves(job: Job, problem: Problem, limits: Limits) -> dict[str, Any]:
    """As a result holds a conflict, for a line that is proven to have no balance. Its tasks are the remedy's moves."""
    from ualb.models.cpsat.moving.descent import most_of_use
    from ualb.models.cpsat.moving.repair import FEW_MOVES, Repair

    instance, limit, today = job.instance, problem.move_limit, today_of(job.instance)
    restriction, allowed = instance.restriction(MaxMoves), most_allowed(instance)
    assert limit and today and restriction
    for most in (limit.most + FEW_MOVES, len(limit.homes)):
        count = most_of_use(replace(problem, move_limit=replace(limit, most=most)))
        repair = Repair(problem, min(count, allowed or count), limit.homes, most + 1, job.seed)
        repair.lower = max(repair.lower, limit.most + 1)
        repair.run(limits)
        if repair.best or not repair.is_settled:
            break
    facts = [restriction.phrase(""), *(f"today, {fault}" for fault in today.violations[:_MOST_FAULTS_TOLD])]
    if (more := len(today.violations) - _MOST_FAULTS_TOLD) > 0:
        facts.append(f"today's line has {counted(more, 'more violation')}")
    if today.unplaced:
        facts.append(f"today's line lacks {counted(len(today.unplaced), 'task')}")
    if instance.cycle_time:
        facts.append(f"the cycle time is {shown(instance.cycle_time)}")
    else:
        noun = "worker" if instance.restriction(MaxWorkers) else "station"
        facts.append(f"the line may have only {counted(allowed or 0, noun)}")
    doubt = "Fewer will not do." if repair.is_settled else "Fewer may do."
    return {
        "tasks": [move["task"] for move in moves_in(instance, repair.best or ())],
        "restrictions": [restriction.label],
        "facts": facts,
        "minimal": bool(repair.best),
        "reason": f"today's line cannot be made to work with {counted(limit.most, 'move')}",
        "remedy": f"With --max-moves {repair.to_beat} there is a balance. {doubt}" if repair.best else "",
    }
