"""Print sections with Rich. Cells are always `Text`, so no name is ever read as markup."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ualb.views.sections import Section, printable

_STYLES = {"optimal": "green", "feasible": "", "suboptimal": "yellow", "unknown": "yellow", "undecided": "yellow"}
_STYLES |= {"error": "red", "impossible": "red", "infeasible": "yellow"}
_UPPER_LIMIT = re.compile(r"<=[\d.e-]+%")
_WIDEST_SHARED_COLUMN = 24


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would end the program here, which is for the caller to decide."""
        raise BrokenPipeError


def show(sections: Iterable[Section], *, same_columns: bool = False) -> None:
    """With `same_columns`, the tables line up with each other."""
    console, sections = _Console(highlight=False), list(sections)
    widths = _shared_widths(sections) if same_columns else []
    for section in sections:
        if section.title:
            console.print(Text(printable(section.title), style="bold"))
        if section.rows:
            console.print(_table(section, widths))
        for note in section.notes:
            console.print(Text(printable(note)))
        for warning in section.warnings:
            console.print(Text(printable(warning), style="yellow"))
        console.print()


def _shared_widths(sections: Sequence[Section]) -> list[int]:
    rows = [row for section in sections if section.rows for row in (section.header, *section.rows)]
    return [min(_WIDEST_SHARED_COLUMN, max(map(cell_len, column))) for column in zip(*rows, strict=True)]


def _table(section: Section, widths: list[int]) -> Table:
    crowded = len(section.header) > 8
    table = Table(
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        padding=0 if crowded else (0, 1, 0, 0),
        show_header=any(section.header),
        header_style="dim",
    )
    for index, (title, align) in enumerate(zip(section.header, section.align, strict=True)):
        # Figures never wrap; names give way instead, and fold so that nothing is lost.
        table.add_column(
            Text(printable(title)),
            justify="right" if align == "r" else "left",
            no_wrap=align == "r",
            overflow="fold",
            min_width=widths[index] if widths else None,
        )
    for row in section.rows:
        table.add_row(*(Text(printable(cell), style=_style(cell)) for cell in row))
    return table


def _style(cell: str) -> str:
    return "yellow" if _UPPER_LIMIT.fullmatch(cell) else _STYLES.get(cell.partition(" ")[0], "")
