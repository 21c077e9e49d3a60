"""One pass of the search: a beam over the stations, from the first to the last."""

from bisect import bisect_right
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ualb.core.jit import Floats, Indices, Integers, Words
from ualb.core.method import Limits
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels.items import count_items
from ualb.models.search.kernels.structures import (
    DROPPED,
    FINISHED,
    SIZE,
    SLOT_MASK,
    STEPS,
    Beam,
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
    on_back: list[int] | None = None  # The balance's sides, where they matter.
    sides: tuple[int, ...] = ()  # Without a balance: those that each station was built on.
    exact_levels: int = 0  # Likewise: how many were built before the first state was dropped.


def run_pass(
    graph: SearchGraph, question: Question, stations: int, plan: Plan, limits: Limits, memory_bytes: int
) -> PassResult:
    # A score that is not finite would fail every comparison, and its state would vanish without counting as dropped.
    question = question._replace(values=np.nan_to_num(question.values).clip(-1e18, 1e18))
    work = _scratch(graph, question)
    # Half of the memory is for the beam and its sorting, half for the states kept to trace the balance back.
    memory_bytes //= 2
    widest = max(1, min(plan.width, memory_bytes // (16 * graph.state_words + 128)))
    beam = _empty_beam(widest, graph.state_words)
    history = _History(graph)
    state_bytes = 8 * graph.state_words + 4
    exact_steps = min(_MOST_STEPS_PER_STATE, plan.steps_per_state * plan.width)
    exact_levels = 0
    while len(history.levels) <= stations and (sources := history.sources()):
        used, (_, nearest, _) = len(history.levels), sources[0]
        history.sides.append(plan.sides or _narrower_end(graph, question, work, nearest[0]))
        width = max(1, min(widest, memory_bytes // state_bytes // min(stations - used + 1, 4)))
        _clear(beam)
        for workers, states, scores in sources:
            # A state is built on at one end for every number of workers, or neither end's next station need be tried.
            source = used - workers
            left, first, sides = stations - source, history.firsts[source], history.sides[source]
            to_end = stations - history.sides[:source].count(sides)
            level = Level(left, sides, to_end, width, plan.steps_per_state, exact_steps, first, workers)
            position = 0
            while position < len(scores):
                if limits.expired():
                    return PassResult(None, False, int(beam.counters[STEPS]), history.levels)
                position = graph.expand(question, level, work, beam, states, scores, position)
            if last := int(beam.counters[FINISHED]):
                station_of = history.trace_back(last - 1)
                return PassResult(
                    station_of, False, int(beam.counters[STEPS]), history.levels, graph.backs_in(work.child)
                )
        size = beam.counters[SIZE]
        best = np.argsort(-beam.scores[:size])[:width]
        beam.counters[DROPPED] |= size > width
        exact_levels += not beam.counters[DROPPED]
        history.add(beam.states[best], beam.scores[best], beam.parents[best])
        memory_bytes -= len(best) * state_bytes
    is_refuted, steps = not beam.counters[DROPPED], int(beam.counters[STEPS])
    return PassResult(None, is_refuted, steps, history.levels, sides=tuple(history.sides), exact_levels=exact_levels)


class _History:
    """The states that a pass has kept. Level i holds those after i stations, or i workers where stations are shared."""

    def __init__(self, graph: SearchGraph) -> None:
        self._graph = graph
        self.levels = [np.zeros((1, graph.state_words), dtype=np.uint64)]
        self.firsts = [0]  # The number of each level's first state.
        self.sides: list[int] = []  # Those on which the station after each level is built.
        self._parents: list[Indices] = [np.zeros(1, dtype=np.uint32)]
        self._recent_scores = deque([np.zeros(1)], maxlen=graph.most_workers)

    def add(self, states: Words, scores: Floats, parents: Indices) -> None:
        self.firsts.append(self.firsts[-1] + len(self.levels[-1]))
        self.levels.append(states)
        self._parents.append(parents)
        self._recent_scores.appendleft(scores)

    def sources(self) -> list[tuple[int, Words, Floats]]:
        """The states, with their scores, from which a station with so many workers leads to the next level."""
        recent = enumerate(self._recent_scores, 1)
        return [(workers, self.levels[-workers], scores) for workers, scores in recent if len(scores)]

    def trace_back(self, state: int) -> list[int]:
        """Each task's station on the way to this state. One more station takes what is left."""
        path, sides = [], [BOTH]
        while state:
            level = bisect_right(self.firsts, state) - 1
            path.append(self.levels[level][state - self.firsts[level]])
            state = int(self._parents[level][state - self.firsts[level]])
            sides.insert(0, self.sides[bisect_right(self.firsts, state) - 1])
        # A task is missing from the states before the step that assigned it.
        step_of = len(path) - self._graph.members(np.array([*path, self.levels[0][0]])).sum(axis=0, dtype=np.int64)
        station_of_step = np.array([2 * len(path) - step if side == BACK else step for step, side in enumerate(sides)])
        return list(station_of_step[step_of][np.argsort(self._graph.original)].tolist())


def _narrower_end(graph: SearchGraph, question: Question, work: Work, state: Words) -> int:
    """The end of a straight line at which the best state has fewer tasks to choose from."""
    return min((FRONT, BACK), key=lambda side: count_items(graph.arrays, question, work, state, side))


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
        passed=integers(items),
        child=np.zeros(graph.state_words, dtype=np.uint64),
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
