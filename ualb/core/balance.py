"""A balance: which task is done where."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ualb.core.errors import InputError
from ualb.core.instance import Instance


class Station(NamedTuple):
    """The task names on each side of one station, in working order."""

    front: tuple[str, ...] = ()
    back: tuple[str, ...] = ()

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.front + self.back


Balance = tuple[Station, ...]


def as_balance(stations: Iterable[Station | Mapping[str, Any]]) -> Balance:
    """Accept stations as `Station`s or as in the JSON: {"front": [...], "back": [...]}."""
    if not isinstance(stations, list | tuple):
        raise InputError(f"a balance is a list of stations, not {type(stations).__name__}")
    balance = []
    for number, station in enumerate(stations, 1):
        sides = station._asdict() if isinstance(station, Station) else station
        if (
            not isinstance(sides, Mapping)
            or not sides.keys() & {"front", "back"}
            or not all(isinstance(sides.get(side, ()), list | tuple) for side in Station._fields)
        ):
            raise InputError(f'station {number} must have the form {{"front": [tasks], "back": [tasks]}}')
        balance.append(Station(*(tuple(map(str, sides.get(side, ()))) for side in Station._fields)))
    return tuple(balance)


def station_loads(instance: Instance, balance: Balance) -> list[Fraction]:
    time_of = dict(zip(instance.tasks, instance.times, strict=True))
    return [sum((time_of[task] for task in station.tasks), Fraction(0)) for station in balance]
