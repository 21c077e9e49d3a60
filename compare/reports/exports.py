"""Write a comparison as CSV, Markdown, LaTeX, JSON or HTML."""

import json
import re
from collections.abc import Callable
from pathlib import Path

from ualb.compare.comparison import Comparison
from ualb.compare.reports.comparison_text import runs_section, significance_sections, summary_section
from ualb.core.errors import InputError
from ualb.formats.tables.writing import format_delimited
from ualb.views.sections import Section, printable

_CSV_COLUMNS = (
    *("instance", "tasks", "line", "method", "seed", "status", "stations", "cycle_time", "minimises", "objective"),
    *("lower_bound", "reference", "reference_proven", "gap", "seconds", "note", "fingerprint"),
)
_LATEX = {
    **{char: "\\" + char for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # Harmless, except at the start of a row.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\n": " ",
}
_ROWS_ON_A_PAGE = 40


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
    """One row per run."""
    rows = [
        [*(getattr(run, key) for key in _CSV_COLUMNS), run.settings["time_limit"], run.settings["threads"]]
        for run in comparison.runs
    ]
    return format_delimited([[*_CSV_COLUMNS, "time_limit", "threads"], *rows])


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
    def escaped(text: str) -> str:
        sign = re.match(r"([<>])=", text)
        prefix = {"<": r"$\leq$", ">": r"$\geq$"}[sign[1]] if sign else ""
        return prefix + "".join(_LATEX.get(char, char) for char in printable(text[2 if sign else 0 :]))

    lines = [r"% Needs \usepackage{booktabs}. Long tables are split into pages."]
    for section in all_sections(comparison):
        header, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in (section.header, *section.rows))
        for first in range(0, len(rows), _ROWS_ON_A_PAGE):
            lines += [rf"\noindent\textbf{{{escaped(section.title)}}}\par\nopagebreak\smallskip"]
            lines += [rf"\noindent\begin{{tabular}}{{{section.align}}}", r"\toprule", header, r"\midrule"]
            lines += [*rows[first : first + _ROWS_ON_A_PAGE], r"\bottomrule", r"\end{tabular}\par\medskip"]
        lines += [*(rf"\noindent {escaped(note)}\par" for note in section.notes), r"\bigskip", ""]
    return "\n".join(lines)
