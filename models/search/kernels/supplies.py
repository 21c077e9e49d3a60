"""The pruning rules for what all stations draw on, which both searches use: machines and floor."""

import numpy as np
from numpy.typing import NDArray

from ualb.core.jit import Integers, helper
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import end_of_leg
from ualb.core.rules.floor_arrays import HELD, LENGTH
from ualb.models.search.kernels.structures import IN_LOAD


@helper
def strain_on_the_stock(
    rules: RuleArrays, status: NDArray[np.uint8], times: Integers, machine_work: Integers, cycle_time: int
) -> float:
    """It grows as the machines that are left get fewer beside their work, and is infinite if they cannot do it.

    Stock rule: the open tasks of a kind need a machine that is left, and each has one cycle time for them.
    """
    strain = 0.0
    for machine in range(len(rules.owned)):
        machine_work[machine] = -1
    for task in range(len(status)):
        for stock in range(rules.machines.shape[1]):
            machine = rules.machines[task, stock]
            if machine >= 0 and status[task] < IN_LOAD:
                machine_work[machine] = max(0, machine_work[machine]) + times[task]
    for machine in range(len(rules.owned)):
        work, left = machine_work[machine], rules.stock_room[machine]
        if work >= 0 and (left == 0 or (work - 1) // left >= cycle_time):
            return np.inf
        if work > 0:
            strain += (work / (left * float(cycle_time) + 1)) ** 4
    return strain


@helper
def open_length(rules: RuleArrays, status: NDArray[np.uint8]) -> int:
    length = 0
    for task in range(len(status) if len(rules.floor.legs) else 0):
        if status[task] < IN_LOAD:
            length += rules.floor.tasks[task, LENGTH]
    return length


@helper
def floor_to_spare(rules: RuleArrays, length_before: int) -> int:
    """Floor rule: the tasks that stay open must fit on what is left of the two legs, so this cannot be negative.

    `length_before` is that of the tasks that were open before this station.
    """
    held = rules.floor.legs[0, HELD] + rules.floor.legs[1, HELD]
    return int(2 * rules.floor.most - end_of_leg(rules, 0) - end_of_leg(rules, 1) - (length_before - held))


@helper
def lead(rules: RuleArrays) -> int:
    """Of the longer leg over the other. A next station with both sides would leave that much floor empty."""
    return int(abs(end_of_leg(rules, 0) - end_of_leg(rules, 1)))
