"""Ranges of tasks: 1-3, 10..30, A-C, T1 to T3."""

import re
from collections.abc import Callable, Collection

from ualb.core.errors import InputError

_MARK = re.compile(r" ?(?:[-‐-―−~～…]|\.{2,3}) ?| (?:to|through|thru|bis|à|até|hasta) ", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)(\d{1,18})")


def range_in(text: str, find: Callable[[str], str | None], tasks: Collection[str]) -> list[str] | None:
    """The tasks whose numbers or letters lie between the two ends, or None if the text is no range."""
    for mark in _MARK.finditer(text):
        first, end = find(text[: mark.start()]), text[mark.end() :]
        if first is None:
            continue
        stem, start = _place(first)
        last = (find(stem + end) if end.isdigit() and stem.isprintable() and stem else None) or find(
            end
        )  # T1-3 is short for T1-T3.
        if last is None:
            continue
        if start is None or _place(last)[0] != stem or (stop := _place(last)[1]) is None or stop <= start:
            raise InputError(f"{text[:60]!r} looks like a range, but does not count upward; list the tasks one by one")
        inside = {task: place for task in tasks if (place := _place(task))[0] == stem and place[1] is not None}
        members = [task for task, place in inside.items() if start <= (place[1] or 0) <= stop]
        members.sort(key=lambda task: inside[task][1] or 0)
        _refuse_doubtful(text, members, [task for task in tasks if task not in inside])
        return members
    return None


def _place(task: str) -> tuple[str, int | None]:
    """A task's series and its place in it. Letters count as a spreadsheet's columns do."""
    if numbered := _NUMBERED.fullmatch(task):
        return numbered[1], int(numbered[2])
    if re.fullmatch("[A-Z]{1,2}|[a-z]{1,2}", task):
        return "\0" + "Aa"[task.islower()], int(task, 36)
    return task, None


def _refuse_doubtful(text: str, members: list[str], others: list[str]) -> None:
    """A task such as 2a or 2.1 may or may not be meant by 1-3."""
    passed = set(members[:-1])
    for task in others:
        base = re.fullmatch(r"(.*\d)(?:[A-Za-z']|[-._]\w{1,3})|([A-Za-z])(?:\d+|')", task)
        if base and (base[1] or base[2]) in passed:
            raise InputError(f"the range {text[:60]!r} may or may not include {task!r}; list the tasks one by one")
