"""The line from above and to scale. It runs down the page, so that every name can stand level beside its place."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Polygon, Rectangle

from ualb.checking.floor import Floor, Stretch
from ualb.core.balance import Balance, Station
from ualb.core.exact import shown
from ualb.core.restrictions import Lengths
from ualb.views.drawing.canvas import INK, MUTED, RED, WIDTH, Panel, characters_in, inches_of, station_colour, wrapped
from ualb.views.marks import SIGN
from ualb.views.sections import round_marks

# In inches.
_TOP, _RULER, _DEPTH, _LEADER, _HEADING = 0.6, 0.75, 0.3, 0.5, 1.35
_NARROWEST_AISLE, _WIDEST_AISLE = 0.34, 1.4
_LEAST_HEIGHT, _STRAIGHT_AT = 5.0, 7.5
_SPOT = 0.14  # A position has no extent of its own.
_LINE = 1.3 / 72  # For each point of the type.
_TRACK = "#c3cad4"
_BADGE = {"boxstyle": "round,pad=0.08", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
_MOST_IN_LARGE_TYPE = 60


class _Task(NamedTuple):
    station: int
    place: Stretch
    lines: list[str]

    @property
    def middle(self) -> float:
        return float(self.place.near + self.place.far) / 2


class _Heading(NamedTuple):
    name: list[str]
    about: list[str]


class _Leg(NamedTuple):
    side: int
    tasks: list[_Task]  # From the open end on.
    headings: dict[int, _Heading]  # By station.
    width: float  # Of the tasks' names.

    @property
    def lines(self) -> int:
        headings = sum(len(name) + len(about) + 0.5 for name, about in self.headings.values())
        return max(sum(len(task.lines) for task in self.tasks), ceil(headings))


class _Plan(NamedTuple):
    floor: Floor
    scale: float  # Inches for a unit of length.
    edges: list[float]  # Of the aisle.
    bottom: float
    points: float

    @property
    def line(self) -> float:
        return _LINE * self.points

    @property
    def is_laid_out(self) -> bool:
        return isinstance(self.floor.distances, Lengths)

    def y(self, distance: float) -> float:
        return _TOP + self.scale * distance

    def x(self, side: int, outward: float) -> float:
        return self.edges[side] + (outward if side else -outward)


def floor_panel(
    floor: Floor,
    balance: Balance,
    labels: Mapping[str, str],
    headings: Sequence[Sequence[str]],
    most: Fraction | None,
    *,
    is_u: bool,
) -> Panel:
    """Each station has `headings`: its name, and lines about it. The floor may be at `most` so long."""
    points = 9 if len(labels) <= _MOST_IN_LARGE_TYPE else 7.5
    aisle, length = float(floor.aisle if is_u else 0), float(floor.length)
    room = ((WIDTH - _RULER - _WIDEST_AISLE) / 2 if is_u else _STRAIGHT_AT - _RULER - 0.3) - _DEPTH - _LEADER - 0.3
    legs = [_leg(floor, balance, side, labels, headings, room, points) for side in range(1 + is_u)]
    needed = _LINE * points * max(leg.lines for leg in legs)
    scale = min(max(_LEAST_HEIGHT, 1.2 * needed) / (length or 1), _WIDEST_AISLE / aisle if aisle else np.inf)
    width, bottom = max(_NARROWEST_AISLE, scale * aisle), _TOP + max(needed, scale * length)
    centre = (WIDTH + _RULER) / 2 if is_u else _STRAIGHT_AT
    plan = _Plan(floor, scale, [centre - width / 2, centre + width / 2], bottom, points)

    def draw(axes: Axes) -> None:
        _draw_ruler(axes, plan)
        _draw_track(axes, plan, is_u)
        for leg in legs:
            if leg.tasks:
                _draw_tasks(axes, plan, leg)
                _draw_headings(axes, plan, leg, _draw_names(axes, plan, leg))
        _draw_loops(axes, plan, balance)
        if most is not None and floor.length > most:
            axes.hlines(level := plan.y(float(most)), _RULER, WIDTH - 0.2, color=RED, linestyle="--")
            axes.text(_RULER + 0.05, level - 0.04, f"the floor ends at {floor.distances.with_unit(most)}", color=RED)

    caption = "To scale. Each numbered loop is a worker's walk in one cycle."
    caption += " Hatched stretches are empty." if is_u and plan.is_laid_out else ""
    if is_u:
        drawn = ", and is drawn wider" if width > scale * aisle else ""
        caption += f" The aisle is {floor.distances.with_unit(floor.aisle)}{drawn}."
    return Panel("U layout" if is_u else "Line layout", caption, bottom + 0.75, draw)


def _leg(
    floor: Floor,
    balance: Balance,
    side: int,
    labels: Mapping[str, str],
    headings: Sequence[Sequence[str]],
    room: float,
    points: float,
) -> _Leg:
    """A station is described on the first of its sides, and only named on the other."""
    tasks = [
        _Task(index, floor.places[task], wrapped(labels[task], characters_in(room - _HEADING, points)) or [""])
        for index, station in enumerate(balance)
        for task in sorted(station[side][:: -1 if side else 1], key=floor.places.__getitem__)
    ]
    width = min(room - _HEADING, max((inches_of(line, points) for task in tasks for line in task.lines), default=0))
    rest, found = characters_in(room - width, points), {}
    for index, (station, (name, *about)) in enumerate(zip(balance, headings, strict=True)):
        if station[side]:
            parts = [first, *about[2:]] if len(first := ", ".join(about[:2])) <= rest else about
            lines = [] if side and station.front else [line for text in parts for line in wrapped(text, rest)]
            found[index] = _Heading(wrapped(name, int(0.85 * rest)), lines)
    return _Leg(side, tasks, found, width)


def _spread(wanted: Sequence[float], heights: Sequence[float], bottom: float) -> list[float]:
    """The middles of boxes that keep their order and do not overlap, near where they are wanted."""
    packed = np.cumsum(heights) - np.array(heights) / 2
    shifts = np.array(wanted) - packed
    pushed_down, pushed_up = np.maximum.accumulate(shifts), np.minimum.accumulate(shifts[::-1])[::-1]
    return list(packed + np.clip((pushed_down + pushed_up) / 2, _TOP - 0.3, bottom + 0.3 - sum(heights)))


def _draw_ruler(axes: Axes, plan: _Plan) -> None:
    length = plan.floor.length
    marks = round_marks(length, max(2, int(plan.scale * length / 0.5)))
    marks = [*(mark for mark in marks if plan.scale * (length - mark) > 0.2), length]
    levels = [plan.y(float(mark)) for mark in marks]
    axes.vlines(_RULER, _TOP, levels[-1], color=MUTED, linewidth=0.8)
    axes.hlines(levels, _RULER - 0.06, _RULER, color=MUTED, linewidth=0.8)
    axes.hlines(levels, _RULER, WIDTH - 0.2, color="#edf0f4", linewidth=0.6, zorder=0)
    for mark, level in zip(marks, levels, strict=True):
        text = plan.floor.distances.with_unit(mark) if mark == length else shown(mark)
        axes.text(_RULER - 0.09, level, text, ha="right", va="center", fontsize=8, color=MUTED)


def _draw_track(axes: Axes, plan: _Plan, is_u: bool) -> None:
    end, middles = plan.y(float(plan.floor.length)), [plan.x(side, _DEPTH / 2) for side in range(1 + is_u)]
    hatch = "/////" if plan.is_laid_out else None
    for middle in middles:
        corner = middle - _DEPTH / 2, _TOP
        axes.add_artist(Rectangle(corner, _DEPTH, end - _TOP, facecolor="#f0f4f9", edgecolor=_TRACK, hatch=hatch))
    if is_u:
        axes.plot(np.repeat(middles, 2), end + np.array([0, 0.3, 0.3, 0]), color=_TRACK, linewidth=4, zorder=0.5)
        axes.plot(np.mean(middles), end + 0.3, marker=">", markersize=9, color=MUTED)
    ends = [(middles[0], _TOP - 0.22, "v", "front, in" if is_u else "in")]
    ends.append((middles[1], _TOP - 0.22, "^", "back, out") if is_u else (middles[0], end + 0.42, "v", "out"))
    for x, y, marker, text in ends:
        axes.plot(x, y, marker=marker, markersize=9, color=MUTED)
        axes.text(x, y - 0.12, text, ha="center", color=MUTED, fontsize=8)


def _draw_tasks(axes: Axes, plan: _Plan, leg: _Leg) -> None:
    """Tasks at one position share the depth of the leg. Those of length 0 are lines across it."""
    least, left = 0.025 if plan.is_laid_out else _SPOT, plan.x(leg.side, 0 if leg.side else _DEPTH)
    blocks = []
    for (near, far), group in groupby(leg.tasks, key=lambda task: task.place):
        height, here = max(least, plan.scale * (far - near)), list(group)
        for index, task in enumerate(here):
            corner = left + index * _DEPTH / len(here), plan.y(task.middle) - height / 2
            fill = station_colour(task.station, 0.55 if far > near else 1)
            blocks.append(Rectangle(corner, _DEPTH / len(here), height, facecolor=fill, edgecolor=INK, linewidth=0.4))
    blocks.sort(key=lambda block: -block.get_height())
    axes.add_collection(PatchCollection(blocks, match_original=True, zorder=2))


def _draw_names(axes: Axes, plan: _Plan, leg: _Leg) -> dict[int, tuple[float, float]]:
    """Return from where to where each station's names stand."""
    heights, places = [plan.line * len(task.lines) for task in leg.tasks], [plan.y(task.middle) for task in leg.tasks]
    start, bend, end = (plan.x(leg.side, _DEPTH + gap) for gap in (0, _LEADER - 0.12, _LEADER - 0.04))
    leaders, reaches = [], dict[int, tuple[float, float]]()
    for task, place, level, height in zip(
        leg.tasks, places, _spread(places, heights, plan.bottom), heights, strict=True
    ):
        _write(axes, plan, leg.side, _LEADER, level - height / 2, task.lines)
        leaders.append([(start, place), (bend, level), (end, level)])
        reaches[task.station] = reaches.get(task.station, [level - height / 2])[0], level + height / 2
    axes.add_collection(LineCollection(leaders, colors=[station_colour(t.station) for t in leg.tasks], linewidths=0.7))
    return reaches


def _draw_headings(axes: Axes, plan: _Plan, leg: _Leg, reaches: Mapping[int, tuple[float, float]]) -> None:
    gap = _LEADER + leg.width + 0.08
    tops, bottoms = np.array(list(reaches.values())).T
    colours = list(map(station_colour, reaches))
    axes.vlines([plan.x(leg.side, _DEPTH + gap)] * len(tops), tops + 0.015, bottoms - 0.015, colours, linewidth=2.5)
    heights = [plan.line * (len(name) + len(about) + 0.5) for name, about in leg.headings.values()]
    levels = _spread(list((tops + bottoms) / 2), heights, plan.bottom)
    for (name, about), level, height in zip(leg.headings.values(), levels, heights, strict=True):
        top = level - height / 2 + plan.line / 4
        _write(axes, plan, leg.side, gap + 0.1, top, name, fontweight="bold")
        _write(axes, plan, leg.side, gap + 0.1, top + plan.line * len(name), about, color=MUTED)


def _write(axes: Axes, plan: _Plan, side: int, gap: float, top: float, lines: Sequence[str], **style: Any) -> None:
    if lines:
        style |= {"color": RED} if any(SIGN in line for line in lines) else {}
        where = plan.x(side, _DEPTH + gap), top + plan.line * len(lines) / 2
        axes.text(*where, "\n".join(lines), ha="left" if side else "right", va="center", fontsize=plan.points, **style)


def _draw_loops(axes: Axes, plan: _Plan, balance: Balance) -> None:
    shapes, lanes = [], dict[float, list[tuple[float, int]]]()
    for index, station in enumerate(balance):
        if station.tasks:
            corners = _corners(plan, station, index)
            fill, edge = (*station_colour(index), 0.15), station_colour(index)
            shapes.append(Polygon(corners, facecolor=fill, edgecolor=edge, linewidth=1.4))
            x, y = np.mean(corners, axis=0)
            lanes.setdefault(x, []).append((y, index + 1))
    axes.add_collection(PatchCollection(shapes, match_original=True, joinstyle="round"))
    for x, lane in lanes.items():
        wanted, numbers = zip(*sorted(lane), strict=True)
        for y, number in zip(_spread(wanted, [plan.points / 72] * len(lane), np.inf), numbers, strict=True):
            axes.text(
                x, y, str(number), ha="center", va="center", fontsize=plan.points - 1, fontweight="bold", bbox=_BADGE
            )


def _corners(plan: _Plan, station: Station, index: int) -> list[tuple[float, float]]:
    """With lengths a loop takes in the station's span. In a cell it leads from task to task."""

    def reach(tasks: Sequence[str]) -> tuple[float, float]:
        places = [plan.floor.loops[index].span] if plan.is_laid_out else [plan.floor.places[task] for task in tasks]
        near, far = plan.y(float(min(places).near)), plan.y(float(max(places).far))
        half = max(0.04, (far - near) / 2 - 0.02)
        return (near + far) / 2 - half, (near + far) / 2 + half

    (front, back), lane = plan.edges, min(0.3, (plan.edges[1] - plan.edges[0]) / 2 - 0.015)
    left, right = front + 0.035 if station.front else back - lane, back - 0.035 if station.back else front + lane
    down, up = reach(station.front or station.back), reach(station.back or station.front)
    return [(left, down[0]), (left, down[1]), (right, up[1]), (right, up[0])]
