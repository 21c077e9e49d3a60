"""Decide whether any station outweighs a limit: by one row where that will do, else case by case."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from ualb.checking.walks import least_walks, time_across, time_along
from ualb.checking.weighing.allowed import Unit, allows, may_share_a_number
from ualb.checking.weighing.branching import heavier_loads
from ualb.checking.weighing.budget import Budget, UndecidedError
from ualb.checking.weighing.knapsack import heavier_in_curve, heavier_in_row
from ualb.checking.weighing.rows import Curve, Row, rows_of
from ualb.core.instance import Instance
from ualb.core.restrictions import Apart, FixedStations, Kinds, Positions, Sides


@dataclass(frozen=True)
class _Case:
    """The stations that hold only these units."""

    units: list[Unit]
    crosses: bool | None = None  # Whether they have both sides, if that is known.
    ends: tuple[list[Fraction], list[Fraction]] | None = (
        None  # The positions, rising, that may be nearest and farthest.
    )

    def walk(self, instance: Instance) -> Fraction:
        """The least, besides that along lengths."""
        span = max(Fraction(0), self.ends[1][0] - self.ends[0][-1]) if self.ends else Fraction(0)
        return time_along(instance, span) + (time_across(instance) if self.crosses else 0)


@dataclass(frozen=True)
class Scales:
    """Weighs the stations that have `room` for their load."""

    instance: Instance
    room: Fraction
    weight_of: Mapping[Unit, int]
    limit: int
    budget: Budget
    workers: int = 1  # At least so many need machines.

    def some_station_is_heavier(self) -> bool:
        units = sorted(filter(self.weight_of.get, self.weight_of), key=lambda unit: -self.weight_of[unit])
        kinds = [partial(self._by_kinds, each) for each in self.instance.restrictions if isinstance(each, Kinds)]
        case = _Case([unit for unit in units if self._allows([unit])])
        return self._is_heavier(case, [*kinds, self._by_sides, self._by_positions])

    def _is_heavier(self, case: _Case, splitting: Sequence[Callable[[_Case], Iterator[_Case]]]) -> bool:
        """Each way of `splitting` gives cases that cover this one, or this one itself."""
        weights = [self.weight_of[unit] for unit in case.units]
        if sum(weights) <= self.limit or (room := self.room - case.walk(self.instance)) < 0:
            return False
        rows, curves = rows_of(self.instance, case.units, room, has_one_side=case.crosses is False)
        singly: list[Row | Curve] = [*rows, *curves]
        for each in singly:
            with suppress(UndecidedError):
                if (found := self._heavier_in(each, weights)) is None:
                    return False
                if self._allows([case.units[unit] for unit in found]):
                    return True
        for index, split in enumerate(splitting):
            if (first := next(cases := split(case))) != case:
                return any(self._is_heavier(each, splitting[index:]) for each in chain([first], cases))
        candidates = heavier_loads(rows, curves, self._may_meet(case.units), weights, self.limit, self.budget)
        return any(self._allows([case.units[unit] for unit in found]) for found in candidates)

    def _heavier_in(self, row: Row | Curve, weights: list[int]) -> list[int] | None:
        """One hard row must leave work for the others."""
        if isinstance(row, Curve):
            return heavier_in_curve(row, weights, self.limit, self.budget.share(0.8))
        return heavier_in_row(row, weights, self.limit, self.budget.share(0.2))

    def _allows(self, units: Sequence[Unit]) -> bool:
        return allows(self.instance, list(chain(*units)), self.room, self.budget, self.workers)

    def _by_kinds(self, kinds: Kinds, case: _Case) -> Iterator[_Case]:
        own = {unit: {kinds.values[task] for task in unit if task in kinds.values} for unit in case.units}
        present = sorted(set().union(*own.values()))
        for chosen in combinations(present, min(kinds.most, len(present))):
            self.budget.spend(100 * len(own))
            yield replace(case, units=[unit for unit in case.units if own[unit].issubset(chosen)])

    def _by_sides(self, case: _Case) -> Iterator[_Case]:
        """A station that crosses, or one that walks all its lengths both ways and has no task of the other side."""
        sides, may_cross = self.instance.restriction(Sides), self.instance.line == "u" and case.crosses is None
        if not (may_cross and time_across(self.instance) and (sides or least_walks(self.instance))):
            yield case
            return
        yield replace(case, crosses=True)
        for other in ("front", "back") if sides else ("",):
            units = [unit for unit in case.units if not sides or other not in map(sides.values.get, unit)]
            yield replace(case, units=units, crosses=False)

    def _by_positions(self, case: _Case) -> Iterator[_Case]:
        """Halve the choices for the nearest position or the farthest, until the span is known."""
        positions = self.instance.restriction(Positions)
        if not (positions and time_along(self.instance, Fraction(1))):
            yield case
            return
        every = sorted({positions.values[task] for unit in case.units for task in unit})
        nearest, farthest = case.ends or (every, every)
        if len(nearest) == len(farthest) == 1:
            yield case
            return
        wider = max(nearest, farthest, key=len)
        for half in (wider[: len(wider) // 2], wider[len(wider) // 2 :]):
            near, far = (half, farthest) if wider is nearest else (nearest, half)
            self.budget.spend(100 * len(case.units))
            units = [unit for unit in case.units if all(near[0] <= positions.values[task] <= far[-1] for task in unit)]
            yield replace(case, units=units, ends=(near, far))

    def _may_meet(self, units: Sequence[Unit]) -> NDArray[np.bool_]:
        self.budget.spend(len(units) ** 2)
        number = {task: index for index, unit in enumerate(units) for task in unit}
        apart, fixed = self.instance.restriction(Apart), self.instance.restriction(FixedStations)
        rivals = apart.pairs() if apart else []
        if fixed:
            for pair in combinations(filter(number.__contains__, fixed.values), 2):
                self.budget.spend(100)
                if not may_share_a_number(self.instance, pair):
                    rivals.append(pair)
        may_meet = np.ones((len(units), len(units)), np.bool_)
        for first, second in rivals:
            if first in number and second in number:
                may_meet[number[first], number[second]] = may_meet[number[second], number[first]] = False
        return may_meet
