"""The kind "windows": each task has a first and a last possible station, and some stations get too many tasks."""

import numpy as np
from numpy.typing import NDArray

from ualb.checking.refutations.claim import BACK, FRONT, Claim
from ualb.checking.watch import Watch


def earliest(claim: Claim, side: int, watch: Watch) -> NDArray[np.int64]:
    """For each task, a station before which this side cannot hold it.

    All that blocks a task lies on the same side, and no later. So if some of it cannot lie before station k, then from
    k up to the task's own station there must be capacity for that part and for the task.
    """
    first = np.ones(len(claim.tasks), np.int64)
    for done, task in enumerate(claim.orders[side]):
        watch.report("earliest stations", done, len(first))
        blocking = np.flatnonzero(np.unpackbits(claim.packed(claim.followers[1 - side][task]), bitorder="little"))
        latest_first = blocking[np.argsort(-first[blocking])]
        needed = _stations_for(claim, claim.weights[latest_first].cumsum(axis=0) + claim.weights[task])
        first[task] = (first[latest_first] - 1 + needed).max(initial=1)
    return first


def windows_fault(claim: Claim, watch: Watch) -> str | None:
    fronts, backs = earliest(claim, FRONT, watch), earliest(claim, BACK, watch)
    if claim.instance.line == "u":
        first, last = np.minimum(fronts, backs), np.full_like(fronts, claim.stations)
    else:
        first, last = fronts, claim.stations + 1 - backs
    by_last, starts = np.argsort(last), np.unique(first)
    for done, start in enumerate(starts):
        watch.report("windows", done, len(starts))
        # Each of these, with those before it, must lie between `start` and its own last station.
        inside = by_last[first[by_last] >= start]
        if (_stations_for(claim, claim.weights[inside].cumsum(axis=0)) > last[inside] - start + 1).any():
            return None
    return f"its weightings leave room for every task in {claim.stations} stations"


def _stations_for(claim: Claim, totals: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each row of total weights of one task or more, the stations that they need."""
    return np.asarray((-(-totals // claim.capacities)).max(axis=1, initial=1))
