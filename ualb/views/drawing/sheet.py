"""The three views of a balance, as one picture or one page."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes

from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.views.balance_text import figures, headline, options_section, stations_section, verdict
from ualb.views.drawing.canvas import Panel, drawing_style, image_bytes, inline_svg, stacked, wrapped
from ualb.views.drawing.line_layout import layout_panel
from ualb.views.drawing.precedence_graph import graph_panel
from ualb.views.drawing.yamazumi import yamazumi_panel
from ualb.views.page import Picture, render_page
from ualb.views.sections import Section

_VIEWS = (layout_panel, yamazumi_panel, graph_panel)


def balance_picture(instance: Instance, result: Result, kind: str) -> bytes:
    assert result.balance
    facts = ", ".join(f"{name.lower()} {value}" for name, value in figures(instance, result.balance))
    lines = [line for text in (facts[0].upper() + facts[1:] + ".", verdict(result)[0]) for line in wrapped(text, 140)]

    def write(axes: Axes) -> None:
        axes.text(0.3, -0.1, "\n".join(lines), va="top", linespacing=1.4)

    with drawing_style():
        panels = [
            Panel(headline(instance), "", 0.19 * len(lines), write),
            *(view(instance, result.balance) for view in _VIEWS),
        ]
        return image_bytes(stacked(panels, titled=True), kind)


def balance_page(instance: Instance, result: Result, extra: Sequence[Section]) -> str:
    assert result.balance
    with drawing_style():
        panels = [view(instance, result.balance) for view in _VIEWS]
        pictures = [Picture(panel.title, panel.caption, inline_svg(stacked([panel], titled=False))) for panel in panels]
    blocks: list[Section | Picture] = [Section("Figures", ["", ""], "lr", figures(instance, result.balance)), *extra]
    blocks += [options_section(result)] if result.options else []
    blocks += [*pictures, replace(stations_section(instance, result.balance), title="Stations")]
    return render_page(headline(instance), verdict(result), blocks)
