"""Recheck a certificate in exact arithmetic. Like the checker, this is plain Python and shares no logic with methods.

A certificate gives each task a weight, and claims that the tasks of no station weigh more than its capacity. If all
tasks together weigh more than m capacities, m stations cannot hold them, whatever the precedence.
"""

from fractions import Fraction

from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.result import Proof


def certificate_fault(instance: Instance, proof: Proof, stations: int, cycle_time: Fraction) -> str | None:
    """Why the certificate fails to show that `stations` are too few at `cycle_time`; None if it does show it."""
    if stations < 1 or cycle_time < max(instance.times):
        return None
    weight_of, capacity = dict(proof.weights), proof.capacity
    if capacity is None or any(type(number) is not int or number < 0 for number in (capacity, *weight_of.values())):
        return "its weights and capacity are not whole numbers from zero up"
    if strangers := weight_of.keys() - set(instance.tasks):
        return f"it weighs the unknown task {min(strangers)!r}"
    if (total := sum(weight_of.values())) <= stations * capacity:
        return f"the total weight {total} fits in {stations} stations of capacity {capacity}"
    tick = common_tick(instance.times)
    items = [
        (in_ticks(time, tick), weight_of[task])
        for task, time in zip(instance.tasks, instance.times, strict=True)
        if weight_of.get(task)
    ]
    if _some_load_outweighs(items, in_ticks(cycle_time, tick), capacity):
        return f"some tasks that fit in one station weigh more than its capacity {capacity}"
    return None


def _some_load_outweighs(items: list[tuple[int, int]], room: int, capacity: int) -> bool:
    """A knapsack over (time, weight) pairs. Its cost follows the number of useful loads, not the cycle time."""
    capacity -= sum(weight for time, weight in items if time == 0)
    loads = [(0, 0)]
    for time, weight in sorted((item for item in items if item[0]), key=lambda item: Fraction(*item)):
        # No later item is denser, so drop the loads that would stay within capacity even if filled at this density.
        loads = [(used, held) for used, held in loads if (capacity - held) * time < (room - used) * weight]
        merged = loads + [(used + time, held + weight) for used, held in loads if used + time <= room]
        merged.sort()
        loads = []
        for load in merged:
            if not loads or load[1] > loads[-1][1]:
                loads.append(load)
        if loads and loads[-1][1] > capacity:
            return True
    return capacity < 0
