"""The pruning rules that need an argument of their own on a restricted line.

The idle, subset-sum and weight rules carry over as they are, since they work on sizes and weights that no station can
exceed. Maximality and dominance cannot act through the idle time, as room in one packing does not mean that a task
fits. They look at the finished load instead.
"""

import numpy as np

from ualb.core.bits import ONE, lowest_bit
from ualb.core.jit import Words, helper
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import can_stand_in, shift, surely_admits
from ualb.models.search.kernels.pruning import DEADLINES, inherits_followers
from ualb.models.search.kernels.structures import (
    IN_LOAD,
    OPEN,
    PASSED,
    SLOT_MASK,
    Beam,
    Graph,
    Level,
    Question,
    StationSearch,
    Work,
)

_RIVALS_CHECKED = 24


@helper
def side_in_station(search: StationSearch, work: Work, item: int) -> int:
    return int(work.side_at[np.uint64(item)]) if search.is_u else 0


@helper
def _require(search: StationSearch, task: int, required: int) -> int:
    if search.is_required[task]:
        return required
    search.required[required], search.is_required[task] = task, True
    return required + 1


@helper
def require_due_tasks(
    question: Question, level: Level, work: Work, rules: RuleArrays, search: StationSearch, station: int
) -> int:
    """A task cannot wait beyond its last station. Return how many are required.

    Deadline rule, straight lines only: nor can it wait if it and its followers need every station to the end.
    """
    required = 0
    for task in search.due_tasks:
        if work.status[task] == OPEN and rules.due[task] <= station:
            required = _require(search, task, required)
    if question.pruning & DEADLINES:
        stations_needed = question.stations_needed[level.sides >> 1]
        for task in range(len(work.status)):
            if work.status[task] == OPEN and stations_needed[task] >= level.stations_to_end:
                required = _require(search, task, required)
    return required


@helper
def require_mates(rules: RuleArrays, search: StationSearch, task: int, required: int) -> int:
    mate = rules.next_mate[task]
    while mate != task:
        required, mate = _require(search, mate, required), rules.next_mate[mate]
    return required


@helper
def release(search: StationSearch, required: int, down_to: int) -> int:
    for index in range(down_to, required):
        search.is_required[search.required[index]] = False
    return down_to


@helper
def can_meet_requirements(graph: Graph, work: Work, search: StationSearch, required: int, item: int, room: int) -> bool:
    """Whether every required task is in the load, or is still to be offered and has room."""
    for index in range(required):
        task = search.required[index]
        if work.status[task] != IN_LOAD:
            room -= graph.times[task]
            if work.status[task] == PASSED or search.last_item[task] < item or room < 0:
                return False
    return True


@helper
def misses_a_due_date(
    graph: Graph, question: Question, work: Work, rules: RuleArrays, search: StationSearch, station: int
) -> bool:
    """Due-date rule: the open tasks that are due by some station must fit in those from `station` to there.

    So must a task with all its open predecessors before it on a front, or all its successors on a back.
    """
    size = 0
    for task in search.due_tasks:
        if work.status[task] == OPEN:
            size += graph.times[task]
            if max(1, -(-size // question.cycle_time)) > rules.due[task] - station + 1:
                return True
    for task in search.fixed_tasks:
        if work.status[task] == OPEN:
            least = np.int64(2**62)
            for side in range(2):
                size = graph.times[task]
                for word in range(len(work.state)):
                    blockers = graph.reaches[1 - side, task, word] & ~work.state[word]
                    while blockers:
                        size += graph.times[64 * word + lowest_bit(blockers)]
                        blockers &= blockers - ONE
                least = min(least, size)
            if -(-least // question.cycle_time) > rules.due[task] - station + 1:
                return True
    return False


@helper
def slot_on_the_floor(beam: Beam, state: Words, words: int, slot: int, code: int) -> int:
    """Go on from `slot` to a state that differs only in two legs that are both no longer, or both no shorter.

    Memory test: what can follow longer legs can follow shorter ones, so only the better of the two is needed.
    """
    while beam.slots[slot]:
        other, word = beam.slots[slot] - 1, 0
        while beam.hashes[other] == code and word < words and beam.states[other, word] == state[word]:
            word += 1
        if word == words and (
            is_no_longer(state, beam.states[other], words) or is_no_longer(beam.states[other], state, words)
        ):
            break
        slot = (slot + 1) & beam.counters[SLOT_MASK]
    return slot


@helper
def is_no_longer(state: Words, other: Words, first_leg: int) -> bool:
    return bool(state[first_leg] <= other[first_leg] and state[first_leg + 1] <= other[first_leg + 1])


@helper
def is_maximal(work: Work, rules: RuleArrays, search: StationSearch, passed: int, time: int) -> bool:
    """Maximality rule: a passed task that still fits, and belongs to no group, can be moved here from a later station.

    That station keeps every hereditary rule, and stays in its place even if it is left empty.
    """
    for index in range(passed - 1, -1, -1):
        item = work.passed[index]
        task = work.task_at[np.uint64(item)]
        is_free = work.status[task] != IN_LOAD and rules.next_mate[task] == task
        if is_free and surely_admits(rules, task, side_in_station(search, work, item), time):
            return False
    return True


@helper
def is_dominated(
    graph: Graph, work: Work, rules: RuleArrays, search: StationSearch, depth: int, passed: int, time: int
) -> bool:
    """Jackson's rule: a passed task fits in place of a taken one that could stand in for it under every rule.

    Precedence allows the trade as on a plain line. The passed task must have the lower number, so every trade or added
    task raises (task count, -sum of numbers) of this station, and trading ends at a load that no rule rejects.
    """
    for place in range(depth):
        taken = work.taken[place]
        task, side = work.task_at[np.uint64(taken)], work.side_at[np.uint64(taken)]
        is_alone = work.waiting[0, task] + work.waiting[1, task] == 0
        for index in range(max(0, passed - _RIVALS_CHECKED), passed):
            item = work.passed[index]
            rival = work.task_at[np.uint64(item)]
            if (
                rival < task
                and work.status[rival] != IN_LOAD
                and (is_alone or work.side_at[np.uint64(item)] == side)
                and can_stand_in(rules, task, rival)
                and inherits_followers(graph, work, rival, task, side)
            ):
                shift(rules, task, side_in_station(search, work, taken), -1)
                fits = surely_admits(rules, rival, side_in_station(search, work, item), time)
                shift(rules, task, side_in_station(search, work, taken), 1)
                if fits:
                    return True
    return False
