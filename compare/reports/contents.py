"""Which sections a study's report has, and in what order, on a screen and in a file."""

from ualb.compare.comparison import Comparison
from ualb.compare.reports.comparison_text import summary_section
from ualb.compare.reports.effort_text import effort_section
from ualb.compare.reports.overview_text import breakdown_sections, difference_sections, failure_sections
from ualb.compare.reports.significance_text import significance_sections
from ualb.views.left_out_text import left_out_sections
from ualb.views.sections import TERMINAL_WIDTH, Section

_MOST_INSTANCES_IN_FULL = 10
_DIFFERENCES_ON_A_SCREEN, _DIFFERENCES_IN_A_FILE = 5, 10
_PAGE_WIDTH = 130  # In characters.


def is_large(comparison: Comparison) -> bool:
    return len(comparison.by_instance()) > _MOST_INSTANCES_IN_FULL


def screen_sections(comparison: Comparison, *, all_rows: bool = False, by_graph: bool = False) -> list[Section]:
    """What follows the instances' own tables, if those are printed. The summary is last, where it stays in view."""
    sections, summary = [], summary_section(comparison)
    if is_large(comparison):
        sections += difference_sections(comparison, _DIFFERENCES_ON_A_SCREEN, TERMINAL_WIDTH)
        sections += breakdown_sections(comparison, TERMINAL_WIDTH)
        if not all_rows:
            sections += failure_sections(comparison)
            summary.notes.append("--all-rows prints the results of every instance.")
    if not comparison.interrupted:
        sections += significance_sections(comparison, brief=not all_rows, by_graph=by_graph)
    return [*sections, effort_section(comparison), summary, *left_out_sections(comparison.runs)]


def opening_sections(comparison: Comparison, width: int = _PAGE_WIDTH) -> list[Section]:
    """How a file begins. The tests and all rows follow."""
    sections = [summary_section(comparison), *left_out_sections(comparison.runs), effort_section(comparison)]
    if is_large(comparison):
        sections += breakdown_sections(comparison, width)
        sections += difference_sections(comparison, _DIFFERENCES_IN_A_FILE, width)
    return sections
