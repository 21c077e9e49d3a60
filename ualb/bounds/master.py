"""The LP of a column generation: cover a demand per row with patterns, at the least cost."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ualb.core import clock
from ualb.core.jit import Floats, Integers
from ualb.core.method import Limits


class Master:
    def __init__(self, rows: int) -> None:
        with clock.stopped():
            from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing: false use_scaling: false")
        self._rows = [self._solver.Constraint(0, self._solver.infinity()) for _ in range(rows)]
        self._patterns: set[tuple[int, ...]] = set()
        self.work = 0  # A repeatable measure of the effort so far, in roughly tens of nanoseconds.

    def demand(self, counts: Integers) -> None:
        for row, count in zip(self._rows, counts.tolist(), strict=True):
            row.SetLb(count)

    def add_pattern(self, rows: Sequence[int], cost: int = 1) -> bool:
        """Return whether it is new."""
        if (key := (cost, *sorted(rows))) in self._patterns:
            return False
        self._patterns.add(key)
        self.add_column(Counter(key[1:]), cost)
        return True

    def add_column(self, entries: Mapping[int, int], cost: int) -> None:
        self.work += 2000
        column = self._solver.NumVar(0, self._solver.infinity(), "")
        self._solver.Objective().SetCoefficient(column, cost)
        for row, count in entries.items():
            self._rows[row].SetCoefficient(column, count)

    def solve(self, limits: Limits) -> tuple[float, Floats] | None:
        """The value and the duals; None if time ran out or the solver failed."""
        if limits.expired():
            return None
        self._solver.SetTimeLimit(int(1000 * min(limits.remaining(), 1)) + 50)
        status = self._solver.Solve()
        self.work += 20_000 + len(self._patterns) * (100 + self._solver.iterations())
        if status != self._solver.OPTIMAL:
            return None
        return self._solver.Objective().Value(), np.nan_to_num([row.dual_value() for row in self._rows])
