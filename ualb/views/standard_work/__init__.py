"""Each worker's cycle, step by step, as the standard work combination chart shows it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ualb.checking.floor import Floor, Loop, floor_of
from ualb.checking.loads import loads_of
from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import total
from ualb.core.instance import Instance
from ualb.core.load import Load
from ualb.core.restrictions import MachineTimes, MixedModels, VariableTimes
from ualb.formats.tables.writing import with_unit
from ualb.views.balance_text import time_text
from ualb.views.floor_text import loop_text
from ualb.views.sections import quantity, round_marks

LEGEND = (
    "Solid: manual work. Dashed: the machine runs alone. Wavy: walking. Double line: waiting. Red: end of the cycle."
)

Row = Sequence[str | Fraction]
Span = tuple[Fraction, Fraction]


class Step(NamedTuple):
    """A task, and the walk from it to the next. Its machine runs on from the end of the manual time."""

    task: str
    side: str
    start: Fraction
    manual: Fraction
    machine: Fraction
    walk: Fraction

    @property
    def done(self) -> Fraction:
        return self.start + self.manual


class WorkSheet(NamedTuple):
    """The steps' manual times and walks, and the `wait`, add up to the station's `time`."""

    title: str
    notes: list[str]
    steps: list[Step]
    time: Fraction

    @property
    def wait(self) -> Fraction:
        return self.time - self.steps[-1].done - self.steps[-1].walk

    @property
    def marks(self) -> list[Fraction]:
        """For the axis, clear of the takt line."""
        return [mark for mark in round_marks(self.time) if mark < self.time * Fraction(94, 100)]

    def runs(self, step: Step) -> list[Span]:
        """When its machine runs. At the takt line that wraps round, into the next cycle."""
        end = step.done + step.machine
        spans = (step.done, min(end, self.time)), (Fraction(0), end - self.time)
        return [(start, stop) for start, stop in spans if stop > start]

    def rows(self) -> Iterator[Row]:
        """Below the `titles`: the steps, the wait and the totals."""
        none = Fraction(0)
        yield from ((step.task, step.side, step.manual, step.machine, step.walk, none) for step in self.steps)
        yield ["Wait", "", none, none, none, self.wait]
        times = zip(*((step.manual, step.machine, step.walk) for step in self.steps), strict=True)
        yield ["Total", "", *map(total, times), self.wait]


def titles(instance: Instance) -> list[str]:
    times = (with_unit(title, instance.unit) for title in ("Manual", "Machine", "Walk", "Wait"))
    return ["Work step", "Side" if instance.line == "u" else "", *times]


def work_sheets(instance: Instance, balance: Balance) -> list[WorkSheet]:
    """One for each station that has tasks."""
    floor, takt = floor_of(instance, balance), metrics_of(instance, balance).cycle_time
    machines = each.values if (each := instance.restriction(MachineTimes)) else {}
    descriptions, sheets = dict(zip(instance.tasks, instance.descriptions, strict=True)), []
    for index, (station, loads) in enumerate(zip(balance, loads_of(instance, balance), strict=True)):
        if not station.tasks:
            continue
        load = max(loads, key=lambda load: load.mean + Fraction(load.margin))
        manual, steps, start = dict(zip(station.tasks, load.times, strict=True)), [], Fraction(0)
        for task, walk in _walks(station, load, floor, index).items():
            name = f"{task} {descriptions[task]}".strip()
            side = "" if instance.line != "u" else "front" if task in station.front else "back"
            steps.append(Step(name, side, start, manual[task], machines.get(task, Fraction(0)), walk))
            start += manual[task] + walk
        title = f"Standard work, station {index + 1}" + ("" if station.worker is None else f": {station.worker}")
        loop = f" In a cycle the worker {loop_text(instance, floor, floor.loops[index])}." if floor else ""
        pace = f"{instance.name}. {'Takt' if instance.cycle_time else 'Cycle time'} {time_text(takt, instance)}.{loop}"
        sheets.append(WorkSheet(title, [pace, *_notes(instance, station, load, takt)], steps, station.workers * takt))
    return sheets


def _walks(station: Station, load: Load, floor: Floor | None, index: int) -> dict[str, Fraction]:
    """In working order, the time from each task to the next, and from the last back to the first.

    Each task has a point on the worker's loop. The walks lead from point to point, once round, so they add up exactly.
    """
    points = dict.fromkeys(station.front, Fraction(0)) | dict.fromkeys(station.back, load.crossing / 2)
    if not (floor and (loop := floor.loops[index]).distance):
        order = list(station.tasks)
    else:
        way = _way_round(station, floor, loop)
        order = sorted(station.tasks, key=way.__getitem__)
        points = {task: point + way[task] * loop.time / loop.distance for task, point in points.items()}
    stops = pairwise([*(points[task] for task in order), points[order[0]] + load.walk])
    return {task: end - start for task, (start, end) in zip(order, stops, strict=True)}


def _way_round(station: Station, floor: Floor, loop: Loop) -> dict[str, Fraction]:
    """How far along the loop a unit reaches each task. Half way round, the back begins."""
    front = {task: floor.places[task].near - loop.span.near for task in station.front}
    return front | {task: loop.distance / 2 + loop.span.far - floor.places[task].far for task in station.back}


def _notes(instance: Instance, station: Station, load: Load, takt: Fraction) -> Iterator[str]:
    if station.workers > 1:
        time = time_text(station.workers * takt, instance)
        yield f"For each of {station.workers} workers, who take units in turn and have {time} for one."
    if models := instance.restriction(MixedModels):
        worst = "" if models.fit == "average" else ", which takes longest here"
        yield f"Times are {load.whose}{worst}."
    if instance.restriction(VariableTimes):
        yield f"Times are means. The wait holds a safety margin of {quantity(round(load.margin, 4), instance.unit)}."
    if load.crossing:
        yield "Half of the crossing time is in each walk across the U."
