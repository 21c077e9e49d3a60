"""How well a balance uses its stations."""

from dataclasses import dataclass
from fractions import Fraction
from math import sqrt


@dataclass(frozen=True)
class Metrics:
    loads: list[Fraction]
    cycle_time: Fraction

    @property
    def idle_time(self) -> Fraction:
        return len(self.loads) * self.cycle_time - sum(self.loads)

    @property
    def balance_delay(self) -> float:
        """The idle share of all station time."""
        return float(self.idle_time / (len(self.loads) * self.cycle_time)) if self.cycle_time else 0.0

    @property
    def efficiency(self) -> float:
        return 1 - self.balance_delay

    @property
    def smoothness_index(self) -> float:
        """The root of the summed squared distances of the loads from the longest one; zero when all are equal."""
        longest = max(self.loads)
        return sqrt(sum((longest - load) ** 2 for load in self.loads))
