"""The critical-difference diagram as a picture."""

from matplotlib.figure import Figure

from ualb.compare.reports.charts.style import LONGEST_NAME
from ualb.compare.reports.rank_diagram import TITLE, RankDiagram
from ualb.views.drawing.canvas import INK, WIDTH, inline_svg, shortened
from ualb.views.page import Picture

_INCHES_IN_A_LINE = 0.22


def ranks_picture(diagram: RankDiagram) -> Picture:
    figure = Figure(figsize=(WIDTH, _INCHES_IN_A_LINE * diagram.lines))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(diagram.lines, 0))
    axes.set_axis_off()
    for x, y, across, down, is_bar in diagram.strokes:
        axes.plot([x, x + across], [y, y + down], color=INK, linewidth=4 if is_bar else 0.9, solid_capstyle="butt")
    for x, y, text, align, is_name in diagram.labels:
        axes.text(x, y, shortened(text, LONGEST_NAME), ha=align, va="center", fontsize=10 if is_name else 8.5)
    return Picture(TITLE, diagram.caption, inline_svg(figure))
