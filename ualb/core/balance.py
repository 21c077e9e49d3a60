"""A balance: which task is done where."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ualb.core.errors import InputError


class Station(NamedTuple):
    """The task names on each side of one station, in working order."""

    front: tuple[str, ...] = ()
    back: tuple[str, ...] = ()

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.front + self.back

    @property
    def workers(self) -> int:
        return 1


class StaffedStation(Station):
    """A station that states its workers. It still unpacks as front and back."""

    _workers: int

    def __new__(cls, front: tuple[str, ...] = (), back: tuple[str, ...] = (), workers: int = 1) -> "StaffedStation":
        station = super().__new__(cls, front, back)
        station._workers = workers
        return station

    @property
    def workers(self) -> int:
        return self._workers

    def __repr__(self) -> str:
        return f"Station(front={self.front}, back={self.back}, workers={self.workers})"


Balance = tuple[Station, ...]


def as_balance(stations: Iterable[Station | Mapping[str, Any]]) -> Balance:
    """Accept stations as `Station`s or as in the JSON: {"front": [...], "back": [...]}."""
    if not isinstance(stations, list | tuple):
        raise InputError(f"a balance is a list of stations, not {type(stations).__name__}")
    balance = []
    for number, station in enumerate(stations, 1):
        sides = station_to_dict(station) if isinstance(station, Station) else station
        if (
            not isinstance(sides, Mapping)
            or not sides.keys() & {"front", "back"}
            or not all(isinstance(sides.get(side, ()), list | tuple) for side in Station._fields)
        ):
            raise InputError(f'station {number} must have the form {{"front": [tasks], "back": [tasks]}}')
        front, back = (tuple(map(str, sides.get(side, ()))) for side in Station._fields)
        if (workers := sides.get("workers")) is not None and (type(workers) is not int or workers < 1):
            raise InputError(f"the workers of station {number} must be a whole number from 1 up, not {workers!r}")
        balance.append(Station(front, back) if workers is None else StaffedStation(front, back, workers))
    return tuple(balance)


def station_to_dict(station: Station) -> dict[str, Any]:
    staff = {"workers": station.workers} if isinstance(station, StaffedStation) else {}
    return {"front": _listed(station.front), "back": _listed(station.back), **staff}


def workers_in(balance: Balance) -> int:
    """What type 1 minimises. Unless stations state their workers, it is the number of stations."""
    return sum(station.workers for station in balance)


def _listed(side: Any) -> Any:
    return list(side) if isinstance(side, tuple) else side
