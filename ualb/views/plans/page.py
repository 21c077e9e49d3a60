"""All plans on one page, each with its pictures."""

from ualb.core.balance import Balance
from ualb.core.restrictions import CrossingTime
from ualb.core.restrictions.distances import distances_among
from ualb.solving.plans.cases import Case
from ualb.views.drawing.canvas import drawing_style, inline_svg, stacked
from ualb.views.drawing.line_layout import layout_panel
from ualb.views.drawing.yamazumi import chart_top, yamazumi_panel
from ualb.views.page import Picture, render_page
from ualb.views.plans.text import Report
from ualb.views.sections import Section

_WIDTH = 130  # In characters, as a printed sheet holds them.


def plans_page(report: Report) -> str:
    series = report.series
    blocks: list[Section | Picture] = [
        report.overview("Overview"),
        *report.findings(),
        *report.matrix(_WIDTH),
        *report.loads(_WIDTH),
        *report.hand_overs(),
    ]
    drawn = {index: (series.cases[index].line, series.plans[index].balance or ()) for index in report.solved}
    top = max((chart_top(*own) for own in drawn.values()), default=0)
    with drawing_style():
        for index, (line, balance) in drawn.items():
            before = series.hand_overs[index - 1] if index else None
            origins = {move["task"]: move["from"] for move in before.moved} if before else {}
            for panel in (
                layout_panel(line, _as_done(series.cases[index], balance), origins),
                yamazumi_panel(line, balance, top),
            ):
                svg = inline_svg(stacked([panel], titled=False))
                blocks.append(Picture(f"{report.labels[index]}: {panel.title}", panel.caption, svg))
    return render_page(report.title, [], blocks)


def _as_done(case: Case, balance: Balance) -> Balance:
    """Without the tasks that a model skips, unless they take floor or lengthen a walk."""
    if distances_among(case.line.restrictions) or case.line.restriction(CrossingTime):
        return balance

    def done(tasks: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(task for task in tasks if task not in case.skipped)

    return tuple(station._replace(front=done(station.front), back=done(station.back)) for station in balance)
