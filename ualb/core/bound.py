"""A lower bound, and the certificate with which anyone can recheck it."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Weighting:
    """A weight per task, such that the tasks of no station weigh more than `capacity` together.

    Every counting and dual bound has this form, and it is their certificate.
    """

    weights: tuple[int, ...]
    capacity: int

    @property
    def stations(self) -> int:
        """The stations that the total weight needs."""
        return max(1, -(-sum(self.weights) // self.capacity))

    @property
    def fractional_stations(self) -> float:
        return sum(self.weights) / self.capacity


@dataclass(frozen=True)
class Bound:
    """A lower bound and the name of its source. Without a certificate it is that source's word."""

    value: int
    source: str
    certificate: Weighting | None = None


def weighted_bound(source: str, weights: Sequence[int], capacity: int) -> Bound:
    weighting = Weighting(tuple(weights), capacity)
    return Bound(weighting.stations, source, weighting)
