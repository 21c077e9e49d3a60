"""The plans of one line with the hand-overs between neighbours, and their JSON form."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ualb.core.balance import Balance, station_numbers
from ualb.core.result import Result
from ualb.solving.advice.staffing import Posts
from ualb.solving.plans.cases import Case

FORMAT_VERSION = 1


class HandOver(NamedTuple):
    """`fewest_given` holds those of the two plans to which, as they are, no equally good neighbour is nearer."""

    moved: list[dict[str, Any]]
    reassigned: list[dict[str, Any]]
    fewest_given: list[int]

    @classmethod
    def between(cls, before: Balance, after: Balance, tasks: Sequence[str], fewest_given: list[int]) -> "HandOver":
        old, new = station_numbers(before), station_numbers(after)
        posts = {index: station.worker for index, station in enumerate(before) if station.worker}
        moved = [{"task": task, "from": old[task], "to": new[task]} for task in tasks]
        return cls(moved, Posts(posts, set()).changes(after) if posts else [], fewest_given)


@dataclass(frozen=True)
class Series:
    """There is no hand-over beside a case without a balance.

    With `moves_proven`, no equally good plans have fewer moves in all, without more from today's line.
    """

    cases: list[Case]
    plans: list[Result]
    hand_overs: list[HandOver | None]
    moves_proven: bool
    from_today: int | None

    @property
    def moves(self) -> list[int | None]:
        return [None if each is None else len(each.moved) for each in self.hand_overs]

    def to_dict(self) -> dict[str, Any]:
        return {
            "plans": [result.to_dict() for result in self.plans],
            "moves": self.moves,
            "moves_proven": self.moves_proven,
            "cases": [{case.varies: case.value} for case in self.cases],
            "hand_overs": [None if each is None else each._asdict() for each in self.hand_overs],
            "from_today": self.from_today,
            "format_version": FORMAT_VERSION,
        }
