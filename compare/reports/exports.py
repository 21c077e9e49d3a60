"""Write a comparison as CSV, Markdown, LaTeX, JSON or HTML."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ualb.compare.comparison import Comparison
from ualb.compare.labels import restriction_terms
from ualb.compare.reports.comparison_text import runs_section, significance_sections, summary_section
from ualb.compare.reports.latex_tables import latex_document
from ualb.core.errors import InputError
from ualb.formats.tables.writing import format_delimited
from ualb.views.left_out_text import left_out_sections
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
    return [
        summary_section(comparison),
        *left_out_sections(comparison.runs),
        *significance_sections(comparison),
        runs_section(comparison),
    ]


def as_json(comparison: Comparison) -> str:
    return json.dumps(comparison.to_dict()) + "\n"


def as_html(comparison: Comparison) -> str:
    from ualb.compare.reports.comparison_page import comparison_page

    return comparison_page(comparison)


def as_csv(comparison: Comparison) -> bytes:
    """One row per run. The last columns are there only if some run has restrictions, or leaves a column out."""
    runs = comparison.runs
    columns: dict[str, list[Any]] = {key: [getattr(run, key) for run in runs] for key in _CSV_COLUMNS}
    columns |= {key: [run.settings[key] for run in runs] for key in ("time_limit", "threads")}
    if any(run.restrictions for run in runs):
        columns |= {key: [getattr(run, key) for run in runs] for key in ("workers", "proven_infeasible")}
        columns["restrictions"] = [", ".join(restriction_terms(run.restrictions)) for run in runs]
    if any(run.left_out for run in runs):
        columns["left_out"] = [" ".join(run.left_out) for run in runs]
    return format_delimited([list(columns), *zip(*columns.values(), strict=True)])


def as_markdown(comparison: Comparison) -> str:
    def escaped(text: str) -> str:
        text = printable(text).replace("\n", " ").replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"([\\`*_\[\]|#~$!])", r"\\\1", text)

    lines = []
    for section in all_sections(comparison):
        if section.title:
            lines += [f"## {escaped(section.title)}", ""]
        if section.rows:
            header, *rows = (f"| {' | '.join(map(escaped, row))} |" for row in (section.header, *section.rows))
            rule = "|" + "".join("---|" if align == "l" else "--:|" for align in section.align)
            lines += [header, rule, *rows, ""]
        lines += [f"{escaped(note)}\n" for note in section.notes]
    return "\n".join(lines)


def as_latex(comparison: Comparison) -> str:
    return latex_document(all_sections(comparison))
