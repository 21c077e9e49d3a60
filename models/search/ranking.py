"""Rankings for the beam: a value per task, whose sum over the assigned tasks scores a state.

No single ranking suits every line, so restarts draw a new mixture each time. No proof depends on a ranking.
"""

import numpy as np
from numpy.random import Generator

from ualb.core.jit import Floats, Integers
from ualb.core.method import Limits
from ualb.models.search.scarcity import scarcity_values
from ualb.models.search.weightings import Weightings

SHORT_LINE = 400


class Rankings:
    def __init__(self, times: Integers, weightings: Weightings, stations: int) -> None:
        self._times, self._weightings, self._stations = times, weightings, stations
        self._scarcity: dict[float, Floats] = {}
        # Scarcity is a statistical estimate, so the longer the line, the more it can be trusted.
        self._is_long = len(times) > SHORT_LINE

    def quick(self) -> Floats:
        """Costs nothing to compute, and settles most easy lines."""
        return self._thrift(0.5, 0.3)

    def steady(self, limits: Limits) -> Floats:
        """The mixture that does best on average."""
        return self._mixture(1 if self._is_long else 0.8, 1.0001, self._thrift(1, 0.3), 16, limits)

    def drawn(self, random: Generator, limits: Limits) -> Floats:
        values = self._mixture(
            scarcity_share=random.choice([0.8, 1] if self._is_long else [0, 0.5, 0.8, 1]),
            leeway=random.choice([1.0001, 1.005]),
            thrift=self._thrift(random.choice([0.3, 1, 3]), random.choice([0.1, 0.3])),
            urgency_weight=random.choice([0, 16, 64]),
            limits=limits,
        )
        noise = random.choice([0.02, 0.05] if self._is_long else [0.02, 0.1, 0.3])
        return np.asarray(values + noise * random.normal(size=len(values)))

    def _mixture(
        self, scarcity_share: float, leeway: float, thrift: Floats, urgency_weight: float, limits: Limits
    ) -> Floats:
        values = (1 - scarcity_share) * thrift + urgency_weight * self._weightings.urgency(self._stations)
        if not scarcity_share:
            return values
        if leeway not in self._scarcity:
            stations = leeway * self._stations
            self._scarcity[leeway] = scarcity_values(
                self._times % (self._weightings.size_per_worker + 1), self._weightings.size_per_worker, stations, limits
            )
        return values + scarcity_share * self._scarcity[leeway]

    def _thrift(self, idle_weight: float, power: float) -> Floats:
        """Reward time relative to the slack, and charge for each task used, so that short ones are saved as fillers."""
        cycle_time = self._weightings.size_per_worker
        slack = max(0, self._stations * cycle_time - int(self._times.sum()))
        charges = (cycle_time / self._times.clip(1)) ** power
        return np.asarray(idle_weight * self._stations / (slack + 1) * self._times - 2.5 * charges / charges.mean())
