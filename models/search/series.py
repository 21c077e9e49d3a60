"""Which pass a target gets next: its role, its direction and its width."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Flag, auto

from numpy.random import Generator

from ualb.models.search.beam import NARROWER_END, PassResult, Plan

_MOST_STEPS_PER_STATE = 4000
# What Python's share of a pass costs, in kernel steps.
_STEPS_PER_LEVEL = 2000
_STEPS_PER_PASS = 20_000
_TURNS_BEFORE_FAVOURS = 4


class Role(Flag):
    """Narrow restarts with changing rankings find balances; only an ever wider beam can prove that there is none."""

    RESTART = auto()
    WIDEN = auto()


@dataclass
class Series:
    """The passes of one role and direction. Effort is shared out by work, so a cheap direction widens fastest."""

    role: Role
    sides: int
    work: int = 0
    work_per_width: float = 1.0
    exact_levels: list[int] = field(default_factory=list)  # Per turn.
    is_redundant: bool = False  # The narrower end was always the same one, which has a series of its own.

    @property
    def turns(self) -> int:
        return len(self.exact_levels)

    def plan(self, random: Generator) -> Plan:
        if self.role is Role.WIDEN:
            width = 4 * 3 ** min(self.turns, 16)
        else:
            # Any one restart stays a small part of the effort so far.
            affordable = self.work / self.work_per_width / 6
            width = int(max(1, min(4 * self.turns, 4 + affordable * random.random())))
        return Plan(self.sides, width, steps_per_state=int(min(_MOST_STEPS_PER_STATE, 500 * (1 + width) ** 0.5)))

    def record(self, plan: Plan, result: PassResult) -> None:
        work = result.steps + _STEPS_PER_LEVEL * len(result.levels) + _STEPS_PER_PASS
        self.work, self.work_per_width = self.work + work, work / plan.width
        self.exact_levels.append(result.exact_levels)
        self.is_redundant = self.sides == NARROWER_END and len(set(result.sides)) == 1

    @property
    def is_closing_in(self) -> bool:
        return self.role is Role.WIDEN and self.turns > 2 and self.exact_levels[-1] > max(1, self.exact_levels[-2])


def next_series(every: Sequence[Series]) -> Series:
    """Favour the directions in which the beam stays exhaustive for longest, the more so while that is growing."""
    widening = [series for series in every if series.role is Role.WIDEN]
    turn = min((series.turns for series in widening), default=0)
    if turn < _TURNS_BEFORE_FAVOURS:
        return min(every, key=lambda series: series.work)
    depths = {series.sides: series.exact_levels[turn - 1] for series in widening if not series.is_redundant}
    favoured = {sides for sides, depth in depths.items() if depth == max(depths.values())}

    def share(series: Series) -> float:
        if series.sides in favoured:
            return 3 if series.is_closing_in else 1
        return 1 / 12 if series.role is Role.WIDEN else 1 / 4

    return min(every, key=lambda series: series.work / share(series))
