"""The beam of children: each state once, and only the best when there are too many."""

import numpy as np

from ualb.core.jit import Floats, Words, helper, kernel
from ualb.models.search.kernels.bits import bit_of
from ualb.models.search.kernels.rules import (
    MEMORY,
    PACKING,
    WEIGHTS,
    cannot_pack,
    is_paid,
)
from ualb.models.search.kernels.structures import DROPPED, SIZE, SLOT_MASK, Beam, Graph, Level, Question, Work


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
def offer(
    graph: Graph, question: Question, level: Level, work: Work, beam: Beam, parent: int, depth: int, score: float
) -> bool:
    """Add the state after the present load to the beam unless a rule rejects it. Return whether it is new."""
    if question.rules & WEIGHTS and not is_paid(work, depth):
        return False
    for word in range(len(work.state)):
        work.child[word] = work.state[word]
    for index in range(depth):
        task = work.task_at[np.uint64(work.taken[index])]
        work.child[task >> 6] |= bit_of(task)
    mixed = np.uint64(0)
    for word in range(len(work.state)):
        mixed = (mixed ^ work.child[word] ^ mixed >> np.uint64(29)) * graph.mixer
    code = int(np.int64((mixed ^ mixed >> np.uint64(32)) * graph.mixer >> np.uint64(32)))
    slot = _slot_for(beam, work.child, code)
    # Memory rule: what can follow depends on the set of assigned tasks alone, so one copy of it is enough.
    if beam.slots[slot] and question.rules & MEMORY:
        return False
    if question.rules & PACKING and cannot_pack(graph, work, question.cycle_time, level.stations_left - 1):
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
def time_to_beat(work: Work, beam: Beam, item: int, score: float, room: int) -> int:
    """The least time to add for a place in the beam. It is zero until children are dropped, so spoils no proof."""
    wanted = (beam.threshold[0] - score) * work.best_rate[np.uint64(item)]
    return int(min(max(wanted, 0.0), room + 1.0) + 0.999999)
