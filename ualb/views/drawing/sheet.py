"""The views of a balance, as one picture or one page."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ualb.checking.risk import risk_of
from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew
from ualb.core.result import Result
from ualb.records.table import record_of
from ualb.solving.today import today_of
from ualb.views.advice_text import cost_sections
from ualb.views.balance_text import figures, figures_section, headline, stations_section
from ualb.views.drawing.canvas import Panel, drawing_style, image_bytes, inline_svg, stacked, wrapped
from ualb.views.drawing.line_layout import layout_panel
from ualb.views.drawing.precedence_graph import graph_panel
from ualb.views.drawing.yamazumi import chart_top, yamazumi_panel
from ualb.views.marks import NO_MARKS, SIGN, Marks
from ualb.views.output_text import Period, summary_of
from ualb.views.page import Picture, render_page
from ualb.views.people_text import people_in_brief, people_sections
from ualb.views.plant_text import restriction_phrases, restriction_sections
from ualb.views.result_text import option_sections, station_details
from ualb.views.risk_text import rate_if_overrun, risk_in_brief
from ualb.views.sections import Section
from ualb.views.standard_work.markup import charts
from ualb.views.today_text import today_in_brief, today_sections
from ualb.views.verdict_text import verdict


def balance_figure(instance: Instance, result: Result) -> Figure:
    with drawing_style():
        return _figure(instance, _lead(instance, result), _panels(instance, result))


def _figure(instance: Instance, lead: Sequence[str], panels: Sequence[Panel]) -> Figure:
    lines = [line for text in lead for line in wrapped(text, 140)]

    def write(axes: Axes) -> None:
        axes.text(0.3, -0.1, "\n".join(lines), va="top", linespacing=1.4)

    return stacked([Panel(headline(instance), "", 0.19 * len(lines), write), *panels], titled=True)


def _pictures(panels: Sequence[Panel]) -> list[Picture]:
    return [Picture(panel.title, panel.caption, inline_svg(stacked([panel], titled=False))) for panel in panels]


def balance_picture(instance: Instance, result: Result, kind: str) -> bytes:
    with drawing_style():
        return image_bytes(balance_figure(instance, result), kind)


def balance_page(instance: Instance, result: Result, extra: Sequence[Section], period: Period | None) -> str:
    assert result.balance
    with drawing_style():
        pictures = _pictures(_panels(instance, result))
    blocks: list[Section | Picture] = [
        *pictures[:-1],
        replace(stations_section(instance, result.balance), title="Stations"),
        *station_details(instance, result, period),
        *restriction_sections(instance),
        *people_sections(instance, result.balance),
        *cost_sections(result),
        *extra,
        *option_sections(result),
        *today_sections(instance, result),
        replace(figures_section(instance, result.balance), title="Figures"),
        Section("Method and proof", notes=verdict(result, record_of(instance))),
        pictures[-1],
    ]
    summary, sheets = summary_of(instance, result, period), charts(instance, result.balance)
    return render_page(headline(instance), [], blocks, summary=summary, sheets=sheets)


def checked_picture(instance: Instance, balance: Balance, marks: Marks, lead: Sequence[str], kind: str) -> bytes:
    with drawing_style():
        return image_bytes(_figure(instance, lead, _panels_of(instance, balance, marks)), kind)


def checked_page(
    instance: Instance, balance: Balance, marks: Marks, lead: Section, tables: Sequence[Section], *, is_feasible: bool
) -> str:
    with drawing_style():
        *pictures, graph = _pictures(_panels_of(instance, balance, marks))
    parts: dict[str, object] = {"sheets": charts(instance, balance)} if is_feasible else {"sign": SIGN}
    return render_page(headline(instance), [], [lead, *pictures, *tables, graph], **parts)


def _lead(instance: Instance, result: Result) -> list[str]:
    """What a picture must say itself, since it travels without the tables."""
    assert result.balance
    facts = ", ".join(f"{name.lower()} {value}" for name, value in figures(instance, result.balance))
    phrases, risk = restriction_phrases(instance), risk_of(instance, result.balance)
    return [
        f"{facts[0].upper()}{facts[1:]}.",
        verdict(result)[0],
        *([f"Restrictions: {'; '.join(phrases)}."] if phrases else []),
        *people_in_brief(instance, result.balance),
        " ".join(risk_in_brief(risk) if risk else ()),
        *(rate_if_overrun(instance, result.balance, risk) if risk else ()),
        *today_in_brief(instance, result),
        *([f"Note: {result.note}."] if result.note and instance.restriction(Crew) else []),
        *result.left_out,
    ]


def _panels(instance: Instance, result: Result) -> list[Panel]:
    assert result.balance
    if not (today := today_of(instance)):
        return _panels_of(instance, result.balance, NO_MARKS)
    top = max(chart_top(today.instance, today.balance), chart_top(instance, result.balance))
    origins = {move["task"]: move["from"] for move in result.moved or ()}
    pairs = [
        (layout_panel(today.instance, today.balance), layout_panel(instance, result.balance, origins)),
        (yamazumi_panel(today.instance, today.balance, top), yamazumi_panel(instance, result.balance, top)),
    ]
    titled = (
        panel._replace(title=f"{panel.title}, {when}")
        for pair in pairs
        for panel, when in zip(pair, ("today", "proposed"), strict=True)
    )
    return [*titled, graph_panel(instance, result.balance)]


def _panels_of(instance: Instance, balance: Balance, marks: Marks) -> list[Panel]:
    layout = layout_panel(instance, balance, marks=marks)
    return [layout, yamazumi_panel(instance, balance, faults=marks), graph_panel(instance, balance, marks)]
