"""Progress on standard error, and results on standard output."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import typer

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")


def print_json(document: dict[str, Any]) -> None:
    sys.stdout.write(json.dumps(document) + "\n")


def finish(*, failed: bool = False, interrupted: bool = False) -> None:
    sys.stdout.flush()
    raise typer.Exit(INTERRUPTED if interrupted else FAILED if failed else 0)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function to call with what is done and the total. Only a terminal sees the bar."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = (SpinnerColumn(), label, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns,
        console=console,
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def each_until_interrupted(label: str, items: Sequence[_Item], work: Callable[[_Item], _Answer]) -> list[_Answer]:
    """Fewer answers than items mean that the user pressed Ctrl-C."""
    answers: list[_Answer] = []
    try:
        with progress_bar(label) as advance:
            for item in items:
                advance(len(answers), len(items))
                answers.append(work(item))
    except KeyboardInterrupt:
        pass
    return answers
