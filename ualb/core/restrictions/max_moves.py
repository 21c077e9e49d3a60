"""How far a balance may be from today's line."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import InputError
from ualb.core.phrases import counted, some
from ualb.core.restrictions.base import Restriction, Violation
from ualb.core.restrictions.current_stations import CurrentStations
from ualb.core.restrictions.options import Given, Option
from ualb.core.restrictions.values import count
from ualb.core.rules import StatedRule
from ualb.core.rules.stating import Numbering


class MaxMoves(Restriction):
    """At most `most` tasks have another station than `CurrentStations` gives them. Only auto and cpsat honour it."""

    name = "max-moves"
    options = (Option("max_moves", "N", "At most N tasks may leave today's station."),)

    def __init__(self, most: int) -> None:
        self.most = count(most, "the most moves", MAX_TASKS, least=0)

    def settings(self) -> dict[str, Any]:
        return {"most": self.most}

    @classmethod
    def stated_by(cls, given: Given) -> Iterator[Self]:
        yield cls(count(given.value("max_moves"), "--max-moves", MAX_TASKS, least=0))

    def rests_on(self, other: Restriction) -> bool:
        return isinstance(other, CurrentStations)

    def require_today(self, current: CurrentStations | None) -> None:
        """Not a fault of the line, which may yet get its stations from a plan."""
        if not (current and current.values):
            raise InputError("--max-moves needs today's stations; give them with --current-column or --from")

    def excess(self, moved: Sequence[str]) -> Iterator[Violation]:
        if len(moved) > self.most:
            text = f"the balance has {counted(len(moved), 'move')} from today's line, but may have only {self.most}"
            yield Violation(f"{text}: {some(map(repr, moved))}", None, tuple(moved), self)

    def rules(self, line: Numbering) -> Iterator[StatedRule]:
        """None: it is the problem's `move_limit`."""
        return iter(())

    @property
    def label(self) -> str:
        return f"the limit of {counted(self.most, 'move')}"

    def phrase(self, unit: str) -> str:
        return f"at most {counted(self.most, 'move')} from today's line"
