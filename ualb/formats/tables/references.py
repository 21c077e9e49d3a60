"""Find the tasks that a cell names, in any usual kind of list."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import pairwise, product

from ualb.core.errors import InputError, suggestion
from ualb.formats.tables.cells import Cell
from ualb.formats.tables.headers import vocabulary, words
from ualb.formats.tables.link_types import without_link_types
from ualb.formats.tables.ranges import Ranges

_NOBODY = vocabulary(
    "none, no, nil, null, nan, na, n a, nothing, empty, start, end, kein*, aucun*, néant, rien, ningun*, nenhum*, "
    "nessun*, geen, brak, yok, нет, 无, なし, 없음"
)
_SEPARATOR = re.compile(r"""[\s,;|/+&()\[\]{}"'“”‘’、，；]+""")
_IN_NAMES = set("&+/|()[]{}\"'“”‘’")
_CONJUNCTIONS = {"and", "und", "et", "y", "e", "en", "и"}
_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]0+|\.)?")
_LONGEST_NAME_IN_WORDS = 30
_SUGGESTIONS = 25


def whole_numbers_tidied(names: list[str]) -> list[str]:
    """Exports write 1 as 1.0. If any name has real decimals they are codes such as 1.10, and all stay as they are."""
    if any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", name) for name in names):
        return names
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", name) for name in names]


class TaskNames:
    """Looks names up as written, or else whatever their letter case and leading zeros, if that leaves one task."""

    def __init__(self, tasks: Iterable[str]) -> None:
        self._tasks = dict.fromkeys(tasks)
        self._alike: dict[str, list[str]] = {}
        for task in self._tasks:
            self._alike.setdefault(_loosely(task), []).append(task)
        self._most_words = min(
            _LONGEST_NAME_IN_WORDS, max((len(_SEPARATOR.split(task)) for task in self._tasks), default=1)
        )
        self._misses = 0
        self._ranges = Ranges(self._tasks, self.find)
        self.ranges_read: dict[str, list[str]] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._tasks)

    def lookalikes(self) -> list[list[str]]:
        return [tasks for tasks in self._alike.values() if len(tasks) > 1]

    def find(self, name: str) -> str | None:
        if name in self._tasks:
            return name
        alike = self._alike.get(_loosely(name), [])
        return alike[0] if len(alike) == 1 else None

    def listed_in(self, cell: Cell) -> list[str]:
        if cell.kind == "fault":
            raise InputError(f"the cell holds {cell.text}")
        if cell.kind == "clock":
            raise InputError("the cell holds a time of day; format it as text and type the tasks again")
        cell = cell.filled()
        if cell.items is not None:
            return [task for item in cell.items for task in self._one(item)]
        try:
            return self._listed(cell.text)
        except InputError:
            if (plain := without_link_types(cell.text, self.find)) == cell.text:
                raise
        return self._listed(plain)

    def _listed(self, text: str) -> list[str]:
        if re.fullmatch(r"\d+,0", text) and "0" in self._tasks and text not in self._tasks:
            return self._split(text)
        if task := self.find(text):
            return [task]
        if means_nobody(text):
            return []
        # Split at the strongest marks first, so that names may contain the weaker ones.
        pieces = [piece.strip() for piece in re.split(r"[;\n]", text)]
        if all(self.find(piece) for piece in pieces):
            return [task for piece in pieces for task in self._one(piece)]
        return self._split(text)

    def _split(self, text: str) -> list[str]:
        """Read from the left, always taking the longest run of words that is a task's name or a range."""
        gaps = [gap.span() for gap in _SEPARATOR.finditer(f" {text} ")]
        spans = [(before[1] - 1, after[0] - 1) for before, after in pairwise(gaps)]
        if not spans:
            return self._one(text)
        tasks, index = [], 0
        while index < len(spans):
            start = spans[index][0]
            for last in reversed(range(index, min(len(spans), index + 2 * self._most_words + 1))):
                if found := (
                    last - index < self._most_words and self._named(text, start, spans[last][1])
                ) or self._range(text[start : spans[last][1]]):
                    tasks += found
                    index = last
                    break
            else:
                word = text[start : spans[index][1]]
                if not words(word) and len(spans) > 1:
                    raise InputError(
                        f"{text[:60]!r} looks like a range, but not between two tasks; list them one by one"
                    )
                if not (word in _CONJUNCTIONS and 0 < index < len(spans) - 1):
                    tasks += self._one(word, phrase=_phrase_around(text, start))
            index += 1
        return tasks

    def _named(self, text: str, start: int, end: int) -> list[str]:
        """A name may begin or end in marks that otherwise separate, as "&K1", "C++" and "Lid (top)" do."""
        before = next(
            count for count in range(4) if count == 3 or count == start or text[start - count - 1] not in _IN_NAMES
        )
        after = next(count for count in range(4) if count == 3 or text[end + count : end + count + 1] not in _IN_NAMES)

        def takes_separator(more: tuple[int, int]) -> bool:
            """In "A+B" the plus rather separates A from B than belongs to a task "A+"."""
            left, right = start - more[0], end + more[1]
            return bool(
                (more[0] and text[max(0, left - 1) : left].isalnum()) or (more[1] and text[right : right + 1].isalnum())
            )

        for left, right in sorted(
            product(range(before + 1), range(after + 1)), key=lambda more: (takes_separator(more), -sum(more))
        ):
            if task := self.find(text[start - left : end + right]):
                return [task]
        return []

    def _range(self, run: str) -> list[str]:
        if run not in self.ranges_read and "," not in run and (members := self._ranges.members(run)):
            self.ranges_read[run] = members
        return self.ranges_read.get(run, [])

    def _one(self, name: str, phrase: str = "") -> list[str]:
        if task := self.find(name):
            return [task]
        if means_nobody(name) and not (name.isalpha() and phrase not in ("", name)):
            return []
        # Where the comma is the decimal mark, Excel turns the list 4,6 into the number 4.6, and 4,60 too.
        if (pair := re.fullmatch(r"(\d+)\.(\d+)", name)) and not any("." in task for task in self._tasks):
            first, seconds = (
                self.find(pair[1]),
                [task for zeros in range(4) if (task := self.find(pair[2] + "0" * zeros))],
            )
            if first and len(seconds) == 1:
                return [first, *seconds]
            if first and seconds:
                raise InputError(f"{name} may mean {first} with {' or '.join(seconds)}; separate the tasks with ;")
        if self._most_words > 1:
            name = phrase or name
        self._misses += 1
        hint = suggestion(name, self._tasks) if self._misses <= _SUGGESTIONS else ""
        raise InputError(f"there is no task {name[:80]!r}{hint}; correct the name or add the task")


def _loosely(name: str) -> str:
    name = unicodedata.normalize("NFKC", name)
    number = _WHOLE_NUMBER.fullmatch(name)
    return number[1] if number else name.casefold()


def means_nobody(text: str) -> bool:
    if re.fullmatch(r"[-‐-―−－_./\\,;∅\s()\[\]{}]*|\[['\"]{2}\]|set\(\)", text):
        return True
    return _loosely(text) == "0" or text == "Ø" or bool(_NOBODY.fullmatch(words(text)))


def _phrase_around(text: str, position: int) -> str:
    return next(part[0] for part in re.finditer(r"[^,;\n]+", text) if part.end() > position).strip(" []'\"")
