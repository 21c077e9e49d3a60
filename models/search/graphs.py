"""A problem in the form that the kernels read, and the kernel that goes with it."""

from collections.abc import Sequence

import numpy as np

from ualb.bounds.due_stations import due_stations
from ualb.bounds.packings import packings
from ualb.core import graph as graphs
from ualb.core.jit import Floats, Integers, Words
from ualb.core.problem import Problem
from ualb.core.rules import KindsRule, Shortcut
from ualb.core.rules.compiled import NEVER_DUE, rule_arrays, supply_words
from ualb.core.words import as_words
from ualb.models.search.kernels import loads, restricted_loads
from ualb.models.search.kernels.kinds import Kinds
from ualb.models.search.kernels.pruning import DOMINANCE, MAXIMAL, MEMORY
from ualb.models.search.kernels.structures import Beam, Graph, Level, Question, StationSearch, Work
from ualb.models.search.parameters import Parameters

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


class RestrictedGraph(SearchGraph):
    """A restricted problem at one cycle time, for one thread. The sizes of its tightest packing stand in for times."""

    is_plain = False

    def __init__(self, problem: Problem) -> None:
        every = packings(problem, merged=False)
        self.most_workers = problem.most_workers
        self.packing = max(every, key=lambda each: sum(each.sizes) / each.per_worker)
        bulk = np.sum([np.divide(each.sizes, each.per_worker) for each in every], axis=0)
        super().__init__(problem, self.packing.sizes, bulk.tolist())
        self.shares = np.array([np.divide(each.sizes, each.per_worker)[self.original] for each in every])
        self.rules, count = rule_arrays(problem, self.original), len(problem.tasks)
        self.state_words = self.words + 1 + supply_words(self.rules) + (self.words if problem.sides_matter else 0)
        self._unsound = sum(
            pruning for shortcut, pruning in _PRUNING_BY_SHORTCUT.items() if not problem.keeps(shortcut)
        )
        has_own_due, either_side = self.rules.due < NEVER_DUE, [False] * count
        self.likely_due: Floats | None = None
        if has_own_due.any():
            due = due_stations(problem)
            either_side, self.likely_due = due.has_choice, np.min(due.likely, axis=0)[self.original]
            self.rules = self.rules._replace(due=self.renumbered(due.certain))
        every_kinds = [self._kinds_of(rule) for rule in problem.rules if isinstance(rule, KindsRule)]
        self._kinds = max(every_kinds, key=_stations_for, default=self._kinds_of(None))
        if _stations_for(self._kinds) < Parameters.scarce_kinds * self.shares.sum(axis=1).max():
            self._kinds = self._kinds_of(None)
        self._search = StationSearch(
            problem.cycle_time,
            self.packing.per_worker,
            is_u=problem.line == "u",
            sides_matter=problem.sides_matter,
            sides_weigh=problem.sides_weigh,
            due_tasks=np.argsort(self.rules.due)[: np.count_nonzero(self.rules.due < NEVER_DUE)],
            fixed_tasks=np.flatnonzero(has_own_due & (self.renumbered(either_side) > 0)),
            first_times=self.renumbered(problem.times),
            before=np.zeros(3, dtype=np.int64),
            machine_work=np.zeros(len(self.rules.owned), dtype=np.int64),
            last_item=np.empty(count, dtype=np.int64),
            required=np.empty(count, dtype=np.int64),
            is_required=np.zeros(count, dtype=np.bool_),
            required_before=np.empty(count, dtype=np.int64),
        )

    def scores(self, states: Words, question: Question, level: int) -> Floats:
        scores, members = super().scores(states, question, level), self.members(states)
        if floor := self.problem.floor:
            first = self.words + 1 + len(self.rules.owned)
            front, back = states[:, first : first + 2].astype(np.int64).T
            empty = front + back - members @ self.renumbered(floor.lengths)
            scores -= question.floor_price * empty + question.lead_price * abs(front - back)
        if question.kind_price:
            scores -= question.kind_price * (_places(self._kinds, 1 - members) + level * self._kinds.per_worker)
        return scores

    def spare_places(self, stations: int) -> float | None:
        """For kinds. None unless they are scarce."""
        kinds = self._kinds
        return kinds.per_worker * (stations - _stations_for(kinds)) if len(kinds.kind_of) else None

    def _kinds_of(self, rule: KindsRule | None) -> Kinds:
        labels = self.renumbered([-1 if kind is None else kind for kind in rule.kind_of]) if rule else self.original[:0]
        known, kind_of = np.unique(np.append(labels, -1), return_inverse=True)
        kind_of, members = kind_of[:-1] - 1, np.argsort(labels)[np.count_nonzero(labels < 0) :]
        first_member = np.searchsorted(kind_of[members], np.arange(len(known)))
        given = self.renumbered(self.problem.times), self.problem.cycle_time, rule.most if rule else 1
        scratch = (np.zeros(size, dtype=np.int64) for size in (len(known) - 1, len(labels), len(known)))
        return Kinds(kind_of, first_member, members, *given, *scratch)

    def expand(
        self, question: Question, level: Level, work: Work, beam: Beam, states: Words, scores: Floats, first: int
    ) -> int:
        question = question._replace(pruning=question.pruning & ~self._unsound)
        return restricted_loads.expand(
            self.arrays, question, level, work, beam, self.rules, self._search, self._kinds, states, scores, first
        )

    def backs_in(self, state: Words) -> list[int] | None:
        if not self._search.sides_matter:
            return None
        return list(self.members(state[-self.words :])[np.argsort(self.original)].tolist())


def _places(kinds: Kinds, are_open: np.ndarray) -> Integers:
    """For each row of zeros and ones, the workers that its open kinds need, each counted alone."""
    work = np.add.reduceat((are_open * kinds.times)[:, kinds.members], kinds.first_member[:-1], axis=1)
    return np.asarray(-(-work // kinds.cycle_time).sum(axis=1))


def _stations_for(kinds: Kinds) -> float:
    return (
        int(_places(kinds, np.ones((1, len(kinds.times)), np.int64))[0]) / kinds.per_worker if len(kinds.members) else 0
    )
