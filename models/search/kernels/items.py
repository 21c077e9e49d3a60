"""What one station could hold: the forest of items, and the times that they can add up to.

An item is a task on one side. Its blockers are the open tasks that it waits for there, and its parent is the blocker
that was listed last. So a load that leaves out an item leaves out its whole subtree.
"""

import numpy as np

from ualb.core.bits import ONE, bit_of, lowest_bit
from ualb.core.jit import Words, helper, late_kernel
from ualb.models.search.kernels.structures import DONE, IN_LOAD, OPEN, Graph, Question, Work


@helper
def enter_state(graph: Graph, question: Question, work: Work, state: Words) -> None:
    """Bring the scratch space to `state`. Neighbours in a beam differ in few tasks, so only those are touched."""
    for word in range(len(work.state)):
        changed = state[word] ^ work.state[word]
        work.state[word] = state[word]
        while changed:
            task = np.uint32(64 * word + lowest_bit(changed))
            changed &= changed - ONE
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
        work.skip_to[count], work.most_room[count] = count + 1, question.cycle_time
        if work.parent_at[count] >= 0:
            parent = np.uint64(work.parent_at[count])
            work.most_room[count] = work.most_room[parent] - graph.times[work.task_at[parent]]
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
def list_items(graph: Graph, question: Question, work: Work, sides: int, sides_matter: bool) -> int:
    """List what this station could hold, as a forest in preorder in which each item comes after all its blockers."""
    count = 0
    for task in work.roots:
        if work.status[task] == OPEN:
            for side in range(2):
                if sides >> side & 1 and work.waiting[side, task] == 0:
                    count = _list_tree(graph, question, work, task, side, sides == 3 and not sides_matter, count)
                    if not sides_matter:
                        break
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
def _is_available(graph: Graph, work: Work, task: int, side: int) -> bool:
    if work.waiting[side, task] > 1:
        for arc in range(graph.first_follower[side ^ 1, task], graph.first_follower[side ^ 1, task + 1]):
            if work.status[graph.followers[np.uint64(side ^ 1), arc]] < IN_LOAD:
                return False
    return True


@helper
def next_choice(graph: Graph, work: Work, item: int, count: int, room: int) -> int:
    """The first item from here on that could join the load, or `count`."""
    while item < count:
        task, side = work.task_at[np.uint64(item)], work.side_at[np.uint64(item)]
        if graph.times[task] <= room and work.status[task] == OPEN and _is_available(graph, work, task, side):
            break
        item = np.int64(work.skip_to[np.uint64(item)])  # type: ignore[assignment]
    return item


@helper
def tabulate_sums(graph: Graph, work: Work, count: int) -> None:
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
        for word in range((work.most_room[item] >> 6) - whole):
            shifted = taking[word + 1] << part | (taking[word] >> ONE) >> (np.uint64(63) - part)
            row[np.uint64(whole + word + 1)] = leaving[np.uint64(whole + word + 1)] | shifted


@helper
def tabulate_gains(graph: Graph, question: Question, work: Work, count: int, idle: int) -> None:
    """The same knapsack for the ranking: the most value that fills each room to within `idle`."""
    for room in range(work.gains.shape[1]):
        work.gains[count, room] = 0 if room <= idle else -np.inf
    for item in range(count - 1, -1, -1):
        time, value = graph.times[work.task_at[item]], np.float32(question.values[work.task_at[item]])
        row, taking, leaving = work.gains[item], work.gains[item + 1], work.gains[work.skip_to[item]]
        for room in range(time):
            row[room] = leaving[room]
        for room in range(work.most_room[item] + 1 - time):
            with_item, without = taking[room] + value, leaving[np.uint64(room + time)]
            row[np.uint64(room + time)] = with_item if with_item > without else without


@helper
def can_add(work: Work, item: int, least: int, most: int, tabulated: bool) -> bool:
    """Subset-sum test: whether the items from here on can add a time between `least` and `most`.

    The table heeds one blocker per item only, so it holds every time that a real choice can add.
    """
    if least <= 0:
        return True
    if least > most or least > work.most_time[np.uint64(item)]:
        return False
    if not tabulated:
        return True
    word, last = least >> 6, most >> 6
    bits = work.sums[np.uint64(item), np.uint64(word)] & ~(bit_of(least) - ONE)
    while word < last:
        if bits:
            return True
        word += 1
        bits = work.sums[np.uint64(item), np.uint64(word)]
    return bool(bits << np.uint64(63 - (most & 63)))


@late_kernel
def count_items(graph: Graph, question: Question, work: Work, state: Words, sides: int) -> int:
    enter_state(graph, question, work, state)
    return list_items(graph, question, work, sides, False)
