"""Put a task into the open station of a restricted line, or take it back. Entries are as in `plain`.

A task is taken together with the rest of its group, and with whatever those still wait for.
"""

from typing import NamedTuple

from ualb.core.jit import Floats, Integers, helper, kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import admits, may_stand_at, shift
from ualb.heuristics.decoding.plain import Arrays, task_of, try_entry, undo_entry

# The fields of Filling.counters. The last is the length of the tasks in earlier stations.
DEPTH, END, FILL, LAID = range(4)

ANY_SIDE = -1


class Filling(NamedTuple):
    cycle_time: int
    most_workers: int
    most_count: int  # Of the whole line. What is open by then is left over.
    thrift: int  # See `machines`.
    penalty: int  # For each task that is late or left over.
    length: int  # Of all tasks, and at least 1.
    bulk: Floats  # [task]: how much of a station it takes.
    is_urgent: Integers  # [task]: whether no later worker could do it. Empty without a crew.
    on_back: Integers  # [task]: the result's sides.
    taken: Integers  # The entries in the station.
    ends: Integers  # The end of `ready` before each was taken.
    wanted: Integers  # [height, 2]: a stack of tasks and sides.
    passed_in: Integers  # [entry]: the last fill that passed it over.
    is_tried: Integers  # [task]: for a machine that was just opened.
    first_picks: Integers
    counters: Integers


@helper
def give_back(line: Arrays, rules: RuleArrays, filling: Filling, depth: int) -> None:
    while filling.counters[DEPTH] > depth:
        filling.counters[DEPTH] -= 1
        entry = filling.taken[filling.counters[DEPTH]]
        filling.counters[END] = filling.ends[filling.counters[DEPTH]]
        undo_entry(line, entry)
        shift(rules, entry % len(line.times), entry // len(line.times), -1)


@helper
def is_welcome(rules: RuleArrays, task: int, side: int, station: int, room: int) -> bool:
    return (may_stand_at(rules, task, station) or station > rules.due[task]) and admits(rules, task, side, room)


@helper
def _side_for(line: Arrays, rules: RuleArrays, task: int, preferred: int, room: int) -> int:
    for side in (preferred, 1 - preferred):
        if line.waiting[side * len(line.times) + task] == 0 and admits(rules, task, side, room):
            return side
    return preferred if rules.sides[task] >> preferred & 1 else 1 - preferred


@kernel
def take_with_mates(
    line: Arrays, rules: RuleArrays, filling: Filling, task: int, side: int, preferred: int, station: int, room: int
) -> bool:
    """All or nothing. Where a task is not yet available on either side, its way is cleared on the `preferred` one."""
    count, start, height = len(line.times), filling.counters[DEPTH], 1
    filling.wanted[0, 0], filling.wanted[0, 1] = task, side
    while 0 < height < len(filling.wanted):
        task, side = filling.wanted[height - 1, 0], filling.wanted[height - 1, 1]
        if line.station_of[task] >= 0:
            height -= 1
            continue
        side = _side_for(line, rules, task, preferred, room) if side == ANY_SIDE else side
        if not is_welcome(rules, task, side, station, room):
            break
        entry, mirrored = side * count + task, (1 - side) * count + task
        if line.waiting[entry] > 0:
            arc = line.first_follower[mirrored]
            while line.station_of[task_of(line, line.followers[arc])] >= 0:
                arc += 1
            filling.wanted[height, 0], filling.wanted[height, 1] = task_of(line, line.followers[arc]), side
            height += 1
            continue
        depth = filling.counters[DEPTH]
        filling.taken[depth], filling.ends[depth], filling.on_back[task] = entry, filling.counters[END], side
        filling.counters[DEPTH], filling.counters[END] = (
            depth + 1,
            try_entry(line, entry, filling.counters[END], station),
        )
        shift(rules, task, side, 1)
        mate = rules.next_mate[task]
        while mate != task and line.station_of[mate] >= 0:
            mate = rules.next_mate[mate]
        filling.wanted[height - 1, 0], filling.wanted[height - 1, 1] = mate, ANY_SIDE
    if height:
        give_back(line, rules, filling, start)
    return height == 0
