"""Sections as LaTeX tables that fit the page. They need no package but booktabs."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ualb.compare.reports.latex_diagram import latex_picture
from ualb.compare.reports.latex_text import TEXT_MACRO, ems, escaped
from ualb.compare.reports.rank_diagram import TITLE, RankDiagram
from ualb.views.sections import Section

_LINES_ON_A_PAGE = 40
_POINTS_IN_A_LINE = 345  # The `article` class at 10 pt. A wider page gives its room to the names.
_POINTS_IN_AN_EM = {"normalsize": 10, "footnotesize": 8.5, "scriptsize": 8, "tiny": 6.8}
_USUAL_PADDING, _TIGHT_PADDING = 6, 3
_FEWEST_EMS_FOR_A_NAME = 10
_SPARE_EMS = 1  # Fonts differ a little from the estimate.
_EMS_IN_A_NOTES_WORD = 20


def latex_document(blocks: Iterable[Section | RankDiagram]) -> str:
    """A fragment for `\\input`."""
    body = "\n".join(
        line for block in blocks for line in (_section(block) if isinstance(block, Section) else _diagram(block))
    )
    head = [r"% Needs \usepackage{booktabs}. Long tables are split into pages."]
    if not body.isascii():
        head += [
            r"% For Cyrillic, add \usepackage[T2A,T1]{fontenc} under pdfLaTeX, or choose a font that has it under",
            "% XeLaTeX and LuaLaTeX. Letters that the document cannot set are romanised or shown by their number.",
            TEXT_MACRO,
        ]
    return "\n".join([*head, body])


def _diagram(diagram: RankDiagram) -> Iterator[str]:
    yield _title(TITLE)
    yield from latex_picture(diagram)
    yield from _section(Section(notes=[diagram.caption]))


def _title(text: str) -> str:
    return rf"\noindent\textbf{{{escaped(text)}}}\par\nopagebreak\smallskip"


def _section(section: Section) -> Iterator[str]:
    if section.title and not section.rows:
        yield _title(section.title)
    if section.rows:
        widths = [max(map(ems, column)) for column in zip(section.header, *section.rows, strict=True)]
        fits = _room(widths, "normalsize", _USUAL_PADDING * len(widths)) >= 0
        for table in _plain_tables(section) if fits else _tight_tables(section, widths):
            yield _title(section.title)
            yield from table
    for note in (*section.notes, *section.warnings):
        yield rf"{{\raggedright\noindent {escaped(note, _EMS_IN_A_NOTES_WORD)}\par}}"
    yield from (r"\bigskip", "")


def _room(widths: Sequence[float], size: str, padding: float) -> float:
    """The ems left in a line beside these columns, with `padding` points on either side in all."""
    return (_POINTS_IN_A_LINE - 2 * padding) / _POINTS_IN_AN_EM[size] - sum(widths)


def _plain_tables(section: Section) -> Iterator[list[str]]:
    header, *rows = (_row(map(escaped, row)) for row in (section.header, *section.rows))
    for first in range(0, len(rows), _LINES_ON_A_PAGE):
        yield _tabular(section.align, [header], rows[first : first + _LINES_ON_A_PAGE])


def _tight_tables(section: Section, widths: Sequence[float]) -> Iterator[list[str]]:
    """Smaller type, and names that wrap. Of two columns of names, the first becomes a heading over its rows."""
    names = section.align.count("l")
    figures, columns = widths[names:], len(widths) - names + 1
    rooms = {size: _room(figures, size, _TIGHT_PADDING * columns) for size in _POINTS_IN_AN_EM if size != "normalsize"}
    size = next((size for size, room in rooms.items() if room >= _FEWEST_EMS_FOR_A_NAME), "tiny")
    room, line = max(rooms[size], _FEWEST_EMS_FOR_A_NAME), _room([], size, _TIGHT_PADDING)
    indent = r"\leftskip=1em " if names > 1 else ""

    def heading(row: Sequence[str]) -> list[str]:
        layout = r"p{\dimexpr\linewidth-2\tabcolsep}"
        cells = (rf"\multicolumn{{{columns}}}{{{layout}}}{{\raggedright {escaped(name, line)}}}" for name in row)
        return [_row([cell]) for cell in cells]

    def entry(row: Sequence[str]) -> str:
        name = rf"\raggedright\hangindent=1em {indent}{escaped(row[names - 1], room - 2)}"
        return _row([name, *map(escaped, row[names:])])

    def height(row: Sequence[str]) -> int:
        return _lines(row[names - 1], room - 2)

    layout = (
        rf"p{{\dimexpr\linewidth-{sum(figures) + _SPARE_EMS:.1f}em-{2 * columns}\tabcolsep}}{section.align[names:]}"
    )
    header = [*heading(section.header[: names - 1]), entry(section.header)]
    pages: list[list[str]] = []
    used, group = _LINES_ON_A_PAGE, None
    for row in section.rows:
        if used + height(row) > _LINES_ON_A_PAGE:
            pages.append([])
            used, group = 0, None
        if row[: names - 1] != group:
            group = row[: names - 1]
            pages[-1] += heading(group)
            used += sum(_lines(name, line) for name in group)
        pages[-1].append(entry(row))
        used += height(row)
    for rows in pages:
        yield [rf"{{\{size}\setlength{{\tabcolsep}}{{{_TIGHT_PADDING}pt}}", *_tabular(layout, header, rows), "}"]


def _lines(text: str, room: float) -> int:
    """Lines that wrap are seldom full."""
    return 1 if ems(text) <= room else math.ceil(1.25 * ems(text) / room)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _tabular(layout: str, header: Sequence[str], rows: Sequence[str]) -> list[str]:
    begin, end = rf"\noindent\begin{{tabular}}{{{layout}}}", r"\end{tabular}\par\medskip"
    return [begin, r"\toprule", *header, r"\midrule", *rows, r"\bottomrule", end]
