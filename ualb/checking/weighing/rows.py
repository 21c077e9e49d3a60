"""Knapsack rows that every station satisfies. Sizes are rounded down, so rounding shuts no station out."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from math import isqrt
from typing import NamedTuple

from ualb.checking.walks import least_times
from ualb.checking.weighing.allowed import Unit
from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.restrictions import MixedModels, Sides, VariableTimes
from ualb.core.scale import has_margins, time_rows

FINE_BITS = 34  # Leaves room in 64 bits for a size times a weight.

_MOST_MODELS_PAIRED = 5

Amounts = Mapping[str, Fraction]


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


def rows_of(
    instance: Instance, units: Sequence[Unit], room: Fraction, *, has_one_side: bool
) -> tuple[list[Row], list[Curve]]:
    """What holds for stations that have this much time for their tasks, and for the walk along their lengths."""
    variable = instance.restriction(VariableTimes) if room and has_margins(instance) else None
    rows, curves = [], []
    for times, variances in _sums(instance, variable, has_one_side):
        rows.append(_row(times, units, room))
        if variable:
            curves.append(_curve(times, variances, variable.z, units, room))
    rows += [_row(amounts, units, most) for each in instance.restrictions for amounts, most in each.limited_sums()]
    return [*rows, *(curve.shares() for curve in curves)], curves


def _row(amounts: Amounts, units: Sequence[Unit], room: Fraction) -> Row:
    sizes = _totals(amounts, units)
    tick = common_tick(sizes)
    return Row([in_ticks(size, tick) for size in sizes], in_ticks(room, tick))


def _curve(times: Amounts, spreads: Amounts, z: Fraction, units: Sequence[Unit], room: Fraction) -> Curve:
    means, variances = _totals(times, units), _totals(spreads, units)
    tick = common_tick([*means, room])
    tick /= 2 ** max(0, FINE_BITS - in_ticks(room, tick).bit_length())
    squares = [in_ticks(z**2 * variance, tick**2) for variance in variances]
    return Curve([in_ticks(mean, tick) for mean in means], squares, in_ticks(room, tick))


def _sums(instance: Instance, variable: VariableTimes | None, has_one_side: bool) -> Iterator[tuple[Amounts, Amounts]]:
    """Times and variances that must fit in a station: each model's, and those of pairs that prescribed sides force."""
    work, times = (
        {model: dict(zip(instance.tasks, row, strict=True)) for model, row in rows.items()}
        for rows in (time_rows(instance), least_times(instance, has_one_side=has_one_side))
    )
    spreads = {
        model: {task: variable.variance_of(task, time, model) for task, time in own.items()} if variable else {}
        for model, own in work.items()
    }
    yield from zip(times.values(), spreads.values(), strict=True)
    models, sides = instance.restriction(MixedModels), instance.restriction(Sides)
    if models and sides and models.fit == "any-order":

        def least(front: Amounts, back: Amounts) -> Amounts:
            """A task that is free to choose takes the better side."""
            choices = {"front": (front,), "back": (back,), None: (front, back)}
            return {task: min(own[task] for own in choices[sides.values.get(task)]) for task in front}

        heaviest = sorted(times, key=lambda model: -sum(times[model].values()))[:_MOST_MODELS_PAIRED]
        for front, back in permutations(heaviest, 2):
            yield least(times[front], times[back]), least(spreads[front], spreads[back])


def _totals(amounts: Amounts, units: Sequence[Unit]) -> list[Fraction]:
    return [sum((amounts.get(task, Fraction(0)) for task in unit), Fraction(0)) for unit in units]
