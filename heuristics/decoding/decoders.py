"""The decoders for plain and for restricted lines, which hold the arrays that their kernels work on."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ualb.bounds.due_stations import due_stations
from ualb.bounds.incumbent import Incumbent
from ualb.bounds.packings import packings
from ualb.core.balance import Balance
from ualb.core.jit import Floats, Integers
from ualb.core.problem import Problem
from ualb.core.rules.arrays import NEVER_DUE, rule_arrays
from ualb.heuristics.decoding import plain, restricted, scoring
from ualb.heuristics.decoding.machines import ENOUGH
from ualb.heuristics.decoding.taking import Filling
from ualb.heuristics.decoding.workers import Staffing
from ualb.heuristics.keys import key_count

_STEPS_PER_TRY = 50
_KEYS_PER_CALL = 50_000  # Kernels do not see the clock.


class Decoder:
    """Keys are one per task for the front and, on a U-line, one more for the back. The lowest goes first."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._line = problem, plain.arrays_for(problem)
        self._keys = np.empty(2 * len(problem.tasks))

    @property
    def station_of(self) -> Integers:
        return self._line.station_of

    def decode(self, keys: Floats, steps: int = 0) -> float:
        """Build a line and return its count. With `steps`, the keys order a search for each fullest station."""
        if steps:
            return plain.decode_fullest(self._line, keys, self._problem.cycle_time, steps)
        return plain.decode(self._line, keys, self._problem.cycle_time)

    def decode_vector(self, vector: Floats, steps: int = 0) -> float:
        """As a search holds it: one key per task for both sides, and then any for the workers."""
        count = len(self.station_of)
        self._keys[:count] = self._keys[count:] = vector[:count]
        return self.decode(self._keys, steps)

    def score(self, vectors: Floats, steps: int, to_beat: int, scores: Floats) -> int:
        """Score one or more of the first rows, each a vector, and return how many.

        No row but the last of them counts less than `to_beat`, and the line of that last is the one that is held.
        """
        problem, count = self._problem, vectors.shape[1]
        if problem.is_plain and not steps:
            some = vectors[: 1 + _KEYS_PER_CALL // count]
            return scoring.score_greedily(self._line, some, self._keys, problem.cycle_time, to_beat, scores)
        scores[0] = self.decode_vector(vectors[0], steps) + self._tie_break()
        return 1

    def without_tie_break(self, scores: Floats) -> Floats:
        return np.floor(scores)

    def walk_ant(self, appeal: Floats, trails: Floats, random: Generator, steps: int = 0) -> float:
        """Build a line by roulette over `appeal` per entry times `trails` per station and task."""
        if steps:
            lots = _lots(appeal, random)
            return plain.walk_searching_ant(self._line, lots, trails, self._keys, self._problem.cycle_time, steps)
        draws = random.random(2 * len(self.station_of) + 1)
        return plain.walk_ant(self._line, appeal, trails, draws, self._problem.cycle_time)

    def tour(self) -> Integers:
        """The station of each key's task or worker, in a new array."""
        return self.station_of.copy()

    def loads(self) -> Integers:
        return self._line.loads[: self.station_of.max() + 1]

    def balance(self) -> Balance | None:
        """The line that was built last; None if it ran into a dead end."""
        return self._problem.balance_from(self.station_of.tolist())

    def offer(self, best: Incumbent, count: float, finder: str = "") -> None:
        if best.improved_by(int(count)) and (balance := self.balance()):
            best.offer(balance, finder)

    def _tie_break(self) -> float:
        room = self._problem.most_workers * self._problem.cycle_time
        return scoring.tie_break(self.station_of, self._line.loads, room)


class RestrictedDecoder(Decoder):
    """A dead end counts above every balance, and the higher the more tasks it leaves late or unplaced."""

    def __init__(self, problem: Problem) -> None:
        count, self._problem, self._rules = len(problem.tasks), problem, rule_arrays(problem)
        loads = np.zeros(count + self._rules.horizon + 1, dtype=np.int64)
        self._line = plain.arrays_for(replace(problem, line="u"))._replace(loads=loads)
        shares = [np.array(each.sizes) / max(1, each.per_worker) for each in packings(problem, merged=False)]
        self._filling = Filling(
            problem.cycle_time,
            problem.most_workers,
            most_count=NEVER_DUE,
            thrift=ENOUGH,
            penalty=problem.most_stations + 1,
            length=max(1, sum(problem.lengths)),
            # Tasks that take nothing must still count for more than an empty station.
            bulk=max(shares, key=np.sum) + 1e-7,
            is_urgent=np.zeros(count if problem.crew else 0, dtype=np.int64),
            on_back=np.zeros(count, dtype=np.int64),
            taken=np.zeros(count, dtype=np.int64),
            ends=np.zeros(count, dtype=np.int64),
            wanted=np.zeros((2 * count + 2, 2), dtype=np.int64),
            passed_in=np.zeros(2 * count, dtype=np.int64),
            is_tried=np.zeros(count, dtype=np.int64),
            first_picks=np.zeros(count, dtype=np.int64),
            counters=np.zeros(4, dtype=np.int64),
        )
        self._keys = np.empty(2 * count)
        self._no_trails, self._count = np.ones((1, key_count(problem))), 0
        self._due = np.ravel(due_stations(problem).likely) if self._rules.due.min() < NEVER_DUE else None
        self._staffing: Staffing | None = None

    def decode(self, keys: Floats, steps: int = 0) -> float:
        return self._build(keys, self._no_trails, steps)

    def walk_ant(self, appeal: Floats, trails: Floats, random: Generator, steps: int = 0) -> float:
        return self._build(_lots(appeal, random), trails, steps)

    def balance(self) -> Balance | None:
        if self._count >= self._filling.penalty:
            return None
        return balance if self._problem.allows(balance := self._as_built()) else None

    def _as_built(self) -> Balance:
        workers = self._staffing.worker_of.tolist() if self._staffing else None
        return self._problem.balance_from(self.station_of.tolist(), self._filling.on_back.tolist(), workers)

    def _build(self, keys: Floats, trails: Floats, steps: int) -> float:
        self._run(keys, trails, -(-steps // _STEPS_PER_TRY))
        # After a dead end, due tasks go first: by whole stations, which leaves the keys a say, and then strictly.
        for due in () if self._due is None else (np.ceil(self._due), self._due):
            if self._count >= self._filling.penalty:
                self._run(np.argsort(np.lexsort((keys, due))).astype(np.float64), self._no_trails, 0)
        return self._count

    def _run(self, keys: Floats, trails: Floats, tries: int) -> None:
        self._count = restricted.decode(self._line, self._rules, self._filling, self._staffing, keys, trails, tries)


def _lots(appeal: Floats, random: Generator) -> Floats:
    """The lowest of exponential draws, each divided by its weight, is a turn of the roulette."""
    return random.exponential(size=len(appeal)) / appeal
