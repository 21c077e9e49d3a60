"""Count the places for kinds, where a line has so many kinds that those run out.

Kinds rule: each kind is with as many workers as its work needs, and each worker has only so many places for kinds. A
station's place is *lost* if its kind needs as many workers afterwards as before, or if it stays empty.
"""

from typing import NamedTuple

import numpy as np

from ualb.core.jit import Integers, helper
from ualb.models.search.kernels.structures import IN_LOAD, OPEN, Work


class Kinds(NamedTuple):
    """Those of the scarcest rule. Without one, `kind_of` is empty."""

    kind_of: Integers  # [task]: its kind, or -1.
    first_member: Integers  # [kind]: where its part of `members` starts.
    members: Integers
    times: Integers  # [task]: those of the first model.
    cycle_time: int
    per_worker: int

    open_work: Integers  # [kind]: before this station.
    last_item: Integers  # [task]: the last that a load with so few kinds can reach, or -1.
    marks: Integers  # [kind]: all zero between calls.


@helper
def _workers(kinds: Kinds, work: int) -> int:
    return int(-(-work // kinds.cycle_time))


@helper
def places_needed(kinds: Kinds, work: Work, count: int) -> int:
    """By the open tasks, of which `count` items are listed. Call it before the rest."""
    places = 0
    for kind in range(len(kinds.open_work)):
        kinds.open_work[kind] = 0
        for task in kinds.members[kinds.first_member[kind] : kinds.first_member[kind + 1]]:
            kinds.last_item[task] = -1
            kinds.open_work[kind] += kinds.times[task] if work.status[task] == OPEN else 0
        places += _workers(kinds, kinds.open_work[kind])
    for item in range(count):
        different = 0
        for mark in (1, 0):
            link = np.int64(item)
            while link >= 0:
                kind = kinds.kind_of[work.task_at[link]]
                if kind >= 0:
                    different += mark > kinds.marks[kind]
                    kinds.marks[kind] = mark
                link = work.parent_at[link]
        if different <= kinds.per_worker:
            kinds.last_item[work.task_at[item]] = item
    return places


@helper
def tally(kinds: Kinds, work: Work, depth: int, item: int) -> tuple[int, int]:
    """If the load gained all that it can from this item on: the places that its kinds save, and those lost."""
    saved = lost = 0
    for index in range(depth):
        kind = kinds.kind_of[work.task_at[np.uint64(work.taken[index])]]
        if kind >= 0 and not kinds.marks[kind]:
            kinds.marks[kind], left = 1, kinds.open_work[kind]
            for task in kinds.members[kinds.first_member[kind] : kinds.first_member[kind + 1]]:
                if work.status[task] == IN_LOAD or (work.status[task] == OPEN and kinds.last_item[task] >= item):
                    left -= kinds.times[task]
            fewer = _workers(kinds, kinds.open_work[kind]) - _workers(kinds, left)
            saved, lost = saved + fewer, lost + (fewer == 0)
    for index in range(depth):
        kinds.marks[max(0, kinds.kind_of[work.task_at[np.uint64(work.taken[index])]])] = 0
    return saved, lost
