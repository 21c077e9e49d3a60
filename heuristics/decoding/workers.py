"""Choose the worker for a station: each free one fills it on trial, and the one who leaves the least work gets it.

That is the station-based heuristic of Moreira, Ritt, Costa and Chaves (2012). They count a task at the least time of
any other worker. Precedence seldom lets that very worker have it, so we take the soft minimum 1 / √Σ(1 / time²).
"""

import math
from typing import NamedTuple

import numpy as np

from ualb.core.jit import Floats, Integers, helper, kernel
from ualb.core.problem import Problem
from ualb.core.rules.arrays import UNABLE, CrewArrays, RuleArrays, crew_arrays
from ualb.core.rules.compiled import take_worker
from ualb.heuristics.decoding.filling import fill
from ualb.heuristics.decoding.plain import Arrays
from ualb.heuristics.decoding.taking import DEPTH, Filling, give_back

NOBODY = -1

_STRANDED = 10.0  # The cycle times that a task counts for if no other worker can do it.
_IDLE = 1e5  # And a station without a task.


class Staffing(NamedTuple):
    crew: CrewArrays
    alone: Integers  # [worker, task]: what a station with only this task needs.
    paces: Floats  # [worker, task]: 1 / time².
    handicaps: Floats  # [worker]: from their keys, in shares of the fullest station.
    copies_left: Integers  # [worker]
    pace_sums: Floats  # [task]: of the free workers who can do it within the cycle time.
    work_left: Floats  # [worker]: if they had the station.
    keys: Floats  # [entry]: for the worker at hand.
    no_trails: Floats
    worker_of: Integers  # [station]: the result.


def staffing_for(problem: Problem, stations: int) -> Staffing:
    assert problem.crew
    crew, count, workers = crew_arrays(problem), len(problem.tasks), problem.crew.workers
    alone = crew.times.max(axis=2)
    if problem.workload.variances:
        needs = [[each.need([task]) for task in range(count)] for each in workers]
        alone = np.array([[UNABLE if need is None else need for need in own] for own in needs], dtype=np.int64)
    least = 0.02 * (1 + np.mean(problem.times))  # No pace is infinite.
    return Staffing(
        crew,
        alone,
        paces=np.where(alone < UNABLE, (alone + least) ** -2.0, 0.0),
        handicaps=np.zeros(len(workers)),
        copies_left=crew.copies.copy(),
        pace_sums=np.zeros(count),
        work_left=np.zeros(len(workers)),
        keys=np.zeros(2 * count),
        no_trails=np.ones(count),
        worker_of=np.zeros(stations, dtype=np.int64),
    )


@helper
def _add_up_paces(line: Arrays, filling: Filling, staffing: Staffing) -> int:
    """Return how many workers are free."""
    free = 0
    for task in range(len(line.times)):
        staffing.pace_sums[task] = 0.0
    for worker in range(len(staffing.copies_left)):
        if staffing.copies_left[worker]:
            free += 1
            for task in range(len(line.times)):
                if staffing.alone[worker, task] <= filling.cycle_time:
                    staffing.pace_sums[task] += staffing.paces[worker, task]
    return free


@kernel
def _prepare_for(
    line: Arrays,
    rules: RuleArrays,
    filling: Filling,
    staffing: Staffing,
    keys: Floats,
    trails: Floats,
    worker: int,
    free: int,
) -> float:
    """Set the times, keys and bulks for this worker, and return the bulk of all open tasks.

    A task's bulk is what it would take the others. Its key rises by up to 1 as this worker is slower than their mean.
    """
    count, is_last, total = len(line.times), staffing.copies_left[worker] == 1, 0.0
    others = max(1, free - 1 if is_last else free)
    take_worker(rules, staffing.crew, worker)
    for task in range(count):
        filling.is_urgent[task] = 0
        if line.station_of[task] < 0:
            own = staffing.paces[worker, task] if staffing.alone[worker, task] <= filling.cycle_time else 0.0
            rest, slowness = staffing.pace_sums[task] - (own if is_last else 0.0), 0.0
            if rest > 0:
                time = 1 / math.sqrt(rest)
                filling.bulk[task], slowness = time / filling.cycle_time, 1 / (1 + time * math.sqrt(own * others))
            else:
                # For the very last worker all are urgent, so the keys may as well decide.
                filling.bulk[task], filling.is_urgent[task] = _STRANDED, own > 0 and free > 1
            total += filling.bulk[task]
            for entry in (task, count + task):
                staffing.keys[entry] = keys[entry] / trails[task] + slowness
    return total


@helper
def choose_worker(
    line: Arrays, rules: RuleArrays, filling: Filling, staffing: Staffing, keys: Floats, trails: Floats, station: int
) -> int:
    """Leave all prepared for the one who is chosen. `trails` has the workers' after those of the tasks."""
    count, free, fullest = len(line.times), _add_up_paces(line, filling, staffing), 0.0
    for worker in range(len(staffing.copies_left)):
        if staffing.copies_left[worker]:
            total = _prepare_for(line, rules, filling, staffing, keys, trails, worker, free)
            done = fill(line, rules, filling, staffing.keys, staffing.no_trails, station, 1, -1)
            staffing.work_left[worker] = total - done + (0.0 if filling.counters[DEPTH] else _IDLE)
            if done > total - 1e-9:  # Whoever ends the line needs no luck with the keys.
                staffing.work_left[worker] = -_IDLE
            fullest = max(fullest, min(done, 1.0))
            give_back(line, rules, filling, 0)
    chosen, least = NOBODY, math.inf
    for worker in range(len(staffing.copies_left)):
        if staffing.copies_left[worker]:
            handicap = fullest * staffing.handicaps[worker] / trails[count + worker]
            cost = staffing.work_left[worker] + min(handicap, _STRANDED / 2)
            if cost < least:
                chosen, least = worker, cost
    if chosen != NOBODY:
        _prepare_for(line, rules, filling, staffing, keys, trails, chosen, free)
        staffing.copies_left[chosen] -= 1
        staffing.worker_of[station] = chosen
    return chosen
