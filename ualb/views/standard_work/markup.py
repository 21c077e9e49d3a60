"""Work sheets for the page. Each row has a strip of plain SVG, which is quick and lets long names wrap."""

from collections.abc import Iterator
from fractions import Fraction
from math import hypot
from typing import NamedTuple

from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.views.standard_work import LEGEND, WorkSheet, titles, work_sheets

_WIDTH, _HEIGHT = 600, 24  # As in the template's viewBox.
_MIDDLE = _HEIGHT // 2
_HALF_WAVE = 3.5
_NAME_ROOM, _MOST_LINES = 22, 21


class Chart(NamedTuple):
    title: str
    notes: list[str]
    header: list[str]
    marks: list[tuple[float, str]]  # In per cent of the width.
    time: str
    rows: list[tuple[list[str], dict[str, str]]]  # The cells, and a path for each kind of line.
    legend: str = LEGEND

    @property
    def is_short(self) -> bool:
        """Whether it fits on a sheet that lies on its side. Others are printed upright."""
        return sum(1 + len(cells[0]) // _NAME_ROOM for cells, _ in self.rows) <= _MOST_LINES


def charts(instance: Instance, balance: Balance) -> list[Chart]:
    return [
        Chart(
            sheet.title,
            sheet.notes,
            titles(instance),
            [(round(float(100 * mark / sheet.time), 2), shown(mark)) for mark in sheet.marks],
            shown(sheet.time),
            list(zip((list(map(_cell, row)) for row in sheet.rows()), _strips(sheet), strict=True)),
        )
        for sheet in work_sheets(instance, balance)
    ]


def _cell(value: str | Fraction) -> str:
    return value if isinstance(value, str) else shown(value) if value else ""


def _strips(sheet: WorkSheet) -> Iterator[dict[str, str]]:
    """A walk leads down to the next row, so each of the two rows draws half of it."""
    scale = _WIDTH / float(sheet.time or 1)

    def level(start: Fraction, end: Fraction) -> str:
        return f"M{scale * start:.1f} {_MIDDLE}H{scale * end:.1f}" if end > start else ""

    arriving = ""
    for step in sheet.steps:
        start, half = scale * step.done, scale * step.walk / 2
        yield {
            "walk": arriving + (_wave(start, _MIDDLE, half) if half else ""),
            "machine": "".join(level(*run) for run in sheet.runs(step)),
            "manual": level(step.start, step.done),
        }
        arriving = _wave(start + half, 0, half) if half else ""
    wait = level(sheet.time - sheet.wait, sheet.time)
    yield {"walk": arriving, "wait": wait, "gap": wait}
    yield {}


def _wave(x: float, y: float, width: float) -> str:
    """Down by half a row."""
    count = 2 * max(1, round((length := hypot(width, _MIDDLE)) / _HALF_WAVE / 2))
    dx, dy, swing = width / count, _MIDDLE / count, _HALF_WAVE / length
    step = f"{dx:.2f} {dy:.2f}"
    return f"M{x:.1f} {y}q{dx / 2 + swing * _MIDDLE:.1f} {dy / 2 - swing * width:.1f} {step}" + f"t{step}" * (count - 1)
