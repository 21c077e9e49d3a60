"""The feasibility check. It works on names and exact times, and never looks at what a method sees."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from ualb.checking.floor import floor_violations
from ualb.checking.loads import loads_of, machine_cycles_of, most_allowed, staffed
from ualb.core.balance import Balance, Station, as_balance, workers_in
from ualb.core.errors import suggestion
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.load import Load
from ualb.core.restrictions import Crew, CurrentStations, MachineTimes, MaxMoves, MaxWorkers
from ualb.core.restrictions.base import Violation

_MOST_HINTS = 25


class _Place(NamedTuple):
    """Where a task is done. Places sort in the order in which a unit passes them."""

    leg: int
    turn: int
    label: str


def check(instance: Instance, balance: Iterable[Station | Mapping[str, Any]]) -> list[str]:
    """List every violation in words. An empty list means that the balance is feasible."""
    return [violation.text for violation in violations_of(instance, as_balance(balance))]


def violations_of(instance: Instance, balance: Balance) -> Iterator[Violation]:
    stations = staffed(instance, balance)
    known, loads, hints = dict.fromkeys(instance.tasks), loads_of(instance, stations), count()
    cycles = machine_cycles_of(instance, stations)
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
                    hint = suggestion(task, known) if next(hints) < _MOST_HINTS else ""
                    yield Violation(f"{place.label} holds the unknown task {task!r}{hint}", number, (task,))
                elif task in place_of:
                    text = f"task {task!r} is assigned twice: {place_of[task].label} and {place.label}"
                    yield Violation(text, number, (task,))
                else:
                    place_of[task] = place
        if station.back and instance.line == "straight":
            text = f"station {number} has tasks on its back, but a straight line has no back"
            yield Violation(text, number, station.back)
        yield from _overloads(instance, number, station, loads[number - 1], cycles[number - 1])
    yield from (Violation(f"task {task!r} is not assigned", None, (task,)) for task in known if task not in place_of)
    for before, after in instance.arcs:
        if before in place_of and after in place_of and (early := place_of[after]) < (late := place_of[before]):
            text = f"task {after!r} ({early.label}) is done before its predecessor {before!r} ({late.label})"
            yield Violation(text, None, (before, after))
    for restriction in instance.restrictions:
        yield from restriction.violations(stations)
    yield from floor_violations(instance, stations)
    if (limit := instance.restriction(MaxMoves)) and (current := instance.restriction(CurrentStations)):
        yield from limit.excess(list(current.moved_in(stations)))
    if (most := most_allowed(instance)) is not None and (used := workers_in(stations)) > most:
        counted = "stations" if used == len(stations) else "workers"
        yield Violation(f"the balance has {used} {counted}, but only {most} are allowed")


def _overloads(
    instance: Instance, number: int, station: Station, loads: list[Load], machine_cycles: Mapping[str, Fraction]
) -> Iterator[Violation]:
    if station.workers > instance.most_workers:
        text = f"station {number} has {station.workers} workers, but may have only {instance.most_workers}"
        yield Violation(text, number, station.tasks, instance.restriction(MaxWorkers))
    if instance.cycle_time is not None:
        limit = (
            f"{f'{station.workers} times ' if station.workers > 1 else ''}the cycle time {shown(instance.cycle_time)}"
        )
        for load in loads:
            if not load.fits(station.workers * instance.cycle_time):
                whose = f" for {station.worker!r}" if station.worker and instance.restriction(Crew) else ""
                yield Violation(f"station {number} has load {load}{whose}, above {limit}", number, station.tasks)
        for task, cycle in machine_cycles.items():
            if cycle > station.workers * instance.cycle_time:
                text = f"in station {number}, task {task!r} and its machine take {shown(cycle)}, above {limit}"
                yield Violation(text, number, (task,), instance.restriction(MachineTimes))
