"""The decoders for lines that can run out of workers or machines."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.jit import Floats, Integers
from ualb.core.problem import Problem
from ualb.core.rules.arrays import UNABLE
from ualb.heuristics.decoding.decoders import RestrictedDecoder
from ualb.heuristics.decoding.machines import ALL, ENOUGH, EVEN_SHARE
from ualb.heuristics.decoding.workers import staffing_for
from ualb.heuristics.descent import DescentLimits

# With a crew. More lets a search overrule the decoder, and less makes its first vectors better.
_TASK_KEYS = 0.35  # From the lowest key to the highest, against a worker's slowness at a task, which is from 0 to 1.
_WORKER_KEYS = 0.4  # Likewise, in shares of the fullest station.


class SupplyDecoder(RestrictedDecoder):
    """A dead end counts above every balance, and the higher the more work it leaves."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._work = np.array(problem.times) + 0.1 * (1 + np.mean(problem.times))
        if problem.crew:
            self._staffing = staffing_for(problem, len(self._line.loads))
            able = self._staffing.alone < UNABLE
            self._work = self._staffing.alone.sum(axis=0, where=able) / able.sum(axis=0).clip(1) + 0.1

    def decode_vector(self, vector: Floats, steps: int = 0) -> float:
        self._rank_workers(vector[len(self.station_of) :])
        return super().decode_vector(vector, steps)

    def walk_ant(self, appeal: Floats, trails: Floats, random: Generator, steps: int = 0) -> float:
        self._rank_workers(random.random(trails.shape[1] - len(self.station_of)))
        return super().walk_ant(appeal, trails, random, steps)

    def without_tie_break(self, scores: Floats) -> Floats:
        return np.where(scores < self._filling.penalty, np.floor(scores), scores)

    def tour(self) -> Integers:
        """What has no station comes after the last."""
        count, used = len(self.station_of), self.station_of.max() + 1
        tour = np.full(self._no_trails.shape[1], used)
        tour[:count] = np.where(self.station_of < 0, used, self.station_of)
        if self._staffing:
            tour[count + self._staffing.worker_of[:used]] = np.arange(used)
        return tour

    def loads(self) -> Integers:
        """A dead end has none that could break a tie."""
        return self._line.loads[:0] if self._is_stuck else super().loads()

    @property
    def _is_stuck(self) -> bool:
        return self._count >= self._filling.penalty

    def _tie_break(self) -> float:
        return 0.0 if self._is_stuck else super()._tie_break()

    def _work_of(self, is_left: NDArray[np.bool_]) -> float:
        """In a crew's least times, a search would leave over what only some earlier worker is quick at.

        So a task counts between the workers' mean and the time of the last station's worker. That is halved, lest a
        descent prefer its old scores from longer cycle times.
        """
        if not self._staffing:
            return float(self._work @ is_left)
        last = self._staffing.alone[self._staffing.worker_of[self.station_of.max()]]
        return float((self._work + np.minimum(last, self._filling.cycle_time)) @ is_left) / 4

    def _rank_workers(self, keys: Floats) -> None:
        if self._staffing:
            self._staffing.handicaps[:] = _WORKER_KEYS * _ranks(keys) if len(keys) else 0

    def _build(self, keys: Floats, trails: Floats, steps: int) -> float:
        left = self._work_left(keys, trails, steps)
        return self._filling.penalty + left / self._filling.cycle_time if self._is_stuck else self._count

    def _work_left(self, keys: Floats, trails: Floats, steps: int) -> float:
        """Build the line, and again with more thrift for as long as it runs out of a machine."""
        rules, least = self._rules, np.inf
        for thrift in (ENOUGH, EVEN_SHARE, ALL):
            if thrift != self._filling.thrift:
                self._filling = self._filling._replace(thrift=thrift)
            super()._build(_TASK_KEYS * _ranks(keys) if self._staffing else keys, trails, steps)
            is_left = (self.station_of < 0) | (self.station_of > rules.due)
            least = min(least, self._work_of(is_left))
            if not len(rules.owned) or all(
                rules.stock_room[each] for each in rules.machines[is_left].flat if each >= 0
            ):
                break
        return float(least)


class DescendingDecoder(SupplyDecoder):
    """Aims at one tick less than the descent's best balance, whatever the cycle time that the method was asked about.

    Every line counts as a dead end, by the cycle time at which its stations would also hold the work that is left. So
    scores from before an improvement stay comparable, and a search goes on with what it has learned.
    """

    def __init__(self, problem: Problem, limits: DescentLimits) -> None:
        super().__init__(problem)
        self._limits, self._best = limits, limits.best
        self._roomy = problem.at(problem.roomiest)
        self._found: Balance | None = None
        self._filling = self._filling._replace(most_count=limits.stations)
        self._unit, self._has_begun = max(1, self._best.lower), False

    def balance(self) -> Balance | None:
        found, problem = self._found, self._problem
        is_valid = found is not None and problem.allows(found) and problem.count(found) <= self._limits.stations
        return found if is_valid else None

    def offer(self, best: Incumbent, count: float, finder: str = "") -> None:
        """The method's own `best` gets only a balance that ends the descent, since any would end its run."""
        self._limits.on_evaluation()
        if self._found is not None:
            self._best.offer(self._found, finder)
            if self._best.settled() and (balance := self.balance()):
                best.offer(balance, finder)

    def _build(self, keys: Floats, trails: Floats, steps: int) -> float:
        """A line that gets through is built again at shorter cycle times, by strides and then by bisection."""
        self._found, lowest, longest = None, max(1, self._best.lower), self._best.upper
        cycle_time, stride, left = longest - 1, 1, 0.0
        if self._best.balance is None and not self._has_begun:
            cycle_time, stride = lowest, 1 + lowest // 8
        self._has_begun = True
        while True:
            cycle_time = max(lowest, min(cycle_time, longest - 1))
            if cycle_time != self._filling.cycle_time:
                self._filling = self._filling._replace(cycle_time=cycle_time)
            work = self._work_left(keys, trails, steps)
            if (load := self._longest_load()) < longest:
                self._found, longest = self._as_built(), load
                cycle_time = max(longest - stride, (lowest + longest) // 2)
            else:
                lowest, left = cycle_time + 1, work
                cycle_time = cycle_time + stride if self._found is None else (lowest + longest) // 2
            stride *= 2
            if lowest >= longest:
                break
        self._count = self._filling.penalty
        return self._count + (self._limits.stations * (longest - 1) + left) / self._unit

    def _longest_load(self) -> int:
        if self._is_stuck or not self._roomy.allows(balance := self._as_built()):
            return self._roomy.cycle_time + 1
        return self._roomy.longest_load(balance, self._limits.stations)


def _ranks(keys: Floats) -> Floats:
    """Above 0 and up to 1, so that only their order matters. Equal keys stay equal."""
    return np.asarray(np.sort(keys).searchsorted(keys, "right") / len(keys))
