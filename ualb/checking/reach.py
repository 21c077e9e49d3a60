"""Which restrictions the checks of a proof can use.

They leave out any other, which can only make a true proof fail. So such a failure is no verdict.
"""

from ualb.checking.weighing.budget import UndecidedError
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, FixedStations, FloorLength, Positions, Restriction, Sides, Stock, Together
from ualb.core.restrictions.base import Scope

# The checks have an argument of their own for these, and put a station to any restriction of the other scopes.
_ARGUED = (Together, FixedStations, Sides, Stock, Crew, Positions, FloorLength)


def is_within_reach(restriction: Restriction) -> bool:
    return restriction.scope not in (Scope.LINE, Scope.SIDES) or isinstance(restriction, _ARGUED)


def without_crew(instance: Instance, stations: int) -> tuple[Instance, int]:
    """The line in each task's least time, and as many of the stations as can be served. Every balance is one of it."""
    crew = instance.restriction(Crew)
    return instance.for_worker(None), min(stations, crew.size or stations) if crew else stations


def confirmed(fault: str | None, instance: Instance) -> str | None:
    for restriction in instance.restrictions:
        if fault and not is_within_reach(restriction):
            raise UndecidedError(f"may rest on {restriction.label}, which the check cannot use")
    return fault
