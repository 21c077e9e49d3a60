"""Join the fronts that a station could have with its backs. Where lengths count, few pairs are of any use."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ualb.checking.refutations.claim import Claim
from ualb.checking.walks import least_walks, time_across
from ualb.checking.watch import Watch
from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.scale import time_rows

_PAIRS_AT_ONCE, _MOST_BITS = 2**16, 40


class Pairs:
    """For one worker's `line`. It knows only one row of times and the walk, rounded down, so all that fits passes."""

    def __init__(self, claim: Claim, line: Instance, watch: Watch) -> None:
        self._claim, self._watch = claim, watch
        times = dict(zip(line.tasks, max(time_rows(line).values(), key=sum), strict=True))
        walks, across = least_walks(line, has_one_side=True), time_across(line)
        every = [*times.values(), *walks.values(), across]
        self._tick = max(common_tick(every), sum(every) / 2**_MOST_BITS)
        own = [
            [in_ticks(each[task], self._tick) if task in each else 0 for each in (times, walks)] for task in claim.tasks
        ]
        self._figures = np.column_stack([own, claim.weights])  # [task]: its time, its walk and its weights.
        self._across = in_ticks(across, self._tick)

    def sides(self, blockers: Mapping[int, int], workers: int, may_stand: Callable[[int], bool]) -> list[int]:
        """The sets of these tasks that hold their own blockers, which are listed first, and may be in time alone."""
        left = {0: self._room(workers)}
        for task, needed in blockers.items():
            self._watch.spend()
            size, bit = int(self._figures[task, :2].sum()), 1 << task
            left |= {
                own | bit: room - size
                for own, room in left.items()
                if room >= size and own & needed == needed and may_stand(own | bit)
            }
            self._watch.hold(len(left), 64 * sum(self._figures.shape))
        return list(left)

    def joined(
        self, fronts: Sequence[int], backs: Sequence[int], workers: int, owed: NDArray[np.int64]
    ) -> Iterator[tuple[int, int]]:
        """Those with no task in common that may be in time, and that weigh at least what is `owed`."""
        room, ahead, behind = self._room(workers), self._totals(fronts), self._totals(backs)
        has_front, has_back = (np.array([bool(each) for each in side]) for side in (fronts, backs))
        for start in range(0, len(fronts), batch := 1 + _PAIRS_AT_ONCE // len(backs)):
            self._watch.spend()
            part = ahead[:, start : start + batch, None]
            walks = np.maximum(part[1], behind[1]) + self._across * (has_front[start : start + batch, None] & has_back)
            first, second = np.nonzero(part[0] + behind[0] + walks <= room)
            first += start
            for own, other, least in zip(ahead[2:], behind[2:], owed, strict=True):
                is_heavy = own[first] + other[second] >= least
                first, second = first[is_heavy], second[is_heavy]
            found = zip(map(fronts.__getitem__, first.tolist()), map(backs.__getitem__, second.tolist()), strict=True)
            yield from ((front, back) for front, back in found if not front & back)

    def _room(self, workers: int) -> int:
        return min(in_ticks(workers * self._claim.cycle_time, self._tick), 2**_MOST_BITS)

    def _totals(self, sides: Sequence[int]) -> NDArray[np.int64]:
        """[figure, side]"""
        count = len(self._figures)
        packed = np.frombuffer(b"".join(own.to_bytes(count // 8 + 1, "little") for own in sides), np.uint8)
        members = np.unpackbits(packed.reshape(len(sides), -1), axis=1, count=count, bitorder="little")
        return np.ascontiguousarray((members @ self._figures).T)
