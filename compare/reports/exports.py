"""Write a comparison as CSV, Markdown, LaTeX, JSON or HTML."""

import json
import re
from collections.abc import Callable
from pathlib import Path

from ualb.compare.comparison import Comparison
from ualb.compare.labels import restriction_terms
from ualb.compare.reports.comparison_text import runs_section, significance_sections, summary_section
from ualb.compare.reports.latex_tables import latex_document
from ualb.core.errors import InputError
from ualb.formats.tables.writing import format_delimited
from ualb.views.sections import Section, printable

_CSV_COLUMNS = (
    *("instance", "tasks", "line", "method", "seed", "status", "stations", "cycle_time", "minimises", "objective"),
    *("lower_bound", "reference", "reference_proven", "gap", "seconds", "note", "fingerprint"),
)


def exporter(path: Path) -> Callable[[Comparison], str | bytes]:
    formats: dict[str, Callable[[Comparison], str | bytes]] = {
        ".csv": as_csv,
        ".md": as_markdown,
        ".tex": as_latex,
        ".json": as_json,
        ".html": as_html,
    }
    if path.suffix.lower() not in formats:
        raise InputError(f"{path}: cannot write this type; end the name in {', '.join(formats)}")
    return formats[path.suffix.lower()]


def all_sections(comparison: Comparison) -> list[Section]:
    return [summary_section(comparison), *significance_sections(comparison), runs_section(comparison)]


def as_json(comparison: Comparison) -> str:
    return json.dumps(comparison.to_dict()) + "\n"


def as_html(comparison: Comparison) -> str:
    from ualb.compare.reports.comparison_page import comparison_page

    return comparison_page(comparison)


def as_csv(comparison: Comparison) -> bytes:
    """One row per run. The last columns are there only if some run has restrictions."""
    is_restricted = any(run.restrictions for run in comparison.runs)
    rows = [
        [*(getattr(run, key) for key in _CSV_COLUMNS), run.settings["time_limit"], run.settings["threads"]]
        + [run.workers, run.proven_infeasible, ", ".join(restriction_terms(run.restrictions))] * is_restricted
        for run in comparison.runs
    ]
    header = [*_CSV_COLUMNS, "time_limit", "threads"] + ["workers", "proven_infeasible", "restrictions"] * is_restricted
    return format_delimited([header, *rows])


def as_markdown(comparison: Comparison) -> str:
    def escaped(text: str) -> str:
        text = printable(text).replace("\n", " ").replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"([\\`*_\[\]|#~$!])", r"\\\1", text)

    lines = []
    for section in all_sections(comparison):
        if section.rows:
            header, *rows = (f"| {' | '.join(map(escaped, row))} |" for row in (section.header, *section.rows))
            rule = "|" + "".join("---|" if align == "l" else "--:|" for align in section.align)
            lines += [f"## {escaped(section.title)}", "", header, rule, *rows, ""]
        lines += [f"{escaped(note)}\n" for note in section.notes]
    return "\n".join(lines)


def as_latex(comparison: Comparison) -> str:
    return latex_document(all_sections(comparison))
