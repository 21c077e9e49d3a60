"""Work through many items while someone watches, and may press Ctrl-C."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

Progress = Callable[[int, int], object]  # Is told what is done, and the total.

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")


def until_interrupted(work: Callable[[_Item], _Answer], items: Sequence[_Item], progress: Progress) -> list[_Answer]:
    """Fewer answers than items mean that the user pressed Ctrl-C."""
    answers: list[_Answer] = []
    with suppress(KeyboardInterrupt):
        for item in items:
            progress(len(answers), len(items))
            answers.append(work(item))
    return answers
