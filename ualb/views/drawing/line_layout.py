"""The line from above: units go down the fronts, turn, and come up the backs."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.views.balance_text import task_labels
from ualb.views.drawing.canvas import MUTED, WIDTH, Panel, characters_in, station_colour, wrapped

_POINTS = 9
_LINE = 0.17
_GAP = 0.09
_TOP = 0.5
_TRACK = 0.55
_BOX = 3.85
_BADGE = 1.5


def layout_panel(instance: Instance, balance: Balance) -> Panel:
    is_u = instance.line == "u"
    box_width = _BOX if is_u else 2 * _BOX
    labels, loads = task_labels(instance), metrics_of(instance, balance).loads
    one_per_line = any(" " in label or "," in label for label in labels.values())

    def lines(tasks: Sequence[str]) -> list[str]:
        texts = [labels[task] for task in tasks]
        room = characters_in(box_width - 0.25, _POINTS)
        if not one_per_line:
            return wrapped(", ".join(texts), room)
        parts = (enumerate(wrapped(text, room - 2)) for text in texts)
        return [("\u00a0" * 3 if index else "• ") + line for part in parts for index, line in part]

    sides = [[lines(side) for side in station[: 1 + is_u]] for station in balance]
    heights = [max(2, *map(len, station)) * _LINE + 0.12 for station in sides]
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
                    _box(axes, (left, top, box_width, height), station_colour(index, 0.16), colour)
                    axes.text(left + 0.12, middle, "\n".join(text), va="center", fontsize=_POINTS, linespacing=1.3)
            _box(axes, (centre - _BADGE / 2, middle - 0.21, _BADGE, 0.42), station_colour(index, 0.5), colour)
            axes.text(
                centre,
                middle - 0.08,
                f"Station {index + 1}",
                ha="center",
                va="center",
                fontweight="bold",
                fontsize=_POINTS,
            )
            axes.text(
                centre,
                middle + 0.1,
                f"load {shown(loads[index])} {instance.unit}",
                ha="center",
                va="center",
                fontsize=8,
            )

    caption = (
        "Each box lists its tasks in working order." + " One worker serves the front and the back of a station." * is_u
    )
    return Panel("U layout" if is_u else "Line layout", caption, tops[-1] + 0.75, draw)


def _box(axes: Axes, area: tuple[float, float, float, float], fill: Sequence[float], edge: Sequence[float]) -> None:
    left, top, width, height = area
    axes.add_artist(
        FancyBboxPatch((left, top), width, height, "round,pad=0,rounding_size=0.06", facecolor=fill, edgecolor=edge)
    )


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
