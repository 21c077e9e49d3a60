"""Which runs are made, and how many moves they get."""

from itertools import cycle, islice

import numpy as np

from ualb.core.balance import Balance
from ualb.core.jit import Integers
from ualb.core.problem import Problem
from ualb.heuristics.smoothing.search import Run, Search

_MOST_TURNS = 1_200_000
_TURNS_PER_TASK = 20_000
_TURNS_PER_PAIR = 300
_TURNS_PER_TASK_AND_RUN = 1000
_FEWEST_RUNS, _MOST_RUNS = 2, 12

# No one kind of run is best on all lines, so they take turns.
_RUNS = (Run(0.3, 0.3, overloads=False), Run(0.5, 0.5), Run(0.3, 0.5, lowers=True), Run(0.15, 0.5))
_STRAIGHTEN, _FOLD = Run(0.5, 0.5, straight=True), Run(0.3, 1)
_TIDY = Run(0, 1, overloads=False)
_LEVELLING, _LEVELLING_SHARE = (Run(0.3, 1), _TIDY), 16


def turns_for(problem: Problem, balance: Balance) -> int:
    """Under rules a move costs more, and the more the fuller its stations are."""
    count = len(problem.tasks)
    crowd = sum(len(station.tasks) ** 2 for station in balance) / count
    turns = min(_MOST_TURNS, _TURNS_PER_TASK * count, _TURNS_PER_PAIR * count**2)
    return int(turns / (2 + crowd / 4 if problem.rules else 1))


def improved(search: Search, leg_of: Integers, workers: Integers, turns: int) -> Integers:
    """Short lines gain more from many runs, and long ones from slow cooling."""
    if len(workers) == 1 and not search.problem.floor:
        return leg_of
    best = search.scored(leg_of, workers)
    runs = int(np.clip(turns // (_TURNS_PER_TASK_AND_RUN * len(leg_of)), _FEWEST_RUNS, _MOST_RUNS))
    share = turns // (runs + 2)
    # A crew's tasks cannot be dealt out anew, and a straight line would not fit the floor.
    if best.score.disorder and not (search.problem.crew or search.problem.floor):
        # Small moves rarely untangle a U. A straight line that is folded only where it must be starts untangled.
        straight = search.run(_STRAIGHTEN, _unfolded(search, leg_of, workers), workers, best, share // 2)
        search.run(_FOLD, straight, workers, best, share // 2)
    for run in (*islice(cycle(_RUNS), runs), _TIDY):
        search.run(run, best.leg_of, workers, best, share)
    return best.leg_of


def levelled(search: Search, leg_of: Integers, workers: Integers, turns: int) -> Integers:
    """For a balance whose loads are even already, and a `search` that weighs the legs."""
    best = search.scored(leg_of, workers)
    for run in _LEVELLING:
        search.run(run, best.leg_of, workers, best, turns // _LEVELLING_SHARE)
    return best.leg_of


def _unfolded(search: Search, leg_of: Integers, workers: Integers) -> Integers:
    """The tasks in the order of passing, cut into a straight line of about equal loads. It need not fit."""
    order = np.array(sorted(search.problem.precedence.order, key=leg_of.__getitem__))
    times = search.times[order] + 1e-3
    middles = (np.cumsum(times) - times / 2) * workers.sum() / times.sum()
    stations = np.searchsorted(np.cumsum(workers), middles)
    # No station may start empty, so none is skipped, and enough tasks are left for the last ones.
    places = np.arange(len(order))
    stations = np.minimum(np.minimum.accumulate(stations - places), 0) + places
    stations = np.maximum(stations, places + min(0, len(workers) - len(order)))
    return np.asarray(np.minimum(stations, len(workers) - 1)[np.argsort(order)])
