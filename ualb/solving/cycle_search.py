"""Types 2 and E for any method, by asking it about one cycle time after another."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

from ualb.bounds.counting import cycle_time_bound, over_packings, total_time
from ualb.bounds.incumbent import Incumbent
from ualb.core.method import Limits, Method, Outcome
from ualb.core.problem import Problem

CycleSearch = Callable[[Problem, int, Limits, int], Outcome]


def shortest_cycle(method: Method, problem: Problem, stations: int, limits: Limits, seed: int) -> Outcome:
    """Stride up from the bound until a balance is found, then bisect.

    A probe that finds nothing moves the search upward, but only one that proves more stations moves the bound.
    """
    best, total = Incumbent.for_cycle_time(problem, stations, limits), problem.roomiest
    # On a plain line, this is enough for any method that fills its stations.
    roomy = max(problem.times) + -(-total // stations) if problem.is_plain else total
    note = ""
    # Probes that ran out of time get a larger share of what is left in the next round.
    for parts in (3, 2, 1):
        untried, stride = max(1, best.lower), 1 + best.lower // 100
        cut_short = False
        while not best.settled() and untried <= (total if best.balance is None else best.upper - 1):
            if best.balance is None and limits.evaluations_left() != 0:
                is_last_chance = limits.expired() or limits.evaluations_left() == 1
                cycle_time = min(total, max(untried + stride - 1, roomy if is_last_chance else 0))
                stride *= 2
            elif limits.expired():
                break
            else:
                cycle_time = (untried + best.upper - 1) // 2
            probe = limits.share(parts)
            outcome = method(problem.at(cycle_time, goal=stations), probe, seed)
            note = outcome.note if outcome.balance is None else note
            if outcome.balance is not None and problem.at(cycle_time).count(outcome.balance) <= stations:
                best.offer(outcome.balance, "the method")
                continue
            if outcome.bound and outcome.bound.value > stations:
                best.prove(replace(outcome.bound, value=cycle_time + 1))
            untried, cut_short = cycle_time + 1, cut_short or probe.expired() or outcome.balance is None
        if best.done() or not cut_short:
            break
    return best.outcome("" if best.settled() else note)


def most_efficient(
    search: CycleSearch, problem: Problem, counts: range, limits: Limits, seed: int
) -> dict[int, Outcome]:
    """The shortest cycle time for each station count. Open counts that may win then share the time that is left."""
    if len(counts) == 1:
        return {counts[0]: search(problem, counts[0], limits, seed)}
    outcomes: dict[int, Outcome] = {}
    pending = list(counts)
    for _ in limits.rounds(2):
        cut_short = []
        for index, stations in enumerate(pending):
            share = limits.share(len(pending) - index)
            is_too_late = limits.expired() if limits.budget else limits.remaining() < limits.seconds / 4
            if stations in outcomes and is_too_late:
                continue
            if limits.expired() and outcomes:
                outcome = Outcome(None, cycle_time_bound(problem, stations, partial(over_packings, rule=total_time)))
            else:
                outcome = search(problem, stations, share, seed)
            outcomes[stations] = _best_of(problem, stations, outcomes.get(stations, outcome), outcome)
            cut_short += [stations] if share.expired() else []
        if not (pending := _still_in_the_race(problem, outcomes, cut_short) or cut_short):
            break
    return outcomes


def _still_in_the_race(problem: Problem, outcomes: dict[int, Outcome], counts: list[int]) -> list[int]:
    """The counts whose bound leaves room for a more efficient line than any found."""
    found = [count * problem.longest_load(each.balance, count) for count, each in outcomes.items() if each.balance]
    bounds = {count: each.bound.value if each.bound else 0 for count, each in outcomes.items()}
    return [count for count in counts if count * bounds[count] < min(found, default=inf)]


def _best_of(problem: Problem, stations: int, first: Outcome, second: Outcome) -> Outcome:
    found = [outcome for outcome in (first, second) if outcome.balance] or [second]
    better = min(found, key=lambda outcome: problem.longest_load(outcome.balance, stations) if outcome.balance else 0)
    return replace(better, bound=max(first.bound, second.bound, key=lambda bound: bound.merit if bound else ()))
