"""The Yamazumi chart: each station's tasks stacked against the cycle time, in one bar per model."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from ualb.checking.loads import loads_of
from ualb.checking.metrics import Metrics, metrics_of
from ualb.checking.risk import Risk, risk_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.load import Load
from ualb.core.restrictions import Crew, MixedModels
from ualb.formats.tables.writing import with_unit
from ualb.views.balance_text import task_labels
from ualb.views.drawing.canvas import (
    FAULTY,
    INK,
    MUTED,
    RED,
    WIDTH,
    Panel,
    characters_in,
    inches_of,
    shortened,
    station_colour,
    wrapped,
)
from ualb.views.marks import NO_MARKS, Marks

_HEIGHT = 4.6
_PLOT = (0.85, 0.55, WIDTH - 1.15, _HEIGHT - 0.7)  # Left, bottom, width and height in inches.
_BAR = 0.86
_HEADROOM = 1.08
_MOST_MODELS = 10  # As many as there are colours.
_LEGEND_COLUMNS = 5
_LEGEND_ROW = 0.22
_MOST_NAMED = 70  # Stations, beyond which their workers' names would overlap.
_NAME_POINTS = 8
_LONGEST_NAME = 24

_CAPACITY: dict[str, Any] = {"color": RED, "linestyle": "--", "linewidth": 1.2}
_CROSSING: dict[str, Any] = {"facecolor": "#c3cad4", "edgecolor": "white", "linewidth": 0}
_WALK: dict[str, Any] = {"facecolor": "#7d8898", "edgecolor": "white", "linewidth": 0}
_MACHINE: dict[str, Any] = {"color": "#1f3a5f", "linestyle": (0, (2, 1)), "linewidth": 3}
_MARGIN: dict[str, Any] = {"facecolor": "white", "hatch": "//////", "linewidth": 0.4}
_AVERAGE: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 1.6}
_PAIR: dict[str, Any] = {"color": INK, "linestyle": "-", "linewidth": 1.6}


class _Bar(NamedTuple):
    left: float
    width: float
    colour: int
    station: Station
    load: Load


class _Mark(NamedTuple):
    """Lines across the bars of some stations, by station number."""

    title: str
    style: dict[str, Any]
    levels: dict[int, Fraction]


class _Ticks(NamedTuple):
    """`height` is what they need below the chart, in inches, beyond plain numbers."""

    labels: Sequence[str] = ()
    rotation: int = 0
    height: float = 0


def yamazumi_panel(instance: Instance, balance: Balance, least_top: float = 0, faults: Marks = NO_MARKS) -> Panel:
    """Charts that have the highest `chart_top` among them as their `least_top` share one scale."""
    metrics, risk = metrics_of(instance, balance), risk_of(instance, balance)
    models = _models_drawn(risk)
    bars, marks = _bars(instance, balance, risk, models), [*_marks(instance, risk), _machine_mark(metrics)]
    top = max(least_top, chart_top(instance, balance))
    ceiling, note = top * _HEADROOM, f"cycle time {shown(metrics.cycle_time)} {instance.unit}"
    # Where bars rise above the cycle time, its label moves out of their way.
    is_crossed = top > float(metrics.cycle_time) > 0 or bool(faults.stations)
    legend = _legend(models, bars, marks) + (
        [(note[0].upper() + note[1:], Line2D([], [], **_CAPACITY))] if is_crossed else []
    )
    legend_height = _LEGEND_ROW * -(-len(legend) // _LEGEND_COLUMNS) + (0.08 if legend else 0)
    names = _worker_ticks(balance)
    page_height = _HEIGHT + legend_height + names.height

    def draw(page: Axes) -> None:
        left, bottom, width, height = _PLOT
        axes = page.inset_axes(
            (left / WIDTH, (bottom + names.height) / page_height, width / WIDTH, height / page_height)
        )
        _draw_bars(axes, bars, faults.on(task_labels(instance)), ceiling, beside_others=len(models) > 1)
        for number in faults.stations:
            load = float(metrics.loads[number - 1])
            axes.add_artist(Rectangle((number - _BAR / 2, 0), _BAR, load, fill=False, zorder=2, **FAULTY))
            axes.text(number, ceiling, faults.of_station(number).strip(), color=RED, ha="center", va="top")
        for mark in (mark for mark in marks if mark.levels):
            _across(axes, mark.levels, _BAR, mark.style)
        _draw_capacities(axes, metrics, lift := ceiling / 90)
        if not is_crossed:
            axes.text(len(balance) + 0.5, float(metrics.cycle_time) + lift, note, color=RED, ha="right", va="bottom")
        axes.set(
            xlim=(0.5, len(balance) + 0.5), ylim=(0, ceiling), xlabel="Station", ylabel=with_unit("Load", instance.unit)
        )
        axes.xaxis.set_major_locator(MaxNLocator(min(25, len(balance) + 1), integer=True, min_n_ticks=1))
        if names.labels:
            axes.set_xticks(range(1, len(balance) + 1), names.labels, fontsize=_NAME_POINTS, rotation=names.rotation)
            axes.set_xlabel("Station and worker")
        if legend:
            style: dict[str, Any] = {"loc": "lower left", "frameon": False, "fontsize": 8.5, "borderaxespad": 0}
            titles, handles = zip(*legend, strict=True)
            axes.legend(handles, titles, bbox_to_anchor=(0, 1.01), ncols=_LEGEND_COLUMNS, **style)

    caption = "Tasks stack upward in working order."
    caption += " Times are those of the station's worker." if instance.restriction(Crew) else ""
    caption += " The lighter ones are done on the back." if instance.line == "u" else ""
    if risk and models:
        is_part = len(models) < len(risk.models)
        caption += f" The {len(models)} slowest of {len(risk.models)} models." if is_part else " One bar per model."
    return Panel("Yamazumi chart", caption, page_height, draw)


def _worker_ticks(balance: Balance) -> _Ticks:
    """Each name stands below its station's number or, if some would not fit there, upright."""
    if len(balance) > _MOST_NAMED or all(station.worker is None for station in balance):
        return _Ticks()
    names = [shortened(" ".join((station.worker or "-").split()), _LONGEST_NAME) for station in balance]
    widest = max(inches_of(name, _NAME_POINTS) for name in names)
    if widest < 0.9 * _PLOT[2] / len(balance):
        return _Ticks([f"{number}\n{name}" for number, name in enumerate(names, 1)], 0, 0.15)
    return _Ticks([f"{number}: {name}" for number, name in enumerate(names, 1)], 90, widest + 0.15)


def chart_top(instance: Instance, balance: Balance) -> float:
    metrics, risk = metrics_of(instance, balance), risk_of(instance, balance)
    stations = risk.stations if risk else []
    means = [load.mean for each in stations for load in each.models.values()]
    pairs = [each.pair.load.mean for each in stations if each.pair]
    return float(max(*metrics.capacities, *metrics.loads, *metrics.machine_cycles, *means, *pairs) or 1)


def _models_drawn(risk: Risk | None) -> list[str]:
    if not risk:
        return []
    peak = {model: max(each.models[model].mean for each in risk.stations) for model in risk.models}
    slowest = sorted(peak, key=peak.__getitem__, reverse=True)[:_MOST_MODELS]
    return [model for model in risk.models if model in slowest]


def _bars(instance: Instance, balance: Balance, risk: Risk | None, models: Sequence[str]) -> list[_Bar]:
    """The colour tells the model where there are several, and else the station."""
    if not (risk and models):
        loads = loads_of(instance, balance)
        return [_Bar(index + 1 - _BAR / 2, _BAR, index, each, loads[index][0]) for index, each in enumerate(balance)]
    width = _BAR / len(models)
    return [
        _Bar(index + 1 - _BAR / 2 + place * width, width, place, station, risk.stations[index].models[model])
        for index, station in enumerate(balance)
        for place, model in enumerate(models)
    ]


def _marks(instance: Instance, risk: Risk | None) -> list[_Mark]:
    if not (risk and (models := instance.restriction(MixedModels))):
        return []
    stations = list(enumerate(risk.stations, 1))
    return [
        _Mark("Average", _AVERAGE, {number: each.load.mean for number, each in stations if models.fit == "average"}),
        _Mark("Worst pair of models", _PAIR, {number: each.pair.load.mean for number, each in stations if each.pair}),
    ]


def _machine_mark(metrics: Metrics) -> _Mark:
    stations = enumerate(zip(metrics.machine_cycles, metrics.loads, strict=True), 1)
    return _Mark("Machine cycle, if longer", _MACHINE, {number: own for number, (own, load) in stations if own > load})


def _legend(models: Sequence[str], bars: Sequence[_Bar], marks: Sequence[_Mark]) -> list[tuple[str, Artist]]:
    return [
        *((shortened(name, 22), Patch(facecolor=station_colour(place, 0.6))) for place, name in enumerate(models)),
        *([("Crossing", Patch(**_CROSSING))] if any(bar.load.crossing for bar in bars) else []),
        *([("Walking", Patch(**_WALK))] if any(bar.load.walk > bar.load.crossing for bar in bars) else []),
        *([("Safety margin", Patch(edgecolor=MUTED, **_MARGIN))] if any(bar.load.margin for bar in bars) else []),
        *((mark.title, Line2D([], [], **mark.style)) for mark in marks if mark.levels),
    ]


def _draw_bars(axes: Axes, bars: Sequence[_Bar], labels: dict[str, str], ceiling: float, beside_others: bool) -> None:
    points = 8 if len(bars) <= 20 else 6.5 if len(bars) <= 35 else 5
    room = characters_in(_BAR * _PLOT[2] / len(bars), points)
    # A station's bars repeat its tasks, and have no gaps between them, so they are quicker to look cluttered.
    room = 0 if beside_others and room < 2 else room
    is_described = room >= (14 if beside_others else 8)

    def label(task: str, time: float) -> str:
        """As much as fits: name and description, the name alone, or nothing."""
        fitting = int(time / ceiling * _PLOT[3] * 72 / (1.2 * points))
        if not fitting or (not is_described and len(task) > room):
            return ""
        lines = wrapped(labels[task] if is_described else task, room)
        return "\n".join([*lines[: fitting - 1], shortened(" ".join(lines[fitting - 1 :]), room)]).strip()

    blocks = []
    for left, width, colour, station, load in bars:
        level = 0.0
        for task, time in zip(station.tasks, map(float, load.times), strict=True):
            fill = station_colour(colour, 0.6 if task in station.front else 0.38 if beside_others else 0.27)
            blocks.append(
                Rectangle(
                    (left, level), width, time, facecolor=fill, edgecolor="white", linewidth=0.7 if room > 0 else 0
                )
            )
            if text := label(task, time):
                centre = left + width / 2, level + time / 2
                axes.text(*centre, text, ha="center", va="center", fontsize=points, linespacing=1.05)
            level += time
        for time, style in ((float(load.crossing), _CROSSING), (float(load.walk - load.crossing), _WALK)):
            blocks += [Rectangle((left, level), width, time, **style)] if time else []
            level += time
        if load.margin:
            # A collection would drop the hatching.
            corner = left, float(load.mean)
            axes.add_artist(Rectangle(corner, width, load.margin, edgecolor=station_colour(colour), **_MARGIN))
    axes.add_collection(PatchCollection(blocks, match_original=True))


def _draw_capacities(axes: Axes, metrics: Metrics, lift: float) -> None:
    shared = {number: time for number, time in enumerate(metrics.capacities, 1) if time > metrics.cycle_time}
    if shared:
        _across(axes, dict(enumerate(metrics.capacities, 1)), 1, _CAPACITY)
    else:
        axes.axhline(float(metrics.cycle_time), **_CAPACITY)
    for number, capacity in shared.items():
        workers = metrics.workers[number - 1]
        text = f"{workers} workers" if len(metrics.workers) <= 15 else f"{workers}x"
        axes.text(number, float(capacity) + lift, text, color=RED, ha="center", va="bottom", fontsize=8)


def _across(axes: Axes, levels: dict[int, Fraction], width: float, style: dict[str, Any]) -> None:
    starts, ends = ([number + shift for number in levels] for shift in (-width / 2, width / 2))
    axes.hlines(list(map(float, levels.values())), starts, ends, **style)
