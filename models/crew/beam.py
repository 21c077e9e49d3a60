"""One pass over the stations, which is run in slices: a beam or, if nothing is dropped, an exhaustive search."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ualb.bounds.crew import CrewWeights
from ualb.bounds.crew.fitting import Pace, fitting_for
from ualb.bounds.crew.line import CrewLine
from ualb.bounds.crew.pricing import Scales
from ualb.core.balance import Balance
from ualb.core.jit import Floats, Indices, Words
from ualb.core.problem import Problem
from ualb.models.crew import loads, thinning
from ualb.models.crew.parameters import Parameters
from ualb.models.crew.structures import (
    DROPPED,
    FINISHED,
    FULL,
    SIZE,
    STEPS,
    Children,
    Level,
    Step,
    Workspace,
    empty_children,
)
from ualb.models.search.directions import BACK, FRONT, ends_of

_LEAST_BUFFER, _MOST_AT_ONCE = 512, 400_000
_STATES_SAMPLED = 24
_MOST_STEPS_PER_WORKER = 10_000_000


@dataclass(frozen=True)
class Plan:
    weights: CrewWeights
    sides: int
    width: int
    is_for_a_proof: bool = False  # Its capacities then hold, and it gives up where it would have to drop a state.
    reweighing: tuple[Scales, Pace] | None = None  # Each state gets weights of its own.


class _Kept(NamedTuple):
    states: Words
    parents: Indices
    workers: Indices
    sides: int


class Pass:
    """Once `slices` is used up, it has a `balance`, or is `refuted` if it found none and left nothing out."""

    def __init__(self, line: CrewLine, problem: Problem, space: Workspace, stations: int, plan: Plan) -> None:
        self._line, self._problem, self._space, self._stations, self._plan = line, problem, space, stations, plan
        self._candidates = plan.width * (Parameters.candidates_per_place if plan.reweighing else 1)
        self._children = empty_children(_LEAST_BUFFER + 3 * min(self._candidates, 4096), space.state_words)
        self._marks = (plan.weights.weights + 1).astype(np.uint64) << np.uint64(10)
        self._marks += np.arange(len(self._marks), dtype=np.uint64) * np.uint64(613) % np.uint64(1021)
        self._compared = Parameters.compared_in_proofs if plan.is_for_a_proof else Parameters.compared_in_beams
        self._kept: list[_Kept] = []
        self.balance: Balance | None = None
        self.refuted, self.slices = False, self._run()

    @property
    def steps(self) -> int:
        return int(self._children.counters[STEPS])

    @property
    def ends(self) -> str:
        return ends_of(each.sides for each in self._kept)

    def _run(self) -> Generator[None]:
        plan, root = self._plan, np.zeros((1, self._space.state_words), dtype=np.uint64)
        root[0, : len(self._line.all_tasks)] = self._line.all_tasks
        level = Level(root, plan.weights.weights[None], plan.weights.capacities[None])
        for number in range(self._stations):
            step = self._step(number, plan.sides or self._narrower_end(number, level), len(level.states))
            yield from self._expand(step, level)
            children = self._children
            if children.counters[FINISHED]:
                last = slice(children.counters[SIZE] - 1, children.counters[SIZE])
                self._kept.append(
                    _Kept(children.states[last], children.parents[last], children.workers[last], step.sides)
                )
                self.balance = self._balance()
                return
            self._thin_out()
            if plan.is_for_a_proof and children.counters[DROPPED]:
                return
            level, order = yield from self._next_level(step, level)
            self._kept.append(_Kept(level.states, children.parents[order], children.workers[order], step.sides))
            if not len(order):
                break
        self.refuted = plan.is_for_a_proof and not self._children.counters[DROPPED]

    def _step(self, number: int, sides: int, states: int) -> Step:
        """A level with fewer states than the beam has places may spend the more on each."""
        plan, effort = self._plan, _MOST_STEPS_PER_WORKER
        if not plan.is_for_a_proof:
            effort = min(effort, Parameters.steps_per_worker * self._candidates // states + 20 * plan.width)
        return Step(number, self._stations - number, sides, 0.0 if plan.is_for_a_proof else -np.inf, effort)

    def _expand_some(self, step: Step, level: Level, children: Children, first: int) -> int:
        space = self._space
        return loads.expand(space.layout, space.station, space.rules, space.crew, step, level, children, first)

    def _expand(self, step: Step, level: Level) -> Generator[None]:
        counters, position, full_at = self._children.counters, 0, -1
        counters[SIZE], self._children.threshold[0] = 0, -np.inf
        while position < len(level.states):
            position = self._expand_some(step, level, self._children, position)
            if counters[FINISHED] or (self._plan.is_for_a_proof and counters[DROPPED]):
                return
            if counters[FULL]:
                counters[FULL], threshold = 0, self._children.threshold[0]
                self._thin_out()
                # A state that filled them twice, and gave no reason to ask more of its children, would do so forever.
                is_stuck = position == full_at and threshold == self._children.threshold[0]
                self._make_room(is_stuck)
                full_at = position
            yield

    def _make_room(self, is_stuck: bool) -> None:
        old, size = self._children, int(self._children.counters[SIZE])
        wanted = 2 * len(old.scores) if is_stuck else _LEAST_BUFFER + size + min(3 * size, max(size, _MOST_AT_ONCE))
        if wanted > len(old.scores):
            new = empty_children(wanted, self._space.state_words)._replace(
                counters=old.counters, threshold=old.threshold
            )
            new.states[:size], new.scores[:size] = old.states[:size], old.scores[:size]
            new.parents[:size], new.workers[:size] = old.parents[:size], old.workers[:size]
            self._children = new

    def _thin_out(self) -> None:
        children, layout, size = self._children, self._space.layout, int(self._children.counters[SIZE])
        keys, is_kept = np.empty(size, dtype=np.uint64), np.empty(size, dtype=np.bool_)
        thinning.sorting_keys(layout, children.states[:size], self._marks, keys)
        order = np.argsort(keys)
        states = children.states.take(order, axis=0)
        children.counters[STEPS] += Parameters.steps_per_call + thinning.keep_needed(
            layout, states, keys[order], self._compared, is_kept
        )
        order = order[is_kept]
        states = states[: len(order)]
        if len(order) > self._candidates:
            best = np.argpartition(-children.scores[order], self._candidates - 1)[: self._candidates]
            order, states = order[best], states[best]
            children.counters[DROPPED], children.threshold[0] = 1, children.scores[order].min()
        size = children.counters[SIZE] = len(order)
        children.states[:size] = states
        for column in (children.scores, children.parents, children.workers):
            column[:size] = column[order]

    def _next_level(self, step: Step, level: Level) -> Generator[None, None, tuple[Level, np.ndarray]]:
        """The best children first, which soon raises the score to beat among theirs. Also their places."""
        children, size = self._children, int(self._children.counters[SIZE])
        if not self._plan.reweighing:
            order = np.arange(size) if self._plan.is_for_a_proof else np.argsort(-children.scores[:size])
            return level._replace(states=children.states[order]), order
        rows = children.parents[:size] if len(level.weights) > 1 else np.zeros(size, dtype=np.int64)
        weighed = Level(children.states[:size], level.weights[rows], level.capacities[rows])
        slacks = yield from self._weighed_anew(step, weighed)
        order = np.argsort(-slacks)[: self._plan.width]
        return weighed.picked(order), order

    def _weighed_anew(self, step: Step, level: Level) -> Generator[None, None, Floats]:
        assert self._plan.reweighing
        (scales, pace), space = self._plan.reweighing, self._space
        slacks, fitting, position = np.empty(len(level.states)), fitting_for(scales), 0
        while position < len(slacks):
            scales.steps[0] = 0
            given = space.layout, scales, fitting, pace, space.station.free, step.stations_left - 1
            position = thinning.weigh_anew(*given, *level, slacks, position)
            self._children.counters[STEPS] += scales.steps[0]
            yield
        return slacks

    def _narrower_end(self, number: int, level: Level) -> int:
        """The end of a straight line at which a sample of the states has fewer children."""
        sample = level.picked(np.arange(0, len(level.states), 1 + len(level.states) // _STATES_SAMPLED))
        counts = {}
        for sides in (FRONT, BACK):
            children = empty_children(400 * _STATES_SAMPLED, self._space.state_words)
            step = self._step(number, sides, 1)._replace(steps_per_worker=Parameters.steps_per_worker)
            done = self._expand_some(step, sample, children, 0)
            counts[sides] = children.counters[SIZE] / (0.5 + done)
            self._children.counters[STEPS] += children.counters[STEPS]
        return min(counts, key=counts.__getitem__)

    def _balance(self) -> Balance:
        line, layout, count = self._line, self._space.layout, len(self._line.original)

        def members(words: Words) -> np.ndarray:
            return np.unpackbits(words.view(np.uint8), count=count, bitorder="little").astype(np.bool_)

        path, index = [], 0
        for kept in reversed(self._kept):
            path.append((kept.states[index], int(kept.workers[index]), kept.sides))
            index = int(kept.parents[index])
        station_of, on_back = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.bool_)
        is_open, worker_of, copies = (
            np.ones(count, dtype=np.bool_),
            [0] * (2 * len(path)),
            list(map(iter, line.members)),
        )
        for number, (state, worker, sides) in enumerate(reversed(path)):
            station, still_open = 2 * len(path) - 1 - number if sides == BACK else number, members(state)
            station_of[is_open & ~still_open], worker_of[station], is_open = station, next(copies[worker]), still_open
            if len(state) > layout.first_back:
                on_back |= members(state[layout.first_back :])
        own = np.argsort(line.original)
        return self._problem.balance_from(station_of[own].tolist(), on_back[own].tolist(), worker_of)
