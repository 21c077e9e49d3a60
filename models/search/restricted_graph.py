"""A restricted problem in the form that the kernels read."""

import numpy as np

from ualb.bounds.due_stations import due_stations
from ualb.bounds.packings import packings
from ualb.core.jit import Floats, Integers, Words
from ualb.core.problem import Problem
from ualb.core.rules import KindsRule, Shortcut
from ualb.core.rules.arrays import NEVER_DUE, rule_arrays, supply_words
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels import restricted_loads
from ualb.models.search.kernels.kinds import Kinds
from ualb.models.search.kernels.pruning import DOMINANCE, MAXIMAL, MEMORY
from ualb.models.search.kernels.structures import Beam, Level, Question, StationSearch, Work
from ualb.models.search.parameters import Parameters

_PRUNING_BY_SHORTCUT = {Shortcut.MEMORY: MEMORY, Shortcut.MAXIMALITY: MAXIMAL, Shortcut.DOMINANCE: DOMINANCE}


class RestrictedGraph(SearchGraph):
    """At one cycle time, for one thread. The sizes of its tightest packing stand in for times."""

    is_plain = False

    def __init__(self, problem: Problem) -> None:
        every, count = packings(problem, merged=False), len(problem.tasks)
        shares = np.array([np.divide(each.sizes, each.per_worker) for each in every])
        self.most_workers, self.packing = problem.most_workers, every[int(shares.sum(axis=1).argmax())]
        super().__init__(problem, self.packing.sizes, shares.sum(axis=0).tolist())
        self.shares: Floats = shares[:, self.original]  # [packing, task]: of one worker.
        self.rules = rule_arrays(problem, self.original)
        self.state_words = self.words + 1 + supply_words(self.rules) + (self.words if problem.sides_matter else 0)
        self._unsound = sum(
            pruning for shortcut, pruning in _PRUNING_BY_SHORTCUT.items() if not problem.keeps(shortcut)
        )
        self.likely_due: Floats | None = None
        fixed_tasks = np.flatnonzero(self.rules.due < NEVER_DUE)
        if len(fixed_tasks):
            due = due_stations(problem)
            fixed_tasks = fixed_tasks[np.array(due.has_choice)[self.original[fixed_tasks]]]
            self.rules = self.rules._replace(due=self.renumbered(due.certain))
            self.likely_due = np.min(due.likely, axis=0)[self.original]
        self._kinds = self._scarce_kinds()
        self._search = StationSearch(
            problem.cycle_time,
            self.packing.per_worker,
            is_u=problem.line == "u",
            sides_matter=problem.sides_matter,
            sides_weigh=problem.sides_weigh,
            due_tasks=np.argsort(self.rules.due)[: np.count_nonzero(self.rules.due < NEVER_DUE)],
            fixed_tasks=fixed_tasks,
            first_times=self.renumbered(problem.times),
            before=np.zeros(4, dtype=np.int64),
            machine_work=np.zeros(len(self.rules.owned), dtype=np.int64),
            last_item=np.empty(count, dtype=np.int64),
            required=np.empty(count, dtype=np.int64),
            is_required=np.zeros(count, dtype=np.bool_),
            required_before=np.empty(count, dtype=np.int64),
        )

    @property
    def counts_kinds(self) -> bool:
        return len(self._kinds.kind_of) > 0

    def spare_places(self, stations: int) -> float:
        """For the kinds that it counts."""
        return self._kinds.per_worker * (stations - _stations_for(self._kinds))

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

    def _scarce_kinds(self) -> Kinds:
        """Those of the rule that asks for the most stations, if that is near what the packings ask for."""
        every = [self._kinds_of(rule) for rule in self.problem.rules if isinstance(rule, KindsRule)]
        least = Parameters.scarce_kinds * self.shares.sum(axis=1).max()
        scarce = [each for each in every if len(each.members) and _stations_for(each) >= least]
        return max(scarce, key=_stations_for, default=self._kinds_of(KindsRule("", (), 1)))

    def _kinds_of(self, rule: KindsRule) -> Kinds:
        labels = np.array([-1 if kind is None else kind for kind in rule.kind_of], dtype=np.int64)
        labels = labels[self.original[: len(labels)]]
        known, kind_of = np.unique(np.append(labels, -1), return_inverse=True)
        kind_of, members = kind_of[:-1] - 1, np.argsort(labels)[np.count_nonzero(labels < 0) :]
        first_member = np.searchsorted(kind_of[members], np.arange(len(known)))
        times, cycle_time = self.renumbered(self.problem.times), self.problem.cycle_time
        scratch = (np.zeros(size, dtype=np.int64) for size in (len(known) - 1, len(labels), len(known)))
        return Kinds(kind_of, first_member, members, times, cycle_time, rule.most, *scratch)


def _places(kinds: Kinds, are_open: np.ndarray) -> Integers:
    """For each row of zeros and ones, the workers that its open kinds need, each counted alone."""
    work = np.add.reduceat((are_open * kinds.times)[:, kinds.members], kinds.first_member[:-1], axis=1)
    return np.asarray((-(-work // kinds.cycle_time)).sum(axis=1))


def _stations_for(kinds: Kinds) -> float:
    return int(_places(kinds, np.ones((1, len(kinds.times)), np.int64))[0]) / kinds.per_worker
