"""What the general solvers need of a crew."""

from dataclasses import replace

from ualb.core.problem import Problem
from ualb.core.rules import CrewRule, Worker, Workload


def in_times_of(problem: Problem, worker: int | None) -> Problem:
    """The line as if this worker of its crew had every station, and could do every task."""
    if worker is None or not problem.crew:
        return problem
    others = (rule for rule in problem.rules if not isinstance(rule, CrewRule | Workload))
    return replace(problem, rules=(problem.crew.workers[worker].workload, *others))


def can_do_in_time(worker: Worker, task: int, cycle_time: int) -> bool:
    """No other task, and no side, makes it any shorter."""
    return worker.able[task] and worker.workload.need([task]) <= cycle_time


def within_reach(worker: Worker, cycle_time: int) -> list[bool]:
    return [can_do_in_time(worker, task, cycle_time) for task in range(len(worker.able))]


def staffable(crew: CrewRule) -> int:
    """Stations beyond so many have no worker, and stay empty. An empty one before them can have whoever is left."""
    return sum(worker.copies for worker in crew.workers)
