"""Which tasks the restrictions allow in one station, whatever other stations hold."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import and_

from ualb.checking.loads import fits_in
from ualb.checking.walks import least_walks
from ualb.checking.weighing.budget import Budget
from ualb.core.balance import Station
from ualb.core.instance import Instance
from ualb.core.restrictions import CrossingTime, FixedStations, FloorLength, Lengths, Sides, Stock, Together, Walking
from ualb.core.restrictions.base import Arc, Scope

Unit = tuple[str, ...]  # A task, or a group that belongs together.

_STEPS_PER_TASK = 1000


def units_of(instance: Instance) -> list[Unit]:
    together = instance.restriction(Together)
    groups = list(together.groups().values()) if together else []
    grouped = set(chain(*groups))
    return [*map(tuple, groups), *((task,) for task in instance.tasks if task not in grouped)]


def allows(
    instance: Instance, tasks: Sequence[str], room: Fraction, budget: Budget, workers: int = 1, arcs: Sequence[Arc] = ()
) -> bool:
    """Whether some station has `room` for these tasks, with some choice of sides. It would for any part of them.

    It has at least so many `workers`, and may use the whole stock. None of the `arcs` runs from its back to its front.
    """
    budget.spend(_STEPS_PER_TASK * len(tasks))
    contents = (each for each in instance.restrictions if each.scope is Scope.TASKS)
    if any(next(each.violations((Station(tuple(tasks)),)), None) for each in contents):
        return False
    if not may_share_a_number(instance, tasks):
        return False
    side_of = sides.values if (sides := instance.restriction(Sides)) else {}
    front, back, free = (tuple(task for task in tasks if side_of.get(task) == side) for side in ("front", "back", None))
    if back and instance.line == "straight":
        return False
    stocks = [each for each in instance.restrictions if isinstance(each, Stock)]

    def fits(station: Station) -> bool:
        budget.spend(_STEPS_PER_TASK * len(tasks))
        if any(next(stock.violations((station._replace(workers=workers),)), None) for stock in stocks):
            return False
        return fits_in(instance, station, room)

    # Unless lengths cost time, no choice of sides takes less time, or fewer machines, than one side for all.
    fits_one_side = fits(Station(tuple(tasks)))
    if fits_one_side and not (front and back):
        return True
    if not (fits_one_side or (instance.line == "u" and least_walks(instance))):
        return False

    def is_possible(station: Station) -> bool:
        return not any(before in station.back and after in station.front for before, after in arcs) and fits(station)

    return _has_sides(instance, Station(front, back), free, is_possible, any_will_do=not arcs)


def _has_sides(
    instance: Instance, start: Station, free: Sequence[str], fits: Callable[[Station], bool], *, any_will_do: bool
) -> bool:
    """It tries the longest task on the shorter side first. With `any_will_do`, no arc closes a side to a task."""
    lengths = instance.restriction(Lengths) or Lengths({})
    free = sorted(free, key=lambda task: -lengths.total([task]))
    # These see of a choice only which sides have tasks, and how long they are.
    sided = (each for each in instance.restrictions if each.depends_on_sides)
    goes_by_lengths = any_will_do and all(
        isinstance(each, Walking | CrossingTime | FloorLength | Sides) for each in sided
    )
    pending, seen = [(start, 0)], set()
    while pending:
        station, placed = pending.pop()
        ahead, behind = map(lengths.total, station)
        key = (placed, ahead, *map(bool, station)) if goes_by_lengths else station
        if key not in seen and fits(station):
            if placed == len(free):
                return True
            task, (front, back) = free[placed], station
            choices = [(Station(front, (*back, task)), placed + 1), (Station((*front, task), back), placed + 1)]
            pending += choices if ahead <= behind else choices[::-1]
        seen.add(key)
    return False


def may_share_a_number(instance: Instance, tasks: Sequence[str]) -> bool:
    fixed = instance.restriction(FixedStations)
    numbers = [fixed.values[task] for task in tasks if task in fixed.values] if fixed else []
    return not numbers or bool(reduce(and_, numbers))
