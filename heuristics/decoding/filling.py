"""Fill one station of a restricted line. Tasks that no later station or worker could take go first.

The compiler copies a kernel into each place that calls it, at many seconds a copy. So each loop here has one such call.
"""

import numpy as np

from ualb.core.jit import Floats, helper, kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.heuristics.decoding.legs import crosses_wastefully, longer_side
from ualb.heuristics.decoding.machines import keep_if_thrifty
from ualb.heuristics.decoding.plain import Arrays, task_of
from ualb.heuristics.decoding.taking import ANY_SIDE, DEPTH, END, FILL, Filling, give_back, is_welcome, take_with_mates


@helper
def _next_forced(line: Arrays, rules: RuleArrays, filling: Filling, station: int, turn: int) -> int:
    """Turn `task` is for a task that is due, and `count + task` for one that is urgent. -1 if none is left."""
    count = len(line.times)
    for later in range(turn if station < rules.horizon else max(turn, count), count + len(filling.is_urgent)):
        task = later if later < count else later - count
        if line.station_of[task] < 0 and (rules.due[task] == station if later < count else filling.is_urgent[task] > 0):
            return later
    return -1


@helper
def _next_entry(
    line: Arrays,
    rules: RuleArrays,
    filling: Filling,
    keys: Floats,
    trails: Floats,
    station: int,
    room: int,
    banned: int,
) -> int:
    """The one with the lowest key that is welcome and was not yet tried in this fill; -1 if there is none.

    The longer side is the last resort.
    """
    best, lowest, longer, is_last_resort = -1, 0.0, longer_side(rules, filling), True
    for place in range(filling.counters[END]):
        entry, task = int(line.ready[place]), int(np.int64(task_of(line, line.ready[place])))
        if line.station_of[task] < 0 and filling.passed_in[entry] != filling.counters[FILL] and task != banned:
            key, side = keys[entry] / trails[task], int(entry != task)
            is_better = best < 0 or (key < lowest if is_last_resort == (side == longer) else is_last_resort)
            if is_better and not crosses_wastefully(rules, filling, task, side):
                if is_welcome(rules, task, side, station, room):
                    best, lowest, is_last_resort = entry, key, side == longer
                else:
                    filling.passed_in[entry] = filling.counters[FILL]
    return best


@kernel
def fill(
    line: Arrays,
    rules: RuleArrays,
    filling: Filling,
    keys: Floats,
    trails: Floats,
    station: int,
    workers: int,
    banned: int,
) -> float:
    """Fill by lowest key, without the task `banned`. Return the bulk per worker, less a price for each late task."""
    count, room, missed = len(line.times), workers * filling.cycle_time, 0
    rules.workers[0] = workers
    filling.counters[FILL] += 1
    forced = _next_forced(line, rules, filling, station, 0)
    judged, must_keep, is_retry = 0, forced >= 0, False  # For the machines that the entries from depth `judged` open.
    while True:
        task, side = forced % count, ANY_SIDE
        if forced < 0:
            if len(rules.owned) and judged < filling.counters[DEPTH]:
                keep_if_thrifty(line, rules, filling, keys, judged, station, room, must_keep)
            judged = filling.counters[DEPTH]
            must_keep = is_retry and judged == 0
            best = _next_entry(line, rules, filling, keys, trails, station, room, banned)
            if best < 0:
                if judged or is_retry or len(rules.owned) == 0 or station + 1 < rules.horizon:
                    break
                is_retry = True  # Thrift must not leave a station empty.
                filling.counters[FILL] += 1
                continue
            filling.passed_in[best], task, side = filling.counters[FILL], best % count, best // count
        preferred = 0
        while preferred < 2 and not take_with_mates(line, rules, filling, task, side, preferred, station, room):
            preferred += 1
        if forced >= 0:
            missed += forced < count and preferred == 2
            # With one urgent task left behind, the line is lost anyway.
            is_lost = forced >= count and preferred == 2
            forced = -1 if is_lost else _next_forced(line, rules, filling, station, forced + 1)
    bulk = 0.0
    for depth in range(filling.counters[DEPTH]):
        bulk += filling.bulk[filling.taken[depth] % count]
    return bulk / workers - 1000.0 * missed


@helper
def fill_best_way(
    line: Arrays, rules: RuleArrays, filling: Filling, keys: Floats, trails: Floats, station: int, tries: int, most: int
) -> int:
    """Fill with up to `most` workers, and without one of `tries` early picks, whichever is best. Return the workers."""
    best, best_workers, best_banned = -1e18, 1, -1
    workers, picks, turn, is_final = 1, 0, -1, tries == 0 and most == 1
    while True:
        banned = best_banned if is_final else filling.first_picks[turn] if turn >= 0 else -1
        fullness = fill(line, rules, filling, keys, trails, station, workers, banned)
        if is_final:
            return workers
        if turn < 0:
            picks = min(tries, filling.counters[DEPTH])
            for depth in range(picks):
                filling.first_picks[depth] = filling.taken[depth] % len(line.times)
        if fullness > best + 1e-9:
            best, best_workers, best_banned = fullness, workers, banned
        give_back(line, rules, filling, 0)
        turn += 1
        if turn == picks:
            workers, turn = workers + 1, -1
        if workers > most:
            workers, is_final = best_workers, True
