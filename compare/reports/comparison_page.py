"""The HTML report of a comparison, with its three charts."""

from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ualb.compare.comparison import Comparison, Run
from ualb.compare.reports.comparison_text import objective_title, runs_section, significance_sections, summary_section
from ualb.views.drawing.canvas import WIDTH, drawing_style, inline_svg, shortened
from ualb.views.left_out_text import left_out_sections
from ualb.views.page import Picture, render_page
from ualb.views.sections import Section, counted

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv"
_CONVERGENCE_PANELS = 6
_SHORTEST_TIME = 1e-4

Styles = dict[str, dict[str, Any]]


def comparison_page(comparison: Comparison) -> str:
    blocks: list[Section | Picture] = [
        summary_section(comparison),
        *left_out_sections(comparison.runs),
        *significance_sections(comparison),
    ]
    if any(run.gap is not None for run in comparison.runs):
        styles = {
            row.method: {"color": _COLOURS[index % 7], "linestyle": _DASHES[index % 4], "marker": _MARKERS[index % 5]}
            for index, row in enumerate(comparison.summary())
        }
        with drawing_style():
            blocks += [chart(comparison, styles) for chart in (_profile, _gap_against_time, _convergence)]
    return render_page(
        "Comparison of line-balancing methods", _conditions(comparison), [*blocks, runs_section(comparison)]
    )


def _conditions(comparison: Comparison) -> list[str]:
    limits = dict.fromkeys(
        f"{run.settings['time_limit']:g} s and {counted(run.settings['threads'], 'thread')}" for run in comparison.runs
    )
    machines = dict.fromkeys(
        f"{run.environment['machine']['system']}, {counted(run.environment['machine']['cores'], 'core')}; "
        + ", ".join(f"{name} {version}" for name, version in run.environment["versions"].items())
        for run in comparison.runs
    )
    return [f"{counted(len(comparison.runs), 'run')}, each limited to {' or '.join(limits) or 'nothing'}.", *machines]


def _figure(height: float, styles: Styles) -> Figure:
    figure = Figure(figsize=(WIDTH, max(height, 0.22 * len(styles) + 0.5)), layout="constrained")
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles, [shortened(method, 36) for method in styles], loc="outside right upper", frameon=False)
    return figure


def _mean_gap(runs: list[Run]) -> float:
    return fmean(np.inf if run.gap is None else run.gap for run in runs)


def _profile(comparison: Comparison, styles: Styles) -> Picture:
    figure = _figure(4, styles)
    axes = figure.subplots()
    ratios = {
        method: np.sort([1 + _mean_gap(row[method]) for row in comparison.with_gaps().values() if method in row])
        for method in styles
    }
    end = 1 + 1.08 * max(
        0.01, max((ratio - 1 for found in ratios.values() for ratio in found if ratio < np.inf), default=0)
    )
    for method, found in ratios.items():
        if not len(found):
            continue
        steps = np.unique([1, *found[found < np.inf], end])
        shares = 100 * np.searchsorted(found, steps, side="right") / len(found)
        axes.step(steps, shares, where="post", markevery=[0], clip_on=False, **styles[method])
    axes.set(
        xlim=(1, end),
        ylim=(0, 102),
        xlabel="Result divided by the optimum, or by its lower bound",
        ylabel="Instances (%)",
    )
    caption = (
        "The share of instances that a method solves within a factor of the optimum, by its mean over seeds. "
        "Higher is better."
    )
    return Picture("Performance profile", caption, inline_svg(figure))


def _gap_against_time(comparison: Comparison, styles: Styles) -> Picture:
    figure = _figure(4, styles)
    axes = figure.subplots()
    for row in comparison.summary():
        if row.mean_gap is not None:
            style: dict[str, Any] = styles[row.method] | {"linestyle": ""}
            runs = [
                run
                for methods in comparison.with_gaps().values()
                for run in methods.get(row.method, ())
                if run.gap is not None
            ]
            runs = runs[:: 1 + len(runs) // 300]
            axes.plot(
                [max(run.seconds, _SHORTEST_TIME) for run in runs],
                [100 * (run.gap or 0) for run in runs],
                markersize=3,
                alpha=0.3,
                **style,
            )
            axes.plot(
                max(row.mean_seconds, _SHORTEST_TIME),
                100 * row.mean_gap,
                markersize=11,
                markeredgecolor="white",
                zorder=3,
                **style,
            )
    axes.set(xscale="log", xlabel="Time (s)", ylabel="Gap (%)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False)
    caption = "Large marks are each method's means; small ones are its runs, up to 300. Lower left is better."
    return Picture("Gap against time", caption, inline_svg(figure))


def _convergence(comparison: Comparison, styles: Styles) -> Picture:
    def interest(item: tuple[str, dict[str, list[Run]]]) -> float:
        return sum(len(run.trace) + (run.gap or 0) for runs in item[1].values() for run in runs[:1])

    shown = sorted(comparison.with_gaps().items(), key=interest, reverse=True)[:_CONVERGENCE_PANELS]
    columns = min(3, len(shown))
    rows = -(-len(shown) // columns)
    figure = _figure(2.9 * rows, styles)
    for index, (label, methods) in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, index)
        first = next(iter(methods.values()))[0]
        axes.axhline(first.reference, color="#999999", linewidth=5, alpha=0.4)
        for method, runs in methods.items():
            if trace := runs[0].trace:
                moments, values = zip(*trace, (runs[0].seconds, trace[-1][1]), strict=True)
                axes.step(
                    np.maximum(moments, _SHORTEST_TIME),
                    values,
                    where="post",
                    markersize=4,
                    markevery=[-1],
                    **styles[method],
                )
        axes.set(xscale="log", xlabel="Time (s)", ylabel=objective_title(first))
        axes.set_title(shortened(label, 30), fontsize=10)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(which="minor", labelbottom=False)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    caption = (
        "Each method's best result over time for its first seed, "
        f"on the {counted(len(shown), 'instance')} with the most "
        "improvements. The grey band is the lower bound, and the mark is where the run ended."
    )
    return Picture("Convergence", caption, inline_svg(figure))
