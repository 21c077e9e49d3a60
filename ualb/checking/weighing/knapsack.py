"""Units that weigh more than a limit and yet satisfy one row, or one curve."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ualb.checking.weighing.budget import Budget
from ualb.checking.weighing.rows import Curve, Row

_STEPS_PER_LOAD = 8
_STEPS_PER_UNIT = 4000


def heavier_in_row(row: Row, weights: Sequence[int], limit: int, budget: Budget) -> list[int] | None:
    """Keep, unit by unit, the loads that no smaller one outweighs. The cost follows their number, not the room."""
    budget.spend(_STEPS_PER_UNIT // 10 * len(weights))
    free = [unit for unit, size in enumerate(row.sizes) if size == 0]
    if (limit := limit - sum(weights[unit] for unit in free)) < 0:
        return free
    order = [unit for unit, size in enumerate(row.sizes) if 0 < size <= row.room and weights[unit]]
    order.sort(key=lambda unit: Fraction(row.sizes[unit], weights[unit]))
    largest = max((row.room + 1) * (max(weights) + len(order) + 2), sum(weights) + limit)
    kind = np.int64 if largest < 2**62 else object
    # A last unit that is too large and weighs nothing ends every filling.
    sizes = np.array([*(row.sizes[unit] for unit in order), row.room + 1], kind)
    values = np.array([*(weights[unit] for unit in order), 0], kind)
    size_before, value_before = np.cumsum(sizes) - sizes, np.cumsum(values) - values
    used, held = np.zeros(1, kind), np.zeros(1, kind)
    origins: list[NDArray[np.int32]] = []
    for turn in range(len(order)):
        # Drop the loads that stay within the limit even if the densest of the rest, and a part of one, fill them.
        end = size_before[turn] + row.room - used
        last = np.searchsorted(size_before, end, "right") - 1
        filling = value_before[last] - value_before[turn] + (end - size_before[last]) * values[last] // sizes[last]
        without = np.flatnonzero(held + filling > limit)
        if not len(without):
            return None
        budget.spend(_STEPS_PER_UNIT + _STEPS_PER_LOAD * len(used))
        beside = without[used[without] + sizes[turn] <= row.room]
        used = np.concatenate([used[without], used[beside] + sizes[turn]])
        held = np.concatenate([held[without], held[beside] + values[turn]])
        kept = np.argsort(used, kind="stable")
        kept = kept[np.append(True, held[kept][1:] > np.maximum.accumulate(held[kept])[:-1])]
        used, held = used[kept], held[kept]
        origins.append(np.concatenate([2 * without, 2 * beside + 1])[kept].astype(np.int32))
        if held[-1] > limit:
            return free + _heaviest(origins, order)
    return None


def heavier_in_curve(curve: Curve, weights: Sequence[int], limit: int, budget: Budget) -> list[int] | None:
    """Split the range of margins wherever a secant lets through a load that the curve does not hold."""
    pending = [(0, curve.room)]
    while pending:
        low, high = pending.pop()
        if (units := heavier_in_row(curve.secant(low, high), weights, limit, budget)) is not None:
            if curve.holds(units) or not low < (margin := curve.margin(units)) < high:
                return units
            pending += [(low, margin), (margin, high)]
    return None


def _heaviest(origins: Sequence[NDArray[np.int32]], order: Sequence[int]) -> list[int]:
    """Each origin is twice the load's place a turn earlier, plus one if the turn's unit was added."""
    units, place = [], -1
    for turn in reversed(range(len(origins))):
        place, is_added = divmod(int(origins[turn][place]), 2)
        units += [order[turn]] * is_added
    return units
