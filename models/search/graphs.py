"""A problem in the form that the kernels read, and the kernel that goes with it."""

from collections.abc import Sequence

import numpy as np

from ualb.core import graph as graphs
from ualb.core.jit import Floats, Integers, Words
from ualb.core.problem import Problem
from ualb.core.words import as_words
from ualb.models.search.kernels import loads
from ualb.models.search.kernels.structures import Beam, Graph, Level, Question, Work


class SearchGraph:
    """A problem's tasks, renumbered longest first. It serves every cycle time, and any number of threads."""

    most_workers = 1
    is_plain = True  # A state is then its tasks and nothing else.

    def __init__(
        self, problem: Problem, sizes: Sequence[int] | None = None, bulk: Sequence[float] | None = None
    ) -> None:
        """`sizes` stand in for the times, and `bulk` orders the tasks of equal size."""
        sizes = problem.times if sizes is None else sizes
        self.problem, precedence, count = problem, problem.precedence, len(problem.times)
        # Among equal times, a task can only dominate one with fewer relatives.
        relatives = [
            after.bit_count() + (before.bit_count() if problem.line == "u" else 0)
            for after, before in zip(precedence.descendants, precedence.ancestors, strict=True)
        ]
        self.original = np.lexsort((np.negative(relatives), np.negative(bulk or sizes), np.negative(sizes)))
        number = np.argsort(self.original).tolist()
        arcs = [(number[before], number[after]) for before, after in precedence.direct_arcs]
        order = [number[task] for task in precedence.order]
        sides = (graphs.adjacency(count, arcs), graphs.adjacency(count, [arc[::-1] for arc in arcs]))
        self.words = self.state_words = -(-count // 64)
        reached = graphs.closure(sides[0], reversed(order)) + graphs.closure(sides[1], order)
        self.follower_counts = np.array([tasks.bit_count() for tasks in reached]).reshape(2, count)
        self.arrays = Graph(
            times=self.renumbered(sizes),
            first_follower=np.array([np.cumsum([0, *map(len, side)]) for side in sides], dtype=np.uint32),
            # Shortest first, so that the longest is on top of the stack.
            followers=np.array([[task for tasks in side for task in tasks[::-1]] for side in sides], dtype=np.uint32),
            reaches=as_words(reached, count).reshape(2, count, self.words),
            mixer=np.uint64(0x9E3779B97F4A7C15),
        )

    def renumbered(self, per_task: Sequence[int]) -> Integers:
        return np.array(per_task, dtype=np.int64)[self.original]

    def members(self, states: Words) -> np.ndarray:
        """One row of zeros and ones per state."""
        return np.unpackbits(states.view(np.uint8), axis=-1, count=len(self.original), bitorder="little")

    def scores(self, states: Words, question: Question, level: int) -> Floats:
        """As the kernels add them up, but for a number that all states share."""
        return np.asarray(np.einsum("st,t->s", self.members(states), question.values))

    def expand(
        self, question: Question, level: Level, work: Work, beam: Beam, states: Words, scores: Floats, first: int
    ) -> int:
        return loads.expand(self.arrays, question, level, work, beam, states, scores, first)

    def backs_in(self, state: Words) -> list[int] | None:
        """For each task by the problem's numbers, whether it is on a back; None if the state does not say."""
        return None
