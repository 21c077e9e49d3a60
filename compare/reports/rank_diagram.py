"""The critical-difference diagram of Demšar (2006), laid out once for the page and for LaTeX."""

from typing import Literal, NamedTuple

from ualb.compare.reports.latex_text import ems
from ualb.compare.reports.significance_text import units_of
from ualb.compare.significance import Significance

TITLE = "Critical difference"

_WIDEST_MARGIN, _MARGIN_PER_EM = 0.27, 0.024  # The share of the width that the names have on either side.
_MOST_NUMBERS_ON_THE_AXIS = 10
_AXIS, _BAR_SPACING = 3.0, 0.45


class Stroke(NamedTuple):
    """Level or upright, from its top left end. x is a share of the width, and y counts lines of text from the top."""

    x: float
    y: float
    across: float = 0
    down: float = 0
    is_bar: bool = False


class Label(NamedTuple):
    x: float
    y: float
    text: str
    align: Literal["left", "center", "right"] = "center"
    is_name: bool = False


class RankDiagram(NamedTuple):
    caption: str
    lines: float
    margin: float
    strokes: list[Stroke]
    labels: list[Label]


def rank_diagram(tests: Significance) -> RankDiagram:
    ranks, count = tests.mean_ranks, len(tests.mean_ranks)
    margin = min(_WIDEST_MARGIN, _MARGIN_PER_EM * max(map(ems, ranks)))
    left, right = margin + 0.01, 1 - margin - 0.01
    step = (right - left - 0.12) / (count - 1)

    def x(rank: float) -> float:
        return left + 0.06 + (rank - 1) * step

    ruler = step * tests.critical_difference
    strokes = [Stroke(x(1), 1.2, ruler), Stroke(x(1), 1.0, down=0.4), Stroke(x(1) + ruler, 1.0, down=0.4)]
    strokes += [Stroke(x(1), _AXIS, x(count) - x(1)), *(Stroke(x(1 + k), _AXIS - 0.3, down=0.3) for k in range(count))]
    labels = [Label(x(1) + ruler / 2, 0.55, f"CD = {tests.critical_difference:.2f}")]
    numbered = range(1, count + 1, -(-count // _MOST_NUMBERS_ON_THE_AXIS))
    labels += [Label(x(rank), _AXIS - 0.8, str(rank)) for rank in numbered]
    bars = [(x(ranks[group[0]]), x(ranks[group[-1]])) for group in tests.groups if len(group) > 1]
    strokes += [
        Stroke(first - 0.004, _AXIS + _BAR_SPACING * row, last - first + 0.008, is_bar=True)
        for row, (first, last) in enumerate(bars, 1)
    ]
    top, on_the_left = _AXIS + _BAR_SPACING * len(bars) + 1.1, -(-count // 2)
    for index, (method, rank) in enumerate(ranks.items()):
        is_left = index < on_the_left
        y = top + 1.2 * (index if is_left else count - 1 - index)
        start, end = (left, x(rank)) if is_left else (x(rank), right)
        strokes += [Stroke(x(rank), _AXIS, down=y - _AXIS), Stroke(start, y, end - start)]
        labels += [
            Label(margin if is_left else 1 - margin, y, method, "right" if is_left else "left", is_name=True),
            Label(left if is_left else right, y - 0.45, f"{rank:.2f}", "left" if is_left else "right"),
        ]
    caption = (
        f"Mean ranks on {units_of(tests)}; the best is on the left. A bar joins methods whose ranks differ by less "
        "than the critical difference (CD) of Nemenyi's test at 5%. The Wilcoxon tests can tell more pairs apart."
    )
    return RankDiagram(caption, top + 1.2 * on_the_left, margin, strokes, labels)
