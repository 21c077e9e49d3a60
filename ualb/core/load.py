"""A station's load, in exact numbers."""

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, sqrt

from ualb.core.exact import shown, total


@dataclass(frozen=True)
class Load:
    """It fits if its mean plus `z` deviations does. A station with mixed models has several loads."""

    times: tuple[Fraction, ...]
    whose: str = ""  # Such as "for model 'Sport'".
    walk: Fraction = Fraction(0)  # All time that is no work.
    variance: Fraction = Fraction(0)
    z: Fraction = Fraction(0)
    models: tuple[str, ...] = ()  # Whose time each is, unless they are the line's own.
    crossing: Fraction = Fraction(0)  # The part of `walk` that is a crossing time.

    @property
    def mean(self) -> Fraction:
        return total((*self.times, self.walk))

    @property
    def margin(self) -> float:
        """Only for showing: `fits` needs no root."""
        return float(self.z) * sqrt(self.variance)

    def fits(self, capacity: Fraction) -> bool:
        room = capacity - self.mean
        return room >= 0 and (not self.variance or self.z**2 * self.variance <= room**2)

    def need(self, step: Fraction) -> Fraction:
        """The least multiple of `step` that it fits in."""
        steps = self.mean // step + isqrt(self.z**2 * self.variance // step**2)
        while not self.fits(steps * step):
            steps += 1
        return steps * step

    def __str__(self) -> str:
        ways = {"crossing": self.crossing, "walking": self.walk - self.crossing}
        parts = [f"{shown(time)} for {way}" for way, time in ways.items() if time]
        amount = shown(self.mean)
        if self.margin:
            amount = shown(self.need(Fraction(1, 10_000)))
            parts.append(f"a safety margin of {self.margin:.4g}")
        return " ".join(filter(None, [amount, self.whose, f"(with {' and '.join(parts)})" if parts else ""]))
