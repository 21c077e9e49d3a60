"""One pass of the search: a beam over the stations, from the first to the last."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ualb.core.jit import Floats, Words
from ualb.core.method import Limits
from ualb.models.search.directions import BACK, FRONT
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.history import History
from ualb.models.search.kernels.items import count_items
from ualb.models.search.kernels.pruning import SIBLINGS
from ualb.models.search.kernels.siblings import strike_out
from ualb.models.search.kernels.structures import DROPPED, FINISHED, SIZE, STEPS, Level, Question
from ualb.models.search.scratch import clear, empty_beam, work_for
from ualb.models.search.steering import Steering

# Given all states after so many stations, and the steps that expanding them is likely to take, it may add weightings.
Sharpen = Callable[[Words, int, float], Question]

# One state's expansion cannot be interrupted, so it must stay well under a second.
_MOST_STEPS_PER_STATE = 20_000_000
_LARGE_LEVEL, _STATES_TO_STEER_BY = 1000, 32
_NARROWEST_WITH_SIBLINGS = 16


@dataclass(frozen=True)
class Plan:
    """Which sides one pass builds on, and how much it may do."""

    sides: int
    width: int
    steps_per_state: int
    stretch: int = 1  # How many times as wide the beam may be until it first drops a state.


class PassResult(NamedTuple):
    station_of: list[int] | None  # A balance within the target, by the problem's task numbers.
    refuted: bool  # The pass dropped nothing and found nothing: the target is impossible.
    steps: int
    levels: list[Words]  # The states kept after 0, 1, ... stations, best first.
    on_back: list[int] | None = None  # The balance's sides, where they matter.
    # The rest is set only by a pass that ran to its end without a balance.
    sides: tuple[int, ...] = ()  # The sides that each station was built on.
    exact_levels: int = 0  # How many levels were built before the first state was dropped.
    exact_part: History | None = None  # Those levels, if a wider pass with the same sides can go on from them.


class Pass:
    def __init__(self, graph: SearchGraph, question: Question, stations: int, plan: Plan, memory_bytes: int) -> None:
        self._graph, self._stations, self._plan, self._memory = graph, stations, plan, memory_bytes
        self._question = question._replace(values=_finite(question.values))
        self._work = work_for(graph, self._question, memory_bytes)
        # Half of the memory is for the beam and its sorting, half for the states kept to trace the balance back.
        self._widest = max(1, min(plan.width * plan.stretch, memory_bytes // 2 // (16 * graph.state_words + 128)))
        self._beam = empty_beam(self._widest, graph.state_words)
        self._history = History(graph)

    def run(
        self,
        limits: Limits,
        start: History | None = None,
        sharpen: Sharpen | None = None,
        steering: Steering | None = None,
    ) -> PassResult:
        """`start` is the `exact_part` of an earlier pass, and is used up. `steering` ranks each level anew."""
        if start:
            self._history = start
            start.score_anew(self._question)
        history, counters = self._history, self._beam.counters
        exact_levels, reused = len(history.levels) - 1, history.firsts[-1]
        while len(history.levels) <= self._stations and history.sources():
            if sharpen and not counters[DROPPED] and len(states := history.levels[-1]) >= _LARGE_LEVEL:
                steps_per_state = counters[STEPS] / (history.firsts[-1] - reused + _LARGE_LEVEL)
                sharper = sharpen(states, len(history.levels) - 1, steps_per_state * len(states))
                self._question = sharper._replace(values=self._question.values)
                self._work = work_for(self._graph, self._question, self._memory)
            if steering:
                self._steer(steering)
            if not self._add_level(limits):
                station_of = history.trace_back(last - 1) if (last := int(counters[FINISHED])) else None
                on_back = self._graph.backs_in(self._work.child) if last else None
                return PassResult(station_of, False, int(counters[STEPS]), history.levels, on_back)
            if not counters[DROPPED]:
                exact_levels += 1
        levels, sides = list(history.levels), tuple(history.sides)
        history.cut_back(exact_levels)
        # The exact levels are kept only if small, as every direction keeps its own. Where stations may be shared, a
        # level grows from several earlier ones, so a pass cannot go on from the last alone.
        is_kept = self._graph.most_workers == 1 and self._history_bytes() < self._memory // 128
        kept = history if is_kept else None
        return PassResult(None, not counters[DROPPED], int(counters[STEPS]), levels, None, sides, exact_levels, kept)

    def _steer(self, steering: Steering) -> None:
        used, (_, states, _) = len(self._history.levels) - 1, self._history.sources()[0]
        self._question = self._question._replace(
            values=_finite(steering.values(states[:_STATES_TO_STEER_BY], used)),
            floor_price=steering.floor_price,
            lead_price=steering.lead_price,
            kind_price=steering.kind_price,
        )
        self._work.roots[:] = steering.order(used)
        self._history.score_anew(self._question)

    def _history_bytes(self) -> int:
        return (self._history.firsts[-1] + len(self._history.levels[-1])) * (8 * self._graph.state_words + 4)

    def _add_level(self, limits: Limits) -> bool:
        """Return False instead if the line is finished or the time is up."""
        history, beam = self._history, self._beam
        levels_to_fit = min(self._stations - len(history.levels) + 1, 4)
        states_that_fit = (self._memory // 2 - self._history_bytes()) // (8 * self._graph.state_words + 4)
        exact_width = max(1, min(self._widest, states_that_fit // levels_to_fit))
        width = min(self._plan.width, exact_width)
        if not (self._expand(width, exact_width, limits) and self._strike_out_siblings(limits)):
            return False
        scores = beam.scores[: beam.counters[SIZE]]
        size = int(np.count_nonzero(scores > -np.inf))
        if size > exact_width:
            beam.counters[DROPPED] = 1
        best = np.argsort(-scores)[: min(width, size) if beam.counters[DROPPED] else size]
        history.add(beam.states[best], beam.scores[best], beam.parents[best])
        return True

    def _expand(self, width: int, exact_width: int, limits: Limits) -> bool:
        history, plan, sources = self._history, self._plan, self._history.sources()
        history.sides.append(plan.sides or self._narrower_end(sources[0][1][0]))
        exact_steps = min(_MOST_STEPS_PER_STATE, plan.steps_per_state * plan.width)
        clear(self._beam)
        for workers, states, scores in sources:
            # All children of a state, whatever their workers, extend the same end: else some balances would be missed.
            source = len(history.levels) - workers
            left, first, sides = self._stations - source, history.firsts[source], history.sides[source]
            to_end = self._stations - history.sides[:source].count(sides)
            level = Level(left, sides, to_end, width, plan.steps_per_state, exact_width, exact_steps, first, workers)
            position = 0
            while position < len(scores):
                if limits.expired():
                    return False
                position = self._graph.expand(self._question, level, self._work, self._beam, states, scores, position)
            if self._beam.counters[FINISHED]:
                return False
        return True

    def _strike_out_siblings(self, limits: Limits) -> bool:
        applies = self._question.pruning & SIBLINGS and self._graph.is_plain
        if not applies or self._plan.width < _NARROWEST_WITH_SIBLINGS:
            return True
        position = 0
        while position < self._beam.counters[SIZE]:
            if limits.expired():
                return False
            position = strike_out(self._graph.arrays, self._question, self._work, self._beam, position)
        return True

    def _narrower_end(self, state: Words) -> int:
        """The end of a straight line at which the state has fewer tasks to choose from."""
        arrays = self._graph.arrays
        return min((FRONT, BACK), key=lambda side: count_items(arrays, self._question, self._work, state, side))


def _finite(values: Floats) -> Floats:
    """Any other score would fail every comparison, so its state would vanish and not count as dropped."""
    return np.asarray(np.nan_to_num(values).clip(-1e18, 1e18))
