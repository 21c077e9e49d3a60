"""What a station's workers do besides the tasks, and how many there may be."""

from dataclasses import replace
from typing import Any

from ualb.core.balance import Station
from ualb.core.exact import Number, for_json, shown
from ualb.core.load import Load
from ualb.core.restrictions.base import Restriction, amount, count

MAX_WORKERS = 20


class CrossingTime(Restriction):
    """A station with tasks on both sides has this much more load, for the walk across the U and back."""

    name = "crossing-time"

    def __init__(self, time: Number) -> None:
        self.time = amount(time, "the crossing time")

    def loads(self, station: Station, loads: list[Load]) -> list[Load]:
        return [replace(load, walk=self.time) for load in loads] if station.front and station.back else loads

    @property
    def label(self) -> str:
        return f"the crossing time {shown(self.time)}"

    def settings(self) -> dict[str, Any]:
        return {"time": for_json(self.time)}


class MaxWorkers(Restriction):
    """A station may have up to `most` workers who take units in turn. Questions then count workers, not stations."""

    name = "max-workers"

    def __init__(self, most: int) -> None:
        self.most = count(most, "the most workers in a station", MAX_WORKERS)

    @property
    def label(self) -> str:
        return f"up to {self.most} workers in a station"

    def settings(self) -> dict[str, Any]:
        return {"most": self.most}
