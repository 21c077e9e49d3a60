"""Counting bounds that single rules give."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ualb.bounds.packings import Packing
from ualb.core.bound import Bound, Refutation, Weighting, weighted_bound
from ualb.core.problem import Problem
from ualb.core.rules import (
    BACK_SIDE,
    FRONT_SIDE,
    ApartRule,
    FixedRule,
    FloorRule,
    KindsRule,
    SideRule,
    StockRule,
    TogetherRule,
)

_CLIQUES_TRIED = 40


def lone_misfit(problem: Problem) -> tuple[int, ...]:
    """A task, or a group of them, that no station can hold even alone; empty if there is none."""
    together, workers = problem.rule(TogetherRule), problem.most_workers
    for task in range(len(problem.tasks)):
        if not (problem.holds([task], (), workers) or (problem.line == "u" and problem.holds((), [task], workers))):
            return (task,)
    return next(
        (group for group in (together.groups if together else ()) if not problem.fits(group, workers=workers)), ()
    )


def rule_bounds(problem: Problem, packings: Sequence[Packing]) -> Iterator[Bound]:
    for rule in problem.rules:
        if isinstance(rule, KindsRule):
            yield kinds_bound(rule, packings)
        elif isinstance(rule, ApartRule):
            yield apart_bound(rule)
        elif isinstance(rule, FixedRule):
            yield Bound(1 + max(stations.first for stations in rule.stations_of if stations), "fixed-stations")
        elif isinstance(rule, FloorRule):
            yield Bound(problem.most_stations + 1 if shortest_floor(problem) > rule.most else 1, "floor")
        elif isinstance(rule, StockRule):
            yield Bound(problem.most_stations + 1 if runs_out(rule, problem) else 1, "stock")


def shortest_floor(problem: Problem) -> int:
    """The longer leg has half of the lengths at least, and no less than any task, or all that are fixed to one side."""
    lengths, sides = problem.lengths, problem.rule(SideRule)
    if problem.line == "straight":
        return sum(lengths)
    pairs = list(zip(lengths, sides.side_of, strict=True)) if sides else []
    prescribed = [sum(length for length, own in pairs if own == side) for side in (FRONT_SIDE, BACK_SIDE)]
    return max(-(-sum(lengths) // 2), *lengths, *prescribed)


def runs_out(rule: StockRule, problem: Problem) -> bool:
    """A machine serves one worker, and so for at most one cycle time. Any one model's tasks on it must fit in that."""
    for kind, owned in enumerate(rule.owned):
        tasks = [task for task, own in enumerate(rule.kind_of) if own == kind]
        if not owned or any(
            sum(row[task] for task in tasks) > owned * problem.cycle_time for row in problem.workload.models
        ):
            return True
    return False


def kinds_bound(rule: KindsRule, packings: Sequence[Packing]) -> Bound:
    """Each kind is with as many workers as its tasks need, and no worker is with more than `most` kinds."""
    needed = dict.fromkeys(set(rule.kind_of) - {None}, 1)
    for packing in packings:
        totals: Counter[int | None] = Counter()
        for kind, size in zip(rule.kind_of, packing.sizes, strict=True):
            totals[kind] += size
        needed = {kind: max(workers, -(-totals[kind] // packing.per_worker)) for kind, workers in needed.items()}
    weightings = tuple(Weighting(each.sizes, each.per_worker) for each in packings)
    return Bound(-(-sum(needed.values()) // rule.most), "kinds", refutation=Refutation("kinds", weightings))


def apart_bound(rule: ApartRule) -> Bound:
    """Tasks that must all be kept apart from each other need a station each."""
    by_rivals = sorted(range(len(rule.rivals)), key=lambda task: -len(rule.rivals[task]))
    best: set[int] = set()
    for first in by_rivals[:_CLIQUES_TRIED]:
        clique, candidates = {first}, set(rule.rivals[first])
        while candidates:
            clique.add(task := max(sorted(candidates), key=lambda task: len(rule.rivals[task])))
            candidates.intersection_update(rule.rivals[task])
        best = max(best, clique, key=len)
    return weighted_bound("apart", [int(task in best) for task in range(len(rule.rivals))], 1)
