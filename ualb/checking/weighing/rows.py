"""Knapsack rows that every station satisfies. Sizes are rounded down, so rounding shuts no station out."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from math import isqrt
from typing import NamedTuple

from ualb.checking.weighing.allowed import Unit
from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.restrictions import Cap, MixedModels, Sides, VariableTimes
from ualb.core.scale import has_margins, time_rows

FINE_BITS = 34  # Leaves room in 64 bits for a size times a weight.

_MOST_MODELS_PAIRED = 5


class Row(NamedTuple):
    """The sizes of a station's units add up to at most `room`."""

    sizes: list[int]
    room: int


class Curve(NamedTuple):
    """The means of a station's units, plus the root of their `squares`, add up to at most `room`."""

    means: list[int]
    squares: list[int]
    room: int

    def holds(self, units: Sequence[int]) -> bool:
        spare = self.room - sum(self.means[unit] for unit in units)
        return spare >= 0 and sum(self.squares[unit] for unit in units) <= spare**2

    def margin(self, units: Sequence[int]) -> int:
        return isqrt(sum(self.squares[unit] for unit in units))

    def secant(self, low: int, high: int) -> Row:
        """For the stations with a margin from `low` to `high`, where the root lies above its secant."""
        sizes = [mean + square // (low + high) for mean, square in zip(self.means, self.squares, strict=True)]
        return Row(sizes, self.room - low * high // (low + high))

    def shares(self) -> Row:
        """Each unit at the size s for which room / s copies of it would just fill a station.

        The overfull loads form a convex set, so a blend of such fillings is full too, and any more is too much.
        """

        def size(mean: int, square: int) -> int:
            return mean + (square + isqrt(square * (square + 4 * mean * self.room))) // (2 * self.room)

        return Row(list(map(size, self.means, self.squares)), self.room)


def rows_of(instance: Instance, units: Sequence[Unit], room: Fraction) -> tuple[list[Row], list[Curve]]:
    """What holds for stations that have this much time."""
    times = [dict(zip(instance.tasks, row, strict=True)) for row in time_rows(instance)]
    rows = [_row(each, units, room) for each in (*times, *_paired(instance, times))]
    rows += [_row(cap.values, units, cap.most) for cap in instance.restrictions if isinstance(cap, Cap)]
    variable = instance.restriction(VariableTimes)
    curves = (
        [_curve(each, variable, units, room) for each in times] if variable and room and has_margins(instance) else []
    )
    return [*rows, *(curve.shares() for curve in curves)], curves


def _row(amounts: dict[str, Fraction], units: Sequence[Unit], room: Fraction) -> Row:
    sizes = _totals(amounts, units)
    tick = common_tick(sizes)
    return Row([in_ticks(size, tick) for size in sizes], in_ticks(room, tick))


def _curve(times: dict[str, Fraction], variable: VariableTimes, units: Sequence[Unit], room: Fraction) -> Curve:
    means = _totals(times, units)
    variances = _totals({task: variable.variance_of(task, time) for task, time in times.items()}, units)
    tick = common_tick([*means, room])
    tick /= 2 ** max(0, FINE_BITS - in_ticks(room, tick).bit_length())
    squares = [in_ticks(variable.z**2 * variance, tick**2) for variance in variances]
    return Curve([in_ticks(mean, tick) for mean in means], squares, in_ticks(room, tick))


def _paired(instance: Instance, times: list[dict[str, Fraction]]) -> Iterator[dict[str, Fraction]]:
    """In any order, one model may be on the front and another on the back. A free task takes the better side."""
    models, sides = instance.restriction(MixedModels), instance.restriction(Sides)
    if models and sides and models.fit == "any-order":
        for front, back in permutations(times[:_MOST_MODELS_PAIRED], 2):
            fixed = {task: (front if side == "front" else back)[task] for task, side in sides.values.items()}
            yield {task: min(front[task], back[task]) for task in front} | fixed


def _totals(amounts: dict[str, Fraction], units: Sequence[Unit]) -> list[Fraction]:
    return [sum((amounts.get(task, Fraction(0)) for task in unit), Fraction(0)) for unit in units]
