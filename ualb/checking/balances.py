"""The feasibility check. It works on names and exact times, and shares no logic with any method."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ualb.checking.loads import loads_of, most_allowed, staffed
from ualb.core.balance import Station, as_balance, workers_in
from ualb.core.errors import suggestion
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.load import Load


class _Place(NamedTuple):
    """Where a task is done. Places sort in the order in which a unit passes them."""

    leg: int
    turn: int
    label: str


def check(instance: Instance, balance: Iterable[Station | Mapping[str, Any]]) -> list[str]:
    """List every violation in words. An empty list means that the balance is feasible."""
    stations = staffed(instance, as_balance(balance))
    known, loads = dict.fromkeys(instance.tasks), loads_of(instance, stations)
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
                if task not in known:
                    hint = suggestion(task, known) if len(violations) < 25 else ""
                    violations.append(f"{place.label} holds the unknown task {task!r}{hint}")
                elif task in place_of:
                    violations.append(f"task {task!r} is assigned twice: {place_of[task].label} and {place.label}")
                else:
                    place_of[task] = place
        if station.back and instance.line == "straight":
            violations.append(f"station {number} has tasks on its back, but a straight line has no back")
        violations += _overloads(instance, number, station, loads[number - 1])
    violations += [f"task {task!r} is not assigned" for task in instance.tasks if task not in place_of]
    violations += [
        f"task {after!r} ({place_of[after].label}) is done before its predecessor {before!r} ({place_of[before].label})"
        for before, after in instance.arcs
        if before in place_of and after in place_of and place_of[after] < place_of[before]
    ]
    violations += [text for restriction in instance.restrictions for text in restriction.violations(stations)]
    if (most := most_allowed(instance)) is not None and (used := workers_in(stations)) > most:
        counted = "stations" if used == len(stations) else "workers"
        violations.append(f"the balance has {used} {counted}, but only {most} are allowed")
    return violations


def _overloads(instance: Instance, number: int, station: Station, loads: list[Load]) -> Iterator[str]:
    if station.workers > instance.most_workers:
        yield f"station {number} has {station.workers} workers, but may have only {instance.most_workers}"
    if instance.cycle_time is not None:
        limit = f"{f'{station.workers} times ' * (station.workers > 1)}the cycle time {shown(instance.cycle_time)}"
        for load in loads:
            if not load.fits(station.workers * instance.cycle_time):
                yield f"station {number} has load {load}, above {limit}"
