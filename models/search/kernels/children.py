"""The beam of children: each state once, and only the best when there are too many."""

import numpy as np

from ualb.core.jit import Floats, Words, helper, kernel
from ualb.models.search.kernels.structures import DROPPED, SIZE, SLOT_MASK, Beam, Graph, Level, Work


@helper
def slot_for(graph: Graph, beam: Beam, state: Words, words: int) -> tuple[int, int]:
    """The slot that holds this very state, or the empty one for it, and its hash. Hashes only choose where to look.

    Memory test: what can follow depends on a state's first `words` alone, so one copy of it is enough.
    """
    mixed = np.uint64(0)  # The products wrap around, which only `np.multiply` does silently when uncompiled.
    for word in range(words):
        mixed = np.multiply(mixed ^ state[word] ^ mixed >> np.uint64(29), graph.mixer)
    code = int(np.int64(np.multiply(mixed ^ mixed >> np.uint64(32), graph.mixer) >> np.uint64(32)))
    mask = beam.counters[SLOT_MASK]
    slot: int = code & mask
    while beam.slots[slot]:
        other = beam.slots[slot] - 1
        if beam.hashes[other] == code:
            word = 0
            while word < words and beam.states[other, word] == state[word]:
                word += 1
            if word == words:
                break
        slot = (slot + 1) & mask
    return slot, code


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
    ties = width  # Becomes the number of places left for children at the threshold.
    for child in range(size):
        if beam.scores[child] > threshold:
            ties -= 1
    kept = 0
    for child in range(size):
        score = beam.scores[child]
        if score == threshold:
            ties -= 1
        if score > threshold or (score == threshold and ties >= 0):
            beam.scores[kept], beam.parents[kept], beam.hashes[kept] = score, beam.parents[child], beam.hashes[child]
            for word in range(beam.states.shape[1]):
                beam.states[kept, word] = beam.states[child, word]
            kept += 1
    beam.counters[SIZE], beam.counters[DROPPED], beam.threshold[0] = kept, 1, threshold
    _rebuild_slots(beam, beam.counters[SLOT_MASK])


@helper
def write(level: Level, beam: Beam, child: int, state: Words, code: int, parent: int, score: float) -> None:
    for word in range(len(state)):
        beam.states[child, word] = state[word]
    beam.scores[child], beam.parents[child], beam.hashes[child] = score, level.first_parent + parent, code


@helper
def store(level: Level, beam: Beam, state: Words, slot: int, code: int, parent: int, score: float) -> None:
    child = beam.counters[SIZE]
    write(level, beam, child, state, code, parent, score)
    beam.slots[slot] = child + 1
    beam.counters[SIZE] += 1
    if child + 1 >= 2 * level.width and (beam.counters[DROPPED] or child >= level.width_while_exact):
        _keep_best(beam, level.width)
    elif 2 * child > beam.counters[SLOT_MASK]:
        _rebuild_slots(beam, 2 * beam.counters[SLOT_MASK] + 1)


@helper
def is_beyond_width(level: Level, beam: Beam, parent: int) -> bool:
    """Whether this state was only kept for a proof that can no longer be had."""
    return bool(parent >= level.width and beam.counters[DROPPED])


@helper
def time_to_beat(work: Work, beam: Beam, item: int, score: float, room: int) -> int:
    """The least time to add for a place in the beam. It is zero while the pass can still be a proof."""
    wanted = (beam.threshold[0] - score) * work.best_rate[np.uint64(item)]
    return int(min(max(wanted, 0.0), room + 1.0) + 0.999999)
