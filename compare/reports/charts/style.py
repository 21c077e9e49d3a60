"""What the charts share: a look for each method, a figure with their legend, and logarithmic axes."""

from collections.abc import Iterable
from math import ceil, floor, log10
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ualb.views.drawing.canvas import WIDTH, shortened

SHORTEST_TIME = 1e-4
LONGEST_NAME = 36

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv"

Styles = dict[str, dict[str, Any]]


def styles_for(methods: Iterable[str]) -> Styles:
    return {
        method: {"color": _COLOURS[index % 7], "linestyle": _DASHES[index % 4], "marker": _MARKERS[index % 5]}
        for index, method in enumerate(methods)
    }


def figure_with_legend(height: float, styles: Styles) -> Figure:
    figure = Figure(figsize=(WIDTH, max(height, 0.22 * len(styles) + 0.5)), layout="constrained")
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(
        handles, [shortened(method, LONGEST_NAME) for method in styles], loc="outside right upper", frameon=False
    )
    return figure


def logarithmic(axes: Axes, label: str) -> None:
    axes.set(xscale="log", xlabel=label)
    axes.xaxis.set_major_formatter(lambda value, _: _short(value))
    axes.tick_params(which="minor", labelbottom=False)
    low, high = map(log10, axes.get_xlim())
    if floor(high) <= ceil(low):
        # A scale needs two labelled ticks.
        axes.set_xlim(10.0 ** floor(low), 10.0 ** ceil(high))


def _short(value: float) -> str:
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k" if value >= 1e3 else f"{value:g}"
