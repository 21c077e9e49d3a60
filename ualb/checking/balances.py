"""The feasibility check. It works on names and exact times, and shares no logic with any method."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ualb.core.balance import Station, as_balance
from ualb.core.errors import suggestion
from ualb.core.exact import shown
from ualb.core.instance import Instance


class _Place(NamedTuple):
    """Where a task is done. Places sort in the order in which a unit passes them."""

    leg: int
    turn: int
    label: str


def check(instance: Instance, balance: Iterable[Station | Mapping[str, Any]]) -> list[str]:
    """List every violation in words. An empty list means that the balance is feasible."""
    stations = as_balance(balance)
    time_of = dict(zip(instance.tasks, instance.times, strict=True))
    violations: list[str] = []
    place_of: dict[str, _Place] = {}
    for number, station in enumerate(stations, 1):
        # A unit passes the fronts of stations 1..m, then the backs of stations m..1.
        for side, leg, tasks in (
            ("front", number, station.front),
            ("back", 2 * len(stations) + 1 - number, station.back),
        ):
            for turn, task in enumerate(tasks):
                place = _Place(leg, turn, f"station {number} {side}")
                if task not in time_of:
                    hint = suggestion(task, time_of) if len(violations) < 25 else ""
                    violations.append(f"{place.label} holds the unknown task {task!r}{hint}")
                elif task in place_of:
                    violations.append(f"task {task!r} is assigned twice: {place_of[task].label} and {place.label}")
                else:
                    place_of[task] = place
        if station.back and instance.line == "straight":
            violations.append(f"station {number} has tasks on its back, but a straight line has no back")
        load = sum((time_of.get(task, Fraction(0)) for task in station.tasks), Fraction(0))
        if instance.cycle_time is not None and load > instance.cycle_time:
            violations.append(
                f"station {number} has load {shown(load)}, above the cycle time {shown(instance.cycle_time)}"
            )
    violations += [f"task {task!r} is not assigned" for task in instance.tasks if task not in place_of]
    violations += [
        f"task {after!r} ({place_of[after].label}) is done before its predecessor {before!r} ({place_of[before].label})"
        for before, after in instance.arcs
        if before in place_of and after in place_of and place_of[after] < place_of[before]
    ]
    most = instance.stations[-1] if isinstance(instance.stations, range) else instance.stations
    if most is not None and len(stations) > most:
        violations.append(f"the balance has {len(stations)} stations, but only {most} are allowed")
    return violations
