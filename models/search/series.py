"""Which pass a target gets next: its role, its direction and its width."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto

from numpy.random import Generator

from ualb.models.search.beam import PassResult, Plan
from ualb.models.search.directions import NARROWER_END
from ualb.models.search.history import History
from ualb.models.search.parameters import Parameters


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
    exact_levels: list[int] = field(default_factory=list)  # Per turn: the levels built before a state was dropped.
    furthest: int = 0  # The most levels that any pass has reached.
    exact_part: History | None = None  # What the next pass need not build again.
    is_redundant: bool = False  # The narrower end was always the same end, which has a series of its own.

    @property
    def turns(self) -> int:
        return len(self.exact_levels)

    def plan(self, random: Generator) -> Plan:
        if self.role is Role.WIDEN:
            width = Parameters.first_width * Parameters.growth ** min(self.turns, Parameters.most_widenings)
            stretch = min(Parameters.most_stretch, Parameters.growth**self.turns)
        else:
            affordable = self.work / self.work_per_width / Parameters.restarts_per_effort
            drawn = Parameters.restart_width + affordable * random.random()
            width, stretch = int(max(1, min(Parameters.restart_width_per_turn * self.turns, drawn))), 1
        steps = min(Parameters.most_steps_per_state, Parameters.steps_per_state * (1 + width) ** 0.5)
        return Plan(self.sides, width, int(steps), stretch)

    def record(self, plan: Plan, result: PassResult) -> None:
        work = result.steps + Parameters.steps_per_level * len(result.levels) + Parameters.steps_per_pass
        self.work, self.work_per_width = self.work + work, work / plan.width
        self.exact_levels.append(result.exact_levels)
        self.furthest = max(self.furthest, sum(len(level) > 0 for level in result.levels))
        self.exact_part = result.exact_part if self.role is Role.WIDEN else None
        self.is_redundant = self.sides == NARROWER_END and len(set(result.sides[: result.exact_levels + 1])) == 1

    @property
    def is_closing_in(self) -> bool:
        """Whether the last widening kept more levels exhaustive than the one before, so that a proof may be near."""
        return self.role is Role.WIDEN and self.turns > 2 and self.exact_levels[-1] > max(1, self.exact_levels[-2])


class Portfolio:
    """A target's series. Restarts take turns; widening favours the directions that stay exhaustive for longest."""

    def __init__(self, roles: Role, directions: Sequence[int], favoured: Collection[int] = ()) -> None:
        """Until it has its own evidence, it goes by the directions that a similar target has `favoured`."""
        self.series = [Series(role, sides) for role in roles for sides in directions]
        self.favoured, self._directions = favoured or directions, len(directions)

    def next(self) -> Series:
        widening = [series for series in self.series if series.role is Role.WIDEN]
        turn = min((series.turns for series in widening), default=0)
        if turn >= Parameters.turns_before_favouring:
            depths = {series.sides: series.exact_levels[turn - 1] for series in widening if not series.is_redundant}
            self.favoured = [sides for sides, depth in depths.items() if depth == max(depths.values())]
        return min(self.series, key=lambda series: series.work / self._share(series))

    def _share(self, series: Series) -> float:
        if series.role is Role.RESTART:
            return 1 / self._directions
        if series.sides not in self.favoured:
            # The direction in which beams get furthest may not prove, but it may well find a balance.
            reach = {each.sides: each.furthest for each in sorted(self.series, key=lambda each: each.furthest)}
            is_ahead = all(levels < reach[series.sides] for sides, levels in reach.items() if sides != series.sides)
            return Parameters.furthest_direction_share if is_ahead else Parameters.other_direction_share
        return (Parameters.closing_in_share if series.is_closing_in else 1) / len(self.favoured)
