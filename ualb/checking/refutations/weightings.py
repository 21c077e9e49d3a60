"""Weigh each weighting of a refutation: no station of a balance may be heavier than it allows."""

from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from ualb.checking.refutations.claim import FRONT, Claim
from ualb.checking.watch import Watch
from ualb.checking.weighing.heaviest import Scales


def weightings_fault(claim: Claim, is_per_worker: bool, watch: Watch) -> str | None:
    most, may_meet = claim.instance.most_workers, cache(partial(_may_meet, claim, watch))
    sizes = [(workers, workers) for workers in range(1, most + 1)] if is_per_worker else [(most, 1)]
    for column, capacity in enumerate(claim.capacities.tolist()):
        watch.report("weightings", column, len(claim.capacities))
        if claim.is_plain and claim.heaviest[-1, column] <= capacity:
            continue
        weights = {unit: int(claim.weights[tasks, column].sum()) for unit, tasks in claim.units.items()}
        is_heavier = any(
            Scales(
                claim.instance, workers * claim.cycle_time, weights, shares * capacity, watch.budget()
            ).some_station_is_heavier()
            for workers, shares in sizes
        )
        if is_heavier and claim.is_plain and claim.instance.line == "straight":
            is_heavier = _is_heavier_without_conflict(claim, claim.weights[:, column], capacity, may_meet(), watch)
        if is_heavier:
            return f"some tasks that fit in one station weigh more than weighting {column + 1} allows"
    return None


def _may_meet(claim: Claim, watch: Watch) -> NDArray[np.bool_]:
    """On a straight line, a station that holds two tasks also holds all that precedence puts between them."""
    times, packed = claim.times, list(map(claim.packed, claim.followers[FRONT]))
    precedes = np.unpackbits(packed, axis=1, count=len(times), bitorder="little").view(np.bool_)
    fits = np.empty_like(precedes)
    for task, after in enumerate(precedes):
        watch.report("conflicts", task, len(times))
        between = np.einsum("i,ij->j", times[after], precedes[after])
        fits[task] = times[task] + between + times <= claim.room
    return np.asarray(fits & fits.T)


def _is_heavier_without_conflict(
    claim: Claim, weights: NDArray[np.int64], capacity: int, may_meet: NDArray[np.bool_], watch: Watch
) -> bool:
    """Extend loads by ever later tasks, as long as a knapsack over those leaves a chance."""
    times, shift = claim.times, max(0, (len(weights) * claim.room).bit_length() - 23)
    best = np.zeros((len(times) + 1, (claim.room >> shift) + 1), np.int64)  # [first task, room >> shift]
    for task in reversed(range(len(times))):
        size, later = times[task] >> shift, best[task + 1]
        best[task] = later
        np.maximum(later[size:], later[: len(later) - size] + weights[task], out=best[task, size:])
    pending = [(np.flatnonzero(weights), None, claim.room, capacity)]
    while pending:
        watch.spend()
        tasks, last, room, allowed = pending.pop()
        if allowed < 0:
            return True
        if last is not None:
            tasks = tasks[(tasks > last) & may_meet[last, tasks] & (times[tasks] <= room)]
        promising = tasks[weights[tasks] + best[tasks + 1, (room - times[tasks]) >> shift] > allowed]
        pending += [(tasks, task, room - times[task], allowed - weights[task]) for task in promising[::-1].tolist()]
    return False
