"""Columns of lengths or positions: how they are read, and how an unused one is recognised."""

from __future__ import annotations

import re
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from ualb.core.errors import InputError, refuse
from ualb.core.restrictions.distances import LENGTH_HEADERS, POSITION_HEADERS
from ualb.formats.lengths import HEAD_IT, Length, length_unit_in, parse_length, unit_named
from ualb.formats.restrictions.cells import is_nothing
from ualb.formats.tables.cells import Cell
from ualb.formats.tables.claims import POSITIONS, Claim
from ualb.formats.tables.headers import Meaning, meaning, vocabulary, without_unit, words
from ualb.formats.tables.rows.timed import below_header, unit_column
from ualb.formats.tables.times import decimal_mark, unit_in, without_noise

if TYPE_CHECKING:
    from ualb.formats.tables.task_table import TaskTable

_DASH = re.compile("[-‐-―−]*")
_LENGTH, _POSITION = vocabulary(LENGTH_HEADERS), vocabulary(POSITION_HEADERS)
_OF_THE_PRODUCT = vocabulary(
    "seam, stitch, sewing, thread, cable, wire, hose, tube, screw, bolt, weld, cut, stroke, reach, naht*, kabel*"
)


def distances_in(table: TaskTable, claim: Claim) -> tuple[dict[str, Fraction], str]:
    """A column's values in one unit: that of its header, or else the smallest of its cells'."""
    (column,), entries = table.columns.claimed[claim], table.entries(claim)
    title = table.table.titles[column]
    try:
        unit = _headed_unit(table, column)
    except InputError as error:
        raise InputError(f"{table.where}: {claim.option}: {error}") from error
    if not unit and (meaning(title) is Meaning.TIME or unit_in(title.removeprefix(without_unit(title)))):
        raise InputError(f"{table.where}: {title!r} holds times, but {claim.option} takes distances; {HEAD_IT}")
    decimal = table.decimal or decimal_mark([entry.cell for entry in entries], table.table.sheet.separator)

    def parse(cell: Cell) -> Length | None:
        if _DASH.fullmatch(cell.text):
            return None
        if cell.kind == "clock":
            raise InputError("the cell holds a time; format the column as numbers and type it again")
        return parse_length(cell.text, decimal if cell.kind == "text" else ".")

    found = {task: length for task, length in table.values(claim, parse).items() if length}
    if claim.option == POSITIONS:
        faults = [f"{each.place}: give every task a position; 0 is one" for each in entries if each.task not in found]
    else:
        merged = [each for each in entries if each.task in found and not each.cell.text]
        faults = [f"{each.place}: the cell is merged with another; give each task its own length" for each in merged]
    refuse(table.where, faults)
    units_at = unit_column(table.table, of_lengths=True)
    beside = {task.name: unit_named(task.row.cell(units_at).text) for task in table.reading.tasks if not unit}
    found = {task: Length(amount, own or beside.get(task, "")) for task, (amount, own) in found.items()}
    if not unit and (units := {length.unit for length in found.values()} - {""}):
        if any(amount and not own for amount, own in found.values()):
            raise InputError(f"{table.where}: under {title!r}, some cells have a unit and some have none; {HEAD_IT}")
        unit = min(units, key=lambda each: Length(Fraction(1), each).to("m"))
    return {task: Length(without_noise(amount), own).to(unit) for task, (amount, own) in found.items()}, unit


def holds_distances(table: TaskTable, column: int, *, are_positions: bool) -> bool:
    """A header without a unit must speak of lengths or positions outright."""
    title = table.table.titles[column]
    cells = [cell for task in table.reading.tasks if not is_nothing(cell := task.row.cell(column))]
    try:
        unit = _headed_unit(table, column)
    except InputError:
        return False
    lengths = []
    for cell in cells:
        with suppress(InputError):
            lengths.append(parse_length(cell.text, "."))
    if 2 * len(lengths) <= len(cells) or _OF_THE_PRODUCT.search(words(title)):
        return False
    if unit or any(length.unit for length in lengths):
        return True
    if not are_positions:
        return bool(_LENGTH.search(words(title)))
    return bool(_POSITION.search(words(title))) and not _number_the_rows([length.amount for length in lengths])


def _number_the_rows(values: list[Fraction]) -> bool:
    """As 1, 2, 3, 5 and 10, 20, 25 do."""
    if len(set(values)) < len(values) or any(value.denominator > 1 for value in values):
        return False
    in_fives = min(values) in (5, 10) and not any(value % 5 for value in values)
    return in_fives or 3 * (max(values) - min(values)) < 4 * len(values)


def _headed_unit(table: TaskTable, column: int) -> str:
    below = below_header(table.table, table.reading.id_column, column)
    return length_unit_in(table.table.titles[column]) or length_unit_in(below)
