"""The words of a line of text, with their positions, and the ways to group them into cells."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ualb.formats.tables.cells import COMMENT
from ualb.formats.tables.times import looks_like_time

_PIECE = r"""(?:(?<![^\s,;])(?:"[^"]{0,500}"|'[^']{0,500}'(?![^\s,;])|\[[^\]]{0,500}\])|\S)+"""
_WORD = re.compile(rf"{_PIECE}(?:(?<=[,;]) {_PIECE})*")


class Word(NamedTuple):
    text: str
    start: int
    end: int


class Line(NamedTuple):
    number: int
    words: list[Word]
    is_comment: bool

    @property
    def texts(self) -> list[str]:
        return [word.text for word in self.words]

    @property
    def is_data(self) -> bool:
        return not self.is_comment and any(map(looks_like_time, self.texts[1:]))


def lines_of(text: str) -> list[Line]:
    """A quoted name is one word, and so is a list such as "1, 2"."""
    written = [(number, line.replace("\t", " \t").expandtabs()) for number, line in enumerate(text.split("\n"), 1)]
    written = [(number, line) for number, line in written if line.strip()]
    marks_names = 2 * sum(bool(re.match(r"\s*#\d", line)) for _, line in written) >= len(written)
    lines = []
    for number, line in written:
        is_comment = bool(COMMENT.match(line)) and not (marks_names and re.match(r"\s*#\d", line))
        words = [Word(_unquoted(word[0]), *word.span()) for word in _WORD.finditer(line)]
        whole = Line(number, words, is_comment)
        remark = next((at for at, word in enumerate(words) if at > 1 and word.text in ("#", "//")), None)
        lines.append(
            whole if is_comment or not (whole.is_data or remark == 2 < number) else whole._replace(words=words[:remark])
        )
    return lines


def joined(words: Sequence[Word], joints: Iterable[int]) -> list[Word]:
    """Join each word whose index is in `joints` to the one before it."""
    joining, cells = set(joints), list[Word]()
    for index, word in enumerate(words):
        if index in joining and cells:
            cells[-1] = Word(f"{cells[-1].text} {word.text}", cells[-1].start, word.end)
        else:
            cells.append(word)
    return cells


def at_wide_gaps(words: Sequence[Word]) -> list[Word]:
    return joined(words, (at for at, (left, right) in enumerate(pairwise(words), 1) if right.start - left.end < 2))


def gutters(lines: Iterable[Sequence[Word]]) -> list[range]:
    """The runs of positions between words that are blank in every line."""
    found: list[range] = []
    reached = None
    for start, end in sorted({(word.start, word.end) for words in lines for word in words}):
        if reached is not None and start > reached:
            found.append(range(reached, start))
        reached = max(end, reached or 0)
    return found


def cut_at(words: Sequence[Word], cuts: Sequence[int]) -> list[str]:
    cells: list[list[str]] = [[] for _ in range(len(cuts) + 1)]
    for word in words:
        cells[sum(cut < word.start for cut in cuts)].append(word.text)
    return [" ".join(cell) for cell in cells]


def _unquoted(word: str) -> str:
    return word[1:-1] if re.fullmatch(r""""[^"]*"|'[^']*'""", word) else word
