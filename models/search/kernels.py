"""The compiled part of the search: expand states by one station, and keep the best children.

A state is the set of assigned tasks. Tasks are numbered longest first. Side 0 is the front and side 1 the back;
on a straight line, side 1 builds from the line's end. Each pruning rule keeps this invariant: if a state can be
completed with the stations left, then so can one of the children that is offered.

These functions call each other, so they share a file: Numba's cache would miss a change in another.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from ualb.core.jit import Floats, Words, helper, kernel
from ualb.models.search.structures import Beam, Graph, Level, Question, Work

OPEN, PASSED, IN_LOAD, DONE = 0, 1, 2, 3
# Pruning rules, as flags so that each can be tested alone.
MAXIMAL, DOMINANCE, SUBSET_SUM, IDLE, WEIGHTS, DEADLINES, PACKING, MEMORY = (1 << bit for bit in range(8))
ALL_RULES = 255
# The fields of Beam.counters.
SIZE, DROPPED, FINISHED, SLOT_MASK, STEPS = range(5)

_STEPS_PER_CALL = 2_000_000
_RIVALS_CHECKED = 12
_ONE = np.uint64(1)


@intrinsic  # type: ignore[untyped-decorator]
def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


@helper
def _bit(task: int) -> np.uint64:
    return _ONE << np.uint64(task & 63)


@helper
def _enter_state(graph: Graph, question: Question, work: Work, state: Words) -> None:
    """Bring the scratch space to `state`. Neighbours in a beam differ in few tasks, so only those are touched."""
    for word in range(len(state)):
        changed = state[word] ^ work.state[word]
        work.state[word] = state[word]
        while changed:
            task = np.uint32(64 * word + _lowest_bit(changed))
            changed &= changed - _ONE
            change = -1 if work.status[task] == OPEN else 1
            work.status[task] = DONE if change < 0 else OPEN
            work.open_time[0] += change * graph.times[task]
            for side in range(2):
                for arc in range(graph.first_follower[side, task], graph.first_follower[side, task + 1]):
                    work.waiting[side, graph.followers[side, arc]] += change
            for row in range(len(question.capacities)):
                work.open_weights[row] += change * question.weights[task, row]


@helper
def _list_tree(graph: Graph, question: Question, work: Work, root: int, side: int, both: bool, count: int) -> int:
    """List `root` and, depth first, each task whose last blocker has just been listed. Return the new item count."""
    work.stack[0, 0], work.stack[0, 1], work.stack[0, 2] = root, -1, graph.times[root]
    height = 1
    while height > 0:
        height -= 1
        task, chain = np.uint32(work.stack[height, 0]), work.stack[height, 2]
        work.task_at[count], work.side_at[count], work.parent_at[count] = task, side, work.stack[height, 1]
        work.skip_to[count] = count + 1
        for arc in range(graph.first_follower[side, task], graph.first_follower[side, task + 1]):
            follower = graph.followers[side, arc]
            # A task that the other side can take at once never needs this side.
            if work.status[follower] == DONE or (both and work.waiting[1 - side, follower] == 0):
                continue
            work.listed[side, follower] += 1
            work.chain[side, follower] = max(work.chain[side, follower], chain)
            through = work.chain[side, follower] + graph.times[follower]
            if work.listed[side, follower] == work.waiting[side, follower] and through <= question.cycle_time:
                work.stack[height, 0], work.stack[height, 1], work.stack[height, 2] = follower, count, through
                height += 1
        count += 1
    return count


@helper
def _list_items(graph: Graph, question: Question, work: Work, sides: int) -> int:
    """List what this station could hold, as a forest in preorder in which each item comes after all its blockers."""
    count = 0
    for task in range(len(graph.times)):
        if work.status[task] == OPEN:
            side = 0 if sides & 1 and work.waiting[0, task] == 0 else 1
            if sides >> side & 1 and work.waiting[side, task] == 0:
                count = _list_tree(graph, question, work, task, side, sides == 3, count)
    work.most_time[count], work.best_rate[count] = 0, 1e30
    for item in range(count - 1, -1, -1):
        task, side, parent = work.task_at[item], work.side_at[item], work.parent_at[item]
        if parent >= 0:
            work.skip_to[parent] = max(work.skip_to[parent], work.skip_to[item])
        work.most_time[item] = work.most_time[item + 1] + graph.times[task]
        work.best_rate[item] = min(
            work.best_rate[item + 1], max(1, graph.times[task]) / max(1e-30, question.values[task])
        )
        for arc in range(graph.first_follower[side, task], graph.first_follower[side, task + 1]):
            work.listed[side, graph.followers[side, arc]] = work.chain[side, graph.followers[side, arc]] = 0
    return count


@helper
def _tabulate_sums(graph: Graph, work: Work, count: int) -> None:
    """A knapsack over the forest: take an item and go on with the next, or leave out its whole subtree."""
    words = work.sums.shape[1]
    for word in range(words):
        work.sums[count, word] = word == 0
    for item in range(count - 1, -1, -1):
        time = graph.times[work.task_at[item]]
        row, taking, leaving = work.sums[item], work.sums[item + 1], work.sums[work.skip_to[item]]
        whole, part = time >> 6, np.uint64(time & 63)
        for word in range(whole):
            row[word] = leaving[word]
        row[whole] = leaving[whole] | taking[0] << part
        for word in range(words - whole - 1):
            shifted = taking[word + 1] << part | (taking[word] >> _ONE) >> (np.uint64(63) - part)
            row[np.uint64(whole + word + 1)] = leaving[np.uint64(whole + word + 1)] | shifted


@helper
def _can_add(work: Work, item: int, least: int, most: int, tabulated: bool) -> bool:
    """Subset-sum rule: whether the items from here on can add a time between `least` and `most`.

    The table heeds one blocker per item only, so it holds every time that a real choice can add.
    """
    if least <= 0:
        return True
    if least > most or least > work.most_time[np.uint64(item)]:
        return False
    if not tabulated:
        return True
    word, last = least >> 6, most >> 6
    bits = work.sums[np.uint64(item), np.uint64(word)] & ~(_bit(least) - _ONE)
    while word < last:
        if bits:
            return True
        word += 1
        bits = work.sums[np.uint64(item), np.uint64(word)]
    return bool(bits << np.uint64(63 - (most & 63)))


@helper
def _is_available(graph: Graph, work: Work, task: int, side: int) -> bool:
    if work.waiting[side, task] > 1:
        for arc in range(graph.first_follower[side ^ 1, task], graph.first_follower[side ^ 1, task + 1]):
            if work.status[graph.followers[np.uint64(side ^ 1), arc]] < IN_LOAD:
                return False
    return True


@helper
def _idle_under_dominance(graph: Graph, work: Work, passed: int, taken: int, idle: int) -> int:
    """Jackson's rule on a U: the idle time must be too small to swap a taken task for a passed one that dominates it.

    The passed task dominates if it has the lower number, so is no shorter, and is available on the same side, and all
    that still follows the taken task on that side follows it too. In any completion the two can then trade places: the
    later station gets no heavier, and the taken task's followers still come after it. A task without open neighbours
    can go anywhere, so there either side will do. Every trade or added task raises (load, task count, -sum of numbers)
    of this station, so trading ends at a load that neither this rule nor maximality rejects.
    """
    rival, task = work.task_at[np.uint64(passed)], work.task_at[np.uint64(taken)]
    difference: int = graph.times[rival] - graph.times[task]
    if rival >= task or difference > idle:
        return idle
    side = work.side_at[np.uint64(taken)]
    if side != work.side_at[np.uint64(passed)]:
        return difference - 1 if work.waiting[0, task] + work.waiting[1, task] == 0 else idle
    for arc in range(graph.first_follower[side, task], graph.first_follower[side, task + 1]):
        follower = graph.followers[side, arc]
        if work.status[follower] != DONE and not graph.reaches[side, rival, np.uint64(follower >> 6)] & _bit(follower):
            return idle
    return difference - 1


@helper
def _start_owing(question: Question, work: Work, stations: int) -> None:
    """Weight rule: under each weighting, this load must take what the later stations cannot hold."""
    for row in range(len(question.capacities)):
        capacity = np.int64(question.capacities[row])
        work.owed[0, row] = min(max(work.open_weights[row] - (stations - 1) * capacity, 0), capacity + 1)


@helper
def _can_still_pay(question: Question, work: Work, depth: int, task: int, room: int) -> bool:
    """Whether, with `task` added and `room` left, the heaviest filling of that room would meet what is owed."""
    before, after, weights = work.owed[np.uint64(depth)], work.owed[np.uint64(depth + 1)], question.weights[task]
    heaviest = question.heaviest[np.uint64(room >> question.grid_shift)]
    shortfall = np.int32(0)
    for row in range(len(weights)):
        owed = np.int32(before[row] - weights[row])
        after[row] = owed
        shortfall = np.int32(shortfall | np.int32(heaviest[row] - owed))
    return bool(shortfall >= 0)


@helper
def _is_paid(work: Work, depth: int) -> bool:
    most = np.int32(0)
    for row in range(work.owed.shape[1]):
        most = max(most, work.owed[np.uint64(depth), row])
    return bool(most == 0)


@helper
def _cannot_pack(graph: Graph, work: Work, cycle_time: int, stations: int) -> bool:
    """Packing rule: two bounds on the tasks left, without precedence.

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


@helper
def _slot_for(beam: Beam, state: Words, code: int) -> int:
    """The slot that holds this very state, or the empty one for it. Hashes only choose where to look."""
    mask = beam.counters[SLOT_MASK]
    slot: int = code & mask
    while beam.slots[slot]:
        other = beam.slots[slot] - 1
        if beam.hashes[other] == code:
            word = 0
            while word < len(state) and beam.states[other, word] == state[word]:
                word += 1
            if word == len(state):
                break
        slot = (slot + 1) & mask
    return slot


@kernel
def _rebuild_slots(beam: Beam, mask: int) -> None:
    beam.counters[SLOT_MASK] = mask
    for slot in range(mask + 1):
        beam.slots[slot] = 0
    for child in range(beam.counters[SIZE]):
        slot = beam.hashes[child] & mask
        while beam.slots[slot]:
            slot = (slot + 1) & mask
        beam.slots[slot] = child + 1


@helper
def _select(scores: Floats, size: int, rank: int) -> float:
    """The score that comes at `rank` in falling order, by quickselect."""
    low, high = 0, size - 1
    while low < high:
        pivot, left, right = scores[(low + high) // 2], low, high
        while left <= right:
            while scores[left] > pivot:
                left += 1
            while scores[right] < pivot:
                right -= 1
            if left <= right:
                scores[left], scores[right] = scores[right], scores[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return float(scores[rank])


@kernel
def _keep_best(beam: Beam, width: int) -> None:
    size = beam.counters[SIZE]
    for child in range(size):
        beam.spare[child] = beam.scores[child]
    threshold = _select(beam.spare, size, width - 1)
    ties = width
    for child in range(size):
        ties -= beam.scores[child] > threshold
    kept = 0
    for child in range(size):
        score = beam.scores[child]
        ties -= score == threshold
        if score > threshold or (score == threshold and ties >= 0):
            beam.scores[kept], beam.parents[kept], beam.hashes[kept] = score, beam.parents[child], beam.hashes[child]
            for word in range(beam.states.shape[1]):
                beam.states[kept, word] = beam.states[child, word]
            kept += 1
    beam.counters[SIZE], beam.counters[DROPPED], beam.threshold[0] = kept, 1, threshold
    _rebuild_slots(beam, beam.counters[SLOT_MASK])


@helper
def _offer(
    graph: Graph, question: Question, level: Level, work: Work, beam: Beam, parent: int, depth: int, score: float
) -> bool:
    """Add the state after the present load to the beam unless a rule rejects it. Return whether it is new."""
    if question.rules & WEIGHTS and not _is_paid(work, depth):
        return False
    for word in range(len(work.state)):
        work.child[word] = work.state[word]
    for index in range(depth):
        task = work.task_at[np.uint64(work.taken[index])]
        work.child[task >> 6] |= _bit(task)
    mixed = np.uint64(0)
    for word in range(len(work.state)):
        mixed = (mixed ^ work.child[word] ^ mixed >> np.uint64(29)) * graph.mixer
    code = int(np.int64((mixed ^ mixed >> np.uint64(32)) * graph.mixer >> np.uint64(32)))
    slot = _slot_for(beam, work.child, code)
    # Memory rule: what can follow depends on the set of assigned tasks alone, so one copy of it is enough.
    if beam.slots[slot] and question.rules & MEMORY:
        return False
    if question.rules & PACKING and _cannot_pack(graph, work, question.cycle_time, level.stations_left - 1):
        return False
    child = beam.counters[SIZE]
    for word in range(len(work.state)):
        beam.states[child, word] = work.child[word]
    beam.scores[child], beam.parents[child], beam.hashes[child] = score, parent, code
    beam.slots[slot] = child + 1
    beam.counters[SIZE] += 1
    if child + 1 >= 2 * level.width:
        _keep_best(beam, level.width)
    elif 2 * child > beam.counters[SLOT_MASK]:
        _rebuild_slots(beam, 2 * beam.counters[SLOT_MASK] + 1)
    return True


@helper
def _next_choice(graph: Graph, work: Work, item: int, count: int, room: int) -> int:
    """The first item from here on that could join the load, or `count`."""
    while item < count:
        task, side = work.task_at[np.uint64(item)], work.side_at[np.uint64(item)]
        if graph.times[task] <= room and work.status[task] == OPEN and _is_available(graph, work, task, side):
            break
        item = np.int64(work.skip_to[np.uint64(item)])  # type: ignore[assignment]
    return item


@helper
def _idle_after_taking(graph: Graph, question: Question, work: Work, item: int, passed: int, idle: int) -> int:
    if question.rules & DOMINANCE:
        for index in range(max(0, passed - _RIVALS_CHECKED), passed):
            idle = _idle_under_dominance(graph, work, work.passed[np.uint64(index)], item, idle)
    return idle


@helper
def _idle_after_passing(
    graph: Graph, question: Question, level: Level, work: Work, item: int, depth: int, idle: int
) -> int:
    task, side = work.task_at[np.uint64(item)], work.side_at[np.uint64(item)]
    # Deadline rule, straight lines only: a task cannot wait if it and its followers need every station to the end.
    if question.rules & DEADLINES and question.stations_needed[side, task] >= level.stations_to_end:
        return -1
    # Maximality rule: an available task that still fits can be moved here from any later station.
    if question.rules & MAXIMAL:
        idle = min(idle, graph.times[task] - 1)
    if question.rules & DOMINANCE:
        for index in range(depth):
            idle = _idle_under_dominance(graph, work, item, work.taken[index], idle)
    return idle


@helper
def _time_to_beat(work: Work, beam: Beam, item: int, score: float, room: int) -> int:
    """The least time to add for a place in the beam. It is zero until children are dropped, so spoils no proof."""
    wanted = (beam.threshold[0] - score) * work.best_rate[np.uint64(item)]
    return int(min(max(wanted, 0.0), room + 1.0) + 0.999999)


@helper
def _enumerate_loads(
    graph: Graph,
    question: Question,
    level: Level,
    work: Work,
    beam: Beam,
    parent: int,
    score: float,
    count: int,
    idle: int,
) -> int:
    """Offer each load that the rules allow, once. Return the steps used.

    Items are decided in order; a task is taken or passed for good at the first item where it is available. `idle` is
    the most room that the finished load may leave, and most rules act by lowering it.
    """
    tabulated = bool(question.rules & SUBSET_SUM) and count < len(work.sums)
    if tabulated:
        _tabulate_sums(graph, work, count)
    item = depth = passed = steps = 0
    room = question.cycle_time
    while True:
        steps += 1
        if steps > (level.steps_per_state if beam.counters[DROPPED] else level.steps_while_exact):
            beam.counters[DROPPED] = 1
            break
        if idle >= 0:
            item = _next_choice(graph, work, item, count, room)
            if _can_add(work, item, max(room - idle, _time_to_beat(work, beam, item, score, room)), room, tabulated):
                if item < count:
                    task = work.task_at[np.uint64(item)]
                    work.taken[depth], work.idle_before[depth], work.passed_before[depth] = item, idle, passed
                    work.status[task] = IN_LOAD
                    room, score = room - graph.times[task], score + question.values[task]
                    payable = not question.rules & WEIGHTS or _can_still_pay(question, work, depth, task, room)
                    idle = _idle_after_taking(graph, question, work, item, passed, idle) if payable else -1
                    depth, item = depth + 1, item + 1
                    continue
                if depth > 0 and score > beam.threshold[0]:
                    steps += 2 + 8 * _offer(graph, question, level, work, beam, parent, depth, score)
        if depth == 0:
            break
        # Pass over the task that was taken last, and reopen those that were passed after it.
        depth -= 1
        while passed > work.passed_before[depth]:
            passed -= 1
            work.status[work.task_at[np.uint64(work.passed[passed])]] = OPEN
        item = work.taken[depth]
        task = work.task_at[np.uint64(item)]
        room, score = room + graph.times[task], score - question.values[task]
        work.status[task], work.passed[passed] = PASSED, item
        idle = _idle_after_passing(graph, question, level, work, item, depth, work.idle_before[depth])
        passed, item = passed + 1, np.int64(work.skip_to[np.uint64(item)])  # type: ignore[assignment]
    for index in range(depth):
        work.status[work.task_at[work.taken[index]]] = OPEN
    for index in range(passed):
        work.status[work.task_at[work.passed[index]]] = OPEN
    return steps


@kernel
def expand(
    graph: Graph, question: Question, level: Level, work: Work, beam: Beam, states: Words, scores: Floats, first: int
) -> int:
    """Expand states from number `first` on, for some milliseconds. Return the number of the next one.

    If a state's open tasks fit in one station, its number plus one goes to the counter FINISHED.
    """
    steps = 0
    for parent in range(first, len(states)):
        if steps > _STEPS_PER_CALL:
            beam.counters[STEPS] += steps
            return parent
        _enter_state(graph, question, work, states[parent])
        open_time = work.open_time[0]
        if open_time <= question.cycle_time:
            beam.counters[FINISHED] = parent + 1
            break
        if level.stations_left > 1:
            # Idle rule: all stations left together may leave only the room that the open tasks do not need.
            idle = (
                level.stations_left * question.cycle_time - open_time if question.rules & IDLE else question.cycle_time
            )
            _start_owing(question, work, level.stations_left)
            count = _list_items(graph, question, work, level.sides)
            steps += 8 + len(graph.times) // 8 + count * (2 + work.sums.shape[1] // 32)
            steps += _enumerate_loads(graph, question, level, work, beam, parent, scores[parent], count, idle)
    beam.counters[STEPS] += steps
    return len(states)


@kernel
def count_items(graph: Graph, question: Question, work: Work, state: Words, sides: int) -> int:
    _enter_state(graph, question, work, state)
    return _list_items(graph, question, work, sides)
