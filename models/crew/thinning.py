"""Thin out the children of a level: those that another makes needless, and those that new weights show to be weak."""

import numpy as np
from numpy.typing import NDArray

from ualb.bounds.crew.fitting import Fitting, Pace, fit
from ualb.bounds.crew.pricing import Scales
from ualb.core.bits import ONE, lowest_bit
from ualb.core.jit import Floats, Integers, Words, helper, kernel
from ualb.models.crew.items import count_free
from ualb.models.crew.structures import SUBSETS, Layout

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_GROUP_SHIFT = np.uint64(36)
_LAST_COMPARED = 6
_STEPS_PER_CALL = 5_000_000


@kernel
def sorting_keys(layout: Layout, states: Words, marks: Words, keys: Words) -> None:
    """States with the same workers and supplies come together, and a subset of tasks before its supersets.

    `marks` has a number from 1 up for each task, with a sum below 2**36.
    """
    for index in range(len(states)):
        group = total = np.uint64(0)
        for word in range(layout.task_words, layout.first_back):
            group = np.multiply(group ^ states[index, word] ^ group >> np.uint64(29), _MIXER)
        for word in range(layout.task_words):
            rest = states[index, word]
            while rest:
                total += marks[np.uint64(64 * word + lowest_bit(rest))]
                rest &= rest - ONE
        keys[index] = group >> _GROUP_SHIFT << _GROUP_SHIFT | total


@helper
def _makes_needless(layout: Layout, states: Words, one: int, other: int) -> bool:
    """Subset rule: with the same workers and supplies used, a subset of the open tasks can go on as the whole does.

    It merely leaves out the tasks that it has done already, which breaks no hereditary rule and splits no group.
    """
    for word in range(layout.task_words):
        if states[np.uint64(one), word] & ~states[np.uint64(other), word]:
            return False
    for word in range(layout.task_words if layout.pruning & SUBSETS else 0, layout.first_back):
        if states[np.uint64(one), word] != states[np.uint64(other), word]:
            return False
    return True


@kernel
def keep_needed(layout: Layout, states: Words, keys: Words, compared: int, is_kept: NDArray[np.bool_]) -> int:
    """Move the states, which are sorted by their keys, to the top unless an earlier one makes them needless.

    Only the first so many of a group are `compared`, and the last few, where a twin would be. Return the steps used.
    """
    kept = start = steps = 0
    for index in range(len(states)):
        if index and (keys[index] ^ keys[index - 1]) >> _GROUP_SHIFT:
            start = kept
        other, end = kept - 1, max(start, kept - _LAST_COMPARED)
        while other >= end and not _makes_needless(layout, states, other, index):
            other -= 1
        is_kept[index] = other < end
        if is_kept[index]:
            other, end = start, min(end, start + compared)
            while other < end and not _makes_needless(layout, states, other, index):
                other += 1
            is_kept[index], steps = other >= end, steps + (other - start) // 2
        if is_kept[index]:
            for word in range(states.shape[1]):
                states[kept, word] = states[index, word]
            kept += 1
    return steps + 25 * len(states)


@kernel
def weigh_anew(
    layout: Layout,
    scales: Scales,
    fitting: Fitting,
    pace: Pace,
    free: Integers,
    stations_left: int,
    states: Words,
    weights: Floats,
    capacities: Floats,
    slacks: Floats,
    first: int,
) -> int:
    """Fit each state's weights to its own open tasks and free workers, for some milliseconds. Return the next state."""
    index, until = first, scales.steps[0] + _STEPS_PER_CALL
    while index < len(states) and scales.steps[0] < until:
        count_free(layout, states[index], free)
        tasks = states[index, : layout.task_words]
        slacks[index] = fit(scales, fitting, pace, tasks, free, stations_left, weights[index], capacities[index])
        index += 1
    return index
