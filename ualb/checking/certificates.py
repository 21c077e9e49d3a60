"""Recheck a certificate in exact arithmetic. No method or bound uses this code.

A certificate gives each task a weight, and claims that no station that the restrictions allow weighs more than its
capacity for each worker. If all tasks together weigh more than m capacities, m workers cannot do them, whatever the
precedence.
"""

from fractions import Fraction
from math import inf

from ualb.checking.reach import confirmed, without_crew
from ualb.checking.walks import least_times
from ualb.checking.weighing.allowed import Unit, allows, units_of
from ualb.checking.weighing.budget import Budget, UndecidedError
from ualb.core.exact import common_tick
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, FixedStations, FloorLength, Lengths, Sides, Stock
from ualb.core.result import Proof

__all__ = ["UndecidedError", "certificate_fault", "is_plainly_impossible"]

_MOST_STEPS = 10**9


def is_plainly_impossible(instance: Instance, stations: int, cycle_time: Fraction) -> bool:
    """Whether it takes no certificate to see.

    There is too much work in all or for the machines of a kind, the floor is too short, a task is fixed further on,
    or one fits nowhere.
    """
    line, stations = without_crew(instance, stations)
    if stations < 1 or stations * cycle_time < line.total_time:
        return True
    if not instance.restrictions:
        return cycle_time < max(line.times)
    if (fixed := line.restriction(FixedStations)) and any(own.first > stations for own in fixed.values.values()):
        return True
    if any(_runs_out(each, line, cycle_time) for each in line.restrictions if isinstance(each, Stock)):
        return True
    if _lacks_floor(line):
        return True
    budget = Budget(_MOST_STEPS)
    try:
        return not all(_fits_somewhere(instance, unit, cycle_time, budget) for unit in units_of(line))
    except UndecidedError:
        return False


def _runs_out(stock: Stock, line: Instance, cycle_time: Fraction) -> bool:
    """A machine serves one worker, and so for one cycle time. One who is alone can use only whole steps of that."""
    for row in least_times(line).values():
        times_of: dict[str | None, list[Fraction]] = {}
        for task, time in zip(line.tasks, row, strict=True):
            times_of.setdefault(stock.values.get(task), []).append(time)
        for kind, owned in stock.owned.items():
            if times := times_of.get(kind):
                tick = common_tick(times)
                usable = cycle_time // tick * tick if line.most_workers == 1 else cycle_time
                if not owned or sum(times) > owned * usable:
                    return True
    return False


def _lacks_floor(line: Instance) -> bool:
    """A leg holds whole tasks, and all that are prescribed to its side. One has at least half of all."""
    lengths, limit, sides = line.restriction(Lengths), line.restriction(FloorLength), line.restriction(Sides)
    if not (lengths and limit):
        return False
    side_of, tick = sides.values if sides else {}, common_tick(lengths.values.values())
    prescribed = (lengths.total(task for task in side_of if side_of[task] == side) for side in ("front", "back"))
    share = lengths.total(line.tasks) / (2 if line.line == "u" else 1)
    return max(share, *prescribed, *lengths.values.values()) > limit.most // tick * tick


def _fits_somewhere(instance: Instance, unit: Unit, cycle_time: Fraction, budget: Budget) -> bool:
    arcs = [arc for arc in instance.arcs if set(arc).issubset(unit)] if len(unit) > 1 else []
    if crew := instance.restriction(Crew):
        able = (name for name in crew.present if all(crew.can_do(name, task) for task in unit))
        return any(allows(instance.for_worker(name), unit, cycle_time, budget, arcs=arcs) for name in able)
    counts = range(instance.most_workers, 0, -1)
    return any(allows(instance, unit, workers * cycle_time, budget, workers, arcs) for workers in counts)


def certificate_fault(instance: Instance, proof: Proof, stations: int, cycle_time: Fraction) -> str | None:
    """Why the certificate fails to show that `stations` are too few at `cycle_time`; None if it does show it.

    With restrictions the work is limited, and `UndecidedError` says that it ran out.
    """
    from ualb.checking.weighing.heaviest import Scales

    instance, stations = without_crew(instance, stations)
    if stations < 1 or instance.most_workers * cycle_time < max(instance.times):
        return None
    if (fault := _fault_in_numbers(instance, proof, stations)) is None:
        assert proof.capacity is not None
        weight_of = dict(proof.weights)
        weights = {unit: sum(weight_of.get(task, 0) for task in unit) for unit in units_of(instance)}
        budget = Budget(_MOST_STEPS if instance.restrictions else inf)
        for workers in range(1, instance.most_workers + 1):
            if Scales(
                instance, workers * cycle_time, weights, workers * proof.capacity, budget, workers
            ).some_station_is_heavier():
                each = f" for each of {workers} workers" if workers > 1 else ""
                fault = f"some tasks that fit in one station weigh more than its capacity {proof.capacity}{each}"
                return confirmed(fault, instance)
    return fault


def _fault_in_numbers(instance: Instance, proof: Proof, stations: int) -> str | None:
    weight_of, capacity = dict(proof.weights), proof.capacity
    if capacity is None or any(type(number) is not int or number < 0 for number in (capacity, *weight_of.values())):
        return "its weights and capacity are not whole numbers from zero up"
    if strangers := weight_of.keys() - set(instance.tasks):
        return f"it weighs the unknown task {min(strangers)!r}"
    if (total := sum(weight_of.values())) <= stations * capacity:
        return f"the total weight {total} fits in {stations} stations of capacity {capacity}"
    return None
