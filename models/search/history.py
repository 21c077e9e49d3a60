"""The states that a pass has kept, level by level, and the way back from any of them."""

from bisect import bisect_right
from collections import deque

import numpy as np

from ualb.core.jit import Floats, Indices, Words
from ualb.models.search.directions import BACK, BOTH
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels.structures import Question

_STATES_AT_ONCE = 2000


class History:
    """Level i holds those after i stations, or i workers where stations are shared."""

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

    def cut_back(self, level: int) -> None:
        """Forget the levels after this one. A pass may go on from there once it has called `score_anew`."""
        del self.levels[level + 1 :], self.firsts[level + 1 :], self._parents[level + 1 :], self.sides[level:]

    def score_anew(self, question: Question) -> None:
        """Score the levels that are still built on as this question does, and rank the last."""
        for age in range(len(self._recent_scores)):
            level = len(self.levels) - 1 - age
            parts = np.array_split(self.levels[level], 1 + len(self.levels[level]) // _STATES_AT_ONCE)
            self._recent_scores[age] = np.concatenate([self._graph.scores(part, question, level) for part in parts])
        order = np.argsort(-self._recent_scores[0])
        self.levels[-1], self._parents[-1] = self.levels[-1][order], self._parents[-1][order]
        self._recent_scores[0] = self._recent_scores[0][order]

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
