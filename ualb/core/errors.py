"""The errors that ualb raises on purpose."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_PROBLEMS_SHOWN = 25


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class BrokenRunError(RuntimeError):
    """The work cannot go on, though the input is sound."""


class ContradictionError(BrokenRunError):
    """A lower bound lies above a feasible balance, so one of their two sources is wrong."""


class RejectedError(Exception):
    """The checker refused a method's balance."""


class RunOver(BaseException):
    """Ends a run normally from inside a method. It is no `Exception`, so that no optimiser takes it for a failure."""


def refuse(where: str, problems: Sequence[str]) -> None:
    """Raise one error that lists all `problems`, if there are any."""
    if len(problems) == 1:
        raise InputError(f"{where}: {problems[0]}")
    if problems:
        lines = [f"{where}: {len(problems)} problems", *(f"  {text}" for text in problems[:_PROBLEMS_SHOWN])]
        if len(problems) > _PROBLEMS_SHOWN:
            lines.append(f"  and {len(problems) - _PROBLEMS_SHOWN} more")
        raise InputError("\n".join(lines))


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " (did you mean 'x'?)" when a known name is close to `word`, else nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f" (did you mean {by_folded[close[0]]!r}?)" if close else ""
