"""The kernel that turns priorities into stations on a restricted line. Entries are as in `plain`.

A line can run into a dead end, which the result then measures.
"""

from ualb.core.jit import Floats, helper, late_kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import end_of_leg, shift
from ualb.core.rules.floor_arrays import HELD, START
from ualb.heuristics.decoding.filling import fill_best_way
from ualb.heuristics.decoding.machines import use_up
from ualb.heuristics.decoding.plain import Arrays, task_of
from ualb.heuristics.decoding.taking import DEPTH, END, LAID, Filling
from ualb.heuristics.decoding.workers import NOBODY, Staffing, choose_worker


@helper
def _close_station(line: Arrays, rules: RuleArrays, filling: Filling, station: int) -> None:
    use_up(rules)
    if len(rules.floor.legs):
        rules.floor.legs[0, START], rules.floor.legs[1, START] = end_of_leg(rules, 0), end_of_leg(rules, 1)
        filling.counters[LAID] += rules.floor.legs[0, HELD] + rules.floor.legs[1, HELD]
    line.loads[station] = 0
    for depth in range(filling.counters[DEPTH]):
        side, task = divmod(filling.taken[depth], len(line.times))
        line.loads[station] += line.times[task]
        shift(rules, task, side, -1)
    end = 0
    for place in range(filling.counters[END]):
        if line.station_of[task_of(line, line.ready[place])] < 0:
            line.ready[end] = line.ready[place]
            end += 1
    filling.counters[DEPTH], filling.counters[END] = 0, end


@late_kernel
def decode(
    line: Arrays,
    rules: RuleArrays,
    filling: Filling,
    staffing: Staffing | None,
    keys: Floats,
    trails: Floats,
    tries: int,
) -> int:
    """Return the workers used, plus the penalties. Keys are divided by the station's row of `trails`, or the last."""
    count = len(line.times)
    filling.counters[END] = filling.counters[LAID] = 0
    for entry in range(2 * count):
        line.station_of[entry % count], line.waiting[entry] = -1, line.blockers[entry]
        if line.blockers[entry] == 0:
            line.ready[filling.counters[END]] = entry
            filling.counters[END] += 1
    for machine in range(len(rules.owned)):
        rules.stock_room[machine] = rules.owned[machine]
    for leg in range(len(rules.floor.legs)):
        rules.floor.legs[leg, START] = 0
    if staffing is not None:
        for worker in range(len(staffing.copies_left)):
            staffing.copies_left[worker] = staffing.crew.copies[worker]
    cost = station = 0
    while filling.counters[END] > 0 and cost < filling.most_count:
        own_keys, row = keys, trails[min(station, len(trails) - 1)]
        if staffing is not None:
            if choose_worker(line, rules, filling, staffing, keys, row, station) == NOBODY:
                break
            own_keys, row = staffing.keys, staffing.no_trails
        most = min(filling.most_workers, filling.most_count - cost)
        workers = fill_best_way(line, rules, filling, own_keys, row, station, tries, most)
        if filling.counters[DEPTH] == 0 and station >= rules.horizon:
            break
        _close_station(line, rules, filling, station)
        cost, station = cost + workers, station + 1
    for task in range(count):
        if line.station_of[task] < 0 or line.station_of[task] > rules.due[task]:
            cost += filling.penalty
    return cost
