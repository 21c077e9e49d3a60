"""Pins: the tasks of a plan that keep their station. On a line they are one with its fixed stations."""

import re
from collections.abc import Mapping

from ualb.core.errors import InputError, refuse
from ualb.core.restrictions import CurrentStations, CurrentWorkers, FixedStations, Restriction
from ualb.formats.saved.columns import PINNED
from ualb.formats.skills.efficiencies import CHECK, CROSS, NO

PIN = "x"
PLAN = "station in the plan"  # The title of today's stations, where they come from a saved plan.


def pinned_by(marks: Mapping[str, str], where: str) -> list[str]:
    """`marks` are the cells of the column, by task."""
    pinned = [task for task, mark in marks.items() if CHECK.fullmatch(mark) or CROSS.fullmatch(mark) or _is(1, mark)]
    problems = [
        f"under {PINNED!r}, {task!r} has {marks[task][:40]!r}; is it pinned? Write x if so, or leave it blank"
        for task in sorted(marks.keys() - pinned)
        if not (NO.fullmatch(marks[task]) or _is(0, marks[task]))
    ]
    refuse(where, problems)
    return pinned


def _is(number: int, mark: str) -> bool:
    return bool(re.fullmatch(rf"{number}([.,]0+)?", mark))


def with_pins(restrictions: tuple[Restriction, ...]) -> tuple[Restriction, ...]:
    """Fix the tasks that today's line has pinned, and keep aside what was fixed before."""
    current, fixed, others = _parts(restrictions)
    if not (current and current.pinned):
        return restrictions
    pins, values = {task: current.values[task] for task in current.pinned}, dict(fixed.values if fixed else {})
    if fixed and (clashes := [task for task in pins if task in values and pins[task] not in values[task]]):
        facts = (fact for each in (fixed, FixedStations(pins, column=PINNED)) for fact in each.only(clashes).facts())
        raise InputError(
            "no balance exists, since pins conflict with fixed stations. These cannot all hold:\n"
            + "".join(f"- {fact}\n" for fact in facts)
            + "Remove those pins, or move their tasks to a station that they may have"
        )
    both = FixedStations(
        {task: str(own) for task, own in (values | pins).items()},
        column=f"{fixed.column} or {PINNED}" if fixed else PINNED,
    )
    return *others, both, current.replace(fixed=fixed)


def without_pins(restrictions: tuple[Restriction, ...]) -> tuple[Restriction, ...]:
    """The reverse of `with_pins`."""
    current, _, others = _parts(restrictions)
    if not (current and current.pinned):
        return restrictions
    return *others, *([current.fixed] if current.fixed else []), current.replace(fixed=None)


def without_today(restrictions: tuple[Restriction, ...]) -> tuple[Restriction, ...]:
    """Nor with the pins of today's line."""
    return tuple(each for each in without_pins(restrictions) if not isinstance(each, CurrentStations | CurrentWorkers))


def _parts(
    restrictions: tuple[Restriction, ...],
) -> tuple[CurrentStations | None, FixedStations | None, list[Restriction]]:
    return (
        next((each for each in restrictions if isinstance(each, CurrentStations)), None),
        next((each for each in restrictions if isinstance(each, FixedStations)), None),
        [each for each in restrictions if not isinstance(each, CurrentStations | FixedStations)],
    )
