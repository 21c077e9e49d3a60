"""Each station's lateness over one repeat of the order, beside the stops that it causes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ualb.formats.tables.writing import with_unit
from ualb.running.simulation import Simulation
from ualb.views.balance_text import headline
from ualb.views.drawing.canvas import (
    INK,
    MUTED,
    WIDTH,
    Panel,
    drawing_style,
    image_bytes,
    inches_of,
    inline_svg,
    shortened,
    stacked,
    wrapped,
)
from ualb.views.page import Picture, render_page
from ualb.views.running_text import findings, simulation_tables
from ualb.views.sections import number

_LEFT, _GRID_WIDTH, _GAP, _BARS_WIDTH = 1.0, 7.3, 0.35, 1.9
_ROW, _TALLEST_GRID, _PAUSES_HEIGHT = 0.36, 12.0, 0.7
_POINTS = 8
_LONGEST_NAME = 16
_RED = "#b3261e"
_SHADES = LinearSegmentedColormap.from_list("lateness", ["#f6f7f9", "#fbd9a5", "#f28e2b"])


def lateness_picture(found: Simulation, kind: str) -> bytes:
    lines = [line for text in findings(found) for line in wrapped(text, 140)]

    def write(axes: Axes) -> None:
        axes.text(0.3, -0.1, "\n".join(lines), va="top", linespacing=1.4)

    with drawing_style():
        lead = Panel(headline(found.run.instance), "", 0.19 * len(lines), write)
        return image_bytes(stacked([lead, _panel(found)], titled=True), kind)


def lateness_page(found: Simulation) -> str:
    with drawing_style():
        panel = _panel(found)
        picture = Picture(panel.title, panel.caption, inline_svg(stacked([panel], titled=False)))
    return render_page(headline(found.run.instance), findings(found), [picture, *simulation_tables(found)])


def _panel(found: Simulation) -> Panel:
    stations, cycles, unit = found.run.line.stations, len(found.pattern.pauses), found.run.instance.unit
    row, column = min(_ROW, _TALLEST_GRID / stations), _GRID_WIDTH / cycles
    names = [shortened(name, _LONGEST_NAME) for name in found.order] if column > 0.11 else []
    longest = max((inches_of(name, _POINTS) for name in names), default=0)
    is_upright = longest > column
    bottom, grid_height = 0.6 + (longest if is_upright else 0), row * stations
    height = bottom + grid_height + _PAUSES_HEIGHT + 0.35

    def draw(page: Axes) -> None:
        def inset(left: float, low: float, width: float, tall: float) -> Axes:
            axes = page.inset_axes((left / WIDTH, low / height, width / WIDTH, tall / height))
            axes.tick_params(labelsize=_POINTS)
            return axes

        grid = inset(_LEFT, bottom, _GRID_WIDTH, grid_height)
        _draw_grid(grid, found, row, column)
        if names:
            grid.set_xticks(range(1, cycles + 1), names, rotation=90 if is_upright else 0)
        elif cycles == 1:
            grid.set_xticks([])
        grid.set_xlabel("Cycle, by the unit that is launched in it" if found.order else "Each cycle")
        pauses = inset(_LEFT, bottom + grid_height + 0.12, _GRID_WIDTH, _PAUSES_HEIGHT)
        pauses.bar(range(1, cycles + 1), list(map(float, found.pattern.pauses)), min(0.7, 0.6 / column), color=_RED)
        pauses.set(xlim=grid.get_xlim(), ylim=(0, None), xticks=[], ylabel=with_unit("Stop", unit))
        caused = inset(_LEFT + _GRID_WIDTH + _GAP, bottom, _BARS_WIDTH, grid_height)
        caused.barh(range(1, stations + 1), found.stops, 0.6, color=_RED)
        caused.set(xlim=(0, None), ylim=grid.get_ylim(), yticks=[], xlabel=with_unit("Stop per unit", unit))
        caused.xaxis.set_major_locator(MaxNLocator(4))

    title = with_unit(f"Lateness{' over one repeat of the order' if found.order else ''}", unit)
    caption = "How far behind each station is at the end of a cycle, before any stop. "
    caption += "All are means over the run." if found.interval else "A frame marks the one that stops the line."
    return Panel(title, caption, height, draw)


def _draw_grid(axes: Axes, found: Simulation, row: float, column: float) -> None:
    """A cell is `row` inches tall and `column` wide."""
    lateness = np.array(found.pattern.lateness, float)
    (stations, cycles), most = lateness.shape, lateness.max() or 1
    edges = np.arange(cycles + 1) + 0.5, np.arange(stations + 1) + 0.5
    is_fine = min(row, column) < 0.1
    style = {"edgecolors": "white", "linewidth": 0 if is_fine else 1, "rasterized": lateness.size > 2000}
    axes.pcolormesh(*edges, lateness, cmap=_SHADES, vmin=0, vmax=most, **style)  # type: ignore[arg-type]
    places = max(0, 2 - int(np.floor(np.log10(most))))
    has_room = row > 0.15 and column > inches_of(f"{most:.{places}f}", _POINTS)
    for station, cycle in np.argwhere(lateness).tolist():
        if has_room and round(lateness[station, cycle], places):
            text = number(round(lateness[station, cycle], places), places or 1)
            axes.text(cycle + 1, station + 1, text, ha="center", va="center", fontsize=_POINTS, color=INK)
        if found.pattern.caused[station][cycle] and not found.interval:
            axes.add_patch(Rectangle((cycle + 0.55, station + 0.55), 0.9, 0.9, fill=False, edgecolor=_RED))
    if not has_room:
        scale = f"Darkest: {number(most)}"
        axes.annotate(scale, (1, 1), (28, 10), "axes fraction", "offset points", fontsize=_POINTS, color=MUTED)
    axes.set(ylim=(stations + 0.5, 0.5), ylabel="Station")
    axes.yaxis.set_major_locator(MaxNLocator(min(40, stations + 1), integer=True, min_n_ticks=1))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
