"""A table with its title and notes, in plain text, ready for any medium."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, log10
from typing import NamedTuple

from rich.cells import cell_len

from ualb.core.exact import exact, shown
from ualb.core.phrases import plural

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff\ufffe\uffff]")

TERMINAL_WIDTH = 80
_WIDEST_TITLE = 14
_WIDEST_WORDS = 24  # A left-aligned column wraps, and can make do with this.


class Bold(str):
    """A cell that stands out, where the medium allows."""

    is_bold = True


class Band(NamedTuple):
    """A title over several columns."""

    title: str
    columns: int


@dataclass(frozen=True)
class Section:
    """`align` has one letter per column, l or r. A section without rows is just its notes.

    Only files show `bands`, which cover the last columns, a `footer` and a `caption`. The `label` is for LaTeX.
    """

    title: str = ""
    header: Sequence[str] = ()
    align: str = ""
    rows: Sequence[Sequence[str]] = ()
    notes: list[str] = field(default_factory=list)
    warnings: Sequence[str] = ()  # Notes that stand out.
    bands: Sequence[Band] = ()
    footer: Sequence[Sequence[str]] = ()
    caption: str = ""
    label: str = ""

    @property
    def unbanded(self) -> int:
        return len(self.header) - sum(band.columns for band in self.bands)


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    align: str = "r"


def side_by_side(
    title: str, first: Column, columns: Sequence[Column], notes: list[str], *, width: float = TERMINAL_WIDTH
) -> list[Section]:
    """A table of any number of columns, cut into as many as `width` characters need. Each begins with `first`."""
    tables: list[list[Column]] = []
    for column in columns:
        # Titles are the user's names, and must neither be cut nor push the figures out.
        room = max(_WIDEST_TITLE, *map(cell_len, column.cells))
        lines = textwrap.wrap(column.title, room if cell_len(column.title) == len(column.title) else room // 2)
        fitted = column._replace(title="\n".join(lines))
        if not tables or sum(map(_width, [*tables[-1], fitted])) > width:
            tables.append([first])
        tables[-1].append(fitted)
    return [
        Section(
            title if table is tables[0] else f"{title}, continued",
            [column.title for column in table],
            "".join(column.align for column in table),
            list(zip(*(column.cells for column in table), strict=True)),
            notes if table is tables[-1] else [],
        )
        for table in tables
    ]


def _width(column: Column) -> int:
    widest = max(cell_len(line) for cell in (column.title, *column.cells) for line in cell.split("\n"))
    return 2 + (widest if column.align == "r" else min(widest, _WIDEST_WORDS))


def station_column(count: int, *more: str) -> Column:
    return Column("No.", [*map(str, range(1, count + 1)), *more])


def round_marks(end: Fraction, most: int = 12) -> list[Fraction]:
    """For a scale from 0 to `end`, in at most so many steps."""
    if not end:
        return []
    power = Fraction(10) ** floor(log10(end / most))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power * most >= end)
    return [index * step for index in range(end // step + 1)]


def printable(text: str) -> str:
    """A name must not be able to steer the terminal or break a page."""
    return _UNPRINTABLE.sub("?", text)


def number(value: float | None, places: int = 4) -> str:
    if value is None:
        return "-"
    return f"{value:.{places}f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 or not value else f"{value:.3g}"


def quantity(value: float | None, unit: str, step: float | None = None) -> str:
    """A multiple of a `step` keeps all its places."""
    text = shown(exact(value)) if step and value else number(value)
    return f"{text} {unit}".strip()


def percent(share: float | None, *, upper_limit: bool = False) -> str:
    """A gap above zero never shows as zero."""
    if share is None:
        return "-"
    text = f"{100 * share:.1f}" if abs(share) >= 0.001 or not share else f"{100 * share:.1g}"
    return f"{'<=' if upper_limit else ''}{text}%"


def duration(seconds: float) -> str:
    return (
        f"{1000 * seconds:.1f} ms"
        if seconds < 0.01
        else f"{1000 * seconds:.0f} ms"
        if seconds < 1
        else f"{seconds:.1f} s"
    )


def counted(count: float, noun: str) -> str:
    return f"{number(count, 1)} {plural(noun, count)}"
