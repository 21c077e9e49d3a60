"""The kernels that turn priorities into stations, and the arrays that they share.

All build a line station by station. A task is available once all its predecessors are assigned (front) or, on a
U-line, all its successors (back). Entry `task` of the arrays stands for its front, `count + task` for its back.
"""

from typing import NamedTuple

import numpy as np

from ualb.core.jit import Floats, Indices, Integers, helper, kernel, late_kernel
from ualb.core.problem import Problem

# With thousands of tasks available, passing over those that do not fit costs more than trying those that do.
_LOOKS_PER_STEP = 64


class Arrays(NamedTuple):
    times: Integers
    first_follower: Indices  # Where each entry's part of `followers` starts.
    followers: Indices  # The entries that wait for an entry's task.
    blockers: Integers  # How many tasks each entry waits for at first.
    waiting: Integers  # How many it still waits for.
    ready: Indices  # The available entries.
    station_of: Integers  # The result; -1 while a task is open.
    loads: Integers  # The result's load per station.
    trail: Integers  # Scratch rows for the station search.


def arrays_for(problem: Problem) -> Arrays:
    count = len(problem.times)
    followers = [list(tasks) for tasks in problem.successors]
    blockers = [len(tasks) for tasks in problem.predecessors]
    if problem.line == "u":
        followers += [[count + task for task in tasks] for tasks in problem.predecessors]
        blockers += [len(tasks) for tasks in problem.successors]
    return Arrays(
        times=np.array(problem.times, dtype=np.int64),
        first_follower=np.cumsum([0, *map(len, followers)]).astype(np.uint32),
        followers=np.array([entry for entries in followers for entry in entries], dtype=np.uint32),
        blockers=np.array(blockers, dtype=np.int64),
        waiting=np.empty(len(blockers), dtype=np.int64),
        ready=np.empty(4 * count, dtype=np.uint32),
        station_of=np.empty(count, dtype=np.int64),
        loads=np.empty(count, dtype=np.int64),
        trail=np.empty((3, count + 1), dtype=np.int64),
    )


@helper
def task_of(line: Arrays, entry: int) -> np.uint64:
    count = len(line.times)
    return np.uint64(entry - count if entry >= count else entry)


@helper
def _insert(line: Arrays, keys: Floats, size: int, entry: int) -> int:
    """Keep `ready` sorted with the lowest key last; among equal keys, the lowest task."""
    place = size
    while place > 0:
        other = line.ready[np.uint64(place - 1)]
        if keys[other] > keys[entry] or (keys[other] == keys[entry] and task_of(line, other) > task_of(line, entry)):
            break
        line.ready[np.uint64(place)] = other
        place -= 1
    line.ready[np.uint64(place)] = entry
    return size + 1


@helper
def _start(line: Arrays, keys: Floats) -> int:
    for task in range(len(line.times)):
        line.station_of[task] = -1
    size = 0
    for entry in range(len(line.blockers)):
        line.waiting[entry] = line.blockers[entry]
        if line.blockers[entry] == 0:
            size = _insert(line, keys, size, entry)
    return size


@helper
def _assign(line: Arrays, keys: Floats, size: int, place: int, station: int) -> int:
    """Move the entry at `place` of `ready` to the station, and admit what waited for it. Return the new size."""
    entry = line.ready[np.uint64(place)]
    for later in range(place + 1, size):
        line.ready[np.uint64(later - 1)] = line.ready[np.uint64(later)]
    size -= 1
    if line.station_of[task_of(line, entry)] < 0:
        line.station_of[task_of(line, entry)] = station
        line.loads[station] += line.times[task_of(line, entry)]
        for arc in range(line.first_follower[entry], line.first_follower[entry + 1]):
            follower = line.followers[arc]
            line.waiting[follower] -= 1
            if line.waiting[follower] == 0:
                size = _insert(line, keys, size, follower)
    return size


@helper
def _fill_greedily(line: Arrays, keys: Floats, size: int, station: int, cycle_time: int) -> int:
    place = size - 1
    while place >= 0:
        task = task_of(line, line.ready[np.uint64(place)])
        # An entry whose task was assigned from the other side is only removed.
        if line.times[task] <= cycle_time - line.loads[station] or line.station_of[task] >= 0:
            size = _assign(line, keys, size, place, station)
            place = size
        place -= 1
    return size


@late_kernel
def decode(line: Arrays, keys: Floats, cycle_time: int) -> int:
    """Take the available task with the lowest key that fits; when none does, open a station. Return their number."""
    size = _start(line, keys)
    stations = 0
    while size > 0:
        line.loads[stations] = 0
        size = _fill_greedily(line, keys, size, stations, cycle_time)
        stations += 1
    return stations


@helper
def try_entry(line: Arrays, entry: int, end: int, station: int) -> int:
    """Assign an entry on trial. What it frees queues up behind `end`; return the queue's new end."""
    line.station_of[task_of(line, entry)] = station
    for arc in range(line.first_follower[entry], line.first_follower[entry + 1]):
        follower = line.followers[arc]
        line.waiting[follower] -= 1
        if line.waiting[follower] == 0:
            line.ready[np.uint64(end)] = follower
            end += 1
    return end


@helper
def undo_entry(line: Arrays, entry: int) -> None:
    line.station_of[task_of(line, entry)] = -1
    for arc in range(line.first_follower[entry], line.first_follower[entry + 1]):
        line.waiting[line.followers[arc]] += 1


@helper
def _search_station(line: Arrays, size: int, station: int, cycle_time: int, steps: int) -> int:
    """Try sets of tasks in key order, depth first. Leave the fullest in trail[2], and return its size.

    Among equally full sets the smallest wins, which saves short tasks for the gaps of later stations.
    """
    places, ends, best = line.trail[0], line.trail[1], line.trail[2]
    for index in range(size):
        line.ready[size + index] = line.ready[size - 1 - index]
    place, end, depth, room = size, 2 * size, 0, cycle_time
    best_size, least_room = 0, cycle_time + 1
    looks = size + _LOOKS_PER_STEP * steps
    while True:
        if place < end and min(steps, looks) > 0 and (least_room > 0 or depth + 1 < best_size):
            entry = line.ready[np.uint64(place)]
            task = task_of(line, entry)
            if line.times[task] <= room and line.station_of[task] < 0:
                places[depth], ends[depth] = place, end
                depth, room, steps = depth + 1, room - line.times[task], steps - 1
                end = try_entry(line, entry, end, station)
                if room < least_room or (room == least_room and depth < best_size):
                    best_size, least_room = depth, room
                    for index in range(depth):
                        best[index] = line.ready[places[index]]
            place, looks = place + 1, looks - 1
        elif depth > 0:
            depth -= 1
            entry = line.ready[places[depth]]
            undo_entry(line, entry)
            place, end, room = places[depth] + 1, ends[depth], room + line.times[task_of(line, entry)]
        else:
            return best_size


@helper
def _fill_fullest(line: Arrays, keys: Floats, size: int, station: int, cycle_time: int, steps: int) -> int:
    line.loads[station] = 0
    for index in range(_search_station(line, size, station, cycle_time, steps)):
        place = size - 1
        while line.ready[place] != line.trail[2, index]:
            place -= 1
        size = _assign(line, keys, size, place, station)
    return _fill_greedily(line, keys, size, station, cycle_time)


@kernel
def decode_fullest(line: Arrays, keys: Floats, cycle_time: int, steps: int) -> int:
    """Like `decode`, but the keys order a search of at most `steps` trial assignments for each fullest station."""
    size = _start(line, keys)
    stations = 0
    while size > 0:
        size = _fill_fullest(line, keys, size, stations, cycle_time, steps)
        stations += 1
    return stations


@helper
def _spin(line: Arrays, size: int, room: int, appeal: Floats, trails: Floats, draw: float) -> int:
    """Choose a place of `ready` that fits, in proportion to trail times appeal; -1 if nothing fits."""
    total = 0.0
    for place in range(size):
        entry = line.ready[place]
        if line.station_of[task_of(line, entry)] >= 0:
            return place
        if line.times[task_of(line, entry)] <= room:
            total += trails[task_of(line, entry)] * appeal[entry]
    chosen, rest = -1, draw * total
    for place in range(size):
        entry = line.ready[place]
        if line.times[task_of(line, entry)] <= room and rest >= 0:
            chosen, rest = place, rest - trails[task_of(line, entry)] * appeal[entry]
    return chosen


@kernel
def walk_ant(line: Arrays, appeal: Floats, trails: Floats, draws: Floats, cycle_time: int) -> int:
    """Build a line by roulette. `trails` has a row per station, the last serving for any beyond; one draw per entry."""
    size = _start(line, appeal)
    station = turn = 0
    line.loads[0] = 0
    while size > 0:
        row = trails[min(station, len(trails) - 1)]
        place = _spin(line, size, cycle_time - line.loads[station], appeal, row, draws[turn])
        if place < 0:
            station += 1
            line.loads[station] = 0
        else:
            size = _assign(line, appeal, size, place, station)
            turn += 1
    return station + 1


@kernel
def walk_searching_ant(line: Arrays, lots: Floats, trails: Floats, keys: Floats, cycle_time: int, steps: int) -> int:
    """Like `decode_fullest`, with keys for each station: an entry's lot, divided by its trail to that station."""
    size = _start(line, lots)
    stations = 0
    while size > 0:
        row = trails[min(stations, len(trails) - 1)]
        for entry in range(len(line.blockers)):
            keys[entry] = lots[entry] / row[task_of(line, entry)]
        for place in range(size):
            _insert(line, keys, place, line.ready[place])
        size = _fill_fullest(line, keys, size, stations, cycle_time, steps)
        stations += 1
    return stations
