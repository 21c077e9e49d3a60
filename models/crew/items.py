"""Prepare a state, and then each of its free workers, for the enumeration of loads."""

import numpy as np

from ualb.core.bits import ONE, has, lowest_bit
from ualb.core.jit import Floats, Integers, Words, helper
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import may_stand_at, resume_supplies
from ualb.models.crew.structures import FORCED, Layout, Station, Step
from ualb.models.search.kernels.structures import DONE, IN_LOAD, OPEN
from ualb.models.search.kernels.supplies import open_length


@helper
def count_free(layout: Layout, state: Words, free: Integers) -> None:
    used = state[layout.task_words :]
    for worker in range(len(free)):
        free[worker] = layout.copies[worker]
        for copy in range(layout.first_copy[worker], layout.first_copy[worker + 1]):
            free[worker] -= has(used, copy)


@helper
def enter_state(layout: Layout, station: Station, rules: RuleArrays, state: Words) -> int:
    """Return the number of open tasks."""
    count_free(layout, state, station.free)
    count = 0
    for task in range(len(station.status)):
        station.status[task], station.able[task] = OPEN if has(state, task) else DONE, 0
        station.open_tasks[np.uint64(count)], count = task, count + has(state, task)
    for worker in range(len(station.free)):
        copies, times = station.free[worker], layout.times[worker]
        if copies:
            for task in range(len(times)):
                station.able[task] += copies if times[task] <= layout.cycle_time else 0
    resume_supplies(rules, state, layout.first_supply)
    station.open_length[0] = open_length(rules, station.status)
    return count


@helper
def is_available(layout: Layout, station: Station, task: int, side: int) -> bool:
    for arc in range(layout.first_blocker[side, task], layout.first_blocker[side, task + 1]):
        if station.status[layout.blockers[side, np.uint64(arc)]] < IN_LOAD:
            return False
    return True


@helper
def _is_within_reach(layout: Layout, station: Station, state: Words, times: Integers, task: int, side: int) -> bool:
    """Whether the task fits together with all the open ones that block it."""
    room = layout.cycle_time - times[task]
    if room < 0:
        return False
    is_blocked = False
    for arc in range(layout.first_blocker[side, task], layout.first_blocker[side, task + 1]):
        blocker = layout.blockers[side, np.uint64(arc)]
        if station.status[blocker] == OPEN:
            if not station.is_listed[blocker]:
                return False
            is_blocked = True
    for word in range(layout.task_words if is_blocked else 0):
        rest = layout.relatives[side, task, word] & state[word]
        while rest:
            room -= times[np.uint64(64 * word + lowest_bit(rest))]
            rest &= rest - ONE
    return bool(room >= 0)


@helper
def list_items(
    layout: Layout, station: Station, rules: RuleArrays, step: Step, state: Words, worker: int, open_count: int
) -> int:
    """Blockers first, and the front before the back. Return their number, or -1 if a required task is not among them.

    Forced rule: a task is required if no other station could take it, because this is the last one, its own last one,
    or that of the only free worker who has time for it.
    """
    times, count = layout.times[worker], 0
    for index in range(open_count):
        station.last_item[station.open_tasks[index]] = -1
    for side in range(2):
        for index in range(open_count if step.sides >> side & 1 else 0):
            task = station.open_tasks[np.uint64(open_count - 1 - index if side else index)]
            station.is_listed[task] = _is_within_reach(layout, station, state, times, task, side) and (
                not layout.has_rules or may_stand_at(rules, task, step.number)
            )
            if station.is_listed[task]:
                station.task_at[count], station.side_at[count], station.last_item[task] = task, side, count
                count += 1
    for index in range(open_count):
        task = station.open_tasks[index]
        others = station.able[task] - (times[task] <= layout.cycle_time)
        is_forced = bool(layout.pruning & FORCED) and others == 0
        station.is_required[task] = is_forced or step.stations_left == 1 or rules.due[task] <= step.number
        if station.is_required[task] and station.last_item[task] < 0:
            return -1
    return count


@helper
def tabulate_gains(layout: Layout, station: Station, weights: Floats, worker: int, count: int) -> None:
    """A knapsack table that ignores precedence. Times are rounded down to the grid, so no choice gains more."""
    cells = station.gains.shape[1]
    for cell in range(cells):
        station.gains[count, cell] = 0
    for item in range(count - 1, -1, -1):
        task, later, own = station.task_at[item], station.gains[item + 1], station.gains[item]
        size, weight = np.uint64(layout.times[worker, task] >> layout.grid_shift), np.int32(weights[task])
        for cell in range(size):
            own[cell] = later[cell]
        for cell in range(np.uint64(cells) - size):
            own[cell + size] = max(later[cell + size], np.int32(later[cell] + weight))
