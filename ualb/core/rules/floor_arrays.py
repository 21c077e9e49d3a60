"""The floor as arrays for kernels: a station's walk, and how far it takes the legs of the line."""

from typing import NamedTuple

import numpy as np

from ualb.core.jit import Integers, helper
from ualb.core.problem import Problem

# The fields of FloorArrays.tasks. A place is an index into `places`.
STRIDE, PLACE, MACHINE_TIME, LENGTH = range(4)
# Those of FloorArrays.legs: where the earlier stations end, and the length of this one's tasks.
START, HELD = range(2)
# Those of a station's walk: the strides of its front and its back, two places, and then how many tasks each place has.
NEAREST, FARTHEST, FIRST_COUNT = 2, 3, 4


class FloorArrays(NamedTuple):
    tasks: Integers  # [task, field], and a last row for no task.
    places: Integers  # Those of `Workload.places` that differ, rising.
    has_strides: bool
    has_machines: bool
    chooses_sides: bool  # All tasks are on the front, and stand for whichever sides walk least.
    most: int  # The floor length.
    legs: Integers  # [leg, field], without rows unless the floor length is limited.


def floor_arrays(problem: Problem, order: Integers) -> FloorArrays:
    workload, rule = problem.workload, problem.floor
    places, place_of = np.unique(np.array(workload.places, dtype=np.int64), return_inverse=True)
    tasks = np.zeros((len(order) + 1, 4), dtype=np.int64)
    for field, row in enumerate((workload.strides, place_of, workload.machine_times, rule.lengths if rule else ())):
        tasks[:-1, field] = np.asarray(row)[order] if len(row) else 0
    tasks[-1, PLACE] = -1
    legs = np.zeros((2 if rule else 0, 2), dtype=np.int64)
    has_strides, has_machines = bool(workload.strides), bool(workload.machine_times)
    return FloorArrays(tasks, places, has_strides, has_machines, False, rule.most if rule else 0, legs)


def empty_walks(places: int, stations: int) -> Integers:
    walks = np.zeros((stations, FIRST_COUNT + places), dtype=np.int64)
    walks[:, NEAREST], walks[:, FARTHEST] = places, -1
    return walks


@helper
def walk_along(floor: FloorArrays, walks: Integers, station: int, task: int, side: int, crossing: int) -> int:
    """What `Workload.walk` has besides the crossing, if the task joined the station on that side."""
    if floor.has_strides:
        uneven = abs(walks[station, side] + floor.tasks[task, STRIDE] - walks[station, 1 - side])
        return int(min(uneven, crossing) if floor.chooses_sides else uneven)
    if len(floor.places) == 0:
        return 0
    nearest, farthest, place = walks[station, NEAREST], walks[station, FARTHEST], floor.tasks[task, PLACE]
    if place >= 0:
        nearest, farthest = min(nearest, place), max(farthest, place)
    return int(floor.places[farthest] - floor.places[nearest]) if nearest < farthest else 0


@helper
def add_to_walk(floor: FloorArrays, walks: Integers, station: int, task: int, side: int, change: int) -> None:
    if floor.has_strides:
        walks[station, side] += change * floor.tasks[task, STRIDE]
    elif len(floor.places):
        place = floor.tasks[task, PLACE]
        walks[station, FIRST_COUNT + place] += change
        nearest, farthest = min(walks[station, NEAREST], place), max(walks[station, FARTHEST], place)
        while nearest <= farthest and walks[station, FIRST_COUNT + nearest] == 0:
            nearest += 1
        while nearest < farthest and walks[station, FIRST_COUNT + farthest] == 0:
            farthest -= 1
        if nearest > farthest:
            nearest, farthest = len(floor.places), -1
        walks[station, NEAREST], walks[station, FARTHEST] = nearest, farthest


@helper
def leg_end(floor: FloorArrays, leg: int, task: int, side: int, crosses: bool) -> int:
    """As `leg_ends` of the rules: where a leg ends after the station, if the task joined it on that side."""
    own, other = floor.legs[side, HELD] + floor.tasks[task, LENGTH], floor.legs[1 - side, HELD]
    if crosses:
        return int(max(floor.legs[0, START], floor.legs[1, START]) + max(own, other))
    return int(floor.legs[leg, START] + (own if leg == side else other))
