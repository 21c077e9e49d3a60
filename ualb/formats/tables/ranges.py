"""Ranges of tasks: 1-3, 10..30, A-C, T1 to T3."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from operator import itemgetter

from ualb.core.errors import InputError

_MARK = re.compile(r" ?(?:[-‐-―−~～…]|\.{2,3}) ?| (?:to|through|thru|bis|à|até|hasta) ", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)(\d{1,18})")
_INSERTED = re.compile(r"(.*\d)(?:[A-Za-z']|[-._]\w{1,3})|([A-Za-z])(?:\d+|')")


class Ranges:
    def __init__(self, tasks: Iterable[str], find: Callable[[str], str | None]) -> None:
        self._find = find
        self._series: dict[str, list[tuple[int, str]]] = {}
        self._inserted_after: dict[str, str] = {}  # A task such as 2a or 2.1 may or may not be meant by 1-3.
        for task in tasks:
            if place := _place(task):
                self._series.setdefault(place[0], []).append((place[1], task))
            if base := _INSERTED.fullmatch(task):
                self._inserted_after[base[1] or base[2]] = task
        for series in self._series.values():
            series.sort()

    def members(self, text: str) -> list[str]:
        """The tasks whose numbers or letters lie between the two ends, or none if the text is no range."""
        for mark in _MARK.finditer(text):
            if first := self._find(text[: mark.start()]):
                end, numbered = text[mark.end() :], _NUMBERED.fullmatch(first)
                in_full = numbered[1] + end if numbered and end.isdigit() else end  # T1-3 is short for T1-T3.
                if last := self._find(in_full) or self._find(end):
                    return self._between(first, last, text[:60])
        return []

    def _between(self, first: str, last: str, text: str) -> list[str]:
        start, stop = _place(first), _place(last)
        if not start or not stop or start[0] != stop[0] or stop <= start:
            raise InputError(f"{text!r} looks like a range, but does not count upward; list the tasks one by one")
        series, number = self._series[start[0]], itemgetter(0)
        inside = series[bisect_left(series, start[1], key=number) : bisect_right(series, stop[1], key=number)]
        for _, task in inside[:-1]:
            if inserted := self._inserted_after.get(task):
                raise InputError(f"the range {text!r} may or may not include {inserted!r}; list the tasks one by one")
        return [task for _, task in inside]


def _place(task: str) -> tuple[str, int] | None:
    """A task's series and its place in it. Letters count as a spreadsheet's columns do."""
    if numbered := _NUMBERED.fullmatch(task):
        return f"{numbered[1]}0", int(numbered[2])
    if re.fullmatch("[A-Z]{1,2}|[a-z]{1,2}", task):
        return "a" if task.islower() else "A", int(task, 36)
    return None
