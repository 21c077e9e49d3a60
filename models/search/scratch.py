"""The arrays that one pass works in."""

import numpy as np

from ualb.core.jit import Indices, Integers
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels.structures import LEAST_OPEN, SIZE, SLOT_MASK, Beam, Question, Work

_FIRST_SLOTS = 64
_LONGEST_TABULATED_CYCLE = 2**17
_SUM_TABLE_WORDS = 2**19
_GAIN_TABLE_CELLS = 2**22


def work_for(graph: SearchGraph, question: Question, memory_bytes: int) -> Work:
    count, items = len(graph.original), 2 * len(graph.original) + 1
    rooms = question.cycle_time + 1 if question.cycle_time <= _LONGEST_TABULATED_CYCLE else 0
    sum_words = -(-rooms // 64)
    gain_rows = min(items, min(_GAIN_TABLE_CELLS, memory_bytes // 32) // rooms) if rooms else 0

    def integers(*shape: int) -> Integers:
        return np.zeros(shape, dtype=np.int64)

    def indices() -> Indices:
        return np.zeros(items, dtype=np.uint32)

    return Work(
        roots=np.arange(count, dtype=np.uint32),
        state=np.zeros(graph.words, dtype=np.uint64),
        status=np.zeros(count, dtype=np.uint8),
        waiting=np.diff(graph.arrays.first_follower[::-1]).astype(np.int64),
        open_time=graph.arrays.times.sum(keepdims=True),
        open_weights=question.weights.sum(axis=0, dtype=np.int64),
        listed=integers(2, count),
        chain=integers(2, count),
        stack=integers(count, 3),
        task_at=indices(),
        side_at=indices(),
        parent_at=integers(items),
        skip_to=indices(),
        most_room=integers(items),
        most_time=integers(items),
        best_rate=np.zeros(items),
        sums=np.empty((min(items, _SUM_TABLE_WORDS // sum_words) if sum_words else 0, sum_words), dtype=np.uint64),
        gains=np.empty((gain_rows, rooms), dtype=np.float32),
        taken=integers(count),
        idle_before=integers(count),
        passed_before=integers(count),
        passed=integers(items),
        child=np.zeros(graph.state_words, dtype=np.uint64),
        missing_weights=np.empty((count + 1, len(question.capacities)), dtype=np.int32),
    )


def empty_beam(width: int, words: int) -> Beam:
    size = 2 * width
    return Beam(
        states=np.empty((size, words), dtype=np.uint64),
        scores=np.empty(size),
        parents=np.empty(size, dtype=np.uint32),
        hashes=np.empty(size, dtype=np.uint32),
        slots=np.empty(max(_FIRST_SLOTS, 4 * size), dtype=np.uint32),
        spare=np.empty(size),
        counters=np.zeros(6, dtype=np.int64),
        threshold=np.empty(1),
    )


def clear(beam: Beam) -> None:
    beam.counters[SIZE], beam.counters[SLOT_MASK] = 0, _FIRST_SLOTS - 1
    beam.slots[:_FIRST_SLOTS] = 0
    beam.threshold[0], beam.counters[LEAST_OPEN] = -np.inf, np.iinfo(np.int64).max
