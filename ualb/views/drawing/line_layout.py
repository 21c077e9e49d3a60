"""The line from above: units go down the fronts, turn, and come up the backs."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from ualb.checking.floor import floor_of
from ualb.checking.machines import machines_of
from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, CurrentStations, CurrentWorkers, FloorLength
from ualb.views.balance_text import task_labels, time_text
from ualb.views.drawing.canvas import (
    FAULTY,
    MUTED,
    WIDTH,
    Panel,
    characters_in,
    inches_of,
    shortened,
    station_colour,
    wrapped,
)
from ualb.views.drawing.floor_plan import floor_panel
from ualb.views.floor_text import loop_text
from ualb.views.marks import NO_MARKS, Marks, has_back
from ualb.views.plant_text import contents_columns
from ualb.views.sections import Column

_POINTS = 9
_LINE = 0.17
_GAP = 0.09
_TOP = 0.5
_TRACK = 0.55
_BOX = 3.85
_BADGE = 1.5
_BADGE_HEIGHT = 0.42
_DETAIL_POINTS = 7
_DETAIL_LINE = 0.13
_NAME_POINTS = 8.5
_LONGEST_NAME = 60


def layout_panel(
    instance: Instance, balance: Balance, origins: Mapping[str, int] | None = None, marks: Marks = NO_MARKS
) -> Panel:
    """`origins` holds the present stations of the tasks that move."""
    is_u = has_back(instance, balance)
    box_width = _BOX if is_u else 2 * _BOX
    labels, loads = marks.on(task_labels(instance)), metrics_of(instance, balance).loads
    one_per_line = any(" " in label or "," in label for label in labels.values())
    labels |= {task: f"{labels[task]} (from {station})" for task, station in (origins or {}).items()}
    workers, facts = _workers(instance, balance), _details(instance, balance)
    if floor := floor_of(instance, balance):
        titles = (
            f"Station {number}{name and f': {name}'}{marks.of_station(number)}"
            for number, name in enumerate(workers, 1)
        )
        headings = [
            [title, f"load {time_text(load, instance)}", loop_text(instance, floor, loop), *own]
            for title, load, loop, own in zip(titles, loads, floor.loops, facts, strict=True)
        ]
        limit = instance.restriction(FloorLength)
        return floor_panel(floor, balance, labels, headings, limit.most if limit else None, is_u=is_u)
    names, detail_room = list(map(_name_lines, workers)), characters_in(_BADGE - 0.05, _DETAIL_POINTS)
    for number in marks.stations:
        names[number - 1] += _name_lines(marks.of_station(number).strip())
    details = [[line for text in own for line in wrapped(text, detail_room)] for own in facts]

    def lines(tasks: Sequence[str]) -> list[str]:
        texts = [labels[task] for task in tasks]
        room = characters_in(box_width - 0.25, _POINTS)
        if not one_per_line:
            return wrapped(", ".join(texts), room)
        parts = (enumerate(wrapped(text, room - 2)) for text in texts)
        return [("\u00a0" * 3 if index else "• ") + line for part in parts for index, line in part]

    sides = [[lines(side) for side in station[: 1 + is_u]] for station in balance]
    heights = [
        max(2 + len(name) + len(own) * _DETAIL_LINE / _LINE, *map(len, station)) * _LINE + 0.12
        for station, name, own in zip(sides, names, details, strict=True)
    ]
    tops = _TOP + np.cumsum([0, *(height + _GAP for height in heights)])
    lefts = (_TRACK + 0.25, WIDTH - _TRACK - 0.25 - _BOX)
    centre = WIDTH / 2 if is_u else WIDTH - 1.45

    def draw(axes: Axes) -> None:
        _draw_track(axes, tops[-1], is_u)
        for left, title in zip(lefts, ("Front", "Back") if is_u else ("Tasks",), strict=False):
            axes.text(left + box_width / 2, _TOP - 0.1, title, ha="center", color=MUTED)
        for index, (station, top, height) in enumerate(zip(sides, tops, heights, strict=False)):
            colour, middle = station_colour(index), top + height / 2
            for side, (left, text) in enumerate(zip(lefts, station, strict=False)):
                if text:
                    axes.plot([WIDTH - _TRACK if side else _TRACK, centre], [middle, middle], color=colour, zorder=0.5)
                    is_faulty = any(map(marks.of_task, balance[index][side]))
                    _box(axes, (left, top, box_width, height), index, 0.16, is_faulty)
                    axes.text(left + 0.12, middle, "\n".join(text), va="center", fontsize=_POINTS, linespacing=1.3)
            load = f"load {shown(loads[index])} {instance.unit}" if balance[index].tasks else "empty"
            _draw_badge(axes, (centre, middle), index, names[index], load, details[index], index + 1 in marks.stations)

    crew = "The workers of a station each serve" if instance.most_workers > 1 else "One worker serves"
    whose = "its front and its back" if instance.most_workers > 1 else "the front and the back of a station"
    caption = "Each box lists its tasks in working order." + (f" {crew} {whose}." if is_u else "")
    return Panel("U layout" if is_u else "Line layout", caption, tops[-1] + 0.75, draw)


def _workers(instance: Instance, balance: Balance) -> list[str]:
    """Per station, the name of its worker, and where that one stands today if it is elsewhere."""
    if not (crew := instance.restriction(Crew)):
        return [""] * len(balance)
    current, workers = instance.restriction(CurrentStations), instance.restriction(CurrentWorkers)
    today = workers.by_station(current) if current and workers else {}
    home = {worker: number for number, worker in today.items() if crew.copies[worker] == 1}

    def text(number: int, worker: str | None) -> str:
        if worker is None:
            return "no worker"
        has_moved = worker in home and today.get(number) != worker
        remark = " (absent)" if worker in crew.absent else f" (from {home[worker]})" if has_moved else ""
        return shortened(worker, _LONGEST_NAME) + remark

    return [text(number, station.worker) for number, station in enumerate(balance, 1)]


def _name_lines(name: str) -> list[str]:
    trials = (wrapped(name, room) for room in range(characters_in(_BADGE, _NAME_POINTS), 1, -1))
    return next(own for own in trials if all(inches_of(line, _NAME_POINTS) < _BADGE - 0.1 for line in own))


def _details(instance: Instance, balance: Balance) -> list[list[str]]:
    """Per station, what stands below its load."""
    columns = contents_columns(instance, balance)
    for title, machines in machines_of(instance, balance).items():
        if all(title != column.title for column in columns):
            kinds = ([kind for kind, each in machines.items() if index + 1 in each.at] for index in range(len(balance)))
            columns.append(Column(title, list(map(", ".join, kinds))))
    return [
        ([f"{station.workers} workers"] if station.workers > 1 else [])
        + [f"{column.title}: {column.cells[index]}" for column in columns if column.cells[index] and station.tasks]
        for index, station in enumerate(balance)
    ]


def _draw_badge(
    axes: Axes,
    centre: tuple[float, float],
    index: int,
    name: Sequence[str],
    load: str,
    details: Sequence[str],
    is_faulty: bool,
) -> None:
    (x, middle), height = centre, _BADGE_HEIGHT + len(name) * _LINE + len(details) * _DETAIL_LINE
    top = middle - height / 2
    _box(axes, (x - _BADGE / 2, top, _BADGE, height), index, 0.5, is_faulty)
    write = partial(axes.text, x, ha="center", va="center")
    write(top + 0.13, f"Station {index + 1}", fontweight="bold", fontsize=_POINTS)
    for line in name:
        top += _LINE
        write(top + 0.13, line, fontweight="bold", fontsize=_NAME_POINTS)
    write(top + 0.31, load, fontsize=8)
    for row, line in enumerate(details, 1):
        write(top + 0.32 + row * _DETAIL_LINE, line, fontsize=_DETAIL_POINTS)


def _box(axes: Axes, area: tuple[float, float, float, float], index: int, strength: float, is_faulty: bool) -> None:
    left, top, width, height = area
    style = {
        "facecolor": station_colour(index, strength),
        "edgecolor": station_colour(index),
        **(FAULTY if is_faulty else {}),
    }
    axes.add_artist(FancyBboxPatch((left, top), width, height, "round,pad=0,rounding_size=0.06", **style))


def _draw_track(axes: Axes, bottom: float, is_u: bool) -> None:
    radius, start = 0.45, _TOP - 0.15
    xs, ys = [_TRACK, _TRACK], [start, bottom + (0 if is_u else 0.2)]
    if is_u:
        quarter = np.linspace(0, np.pi / 2, 12)
        xs += [
            *(_TRACK + radius - radius * np.cos(quarter)),
            *(WIDTH - _TRACK - radius + radius * np.sin(quarter)),
            WIDTH - _TRACK,
        ]
        ys += [*(bottom + radius * np.sin(quarter)), *(bottom + radius * np.cos(quarter)), start]
        axes.plot(WIDTH / 2, bottom + radius, marker=">", markersize=14, color=MUTED, zorder=3)
    axes.plot(xs, ys, color="#c3cad4", linewidth=8, solid_capstyle="butt")
    axes.plot(xs[0], ys[0], marker="v", markersize=14, color=MUTED)
    axes.plot(xs[-1], ys[-1], marker="^" if is_u else "v", markersize=14, color=MUTED)
    axes.text(xs[0], ys[0] - 0.15, "in", ha="center", color=MUTED)
    axes.text(xs[-1], ys[-1] + (-0.15 if is_u else 0.28), "out", ha="center", color=MUTED)
