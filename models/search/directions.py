"""The sides that a search builds its next station on."""

from collections.abc import Iterable

from ualb.core.problem import Problem
from ualb.core.rules import FixedRule

# On a straight line, BACK builds from the end.
NARROWER_END, FRONT, BACK, BOTH = range(4)


def directions_for(problem: Problem) -> list[int]:
    if problem.line == "u":
        return [BOTH]
    return [FRONT] if problem.rule(FixedRule) else [NARROWER_END, FRONT, BACK]  # Fixed stations count from the start.


def ends_of(sides: Iterable[int]) -> str:
    """As a refutation states them."""
    return "".join("b" if each == BACK else "f" for each in sides if each != BOTH)
