"""A table with its title and notes, in plain text, ready for any medium."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Section:
    """`align` has one letter per column, l or r. A section without rows is just its notes."""

    title: str = ""
    header: Sequence[str] = ()
    align: str = ""
    rows: Sequence[Sequence[str]] = ()
    notes: list[str] = field(default_factory=list)


def printable(text: str) -> str:
    """A name must not be able to steer the terminal or break a page."""
    return _UNPRINTABLE.sub("?", text)


def number(value: float | None, places: int = 4) -> str:
    if value is None:
        return "-"
    return f"{value:.{places}f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 or not value else f"{value:.3g}"


def quantity(value: float | None, unit: str) -> str:
    return f"{number(value)} {unit}".strip()


def percent(share: float | None, *, upper_limit: bool = False) -> str:
    """A gap above zero never shows as zero."""
    if share is None:
        return "-"
    text = f"{100 * share:.1f}" if share >= 0.001 or not share else f"{100 * share:.1g}"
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
    return f"{number(count, 1)} {noun}{'' if count == 1 else 's'}"
