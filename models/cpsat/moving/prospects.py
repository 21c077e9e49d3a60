"""Which legs are worth a variable: those on short chains of ejections, from a draft's homeless tasks to spare time.

These are estimates. They decide how soon a balance or a proof is found, and never what is true.
"""

import numpy as np
from numpy.typing import NDArray

from ualb.core.move_limit import Homes
from ualb.core.problem import Problem
from ualb.core.rules import CapRule, KindsRule
from ualb.models.cpsat.moving.model import Draft

Moves = NDArray[np.float32]

_LINKS = 3  # Of a chain, from either end.
_TIE = 0.3  # The weight of what only breaks ties.
_FAR = 4  # The moves that are supposed where no chain is seen.
_STAND_IN = 0.6  # What it counts that a neighbour moves in place of a homeless task.


def prospects(
    problem: Problem, homes: Homes, draft: Draft, station_of: NDArray[np.int64], allowed: NDArray[np.bool_]
) -> tuple[Moves, Moves]:
    """By task and leg, the further moves that lead to its being put there, and those that follow from that."""
    times, at = np.array(problem.times), station_of[draft.legs]
    is_placed = np.ones(len(times), dtype=bool)
    is_placed[draft.homeless] = False
    spare = _spare_times(problem, draft)
    in_the_way = np.where(allowed, _relatives_in_the_way(problem, draft, station_of, is_placed), np.inf)
    entering = np.full((len(spare), len(times)), np.inf, dtype=np.float32)
    np.minimum.at(entering, station_of, in_the_way.T)
    entering = entering.T
    entering[is_placed, at[is_placed]] = np.inf

    # A task can take the place of `placed[i]` if it is among the first `longest[i] + 1` by time.
    by_time, placed = np.argsort(times), np.flatnonzero(is_placed)
    longest = np.searchsorted(times[by_time], times[placed] + spare[at[placed]], side="right") - 1
    clashes = _clashes(problem, draft)
    fitting = np.where(times[:, None] <= spare, 0, _FAR).astype(np.float32)
    before, after = _suspects(problem, homes, draft, at), np.maximum(fitting, clashes)
    for _ in range(_LINKS):
        arriving = np.minimum.accumulate((before[:, None] + entering)[by_time])
        before[placed] = np.minimum(before[placed], 1 + arriving[longest, at[placed]])
        ejecting = np.full_like(after, _FAR)
        np.minimum.at(ejecting, (longest, at[placed]), 1 + (entering + after).min(axis=1)[placed])
        ejecting[by_time] = np.minimum.accumulate(ejecting[::-1])[::-1].copy()
        after = np.maximum(np.minimum(fitting, ejecting), clashes)
    # Among equals, near stations and those with much to spare are the likelier.
    distances = np.log1p(np.abs(at[:, None] - np.arange(len(spare)))) / np.log1p(len(spare))
    fullness = 1 / (1 + spare / max(1, np.median(times) / 2))
    after += _TIE * (distances + fullness)
    if problem.crew:  # Where the worker is slow at a task, or cannot do it, more must give way.
        slower = worker_times(problem)[:, [worker or 0 for worker in draft.staff]] - times[:, None]
        after += np.minimum(1, slower / (1 + times[:, None] / 2))
    return before[:, None] + in_the_way, after[:, station_of]


def _spare_times(problem: Problem, draft: Draft) -> NDArray[np.int64]:
    """By station, with the best of sides and of a crew's workers, since those may change without a move."""
    workloads, spare = [problem.workload] * len(draft.stations), []
    if problem.crew:
        times = worker_times(problem)
        workloads = [problem.crew.workers[times[each.tasks].sum(axis=0).argmin()].workload for each in draft.stations]
    for station, workload in zip(draft.stations, workloads, strict=True):
        spare.append(max(0, station.workers * problem.cycle_time - workload.least_need((), (), station.tasks)))
    return np.array(spare)


def worker_times(problem: Problem) -> NDArray[np.int64]:
    """By task and worker, in the slowest model. What they cannot do takes too long."""
    assert problem.crew
    late = problem.cycle_time + 1
    return np.array([np.where(own.able, np.max(own.workload.models, axis=0), late) for own in problem.crew.workers]).T


def _clashes(problem: Problem, draft: Draft) -> Moves:
    """1 by task and station where a cap or the kinds leave it no room."""
    clashes = np.zeros((len(problem.tasks), len(draft.stations)), dtype=np.float32)
    for rule in problem.rules:
        if isinstance(rule, CapRule):
            sizes = np.array(rule.sizes)
            clashes[sizes[:, None] > [rule.most - sizes[each.tasks].sum() for each in draft.stations]] = 1
        elif isinstance(rule, KindsRule):
            kinds = np.array([-1 if kind is None else kind for kind in rule.kind_of])
            for index, station in enumerate(draft.stations):
                if len(own := {-1, *kinds[station.tasks]}) > rule.most:
                    clashes[~np.isin(kinds, list(own)), index] = 1
    return clashes


def _suspects(problem: Problem, homes: Homes, draft: Draft, at: NDArray[np.int64]) -> Moves:
    """Which task of an overloaded station or a broken arc is left homeless is often a matter of chance."""
    before = np.full(len(at), _FAR, dtype=np.float32)
    before[[task for task, own in enumerate(at) if homes.get(task) != own]] = 1
    for task in draft.homeless:
        mates = [other for other, home in homes.items() if home == homes[task]] if task in homes else []
        before[[*mates, *problem.predecessors[task], *problem.successors[task]]] = _STAND_IN
    before[draft.homeless] = 0
    return before


def _relatives_in_the_way(
    problem: Problem, draft: Draft, station_of: NDArray[np.int64], is_placed: NDArray[np.bool_]
) -> Moves:
    """By task and leg. A change of side is free, so all others are as early, or as late, as their stations allow."""
    graph, count, last = problem.precedence, len(is_placed), len(station_of) - 1
    mirrored = last - np.array(draft.legs) if problem.line == "u" else np.array(draft.legs)
    fronts, backs = np.minimum(draft.legs, mirrored), np.maximum(draft.legs, mirrored)
    total = np.zeros((count, last + 1), dtype=np.float32)
    for order, awaited, relatives, first, second, columns in (
        (graph.order, graph.predecessors, graph.ancestors, fronts, backs, total),
        (graph.order[::-1], graph.successors, graph.descendants, last - backs, last - fronts, total[:, ::-1]),
    ):
        soonest = [0] * count
        for task in order:
            ready = max(map(soonest.__getitem__, awaited[task]), default=0)
            soonest[task] = (first[task] if first[task] >= ready else second[task]) if is_placed[task] else ready
        legs = np.where(is_placed, soonest, 0)
        bits = np.frombuffer(b"".join(each.to_bytes(count // 8 + 1, "little") for each in relatives), dtype=np.uint8)
        related = np.unpackbits(bits.reshape(count, -1), axis=1, bitorder="little")[:, np.argsort(-legs)]
        later = (legs[:, None] > np.arange(last + 1)).sum(axis=0)
        columns += np.pad(related.cumsum(axis=1, dtype=np.int16), ((0, 0), (1, 0)))[:, later]
    return np.sqrt(total)  # One move may well free several of them.
