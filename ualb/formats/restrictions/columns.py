"""Read the column that an option names, by what its cells hold."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ualb.core.errors import InputError, refuse
from ualb.core.notices import log
from ualb.core.restrictions import OPTIONS
from ualb.core.restrictions.options import Cells, Column, Option
from ualb.formats.restrictions import cells
from ualb.formats.restrictions.distances import distances_in
from ualb.formats.tables.claims import MODELS, POSITIONS, WORKERS, Claim
from ualb.formats.tables.headers import Meaning, without_unit, words
from ualb.formats.tables.times import CANNOT, SECONDS_IN, unit_in

if TYPE_CHECKING:
    from ualb.formats.tables.task_table import TaskTable

_SQUARED = re.compile(r"²|\^ ?2|\*\*2|(?<=[a-z])2\b|\bsq(uared?)?\b", re.IGNORECASE)
_RELATIVE = re.compile(r"%|\b(cv|per ?cent|pct|relative)\b", re.IGNORECASE)


def claim_for(option: Option, header: str) -> Claim:
    assert option.reads
    if not isinstance(header, str) or not header.strip():
        raise InputError(f"{option.flag} needs the header of a column, not {header!r}")
    is_time = option.reads.cells in ("times", "worker times")
    return Claim(option.reads.role, option.flag, header.strip(), Meaning.TIME if is_time else None)


def read_column(table: TaskTable, claim: Claim) -> Column:
    """The title is the table's own, however the option spelt it."""
    values = {task: value for task, value in READERS[_cells(claim)].read(table, claim).items() if value is not None}
    title = _title(table, claim)
    if not (values if claim.option in (WORKERS, POSITIONS) else any(values.values())):
        effects = {MODELS: "that model skips every task", WORKERS: "that worker can do none"}
        effect = effects.get(claim.option, f"{claim.option} has no effect")
        log.warning(f"{table.where}: no task has a value under {title!r}, so {effect}.")
    name = without_unit(title)
    if claim.meaning is Meaning.TIME and unit_in(title) and table.table.matching(name) == table.columns.claimed[claim]:
        title = name
    return Column(title, values)


def length_unit(table: TaskTable, claims: Iterable[Claim]) -> str:
    """That of the claimed column of lengths or positions, if there is one and it says."""
    return next((distances_in(table, claim)[1] for claim in claims if _cells(claim) == "distances"), "")


def _cells(claim: Claim) -> Cells:
    return next(option.reads.cells for option in OPTIONS.values() if option.reads and option.flag == claim.option)


def _title(table: TaskTable, claim: Claim) -> str:
    return "+".join(table.table.titles[column] for column in table.columns.claimed[claim])


def _model(table: TaskTable, claim: Claim) -> dict[str, Fraction]:
    places = [table.columns.times.index(column) for column in table.columns.claimed[claim]]
    return {task: sum((parts[place] for place in places), Fraction(0)) for task, parts in table.parts.items()}


def _worker(table: TaskTable, claim: Claim) -> dict[str, Fraction]:
    """Of a time in parts, one that is blank is 0 and one that is Inf rules the task out."""
    times = _model(table, claim)
    for task in table.reading.tasks:
        texts = [task.row.cell(column).text for column in table.columns.claimed[claim]]
        if all(map(CANNOT.fullmatch, texts)) or any(CANNOT.fullmatch(text) and text.strip("-‐–—―−") for text in texts):
            del times[task.name]
    return times


def _deviations(table: TaskTable, claim: Claim) -> dict[str, Fraction]:
    _require_absolute(table, claim)
    return table.durations(claim)


def _variances(table: TaskTable, claim: Claim) -> dict[str, Fraction]:
    _require_absolute(table, claim)
    unit, wanted = unit_in(_SQUARED.sub(" ", _title(table, claim))), unit_in(table.unit)
    factor = (SECONDS_IN[unit] / SECONDS_IN[wanted]) ** 2 if unit and wanted else 1
    return {task: factor * variance for task, variance in table.numbers(claim).items()}


def _require_absolute(table: TaskTable, claim: Claim) -> None:
    title = _title(table, claim)
    if _RELATIVE.search(title):
        raise InputError(
            f"{table.where}: {title!r} seems to hold shares of the mean, but {claim.option} takes the spread itself; "
            "multiply it out, or give one share for all tasks with --cv"
        )
    if words(title) in ("s", "s 2", "s2") and unit_in(table.unit) not in ("", "s"):
        raise InputError(
            f"{table.where}: the header {title!r} may be a symbol or a unit; write it like SD ({table.unit})"
        )


def _labels(table: TaskTable, claim: Claim) -> dict[str, str]:
    labels = {task: text for task, text in table.values(claim, cells.label).items() if text}
    spelling = cells.spellings(labels)
    if merged := [f"{text!r} as {first!r}" for text, first in spelling.items() if text != first]:
        log.info(f"{table.where}: under {_title(table, claim)!r}, read {', '.join(merged[:5])}.")
    for text in spelling:
        if len(parts := re.split(r"\s*[,;/+&]\s*", text)) > 1 and any(part in spelling for part in parts):
            log.warning(f"{table.where}: under {_title(table, claim)!r}, {text!r} is one value of its own, not a list.")
    return {task: spelling[text] for task, text in labels.items()}


def _groups(table: TaskTable, claim: Claim) -> dict[str, str]:
    groups = _labels(table, claim)
    sizes = Counter(groups.values())
    for task, group in [(task, group) for task, group in groups.items() if sizes[group] == 1][:3]:
        log.warning(
            f"{table.where}: only {task!r} has {group!r} under {_title(table, claim)!r}, so that ties it to no task; "
            "give the same value to all that belong together."
        )
    return groups


def _rivals(table: TaskTable, claim: Claim) -> dict[str, list[str]]:
    rivals = table.task_lists(claim)
    own = [entry for entry in table.entries(claim) if entry.task in rivals.get(entry.task, ())]
    refuse(table.where, [f"{entry.place}: a task cannot be kept apart from itself; remove it" for entry in own])
    return rivals


class Reader(NamedTuple):
    read: Callable[[TaskTable, Claim], Mapping[str, Any]]
    needs: str  # To follow "once its cells hold".


READERS: dict[Cells, Reader] = {
    "times": Reader(_model, "times"),
    "worker times": Reader(_worker, "times"),
    "durations": Reader(lambda table, claim: table.durations(claim), "times"),
    "deviations": Reader(_deviations, "times"),
    "variances": Reader(_variances, "numbers"),
    "numbers": Reader(lambda table, claim: table.numbers(claim), "numbers"),
    "distances": Reader(lambda table, claim: distances_in(table, claim)[0], "distances, and for positions no blank"),
    "labels": Reader(_labels, "one value each"),
    "groups": Reader(_groups, "one value each"),
    "tasks": Reader(_rivals, "the names of tasks"),
    "stations": Reader(lambda table, claim: table.values(claim, cells.stations), "stations such as 3, 2-4 or 1, 3"),
    "station": Reader(lambda table, claim: table.values(claim, cells.station), "station numbers"),
    "side": Reader(lambda table, claim: table.values(claim, cells.side), "front or back"),
}
