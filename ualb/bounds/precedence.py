"""Bounds that see precedence: how many stations must come before a task, and after it."""

from collections.abc import Iterable, Sequence

from ualb.bounds.counting import halves, thirds, total_time
from ualb.bounds.packings import packings
from ualb.core.bound import Bound, Refutation, Weighting
from ualb.core.graph import Adjacency
from ualb.core.precedence import inclusive_sums
from ualb.core.problem import Problem


def earliest_fronts(problem: Problem) -> list[int]:
    """For each task, the first station, counted from 1, whose front can hold it."""
    precedence = problem.precedence
    return _depths(problem, precedence.heads, precedence.ancestors, precedence.predecessors, precedence.order)


def earliest_backs(problem: Problem) -> list[int]:
    """The first station whose back can hold each task. On a straight line, this counts from the line's end."""
    precedence = problem.precedence
    return _depths(problem, precedence.tails, precedence.descendants, precedence.successors, precedence.order[::-1])


def precedence_bound(problem: Problem) -> Bound:
    """Tasks that cannot lie in the first k stations must fit in the others."""
    fronts, backs = earliest_fronts(problem), earliest_backs(problem)
    if problem.line == "u":
        value = _deep_tasks_need(problem, list(map(min, fronts, backs)))
    else:
        through = max(front + back - 1 for front, back in zip(fronts, backs, strict=True))
        value = max(through, _deep_tasks_need(problem, fronts), _deep_tasks_need(problem, backs))
    return Bound(value, "precedence", refutation=Refutation("windows", tuple(depth_weightings(problem))))


def depth_weightings(problem: Problem) -> list[Weighting]:
    """All that the depths rest on, which a refutation lists. Per station, not per worker; the first is by time."""
    bounds = [
        rule(each.sizes, each.capacity)
        for each in packings(problem, merged=False)
        for rule in (total_time, halves, thirds)
    ]
    return [bound.certificate for bound in bounds if bound.certificate and bound.certificate.capacity]


def _depths(
    problem: Problem, work: Sequence[int], relatives: Sequence[int], blockers: Adjacency, order: Iterable[int]
) -> list[int]:
    """The stations that each task needs together with all its relatives on one side."""
    times, cycle_time = problem.times, problem.most_workers * problem.cycle_time
    depths = [max(1, -(-total // cycle_time)) for total in work]
    for weighting in depth_weightings(problem)[1:]:
        totals = inclusive_sums(relatives, weighting.weights)
        depths = [max(depth, -(-total // weighting.capacity)) for depth, total in zip(depths, totals, strict=True)]
    # (station, time used in it) at which each task ends at the earliest, along its worst chain.
    ends = [(0, 0)] * len(times)
    for task in order:
        station, used = max((ends[blocker] for blocker in blockers[task]), default=(1, 0))
        end = (station, used + times[task]) if used + times[task] <= cycle_time else (station + 1, times[task])
        ends[task] = max(end, (depths[task], times[task]))
    return [station for station, _ in ends]


def _deep_tasks_need(problem: Problem, depths: Sequence[int]) -> int:
    deepest_first = sorted(range(len(depths)), key=depths.__getitem__, reverse=True)
    best = 1
    for weighting in depth_weightings(problem):
        total = 0
        for task in deepest_first:
            total += weighting.weights[task]
            best = max(best, depths[task] - 1 + max(1, -(-total // weighting.capacity)))
    return best
