"""A problem in the form that the kernels read, and the kernel that goes with it."""

from collections.abc import Sequence

import numpy as np

from ualb.bounds.packings import packings
from ualb.core import graph as graphs
from ualb.core.jit import Floats, Integers, Words
from ualb.core.problem import Problem
from ualb.core.rules import Shortcut
from ualb.core.rules.compiled import NEVER_DUE, rule_arrays, supply_words
from ualb.core.words import as_words
from ualb.models.search.kernels import loads, restricted_loads
from ualb.models.search.kernels.pruning import DOMINANCE, MAXIMAL, MEMORY
from ualb.models.search.kernels.structures import Beam, Graph, Level, Question, StationSearch, Work

_PRUNING_BY_SHORTCUT = {Shortcut.MEMORY: MEMORY, Shortcut.MAXIMALITY: MAXIMAL, Shortcut.DOMINANCE: DOMINANCE}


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

    def scores(self, states: Words, question: Question) -> Floats:
        """As the kernels add them up."""
        return np.asarray(np.einsum("st,t->s", self.members(states), question.values))

    def expand(
        self, question: Question, level: Level, work: Work, beam: Beam, states: Words, scores: Floats, first: int
    ) -> int:
        return loads.expand(self.arrays, question, level, work, beam, states, scores, first)

    def backs_in(self, state: Words) -> list[int] | None:
        """For each task by the problem's numbers, whether it is on a back; None if the state does not say."""
        return None


class RestrictedGraph(SearchGraph):
    """A restricted problem at one cycle time, for one thread. The sizes of its tightest packing stand in for times."""

    is_plain = False

    def __init__(self, problem: Problem) -> None:
        every = packings(problem, merged=False)
        self.most_workers = problem.most_workers
        self.packing = max(every, key=lambda each: sum(each.sizes) / each.per_worker)
        bulk = np.sum([np.divide(each.sizes, each.per_worker) for each in every], axis=0)
        super().__init__(problem, self.packing.sizes, bulk.tolist())
        self.rules, count = rule_arrays(problem, self.original), len(problem.tasks)
        self.state_words = self.words + 1 + supply_words(self.rules) + (self.words if problem.sides_matter else 0)
        self._unsound = sum(
            pruning for shortcut, pruning in _PRUNING_BY_SHORTCUT.items() if not problem.keeps(shortcut)
        )
        self._search = StationSearch(
            problem.cycle_time,
            self.packing.per_worker,
            is_u=problem.line == "u",
            sides_matter=problem.sides_matter,
            sides_weigh=problem.sides_weigh,
            due_tasks=np.flatnonzero(self.rules.due < NEVER_DUE),
            first_times=self.renumbered(problem.times),
            open_length=np.zeros(1, dtype=np.int64),
            floor_before=np.zeros(1, dtype=np.int64),
            machine_work=np.zeros(len(self.rules.owned), dtype=np.int64),
            last_item=np.empty(count, dtype=np.int64),
            required=np.empty(count, dtype=np.int64),
            is_required=np.zeros(count, dtype=np.bool_),
            required_before=np.empty(count, dtype=np.int64),
        )

    def scores(self, states: Words, question: Question) -> Floats:
        if not (floor := self.problem.floor):
            return super().scores(states, question)
        first = self.words + 1 + len(self.rules.owned)
        front, back = states[:, first : first + 2].astype(np.int64).T
        empty = front + back - self.members(states) @ self.renumbered(floor.lengths)
        costs = question.floor_price * empty + question.lead_price * abs(front - back)
        return np.asarray(super().scores(states, question) - costs)

    def expand(
        self, question: Question, level: Level, work: Work, beam: Beam, states: Words, scores: Floats, first: int
    ) -> int:
        question = question._replace(pruning=question.pruning & ~self._unsound)
        return restricted_loads.expand(
            self.arrays, question, level, work, beam, self.rules, self._search, states, scores, first
        )

    def backs_in(self, state: Words) -> list[int] | None:
        if not self._search.sides_matter:
            return None
        return list(self.members(state[-self.words :])[np.argsort(self.original)].tolist())
