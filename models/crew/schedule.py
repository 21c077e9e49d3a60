"""What one thread does next. Beams lower the best balance, and proofs raise the bound, each with a share of the effort.

Every job is a generator that does a slice of work at a time, and yields its steps with anything that it has found.
"""

from collections.abc import Iterator
from math import inf, log
from typing import NamedTuple

from numpy.random import Generator

from ualb.bounds.crew import SOURCE, CrewWeights
from ualb.bounds.crew.line import CrewLine
from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.method import Limits
from ualb.models.crew.beam import Pass
from ualb.models.crew.parameters import Beams, Parameters
from ualb.models.crew.target import Target

_TARGETS_KEPT = 6
_FINE = 200  # Values within this part of each other are about as hard.


class Slice(NamedTuple):
    steps: int
    balance: Balance | None = None
    bound: Bound | None = None


class CrewSchedule:
    """The objective is the cycle time if `stations` is given, else the stations. `best` is only read."""

    def __init__(
        self, line: CrewLine, stations: int | None, best: Incumbent, random: Generator, limits: Limits, memory: int
    ) -> None:
        self._line, self._stations, self._best, self._random, self._limits = line, stations, best, random, limits
        self._memory, self._targets = memory, dict[int, Target]()
        self._stride = best.ceiling  # How far below the best balance the beams aim.
        self._failed = 0  # The last value at which a beam found nothing.
        self._proving: tuple[int, Pass | None] = 0, None

    def slices(self, *, proves: bool) -> Iterator[Slice]:
        """Without end. The job that is furthest behind its share gets the next."""
        if proves:
            yield from self._bounds(Parameters.rough_precision)
        shares = {self._beams(kind): kind.share for kind in self._kinds()}
        spent = dict.fromkeys([*shares, *([self._proofs()] if proves else [])], 0.0)
        while True:
            job = min(spent, key=spent.__getitem__)
            if (done := next(job, None)) is None:
                del spent[job]
                continue
            spent[job] += max(done.steps, Parameters.steps_per_call) / (shares.get(job) or self._share_of_proofs())
            yield done

    def _kinds(self) -> list[Beams]:
        """On a large line even the first beams must be narrow, and weighing each state anew is too dear."""
        scale = min(1.0, Parameters.usual_size / self._line.times.size) ** 1.5
        kinds = [kind._replace(first_width=scale * kind.first_width) for kind in Parameters.beams]
        return [
            each._replace(first_width=max(1, each.first_width))
            for each in kinds
            if each.first_width > 0.5 or not each.reweighs
        ]

    def _share_of_proofs(self) -> float:
        """A proof that has long been running, and would not even close the gap, gives way to the beams."""
        value, one_pass = self._proving
        patience = Parameters.patience_to_close if value >= self._highest else Parameters.patience_to_bound
        return Parameters.late_share_of_proofs if one_pass and one_pass.steps > patience else Parameters.share_of_proofs

    @property
    def _highest(self) -> int:
        goal = self._line.problem.goal
        return self._best.upper - 1 if goal is None else goal

    @property
    def _lowest(self) -> int:
        goal = self._line.problem.goal
        return self._best.lower if goal is None else goal

    def _is_open(self, value: int) -> bool:
        return self._best.lower <= value < self._best.upper

    def _target(self, value: int) -> Target:
        question = (value, self._stations) if self._stations else (self._line.problem.cycle_time, value)
        is_known = value in self._targets
        self._targets[value] = self._targets.pop(value) if is_known else Target(self._line, *question, self._memory)
        while len(self._targets) > _TARGETS_KEPT:
            del self._targets[next(iter(self._targets))]
        return self._targets[value]

    def _weigh(self, value: int, most_steps: float) -> tuple[CrewWeights, Slice]:
        target = self._target(value)
        before, weights = target.steps, target.weights(self._limits, most_steps)
        bound = Bound(value + 1, SOURCE, refutation=weights.refutation(self._line)) if weights.slack < 0 else None
        return weights, Slice(target.steps - before, bound=bound)

    def _run(self, value: int, one_pass: Pass, weights: CrewWeights | None, most_steps: float) -> Iterator[Slice]:
        """Until it ends, has used its steps, or its question has been answered by another job."""
        done = 0
        for _ in one_pass.slices:
            yield Slice(one_pass.steps - done)
            done = one_pass.steps
            if not self._is_open(value) or done > most_steps:
                return
        bound, balance = None, one_pass.balance
        if one_pass.refuted and weights:
            bound = Bound(value + 1, "search", refutation=weights.refutation(self._line, one_pass.ends))
        # Kernels judge safety margins in floats, so the exact rules have the last word.
        is_valid = balance and self._target(value).problem.allows(balance)
        yield Slice(one_pass.steps - done, balance if is_valid else None, bound)

    def _beams(self, kind: Beams) -> Iterator[Slice]:
        """Far below the best balance while that succeeds, and then just below it with ever wider beams."""
        width, guide, last_cost = kind.first_width, None, 0
        while True:
            lowest, highest = self._lowest, self._highest
            ambitious = Parameters.first_aim * max(lowest, self._failed)
            value = max(lowest, min(highest - min(self._stride, (highest - lowest) // 2), 1 + int(ambitious)))
            target = self._target(value)
            if guide is None:
                before, budget = target.steps, max(Parameters.steps_for_a_guide, last_cost // 4)
                guide = target.guide(self._random, self._limits, budget)
                yield Slice(target.steps - before)
            one_pass = target.beam(guide, width, reweighs=kind.reweighs)
            yield from self._run(value, one_pass, None, inf)
            if one_pass.balance:
                self._stride = max(self._stride, value // 100)
                if one_pass.steps > Parameters.steps_for_a_guide:
                    width = max(kind.first_width, width / kind.growth)
            elif self._is_open(value):
                if highest - value <= highest // _FINE or one_pass.steps < Parameters.steps_for_a_guide:
                    width = min(1e8, width * kind.growth)
                guide, last_cost, self._failed = None, one_pass.steps, value
                self._stride = min(self._stride, (highest - value) // 2)

    def _bounds(self, precision: int) -> Iterator[Slice]:
        """Bisect with weights alone, to within that part of the value."""
        ceiling, budget = self._highest, Parameters.steps_for_a_bound * precision
        while (ceiling := min(ceiling, self._highest)) - self._lowest >= self._lowest // precision:
            value = min((self._lowest + ceiling) // 2, self._lowest + 1 + self._lowest // 3)
            _, done = self._weigh(value, budget)
            yield done
            ceiling = ceiling if done.bound else value - 1

    def _proofs(self) -> Iterator[Slice]:
        """Ever dearer searches. Their cost grows about exponentially, at a rate that the last two show."""
        if self._lowest >= 2 * Parameters.rough_precision:
            yield from self._bounds(Parameters.fine_precision)
        last: tuple[int, int] | None = None  # The value refuted, and its cost.
        stride = 1.0 + self._lowest // 30
        while True:
            lowest, cost = self._lowest, max(Parameters.steps_for_a_proof, last[1] if last else 0)
            leap = stride * log(Parameters.proof_leap) / log(Parameters.proof_growth)
            value = self._highest if self._highest + 1 <= lowest + leap else lowest + max(1, round(stride)) - 1
            value = min(value, self._highest)
            weights, done = self._weigh(value, max(Parameters.steps_for_a_proof, cost // 2))
            yield done
            one_pass, is_next = self._target(value).proof(weights), value <= lowest + lowest // _FINE
            self._proving = value, one_pass
            if self._is_open(value):
                yield from self._run(value, one_pass, weights, inf if is_next else 2 * Parameters.proof_leap * cost)
            if done.bound or one_pass.refuted:
                steps = one_pass.steps + Parameters.steps_for_a_proof // 10
                rate = (
                    log(max(1.1, steps / last[1])) / (value - last[0])
                    if last
                    else log(Parameters.first_proof_growth) / stride
                )
                wanted = Parameters.proof_growth * max(steps, Parameters.steps_for_a_proof)
                stride, last = min(1.5 * stride, log(wanted / steps) / rate), (value, steps)
            elif self._is_open(value):
                if value == lowest:
                    return  # The memory is too small, or the exact rules have rejected its balance.
                stride = (value + 1 - lowest) / 4
