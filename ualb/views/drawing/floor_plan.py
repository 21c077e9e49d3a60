"""The line from above and to scale. It runs down the page, so that every name can stand level beside its place."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Polygon, Rectangle

from ualb.checking.floor import Floor
from ualb.core.balance import Balance, Station
from ualb.core.exact import shown
from ualb.core.restrictions import Lengths
from ualb.views.drawing.canvas import INK, MUTED, WIDTH, Panel, characters_in, station_colour, wrapped
from ualb.views.sections import round_marks

# In inches.
_TOP, _RULER, _DEPTH, _LEADER = 0.6, 0.75, 0.3, 0.6
_NARROWEST_AISLE, _WIDEST_AISLE = 0.4, 2.0
_LEAST_HEIGHT = 5.0
_SPOT = 0.14  # A position has no extent of its own.
_TRACK = "#c3cad4"
_MOST_IN_LARGE_TYPE = 60


class _Label(NamedTuple):
    lines: list[str]
    station: int
    task: str | None  # None in a station's heading.
    place: float
    is_bold: bool = False


class _Plan(NamedTuple):
    floor: Floor
    scale: float  # Inches for a unit of length.
    edges: list[float]  # Of the aisle.

    def y(self, distance: float) -> float:
        return _TOP + self.scale * distance

    def x(self, side: int, outward: float) -> float:
        return self.edges[side] + (outward if side else -outward)


def floor_panel(
    floor: Floor, balance: Balance, labels: Mapping[str, str], headings: Sequence[Sequence[str]], *, is_u: bool
) -> Panel:
    """Each station has `headings`: its name, and lines about it."""
    points = 9 if len(labels) <= _MOST_IN_LARGE_TYPE else 7.5
    line, aisle, length = 1.3 * points / 72, float(floor.aisle if is_u else 0), float(floor.length)
    room = characters_in((WIDTH - _RULER - _WIDEST_AISLE) / (1 + is_u) - _DEPTH - _LEADER - 0.15, points)
    legs = [_labels(floor, balance, side, labels, headings, room) for side in range(1 + is_u)]
    needed = max(line * sum(len(label.lines) for label in leg) for leg in legs)
    scale = min(max(_LEAST_HEIGHT, 1.1 * needed) / (length or 1), _WIDEST_AISLE / aisle if aisle else np.inf)
    width, height = max(_NARROWEST_AISLE, scale * aisle), max(needed, scale * length)
    centre = (WIDTH + _RULER) / 2 if is_u else WIDTH - 2.5
    plan = _Plan(floor, scale, [centre - width / 2, centre + width / 2])

    def draw(axes: Axes) -> None:
        _draw_ruler(axes, plan)
        _draw_track(axes, plan, is_u)
        for side, leg in enumerate(legs):
            _draw_tasks(axes, plan, side, [label for label in leg if label.task is not None])
            _draw_labels(axes, plan, side, leg, height, points, line)
        _draw_loops(axes, plan, balance, points)

    caption = "To scale. Each numbered loop is a worker's walk in one cycle."
    caption += " Hatched stretches are empty." if is_u and isinstance(floor.distances, Lengths) else ""
    if is_u:
        drawn = ", and is drawn wider" if width > scale * aisle else ""
        caption += f" The aisle is {floor.distances.with_unit(floor.aisle)}{drawn}."
    return Panel("U layout" if is_u else "Line layout", caption, _TOP + height + 0.75, draw)


def _labels(
    floor: Floor, balance: Balance, side: int, labels: Mapping[str, str], headings: Sequence[Sequence[str]], room: int
) -> list[_Label]:
    """From the open end on. A station is described on the first of its sides, and only named on the other."""
    found = []
    for index, (station, (name, *about)) in enumerate(zip(balance, headings, strict=True)):
        tasks = sorted(station[side][:: -1 if side else 1], key=floor.places.__getitem__)
        places = [float(sum(floor.places[task])) / 2 for task in tasks]
        if tasks:
            found.append(_Label(wrapped(name, int(0.85 * room)), index, None, places[0], is_bold=True))
        if tasks and not (side and station.front):
            found.append(_Label(wrapped("; ".join(about), room), index, None, places[0]))
        found += [_Label(wrapped(labels[t], room), index, t, place) for t, place in zip(tasks, places, strict=True)]
    return found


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
    hatch = "/////" if isinstance(plan.floor.distances, Lengths) else None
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


def _draw_tasks(axes: Axes, plan: _Plan, side: int, tasks: Sequence[_Label]) -> None:
    """Tasks at one position share the depth of the leg. Those of length 0 are lines across it."""
    least = 0.025 if isinstance(plan.floor.distances, Lengths) else _SPOT
    blocks = []
    for (near, far), group in groupby(tasks, key=lambda label: plan.floor.places[str(label.task)]):
        height, here = max(least, plan.scale * (far - near)), list(group)
        for index, label in enumerate(here):
            corner = plan.x(side, 0 if side else _DEPTH) + index * _DEPTH / len(here), plan.y(label.place) - height / 2
            fill = station_colour(label.station, 0.55 if far > near else 1)
            blocks.append(Rectangle(corner, _DEPTH / len(here), height, facecolor=fill, edgecolor=INK, linewidth=0.4))
    blocks.sort(key=lambda block: -block.get_height())
    axes.add_collection(PatchCollection(blocks, match_original=True, zorder=2))


def _draw_labels(
    axes: Axes, plan: _Plan, side: int, leg: Sequence[_Label], height: float, points: float, line: float
) -> None:
    # A heading wants to stand above its first task, not in its place.
    above, wanted = 0.0, list[float]()
    for label in reversed(leg):
        above = above + line * len(label.lines) if label.task is None else 0
        wanted.append(plan.y(label.place) - above)
    levels = _spread(wanted[::-1], [line * len(label.lines) for label in leg], _TOP + height)
    start, bend, end = (plan.x(side, _DEPTH + gap) for gap in (0, _LEADER - 0.12, _LEADER - 0.04))
    leaders, colours = [], []
    for label, level in zip(leg, levels, strict=True):
        style = {"fontweight": "bold"} if label.is_bold else {"color": MUTED} if label.task is None else {}
        where = plan.x(side, _DEPTH + _LEADER), level
        axes.text(*where, "\n".join(label.lines), style, ha="left" if side else "right", va="center", fontsize=points)
        if label.task is not None:
            leaders.append([(start, plan.y(label.place)), (bend, level), (end, level)])
            colours.append(station_colour(label.station))
    axes.add_collection(LineCollection(leaders, colors=colours, linewidths=0.7))


def _draw_loops(axes: Axes, plan: _Plan, balance: Balance, points: float) -> None:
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
        for y, number in zip(_spread(wanted, [points / 72] * len(lane), np.inf), numbers, strict=True):
            axes.text(x, y, str(number), ha="center", va="center", fontsize=points - 1, fontweight="bold")


def _corners(plan: _Plan, station: Station, index: int) -> list[tuple[float, float]]:
    """With lengths a loop takes in the station's span. In a cell it leads from task to task."""
    is_laid_out = isinstance(plan.floor.distances, Lengths)

    def reach(tasks: Sequence[str]) -> tuple[float, float]:
        places = [plan.floor.loops[index].span] if is_laid_out else [plan.floor.places[task] for task in tasks]
        near, far = plan.y(float(min(places).near)), plan.y(float(max(places).far))
        half = max(0.04, (far - near) / 2 + (-0.025 if is_laid_out else 0.04))
        return (near + far) / 2 - half, (near + far) / 2 + half

    (front, back), lane = plan.edges, min(0.3, (plan.edges[1] - plan.edges[0]) / 2 - 0.015)
    left, right = front + 0.035 if station.front else back - lane, back - 0.035 if station.back else front + lane
    down, up = reach(station.front or station.back), reach(station.back or station.front)
    return [(left, down[0]), (left, down[1]), (right, up[1]), (right, up[0])]
