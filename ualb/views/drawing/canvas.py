"""What all pictures share: style, colours, and panels that are measured in inches."""

import io
import re
import textwrap
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from rich.cells import cell_len

from ualb.core.notices import log
from ualb.views.sections import printable

WIDTH = 11.0
INK, MUTED, RED = "#1c2430", "#566173", "#b3261e"
FAULTY: dict[str, Any] = {"edgecolor": RED, "linewidth": 2.4}  # The outline of what has a violation.

_STATION_COLOURS = (
    "#4e79a7",
    "#f28e2b",
    "#59a14f",
    "#e15759",
    "#76b7b2",
    "#b07aa1",
    "#edc948",
    "#9c755f",
    "#ff9da7",
    "#8cd17d",
)
_TITLE_HEIGHT = 0.5
_MOST_PIXELS = 30_000


class Panel(NamedTuple):
    """`draw` gets axes as wide as the page and `height` tall, measured in inches from the top left."""

    title: str
    caption: str
    height: float
    draw: Callable[[Axes], None]


@contextmanager
def drawing_style() -> Iterator[None]:
    """Names stay text: they are not parsed as formulas, and SVG keeps them as characters."""
    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "font.size": 9.5,
        "font.sans-serif": ["DejaVu Sans", "Verdana"],
        "text.color": INK,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
    }
    with matplotlib.rc_context(style):  # type: ignore[arg-type]
        yield


def station_colour(index: int, strength: float = 1) -> tuple[float, float, float]:
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(_STATION_COLOURS[index % len(_STATION_COLOURS)]))
    return red, green, blue


def characters_in(inches: float, points: float) -> int:
    return int(inches * 72 / (0.6 * points))


def inches_of(name: str, points: float) -> float:
    """Generously, since names may be in capitals and a browser may choose another font."""
    extra = sum(0.45 if char in "MWmw" else 0.2 if char.isupper() else 0 for char in name)
    return (0.66 * cell_len(name) + extra) * points / 72


def shortened(text: str, room: int) -> str:
    text, used = printable(text), 0
    for index, char in enumerate(text):
        used += 2 if unicodedata.east_asian_width(char) in "WF" else 1
        if used > room:
            return text[: max(0, index - 1)].rstrip() + "…"
    return text


def wrapped(text: str, room: int) -> list[str]:
    wide = any(unicodedata.east_asian_width(char) in "WF" for char in text)
    return textwrap.wrap(printable(text), max(1, room // 2 if wide else room))


def stacked(panels: Sequence[Panel], *, titled: bool) -> Figure:
    header = _TITLE_HEIGHT if titled else 0
    total = sum(panel.height + header for panel in panels)
    figure = Figure(figsize=(WIDTH, total))
    top = total
    for panel in panels:
        top -= header + panel.height
        axes = figure.add_axes((0, top / total, 1, panel.height / total), xlim=(0, WIDTH), ylim=(panel.height, 0))
        axes.set_axis_off()
        if titled:
            axes.text(0.3, -0.23, shortened(panel.title, 100), fontsize=12, fontweight="bold")
            axes.text(0.3, -0.04, panel.caption, fontsize=8.5, color=MUTED)
        panel.draw(axes)
    return figure


def image_bytes(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
    with warnings.catch_warnings(record=True, action="always") as caught:
        figure.savefig(buffer, format=kind, dpi=min(130, _MOST_PIXELS / figure.get_figheight()), metadata=metadata)
    if kind == "png" and any("missing from" in str(warning.message) for warning in caught or ()):
        log.warning("The PNG's font lacks some letters of the names; .svg and .html show them.")
    return buffer.getvalue()


def inline_svg(figure: Figure) -> str:
    return re.sub(r"^.*?(?=<svg)", "", image_bytes(figure, "svg").decode(), count=1, flags=re.DOTALL)
