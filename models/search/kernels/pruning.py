"""The pruning tests, each with its argument."""

import numpy as np

from ualb.core.bits import bit_of
from ualb.core.jit import helper
from ualb.models.search.kernels.structures import DONE, IN_LOAD, Graph, Level, Question, Work

# As flags, so that each can be tested alone.
MAXIMAL, DOMINANCE, SUBSET_SUM, IDLE, WEIGHTS, DEADLINES, PACKING, MEMORY = (1 << bit for bit in range(8))
DUE_DATES, SIBLINGS, FLOOR, KINDS = (1 << bit for bit in range(8, 12))
ALL_PRUNING = 2**12 - 1

_RIVALS_CHECKED = 12


@helper
def inherits_followers(graph: Graph, work: Work, rival: int, task: int, side: int) -> bool:
    """Whether all that still follows `task` on this side follows `rival` too."""
    for arc in range(graph.first_follower[side, task], graph.first_follower[side, task + 1]):
        follower = graph.followers[side, arc]
        if work.status[follower] != DONE and not graph.reaches[side, rival, np.uint64(follower >> 6)] & bit_of(
            follower
        ):
            return False
    return True


@helper
def _idle_under_dominance(graph: Graph, work: Work, passed: int, taken: int, idle: int) -> int:
    """Jackson's dominance on a U: the idle time must be too small to swap a taken task for a dominating passed one.

    The passed task dominates if it has the lower number, so is no shorter, and is available on the same side, and all
    that still follows the taken task on that side follows it too. In any completion the two can then trade places: the
    later station gets no heavier, and the taken task's followers still come after it. A task without open neighbours
    can go anywhere, so there either side will do. Every trade or added task raises (load, task count, -sum of numbers)
    of this station, so trading ends at a load that neither dominance nor maximality rejects.
    """
    rival, task = work.task_at[np.uint64(passed)], work.task_at[np.uint64(taken)]
    difference: int = graph.times[rival] - graph.times[task]
    if rival >= task or difference > idle:
        return idle
    side = work.side_at[np.uint64(taken)]
    if side != work.side_at[np.uint64(passed)]:
        return difference - 1 if work.waiting[0, task] + work.waiting[1, task] == 0 else idle
    return difference - 1 if inherits_followers(graph, work, rival, task, side) else idle


@helper
def idle_after_taking(graph: Graph, question: Question, work: Work, item: int, passed: int, idle: int) -> int:
    if question.pruning & DOMINANCE:
        for index in range(max(0, passed - _RIVALS_CHECKED), passed):
            idle = _idle_under_dominance(graph, work, work.passed[np.uint64(index)], item, idle)
    return idle


@helper
def idle_after_passing(
    graph: Graph, question: Question, level: Level, work: Work, item: int, depth: int, idle: int
) -> int:
    task, side = work.task_at[np.uint64(item)], work.side_at[np.uint64(item)]
    # Deadline test, straight lines only: a task cannot wait if it and its followers need every station to the end.
    if question.pruning & DEADLINES and question.stations_needed[side, task] >= level.stations_to_end:
        return -1
    # Maximality test: an available task that still fits can be moved here from any later station.
    if question.pruning & MAXIMAL:
        idle = min(idle, graph.times[task] - 1)
    if question.pruning & DOMINANCE:
        for index in range(depth):
            idle = _idle_under_dominance(graph, work, item, work.taken[index], idle)
    return idle


@helper
def set_missing_weights(question: Question, work: Work, stations: int, workers: int) -> None:
    """Weight test: under each weighting, this load must take what the later stations cannot hold."""
    for row in range(len(question.capacities)):
        capacity = np.int64(question.capacities[row])
        work.missing_weights[0, row] = min(
            max(work.open_weights[row] - (stations - workers) * capacity, 0), workers * capacity + 1
        )


@helper
def can_gain_missing_weights(question: Question, work: Work, depth: int, task: int, room: int) -> bool:
    """Whether, with `task` added and `room` left, the heaviest filling of that room has the missing weights."""
    before, after, weights = (
        work.missing_weights[np.uint64(depth)],
        work.missing_weights[np.uint64(depth + 1)],
        question.weights[task],
    )
    heaviest = question.heaviest[np.uint64(room >> question.grid_shift)]
    shortfall = np.int32(0)
    for row in range(len(weights)):
        missing = np.int32(before[row] - weights[row])
        after[row] = missing
        shortfall = np.int32(shortfall | np.int32(heaviest[row] - missing))
    return bool(shortfall >= 0)


@helper
def misses_no_weight(work: Work, depth: int) -> bool:
    most = np.int32(0)
    for row in range(work.missing_weights.shape[1]):
        most = max(most, work.missing_weights[np.uint64(depth), row])
    return bool(most == 0)


@helper
def cannot_pack(graph: Graph, work: Work, cycle_time: int, stations: int) -> bool:
    """Packing test: two bounds on the tasks left, without precedence.

    Tasks above a third of the cycle time lie two to a station at most, and pairing the longest with the shortest
    finds the most pairs. The room beside a task above half can only be filled from the tasks that are short enough
    for it; what those cannot fill stays idle (Martello and Toth).
    """
    times, short = graph.times, len(graph.times) - 1
    while short >= 0 and 3 * times[short] <= cycle_time:
        short -= 1
    needed = 0
    for long in range(short + 1):
        if long <= short and work.status[long] < IN_LOAD:
            needed += 1
            while short > long and work.status[short] >= IN_LOAD:
                short -= 1
            if short > long and times[long] + times[short] <= cycle_time:
                short -= 1
    if needed > stations:
        return True
    short, fillers, spent = len(times) - 1, 0, 0
    for long in range(len(times)):
        if work.status[long] < IN_LOAD:
            spent += times[long]
            if 2 * times[long] > cycle_time:
                room = cycle_time - times[long]
                while short > long and times[short] <= room:
                    fillers += times[short] if work.status[short] < IN_LOAD else 0
                    short -= 1
                spent += max(0, room - fillers)
                fillers = max(0, fillers - room)
    return spent > stations * cycle_time
