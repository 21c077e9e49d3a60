"""What kernels ask of the rules in `arrays`.

Where variances are rounded down, `admits` errs on the side of admitting. That loses no load, and a balance is put to
`Problem.allows` before it counts. A rule that rejects a load because another one fits must ask `surely_admits`.
"""

import math

import numpy as np

from ualb.core.jit import Words, helper
from ualb.core.rules.arrays import (
    NO_TASK,
    CrewArrays,
    RuleArrays,
    Totals,
)
from ualb.core.rules.floor_arrays import (
    HELD,
    LENGTH,
    MACHINE_TIME,
    PLACE,
    START,
    STRIDE,
    add_to_walk,
    leg_end,
    walk_along,
)


@helper
def _margin(variance: int, scale: float) -> int:
    """The least room whose square, times the scale, is at least `variance`. The root may be off by one."""
    room = int(math.sqrt(variance / scale))
    if float(room) * float(room) * scale < variance:
        room += 1
    return room + 1 if float(room) * float(room) * scale < variance else room


@helper
def largest_sum(rules: RuleArrays, totals: Totals, station: int, task: int, side: int, sums: int, doubt: int) -> int:
    """Of the first so many sums, each with its margin, if the task joined the station on that side."""
    largest = 0
    for index in range(sums):
        own, other = np.uint64(rules.sums[index, side]), np.uint64(rules.sums[index, 1 - side])
        time = totals.times[station, side, own] + rules.times[task, own] + totals.times[station, 1 - side, other]
        if rules.variances.shape[1]:
            variance = totals.variances[station, side, own] + totals.variances[station, 1 - side, other]
            time += _margin(variance + rules.variances[task, own] + doubt, rules.variance_scale)
        largest = max(largest, time)
    return largest


@helper
def _crosses(totals: Totals, station: int, task: int, side: int) -> bool:
    return bool(totals.counts[station, 1 - side] > 0 and (task != NO_TASK or totals.counts[station, side] > 0))


@helper
def time_needed(rules: RuleArrays, totals: Totals, station: int, task: int, side: int, doubt: int) -> int:
    """The station's load, if the task joined it on that side. Every kernel's loads come from here."""
    walk = rules.crossing if _crosses(totals, station, task, side) else 0
    walk += walk_along(rules.floor, totals.walks, station, task, side, rules.crossing)
    if not rules.splits_by_side:
        return walk + largest_sum(rules, totals, station, task, side, len(rules.sums), doubt)
    own = other = 0
    for model in range(rules.times.shape[1]):
        own = max(own, totals.times[station, side, model] + rules.times[task, model])
        other = max(other, totals.times[station, 1 - side, model])
    return walk + own + other


@helper
def machine_cycle(rules: RuleArrays, task: int) -> int:
    """As `Workload.machine_cycle`, or 0 on a line without machine times."""
    longest = 0
    for model in range(rules.times.shape[1] if rules.floor.has_machines else 0):
        longest = max(longest, rules.times[task, model] + rules.floor.tasks[task, MACHINE_TIME])
    return longest


@helper
def add_to_totals(rules: RuleArrays, totals: Totals, station: int, task: int, side: int, change: int) -> None:
    totals.counts[station, side] += change
    add_to_walk(rules.floor, totals.walks, station, task, side, change)
    for model in range(rules.times.shape[1]):
        totals.times[station, side, model] += change * rules.times[task, model]
    for model in range(rules.variances.shape[1]):
        totals.variances[station, side, model] += change * rules.variances[task, model]


@helper
def take_worker(rules: RuleArrays, crew: CrewArrays, worker: int) -> None:
    """From now on, loads are in this worker's times. The station must be empty."""
    for task in range(crew.times.shape[1]):
        for model in range(crew.times.shape[2]):
            rules.times[task, model] = crew.times[worker, task, model]
        for model in range(crew.variances.shape[2]):
            rules.variances[task, model] = crew.variances[worker, task, model]


@helper
def end_of_leg(rules: RuleArrays, leg: int) -> int:
    """After the station as it is. Only a line with a floor length has legs."""
    return leg_end(rules.floor, leg, NO_TASK, 0, _crosses(rules.totals, 0, NO_TASK, 0))


@helper
def resume_supplies(rules: RuleArrays, state: Words, first: int) -> None:
    """Begin a station after those that have used up what the state says from its word `first` on."""
    for machine in range(len(rules.owned)):
        rules.stock_room[machine] = rules.owned[machine] - np.int64(state[first + machine])
    for leg in range(len(rules.floor.legs)):
        rules.floor.legs[leg, START] = np.int64(state[first + len(rules.owned) + leg])


@helper
def record_supplies(rules: RuleArrays, state: Words, first: int) -> None:
    """Write what is used up with this station."""
    for machine in range(len(rules.owned)):
        state[first + machine] = rules.owned[machine] - rules.stock_room[machine]
    for leg in range(len(rules.floor.legs)):
        state[first + len(rules.owned) + leg] = end_of_leg(rules, leg)


@helper
def _may_join(rules: RuleArrays, task: int, side: int, room: int, may_use_more: bool) -> bool:
    if rules.rivals_present[task] or not rules.sides[task] >> side & 1 or machine_cycle(rules, task) > room:
        return False
    for leg in range(len(rules.floor.legs)):
        end = leg_end(rules.floor, leg, task, side, _crosses(rules.totals, 0, task, side))
        if end > (rules.floor.most if may_use_more else end_of_leg(rules, leg)):
            return False
    for stock in range(rules.machines.shape[1]):
        machine = rules.machines[task, stock]
        is_new = machine >= 0 and rules.machine_counts[machine, side] == 0
        if is_new and not (may_use_more and rules.stock_room[machine] >= rules.workers[0]):
            return False
    for cap in range(len(rules.cap_room)):
        if rules.sizes[task, cap] > rules.cap_room[cap]:
            return False
    for rule in range(len(rules.kind_room)):
        kind = rules.kinds[task, rule]
        if kind >= 0 and rules.kind_counts[kind] == 0 and rules.kind_room[rule] == 0:
            return False
    return True


@helper
def admits(rules: RuleArrays, task: int, side: int, room: int) -> bool:
    """Whether the station, with `room` time in all, still meets every hereditary rule with the task added."""
    return _may_join(rules, task, side, room, True) and time_needed(rules, rules.totals, 0, task, side, 0) <= room


@helper
def surely_admits(rules: RuleArrays, task: int, side: int, room: int) -> bool:
    """And at no cost to later stations, which a further machine or more floor would be."""
    return (
        _may_join(rules, task, side, room, False)
        and time_needed(rules, rules.totals, 0, task, side, rules.variance_doubt) <= room
    )


@helper
def may_stand_at(rules: RuleArrays, task: int, station: int) -> bool:
    window = rules.window_of[task]
    for run in range(rules.first_run[window], rules.first_run[window + 1]):
        if station <= rules.runs[run, 1]:
            return bool(station >= rules.runs[run, 0])
    return False


@helper
def shift(rules: RuleArrays, task: int, side: int, change: int) -> None:
    """Put a task into the station if `change` is 1, or take it out if -1."""
    add_to_totals(rules, rules.totals, 0, task, side, change)
    if len(rules.floor.legs):
        rules.floor.legs[side, HELD] += change * rules.floor.tasks[task, LENGTH]
    for cap in range(len(rules.cap_room)):
        rules.cap_room[cap] -= change * rules.sizes[task, cap]
    for rule in range(len(rules.kind_room)):
        kind = rules.kinds[task, rule]
        if kind >= 0:
            rules.kind_room[rule] += rules.kind_counts[kind] > 0
            rules.kind_counts[kind] += change
            rules.kind_room[rule] -= rules.kind_counts[kind] > 0
    for index in range(rules.first_rival[task], rules.first_rival[task + 1]):
        rules.rivals_present[rules.rivals[index]] += change
    for stock in range(rules.machines.shape[1]):
        machine = rules.machines[task, stock]
        if machine >= 0:
            if rules.machine_counts[machine, side] == 0:
                rules.stock_room[machine] -= rules.workers[0]
            rules.machine_counts[machine, side] += change
            if rules.machine_counts[machine, side] == 0:
                rules.stock_room[machine] += rules.workers[0]


@helper
def can_stand_in(rules: RuleArrays, task: int, rival: int) -> bool:
    """Whether `task` may take the place of `rival` in any station, on the same side.

    It must compare the two under every rule that keeps `Shortcut.DOMINANCE`.
    The sides of a station grow more uneven by no more than the difference of the two strides.
    """
    own, other = rules.floor.tasks[task], rules.floor.tasks[rival]
    if own[PLACE] != other[PLACE] or own[LENGTH] > other[LENGTH]:
        return False
    surcharge = max(abs(own[STRIDE] - other[STRIDE]), own[MACHINE_TIME] - other[MACHINE_TIME])
    for model in range(rules.times.shape[1]):
        if rules.times[task, model] + surcharge > rules.times[rival, model]:
            return False
    for model in range(rules.variances.shape[1]):
        if rules.variance_ranks[task, model] > rules.variance_ranks[rival, model]:
            return False
    for cap in range(rules.sizes.shape[1]):
        if rules.sizes[task, cap] > rules.sizes[rival, cap]:
            return False
    for rule in range(rules.kinds.shape[1]):
        if rules.kinds[task, rule] >= 0 and rules.kinds[task, rule] != rules.kinds[rival, rule]:
            return False
    for stock in range(rules.machines.shape[1]):
        if rules.machines[task, stock] >= 0 and rules.machines[task, stock] != rules.machines[rival, stock]:
            return False
    return bool(
        rules.first_rival[task] == rules.first_rival[task + 1]
        and rules.sides[rival] & ~rules.sides[task] == 0
        and rules.next_mate[task] == task
        and rules.next_mate[rival] == rival
        and (rules.window_of[task] == 0 or rules.window_of[task] == rules.window_of[rival])
    )
