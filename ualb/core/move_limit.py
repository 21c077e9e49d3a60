"""Today's stations and the limit on moves, as methods see them: tasks and stations are numbered from 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ualb.core.instance import Instance
from ualb.core.restrictions import CurrentStations, MaxMoves

Homes = Mapping[int, int]  # The station of each task that has one today.


@dataclass(frozen=True)
class MoveLimit:
    """It is no kind of rule, since those are what every method honours."""

    homes: Homes = field(hash=False)
    most: int

    def holds(self, station_of: Mapping[int, int]) -> bool:
        return sum(station_of[task] != home for task, home in self.homes.items()) <= self.most


def numbered_homes(instance: Instance) -> Homes:
    today = current.values if (current := instance.restriction(CurrentStations)) else {}
    return {number: today[task] - 1 for number, task in enumerate(instance.tasks) if task in today}


def move_limit_of(instance: Instance) -> MoveLimit | None:
    """None also if every task may move."""
    limit, homes = instance.restriction(MaxMoves), numbered_homes(instance)
    return MoveLimit(homes, limit.most) if limit and limit.most < len(homes) else None
