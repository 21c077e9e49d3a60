"""The weightings that prune states at one cycle time: the counting bounds, and LP duals learnt from dead ends."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import inf

import numpy as np
from numpy.random import Generator

from ualb.bounds import conflict_lp, convex_lp, restricted_lp
from ualb.bounds.convex_lp import ConvexLP
from ualb.bounds.counting import halves, over_packings, simple_bound, thirds, total_time
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.packing_lp import PackingLP
from ualb.bounds.packings import packings
from ualb.bounds.restricted_lp import RestrictedLP
from ualb.core.bound import Bound, Weighting
from ualb.core.jit import Floats, Integers, Words, kernel
from ualb.core.method import Limits
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels.structures import Weights
from ualb.models.search.parameters import Parameters
from ualb.models.search.restricted_graph import RestrictedGraph

_LARGEST_CAPACITY = 2**26
_MOST_WEIGHTINGS, _MOST_PER_LEVEL = 256, 48
_VECTOR_LANES = 8
_GRID_BITS = 13
_LONGEST_REDUCED_CYCLE = 2**20


def largest_load(times: Sequence[int], cycle_time: int) -> int:
    """The longest load that any tasks add up to. Lowering the cycle time to it loses no balance."""
    if cycle_time > _LONGEST_REDUCED_CYCLE:
        return cycle_time
    reachable, mask = 1, (2 << cycle_time) - 1
    for time in times:
        reachable |= reachable << time & mask
        if reachable >> cycle_time:
            break
    return max(1, reachable.bit_length() - 1)


def _lp_cost(rows: int, tasks_per_station: float) -> float:
    """Roughly the work of solving an LP, in steps of the search. It grows steeply with the tasks per station."""
    return float(100 * rows ** min(2.3, 1 + tasks_per_station / 3))


class Weightings:
    """Holds the weightings as the kernels' arrays, one column each, and the best bound that they prove."""

    def __init__(self, graph: SearchGraph, cycle_time: int) -> None:
        self.graph = graph
        self._times = graph.arrays.times.tolist()
        self.cycle_time = self.size_per_worker = largest_load(self._times, cycle_time)
        self.grid_shift = max(0, self.cycle_time.bit_length() - _GRID_BITS)
        self._columns: list[tuple[Weights, int, Weights]] = []
        self._permanent = 0
        self._unused_bounds = [dual_feasible, martello_toth, thirds, halves]
        self._lp: PackingLP | ConvexLP | RestrictedLP | None = None  # The one to learn from.
        self._asked: set[tuple[int, bytes]] = set()
        self._arrays: tuple[Weights, Weights, Weights] | None = None
        self.bound = self._in_input_order(total_time(self._times, self.cycle_time))
        self._knows_conflicts = not conflict_lp.applies_to(graph.problem)
        self.learnt = 0
        self.work = 0  # Spent on learning.
        self.effort = 0  # Spent on anything at this cycle time.

    def add_counting_bounds(self) -> None:
        while self._unused_bounds:
            self._add_permanent(self._unused_bounds.pop()(self._times, self.cycle_time))

    def lp_cost(self) -> float:
        return _lp_cost(len(set(self._times)), len(self._times) / self.bound.value)

    def add_lp_bound(self, limits: Limits) -> None:
        if self._lp is None:
            self._lp = PackingLP(self._times, self.cycle_time)
            self._add_permanent(self._lp.bound(limits))

    def add_affordable_lps(self, stations: int, limits: Limits) -> None:
        """Each LP is solved once the other work has cost as much as it will, unless `stations` are refuted already."""
        if self.effort > self.lp_cost():
            self.add_lp_bound(limits.within(limits.remaining() / 3))
        # The LP with conflicts has a row for every task, and its pricing searches where the other looks up.
        per_station = len(self._times) / self.bound.value
        is_affordable = self.effort > _lp_cost(len(self._times), per_station) * (per_station / 2) ** 4
        if is_affordable and not self._knows_conflicts and self.bound.value <= stations:
            self._add_conflict_bound(limits.within(limits.remaining() / 3))

    def _add_conflict_bound(self, limits: Limits) -> None:
        problem = self.graph.problem.at(self.cycle_time)
        self._knows_conflicts, bound = True, conflict_lp.conflict_bound(problem, limits)
        assert bound.refutation
        (weighting,) = bound.refutation.weightings
        self.bound = max(self.bound, bound, key=lambda each: each.value)
        if weighting.weights != problem.times:
            self._add(Weighting(tuple(self.graph.renumbered(weighting.weights).tolist()), weighting.capacity))
            self._permanent = len(self._columns)

    def learn(self, levels: Sequence[Words], stations: int, effort: float, random: Generator, limits: Limits) -> None:
        """Look for the earliest states of a failed pass that the LP refutes, and keep its duals.

        One such weighting usually prunes many states of the next pass, long before they run into their dead end.
        """
        levels = [level for level in levels if len(level)]
        level, stride = len(levels) // 2, len(levels) // 4
        enough = self.work + effort
        while self._can_learn(enough, limits) and 0 < level < len(levels):
            is_refuted = self._refutes(random.choice(levels[level]), stations - level, limits)
            level = max(1, level + max(1, stride) * (-1 if is_refuted else 1))
            stride //= 2
            if (excess := len(self._columns) - _MOST_WEIGHTINGS) > 0:
                del self._columns[self._permanent : self._permanent + excess]
                self._arrays = None

    def thin_out(self, states: Words, stations: int, effort: float, random: Generator, limits: Limits) -> None:
        """Learn from a level that is about to be expanded whole, while the LP refutes a fair share of its states.

        No weighting is forgotten meanwhile, as a recheck of the earlier levels would be slow without it.
        """
        enough, most = self.work + effort, min(2 * _MOST_WEIGHTINGS, len(self._columns) + _MOST_PER_LEVEL)
        refuted = spared = 0
        while self._can_learn(enough, limits) and len(self._columns) < most and spared < 3 + 3 * refuted:
            before = self.learnt
            if not self._refutes(random.choice(states), stations, limits):
                spared += 1
            refuted += self.learnt - before

    def _can_learn(self, enough: float, limits: Limits) -> bool:
        """A straight line learns from a stronger LP, whose first answer is dear."""
        if isinstance(self._lp, PackingLP) and convex_lp.applies_to(self.graph.problem):
            if enough < self.work + self.lp_cost() / 4:
                return False
            self._lp = ConvexLP(self.graph.problem.at(self.cycle_time), self.graph.original)
        return self._lp is not None and self.work < enough and not limits.expired()

    def _refutes(self, state: Words, stations: int, limits: Limits) -> bool:
        """Whether a weighting shows that these stations are too few for the state. The LP is asked if none does yet."""
        assert self._lp
        is_open = self.graph.members(state) == 0
        weights, capacities, _ = self.arrays()
        self.work += 2000
        if (weights[is_open].sum(axis=0) > stations * capacities.astype(np.int64)).any():
            return True
        if (question := (stations, state.tobytes())) in self._asked:
            return False
        self._asked.add(question)
        before, weighting = self._lp.work, self._lp.refute(is_open, stations, limits)
        self.work += self._lp.work - before + 10_000
        if weighting:
            self._add(weighting)
            self.learnt += 1
        return weighting is not None

    def arrays(self) -> tuple[Weights, Weights, Weights]:
        """Weights, capacities and the heaviest fillings, padded with empty weightings to whole vectors."""
        if self._arrays is None:
            lanes = -(-len(self._columns) // _VECTOR_LANES) * _VECTOR_LANES
            rooms = (self.cycle_time >> self.grid_shift) + 1
            self._arrays = weights, capacities, heaviest = (
                np.zeros((len(self._times), lanes), dtype=np.int32),
                np.zeros(lanes, dtype=np.int32),
                np.zeros((rooms, lanes), dtype=np.int32),
            )
            for lane, column in enumerate(self._columns):
                weights[:, lane], capacities[lane], heaviest[:, lane] = column
        return self._arrays

    def in_use(self) -> Iterator[Weighting]:
        """All that a pass prunes by, by the problem's task numbers: the idle test's sizes, and then the columns."""
        back = np.argsort(self.graph.original)
        yield Weighting(tuple(self.graph.arrays.times[back].tolist()), self.size_per_worker)
        for weights, capacity, _ in self._columns:
            yield Weighting(tuple(weights[back].tolist()), int(capacity))

    def strongest(self) -> Weighting:
        """Of those from the bounds, the one that asks for the most stations."""
        return max(islice(self.in_use(), 1 + self._permanent), key=lambda each: each.fractional_stations)

    def urgency(self, stations: int) -> Floats:
        """Per task, the mean share of each weighting's slack that assigning it wins back."""
        weights, capacities, _ = (array[..., : len(self._columns)].astype(np.float64) for array in self.arrays())
        slack = (stations * capacities - weights.sum(axis=0)).clip(0) + capacities / min(self.cycle_time, 10_000)
        return np.asarray((weights / slack).sum(axis=1) / max(1, len(slack)))

    def _add_permanent(self, bound: Bound) -> None:
        assert bound.certificate
        if bound.value > self.bound.value:
            self.bound = self._in_input_order(bound)
        if any(bound.certificate.weights) and list(bound.certificate.weights) != self._times:
            self._add(bound.certificate)
            self._permanent = len(self._columns)

    def _add(self, weighting: Weighting) -> None:
        # Rounding every weight down keeps a weighting valid, and twice the weight of a station within 32 bits.
        divisor = -(-weighting.capacity * self.graph.most_workers // _LARGEST_CAPACITY)
        weights, capacity = np.array(weighting.weights) // divisor, weighting.capacity // divisor
        if divisor > 1 and self.graph.most_workers > 1:
            capacity += 1  # What several workers hold together was not rounded down as often.
        heaviest = np.empty((self.cycle_time >> self.grid_shift) + 1, dtype=np.int64)
        _heaviest_fillings(self.graph.arrays.times >> self.grid_shift, weights, heaviest)
        self._columns.append(
            (weights.astype(np.int32), capacity, heaviest.clip(0, self.graph.most_workers * capacity).astype(np.int32))
        )
        self._arrays = None

    def _in_input_order(self, bound: Bound) -> Bound:
        assert bound.certificate
        weights = np.array(bound.certificate.weights)[np.argsort(self.graph.original)]
        return replace(bound, certificate=Weighting(tuple(weights.tolist()), bound.certificate.capacity))


class RestrictedWeightings(Weightings):
    """Those of every packing of a restricted line, and of the LP over its real loads. Capacities are per worker."""

    def __init__(self, graph: RestrictedGraph) -> None:
        super().__init__(graph, graph.packing.capacity)
        self._problem = graph.problem
        self.size_per_worker = min(self.cycle_time, graph.packing.per_worker)
        self.bound = simple_bound(self._problem)
        self._packings = packings(self._problem)
        self._unsolved: RestrictedLP | None = None
        for each in self._packings:
            if each != graph.packing:
                self._add_permanent(self._in_graph_order(each.total_bound()))

    def add_counting_bounds(self) -> None:
        while self._unused_bounds:
            self._add_permanent(self._in_graph_order(over_packings(self._problem, self._unused_bounds.pop())))

    def lp_cost(self) -> float:
        return float(30 * len(self._times) ** 2)

    def add_lp_bound(self, limits: Limits) -> None:
        """On a long line it may never be solved, so it gets only a share of the effort, a spell at a time."""
        if self._lp or len(self._times) > restricted_lp.MOST_TASKS:
            return
        self._unsolved = lp = self._unsolved or RestrictedLP(self._problem, self.graph.original)
        share = Parameters.restricted_lp_share * (4 * self.bound.value / len(self._times)) ** 2
        if (allowance := share * max(self.effort, self.lp_cost())) > 1.5 * lp.work:
            bound = lp.bound(limits, allowance if self.effort else inf)
            assert bound.certificate
            if lp.is_solved or bound.certificate.fractional_stations > self.strongest().fractional_stations:
                self._add_permanent(bound)
            self._lp = lp if lp.is_solved else None

    def _in_graph_order(self, bound: Bound) -> Bound:
        assert bound.certificate
        weights = self.graph.renumbered(bound.certificate.weights)
        return replace(bound, certificate=Weighting(tuple(weights.tolist()), bound.certificate.capacity))


@kernel
def _heaviest_fillings(sizes: Integers, weights: Integers, heaviest: Integers) -> None:
    """A knapsack for every room at once. Sizes and rooms are rounded down alike, which can only raise it."""
    for room in range(len(heaviest)):
        heaviest[room] = 0
    for task in range(len(sizes)):
        if weights[task]:
            for room in range(len(heaviest) - 1, sizes[task] - 1, -1):
                with_task = heaviest[np.uint64(room - sizes[task])] + weights[task]
                heaviest[np.uint64(room)] = max(heaviest[np.uint64(room)], with_task)
