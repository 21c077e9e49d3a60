"""Take a task without squandering a machine that later stations need.

A kind is scarce while it has more open tasks than machines. A side that gets a scarce one is filled with its tasks
first. `Filling.thrift` says how much of the kind that side must then have done.
"""

from ualb.core.jit import Floats, helper, kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.heuristics.decoding.plain import Arrays
from ualb.heuristics.decoding.taking import DEPTH, Filling, give_back, take_with_mates

# So much that the rest fits in the machines that are left; also its even share; so much that it is scarce no more.
ENOUGH, EVEN_SHARE, ALL = range(3)


@helper
def _work_left(line: Arrays, rules: RuleArrays, stock: int, machine: int) -> int:
    """The time of the kind's open tasks, or -1 if it is not scarce."""
    tasks = work = 0
    for task in range(len(line.times)):
        if rules.machines[task, stock] == machine and line.station_of[task] < 0:
            tasks, work = tasks + 1, work + line.times[task]
    return work if tasks > rules.stock_room[machine] else -1


@helper
def _rest_fits(rules: RuleArrays, filling: Filling, machine: int, left: int) -> bool:
    room = rules.stock_room[machine]
    return bool(left < 0 or (room > 0 and left <= float(room) * filling.cycle_time))


@helper
def _gather(
    line: Arrays, rules: RuleArrays, filling: Filling, keys: Floats, stock: int, entry: int, station: int, room: int
) -> None:
    """Add the kind's tasks to the entry's side, by key. Those that still wait come only if the rest would not fit."""
    count = len(line.times)
    side, machine = entry // count, rules.machines[entry % count, stock]
    for task in range(count):
        filling.is_tried[task] = rules.machines[task, stock] != machine
    while True:
        left = _work_left(line, rules, stock, machine)
        if left < 0:
            return
        best, may_wait = -1, not _rest_fits(rules, filling, machine, left)
        for other in range(side * count, (side + 1) * count):
            is_open = line.station_of[other % count] < 0 and not filling.is_tried[other % count]
            if is_open and (may_wait or line.waiting[other] == 0):
                waits, best_waits = line.waiting[other] > 0, best < 0 or line.waiting[best] > 0
                if best < 0 or (keys[other] < keys[best] if waits == best_waits else best_waits):
                    best = other
        if best < 0:
            return
        filling.is_tried[best % count] = 1
        take_with_mates(line, rules, filling, best % count, side, side, station, room)


@helper
def _opens(line: Arrays, rules: RuleArrays, filling: Filling, depth: int, stock: int) -> bool:
    """Whether the entry at this depth is the first of a kind on its side."""
    count, entry = len(line.times), filling.taken[depth]
    machine = rules.machines[entry % count, stock]
    for index in range(depth):
        earlier = filling.taken[index]
        if earlier // count == entry // count and rules.machines[earlier % count, stock] == machine:
            return False
    return bool(machine >= 0)


@helper
def _is_worth_it(line: Arrays, rules: RuleArrays, filling: Filling, stock: int, entry: int, thrift: int) -> bool:
    count, done = len(line.times), 0
    machine = rules.machines[entry % count, stock]
    left = _work_left(line, rules, stock, machine)
    if left < 0 or thrift == ALL:
        return left < 0
    for depth in range(filling.counters[DEPTH]):
        other = filling.taken[depth]
        if other // count == entry // count and rules.machines[other % count, stock] == machine:
            done += line.times[other % count]
    has_its_share = float(done) * rules.stock_room[machine] >= float(left) * rules.workers[0]
    return _rest_fits(rules, filling, machine, left) and (thrift == ENOUGH or has_its_share)


@kernel
def keep_if_thrifty(
    line: Arrays, rules: RuleArrays, filling: Filling, keys: Floats, start: int, station: int, room: int, must: bool
) -> None:
    """Use the machines that the entries from depth `start` on have opened. If one is wasted, give all those back.

    An empty station can make the best use of a machine, so it need only do enough.
    """
    depth, thrift = start, filling.thrift if start else ENOUGH
    while depth < filling.counters[DEPTH]:
        for stock in range(rules.machines.shape[1]):
            if _opens(line, rules, filling, depth, stock):
                _gather(line, rules, filling, keys, stock, filling.taken[depth], station, room)
                if not (must or _is_worth_it(line, rules, filling, stock, filling.taken[depth], thrift)):
                    give_back(line, rules, filling, start)
                    return
        depth += 1


@helper
def use_up(rules: RuleArrays) -> None:
    """Keep the station's machines from later ones. Emptying it will give back as many."""
    for machine in range(len(rules.owned)):
        for side in range(2):
            if rules.machine_counts[machine, side]:
                rules.stock_room[machine] -= rules.workers[0]
