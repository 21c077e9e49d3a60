"""Units that weigh more than a limit and satisfy all rows and curves at once: a branch and bound, in batches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.checking.weighing.budget import Budget, UndecidedError
from ualb.checking.weighing.rows import FINE_BITS, Curve, Row

Numbers = NDArray[np.int64]

_SECANTS = 16
_TABLE_CELLS = 2**19  # For one row.
_ALL_TABLE_CELLS = 2**24
_BATCH_CELLS = 2**17
_BLENDING_ROUNDS = 80


class _Table(NamedTuple):
    """`best[unit, left >> shift]` is at least what the units from `unit` on can weigh in the room `left`."""

    sizes: Numbers
    room: int
    shift: int
    best: Numbers

    def at_most(self, loads: Numbers) -> Numbers:
        """What later units can add to each load; far below zero where the load is too large already."""
        left = self.room - self.sizes[loads].sum(axis=1)
        return np.where(left < 0, -(2**62), self.best[loads[:, -1] + 1, np.maximum(left, 0) >> self.shift])


def heavier_loads(
    rows: Sequence[Row],
    curves: Sequence[Curve],
    may_meet: NDArray[np.bool_],
    weights: Sequence[int],
    limit: int,
    budget: Budget,
) -> Iterator[list[int]]:
    """Every load above the limit begins with one of these, unless two of its units may not meet."""
    if sum(weights) >= 2**62:
        raise UndecidedError
    values, count = np.array(weights, np.int64), len(weights)
    rows = list(map(_in_64_bits, rows))
    # A load satisfies at least one row of each choice.
    choices = [*([row] for row in (_blend(rows, values), *rows)), *map(_secants, curves)]
    cells = max(2, min(_TABLE_CELLS, _ALL_TABLE_CELLS // sum(map(len, choices))) // count)
    tables = [[_table(row, values, cells, budget) for row in choice] for choice in choices]
    may_follow = np.triu(may_meet, 1)
    pending = [np.arange(count).reshape(count, 1)]
    while pending:
        loads = pending.pop()
        for choice in tables:
            budget.spend(len(choice) * (500 + loads.size))
            later = np.max([table.at_most(loads) for table in choice], axis=0)
            loads = loads[values[loads].sum(axis=1) + later > limit]
        is_heavier = values[loads].sum(axis=1) > limit
        yield from loads[is_heavier].tolist()
        loads = loads[~is_heavier]
        for start in range(0, len(loads), batch := 1 + _BATCH_CELLS // count):
            part = loads[start : start + batch]
            load, unit = np.nonzero(may_follow[part].all(axis=1))
            budget.spend(len(load))
            pending.append(np.column_stack([part[load], unit]))


def _in_64_bits(row: Row) -> Row:
    shift = max(0, row.room.bit_length() - FINE_BITS)
    return Row([min(size >> shift, (row.room >> shift) + 1) for size in row.sizes], row.room >> shift)


def _secants(curve: Curve) -> list[Row]:
    """No margin is above that of a station filled with the units that have the most of it for their means."""
    low, high = 0, curve.room
    while high - low > 1 + curve.room // 1000:
        margin = (low + high) // 2
        pairs = zip(curve.means, curve.squares, strict=True)
        is_possible = any(square * (curve.room - margin) >= mean * margin**2 for mean, square in pairs)
        low, high = (margin, high) if is_possible else (low, margin)
    ends = sorted({high * step // _SECANTS for step in range(_SECANTS + 1)})
    return [_in_64_bits(curve.secant(*pair)) for pair in pairwise(ends)]


def _blend(rows: Sequence[Row], values: Numbers) -> Row:
    """A weighted sum of the rows. Floats only choose its factors, and any factors give a true row."""
    shares = np.array([row.sizes for row in rows]) / np.array([[row.room + 1] for row in rows])
    factors = np.full(len(rows), 1 / len(rows))
    for turn in range(_BLENDING_ROUNDS):
        sizes = factors @ shares + 1e-12
        order = np.argsort(sizes / values)
        taken = np.clip((1 - np.cumsum(sizes[order])) / sizes[order] + 1, 0, 1)
        factors *= np.exp(np.clip(shares[:, order] @ taken - 1, -1, 1) * 3 / np.sqrt(1 + turn))
        factors /= factors.sum()
    whole = [int(factor * 2 ** (FINE_BITS + 10)) // (row.room + 1) for factor, row in zip(factors, rows, strict=True)]
    blended = np.array(whole) @ np.array([[*row.sizes, row.room] for row in rows])
    return Row(blended[:-1].tolist(), int(blended[-1]))


def _table(row: Row, values: Numbers, cells: int, budget: Budget) -> _Table:
    shift = (row.room // cells).bit_length()
    best = np.zeros((len(values) + 1, (row.room >> shift) + 1), np.int64)
    budget.spend(best.size // 4 + 300 * len(values))
    for unit in reversed(range(len(values))):
        best[unit] = best[unit + 1]
        if (size := row.sizes[unit] >> shift) < best.shape[1]:
            beside = best[unit + 1, : best.shape[1] - size] + values[unit]
            np.maximum(best[unit, size:], beside, out=best[unit, size:])
    return _Table(np.array(row.sizes, np.int64), row.room, shift, best)
