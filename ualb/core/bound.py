"""A lower bound, and the certificate with which anyone can recheck it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

REFUTATION_VERSION = 1


@dataclass(frozen=True)
class Weighting:
    """A weight per task, such that the tasks of no station weigh more than `capacity` together.

    Every counting and dual bound has this form, and it is their certificate.
    """

    weights: tuple[int, ...]
    capacity: int
    capacities: tuple[tuple[str, int], ...] = ()  # Named workers have one each, and `capacity` is then the largest.

    @property
    def stations(self) -> int:
        """The stations that the total weight needs."""
        return max(1, -(-sum(self.weights) // self.capacity))

    @property
    def fractional_stations(self) -> float:
        return sum(self.weights) / self.capacity


@dataclass(frozen=True)
class Refutation:
    """The certificate of a bound that no single weighting gives: those with which a checker can argue it again.

    docs/certificates.md specifies each kind. `ends` has, per station in the order of building, "f" or "b" for the end
    of a straight line that it was built at.
    """

    kind: Literal["windows", "levels", "kinds", "crew"]
    weightings: tuple[Weighting, ...] = field(repr=False)
    ends: str = ""

    def to_dict(self, tasks: Sequence[str]) -> dict[str, Any]:
        distinct = dict.fromkeys(self.weightings)
        return {
            "version": REFUTATION_VERSION,
            "kind": self.kind,
            "tasks": list(tasks),
            "weightings": [
                {"capacity": each.capacity, "weights": list(each.weights)}
                | ({"capacities": dict(each.capacities)} if each.capacities else {})
                for each in distinct
            ],
            **({"ends": self.ends} if self.ends else {}),
        }


@dataclass(frozen=True)
class Subject:
    """What a packing bound has counted: the `column` of a cap, or else the times, perhaps of one `model`."""

    model: str = ""
    margin: bool = False  # With a share of the safety margin in each.
    column: str = ""
    back_model: str = ""  # Where the back has another model than the front.
    walk: bool = False  # With a share of the walk across the aisle in each.

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value}


@dataclass(frozen=True)
class Bound:
    """A lower bound and the name of its source. With neither a certificate nor a refutation, it is that source's word.

    Either shows that one station fewer is too few, so it also bounds a cycle time: `replace(bound, value=...)`.
    """

    value: int
    source: str
    certificate: Weighting | None = None
    refutation: Refutation | None = None
    subject: Subject = Subject()

    @property
    def merit(self) -> tuple[int, bool, bool]:
        """Of two equal bounds, the better is the one that is easier to recheck."""
        return self.value, self.certificate is not None, self.refutation is not None


def weighted_bound(source: str, weights: Sequence[int], capacity: int) -> Bound:
    weighting = Weighting(tuple(weights), capacity)
    return Bound(weighting.stations, source, weighting)
