"""The HTML report of a comparison."""

from ualb.compare.comparison import Comparison
from ualb.compare.reports.charts import progress, results
from ualb.compare.reports.charts.ranks import ranks_picture
from ualb.compare.reports.charts.style import styles_for
from ualb.compare.reports.comparison_text import runs_section
from ualb.compare.reports.contents import opening_sections
from ualb.compare.reports.rank_diagram import rank_diagram
from ualb.compare.reports.significance_text import significance_sections
from ualb.compare.significance import significance
from ualb.views.drawing.canvas import drawing_style
from ualb.views.page import Picture, render_page
from ualb.views.sections import Section, counted


def comparison_page(comparison: Comparison, *, by_graph: bool = False) -> str:
    blocks: list[Section | Picture] = [
        *opening_sections(comparison),
        *significance_sections(comparison, by_graph=by_graph),
    ]
    with drawing_style():
        if (tests := significance(comparison, by_graph=by_graph)) and not tests.all_tied:
            blocks.append(ranks_picture(rank_diagram(tests)))
        if any(run.gap is not None for run in comparison.runs):
            blocks += _charts(comparison)
    return render_page(
        "Comparison of line-balancing methods", _conditions(comparison), [*blocks, runs_section(comparison)]
    )


def _charts(comparison: Comparison) -> list[Picture]:
    styles = styles_for(row.method for row in comparison.summary())
    measures = [measure for measure in (progress.TIME, progress.EVALUATIONS) if measure.applies_to(comparison.runs)]
    has_intervals = any(row.reached_interval for row in comparison.summary())
    return [
        *([results.intervals(comparison, styles)] if has_intervals else []),
        results.profile(comparison, styles),
        results.gap_against_time(comparison, styles),
        progress.gap_against_effort(comparison, styles, measures),
        *(progress.convergence(comparison, styles, measure) for measure in measures),
    ]


def _conditions(comparison: Comparison) -> list[str]:
    machines = dict.fromkeys(
        f"{run.environment['machine']['system']}, {counted(run.environment['machine']['cores'], 'core')}; "
        + ", ".join(f"{name} {version}" for name, version in run.environment["versions"].items())
        for run in comparison.runs
    )
    return [f"{counted(len(comparison.runs), 'run')} of {counted(len(comparison.summary()), 'method')}.", *machines]
