"""Lay a balance out on the floor, as docs/floor.md defines it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ualb.core.balance import Balance, Station
from ualb.core.exact import plain
from ualb.core.instance import Instance
from ualb.core.restrictions import FloorLength, Lengths, Positions, Walking
from ualb.core.restrictions.base import Violation
from ualb.core.restrictions.distances import Distances, distances_among

Ends = tuple[Fraction, Fraction]  # How far the front and the back reach.


class Stretch(NamedTuple):
    """By distance from the open end."""

    near: Fraction
    far: Fraction


class Loop(NamedTuple):
    """A worker's way round the station in one cycle."""

    span: Stretch
    distance: Fraction
    time: Fraction


class Floor(NamedTuple):
    distances: Distances
    aisle: Fraction
    loops: list[Loop]  # By station.
    places: dict[str, Stretch]  # By task. A position has no extent.

    @property
    def length(self) -> Fraction:
        return max((loop.span.far for loop in self.loops), default=Fraction(0))

    def to_dict(self) -> dict[str, Any]:
        return {"length": plain(self.length), "walks": [plain(loop.distance) for loop in self.loops]}


def floor_of(instance: Instance, balance: Balance) -> Floor | None:
    """None without lengths or positions."""
    if not (distances := distances_among(instance.restrictions)):
        return None
    walking = instance.restriction(Walking) or Walking()
    spans, places = _laid_out(distances, balance) if isinstance(distances, Lengths) else _standing(distances, balance)
    walked = [walking.distance(station, distances) for station in balance]
    loops = [Loop(span, distance, walking.time_for(distance)) for span, distance in zip(spans, walked, strict=True)]
    return Floor(distances, walking.aisle, loops, places)


def floor_violations(instance: Instance, balance: Balance) -> Iterator[Violation]:
    if not ((limit := instance.restriction(FloorLength)) and (floor := floor_of(instance, balance))):
        return
    if beyond := [number for number, loop in enumerate(floor.loops, 1) if loop.span.far > limit.most]:
        length, most = map(floor.distances.with_unit, (floor.length, limit.most))
        text = f"the line is {length} long, above the floor length {most} from station {beyond[0]} on"
        yield Violation(text, beyond[0], balance[beyond[0] - 1].tasks, limit)


def ends_after(lengths: Lengths, ends: Ends, station: Station) -> Ends:
    """No end moves out if the station loses a task, or if an earlier end moves in."""
    if station.front and station.back:
        return (max(ends) + lengths.span(station),) * 2
    return ends[0] + lengths.total(station.front), ends[1] + lengths.total(station.back)


def _laid_out(lengths: Lengths, balance: Balance) -> tuple[list[Stretch], dict[str, Stretch]]:
    """A unit passes the back towards the open end, so that side's last task is its nearest."""
    ends, spans, places = (Fraction(0), Fraction(0)), [], dict[str, Stretch]()
    for station in balance:
        ends = ends_after(lengths, ends, station)
        far = ends[bool(station.back)]
        spans.append(Stretch(far - lengths.span(station), far))
        for tasks in (station.front, station.back[::-1]):
            marks = accumulate((lengths.total([task]) for task in tasks), initial=spans[-1].near)
            places.update(zip(tasks, map(Stretch._make, pairwise(marks)), strict=True))
    return spans, places


def _standing(positions: Distances, balance: Balance) -> tuple[list[Stretch], dict[str, Stretch]]:
    assert isinstance(positions, Positions)
    held = [[positions.values[task] for task in station.tasks if task in positions.values] for station in balance]
    spans = [Stretch(min(own, default=Fraction(0)), max(own, default=Fraction(0))) for own in held]
    return spans, {task: Stretch(position, position) for task, position in positions.values.items()}
