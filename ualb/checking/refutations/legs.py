"""The two legs of a U on a limited floor, in whole steps of length."""

from collections.abc import Sequence
from functools import lru_cache

from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.restrictions import FloorLength, Lengths

Ends = tuple[int, int]

_SIDES_REMEMBERED = 2**16


class Legs:
    """Sets of tasks are the bits of integers, in the given order."""

    def __init__(self, lengths: Lengths, limit: FloorLength, tasks: Sequence[str]) -> None:
        tick = common_tick(lengths.values.values())
        self._lengths = [in_ticks(lengths.total([task]), tick) for task in tasks]
        self._most, self._length = in_ticks(limit.most, tick), lru_cache(_SIDES_REMEMBERED)(self._total)

    def after(self, ends: Ends, front: int, back: int) -> Ends:
        """No end moves out if the station loses a task, or if an earlier end moves in."""
        if front and back:
            return (max(ends) + max(self._length(front), self._length(back)),) * 2
        return ends[0] + self._length(front), ends[1] + self._length(back)

    def may_hold(self, ends: Ends, tasks: int) -> bool:
        """Whether both legs are within the floor, and what is left of them is enough for these tasks."""
        return max(ends) <= self._most and sum(ends) + self._length(tasks) <= 2 * self._most

    def _total(self, tasks: int) -> int:
        return sum(length for task, length in enumerate(self._lengths) if tasks >> task & 1)


def legs_of(instance: Instance, tasks: Sequence[str]) -> Legs | None:
    """None unless the floor could run out."""
    lengths, limit = instance.restriction(Lengths), instance.restriction(FloorLength)
    if not (lengths and limit) or lengths.total(tasks) <= limit.most:
        return None
    return Legs(lengths, limit, tasks)
