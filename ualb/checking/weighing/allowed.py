"""Which tasks the restrictions allow in one station, whatever the precedence."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import and_

from ualb.checking.loads import fits_in
from ualb.checking.weighing.budget import Budget
from ualb.core.balance import Station
from ualb.core.instance import Instance
from ualb.core.restrictions import FixedStations, Sides, Stock, Together
from ualb.core.restrictions.base import Scope

Unit = tuple[str, ...]  # A task, or a group that belongs together.

_STEPS_PER_TASK = 1000


def units_of(instance: Instance) -> list[Unit]:
    together = instance.restriction(Together)
    groups = list(together.groups().values()) if together else []
    grouped = set(chain(*groups))
    return [*map(tuple, groups), *((task,) for task in instance.tasks if task not in grouped)]


def allows(instance: Instance, tasks: Sequence[str], room: Fraction, budget: Budget, workers: int = 1) -> bool:
    """Whether some station has `room` for these tasks, with some choice of sides. It would for any part of them.

    It has at least so many `workers`, and may use the whole stock.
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

    # No choice of sides takes less time, or fewer machines, than one side for all.
    if not fits(Station(tuple(tasks))):
        return False
    pending = [Station(front, back)] if front and back else []
    while pending:
        if fits(station := pending.pop()):
            if len(station.tasks) == len(tasks):
                return True
            task = free[len(station.tasks) - len(front) - len(back)]
            pending += [station._replace(back=(*station.back, task)), station._replace(front=(*station.front, task))]
    return not (front and back)


def may_share_a_number(instance: Instance, tasks: Sequence[str]) -> bool:
    fixed = instance.restriction(FixedStations)
    numbers = [fixed.values[task] for task in tasks if task in fixed.values] if fixed else []
    return not numbers or bool(reduce(and_, numbers))
