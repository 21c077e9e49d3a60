"""One pass of the search: a beam over the stations, from the first to the last."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ualb.core import graph as graphs
from ualb.core.jit import Indices, Integers, Words
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.models.search.kernels.items import count_items
from ualb.models.search.kernels.loads import expand
from ualb.models.search.kernels.structures import (
    DROPPED,
    FINISHED,
    SIZE,
    SLOT_MASK,
    STEPS,
    Beam,
    Graph,
    Level,
    Question,
    Work,
)

FRONT, BACK, BOTH = 1, 2, 3
NARROWER_END = 0

_FIRST_SLOTS = 64
# One state's expansion cannot be interrupted, so it must stay well under a second.
_MOST_STEPS_PER_STATE = 20_000_000
_LONGEST_TABULATED_CYCLE = 2**17
_SUM_TABLE_WORDS = 2**19


class SearchGraph:
    """A problem's tasks, renumbered longest first, in the form that the kernels read."""

    def __init__(self, problem: Problem) -> None:
        precedence, count = problem.precedence, len(problem.times)
        # Among equal times, a task can only dominate one with fewer relatives.
        relatives = [
            after.bit_count() + (before.bit_count() if problem.line == "u" else 0)
            for after, before in zip(precedence.descendants, precedence.ancestors, strict=True)
        ]
        self.original = np.lexsort((np.negative(relatives), np.negative(problem.times)))
        number = np.argsort(self.original).tolist()
        arcs = [(number[before], number[after]) for before, after in precedence.direct_arcs]
        order = [number[task] for task in precedence.order]
        sides = (graphs.adjacency(count, arcs), graphs.adjacency(count, [arc[::-1] for arc in arcs]))
        self.words = -(-count // 64)
        reached = graphs.closure(sides[0], reversed(order)) + graphs.closure(sides[1], order)
        packed = bytearray().join(tasks.to_bytes(8 * self.words, "little") for tasks in reached)
        self.arrays = Graph(
            times=self.renumbered(problem.times),
            first_follower=np.array([np.cumsum([0, *map(len, side)]) for side in sides], dtype=np.uint32),
            # Shortest first, so that the longest is on top of the stack.
            followers=np.array([[task for tasks in side for task in tasks[::-1]] for side in sides], dtype=np.uint32),
            reaches=np.frombuffer(packed, dtype="<u8").reshape(2, count, self.words),
            mixer=np.uint64(0x9E3779B97F4A7C15),
        )

    def renumbered(self, per_task: Sequence[int]) -> Integers:
        return np.array(per_task, dtype=np.int64)[self.original]

    def members(self, states: Words) -> np.ndarray:
        """One row of zeros and ones per state."""
        return np.unpackbits(states.view(np.uint8), axis=-1, count=len(self.original), bitorder="little")


@dataclass(frozen=True)
class Plan:
    """Which sides one pass builds on, and how much it may do."""

    sides: int
    width: int
    steps_per_state: int


class PassResult(NamedTuple):
    station_of: list[int] | None  # A balance within the target, by the problem's task numbers.
    refuted: bool  # The pass dropped nothing and found nothing: the target is impossible.
    steps: int
    levels: list[Words]  # The states kept after 0, 1, ... stations, best first.


def run_pass(
    graph: SearchGraph, question: Question, stations: int, plan: Plan, limits: Limits, memory_bytes: int
) -> PassResult:
    # A score that is not finite would fail every comparison, and its state would vanish without counting as dropped.
    question = question._replace(values=np.nan_to_num(question.values).clip(-1e18, 1e18))
    work = _scratch(graph, question)
    # Half of the memory is for the beam and its sorting, half for the states kept to trace the balance back.
    memory_bytes //= 2
    widest = max(1, min(plan.width, memory_bytes // (16 * graph.words + 128)))
    beam = _empty_beam(widest, graph.words)
    levels = [np.zeros((1, graph.words), dtype=np.uint64)]
    parents: list[Indices] = []
    sides_used: list[int] = []
    scores = np.zeros(1)
    state_bytes = 8 * graph.words + 4
    exact_steps = min(_MOST_STEPS_PER_STATE, plan.steps_per_state * plan.width)
    while len(levels[-1]) and len(levels) <= stations:
        left = stations - len(parents)
        sides = plan.sides or _narrower_end(graph, question, work, levels[-1][0])
        width = max(1, min(widest, memory_bytes // state_bytes // min(left, 4)))
        level = Level(left, sides, stations - sides_used.count(sides), width, plan.steps_per_state, exact_steps)
        _clear(beam)
        position = 0
        while position < len(scores):
            if limits.expired():
                return PassResult(None, False, int(beam.counters[STEPS]), levels)
            position = expand(graph.arrays, question, level, work, beam, levels[-1], scores, position)
        if last := int(beam.counters[FINISHED]):
            station_of = _trace_back(graph, levels, parents, sides_used, last - 1)
            return PassResult(station_of, False, int(beam.counters[STEPS]), levels)
        size = beam.counters[SIZE]
        best = np.argsort(-beam.scores[:size])[:width]
        beam.counters[DROPPED] |= size > width
        levels.append(beam.states[best])
        parents.append(beam.parents[best])
        sides_used.append(sides)
        scores = beam.scores[best]
        memory_bytes -= len(best) * state_bytes
    return PassResult(None, not beam.counters[DROPPED], int(beam.counters[STEPS]), levels)


def _narrower_end(graph: SearchGraph, question: Question, work: Work, state: Words) -> int:
    """The end of a straight line at which the best state has fewer tasks to choose from."""
    return min((FRONT, BACK), key=lambda side: count_items(graph.arrays, question, work, state, side))


def _trace_back(
    graph: SearchGraph, levels: list[Words], parents: list[Indices], sides: list[int], state: int
) -> list[int]:
    path = [levels[-1][state]]
    for level in range(len(parents) - 1, -1, -1):
        state = int(parents[level][state])
        path.append(levels[level][state])
    # A task is missing from the states before the step that assigned it; the last station takes what is left.
    step_of = len(parents) - graph.members(np.array(path)).sum(axis=0, dtype=np.int64)
    station_of_step = np.array(
        [2 * len(sides) - step if side == BACK else step for step, side in enumerate([*sides, BOTH])]
    )
    station_of = np.empty_like(step_of)
    station_of[graph.original] = station_of_step[step_of]
    return list(station_of.tolist())


def _scratch(graph: SearchGraph, question: Question) -> Work:
    count, items = len(graph.original), 2 * len(graph.original) + 1
    sum_words = question.cycle_time // 64 + 1 if question.cycle_time <= _LONGEST_TABULATED_CYCLE else 0

    def integers(*shape: int) -> Integers:
        return np.zeros(shape, dtype=np.int64)

    def indices() -> Indices:
        return np.zeros(items, dtype=np.uint32)

    return Work(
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
        most_time=integers(items),
        best_rate=np.zeros(items),
        sums=np.empty((min(items, _SUM_TABLE_WORDS // sum_words) if sum_words else 0, sum_words), dtype=np.uint64),
        taken=integers(count),
        idle_before=integers(count),
        passed_before=integers(count),
        passed=integers(count),
        child=np.zeros(graph.words, dtype=np.uint64),
        owed=np.empty((count + 1, len(question.capacities)), dtype=np.int32),
    )


def _empty_beam(width: int, words: int) -> Beam:
    size = 2 * width
    return Beam(
        states=np.empty((size, words), dtype=np.uint64),
        scores=np.empty(size),
        parents=np.empty(size, dtype=np.uint32),
        hashes=np.empty(size, dtype=np.uint32),
        slots=np.empty(max(_FIRST_SLOTS, 4 * size), dtype=np.uint32),
        spare=np.empty(size),
        counters=np.zeros(5, dtype=np.int64),
        threshold=np.empty(1),
    )


def _clear(beam: Beam) -> None:
    beam.counters[SIZE], beam.counters[SLOT_MASK] = 0, _FIRST_SLOTS - 1
    beam.slots[:_FIRST_SLOTS] = 0
    beam.threshold[0] = -np.inf
