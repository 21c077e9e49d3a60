"""Rankings for the beam: a value per task, whose sum over the assigned tasks scores a state.

No single ranking suits every line, so restarts draw a new mixture each time. No proof depends on a ranking.
"""

import numpy as np
from numpy.random import Generator

from ualb.core.jit import Floats, Words
from ualb.core.method import Limits
from ualb.models.search import zones
from ualb.models.search.directions import BACK, BOTH, FRONT
from ualb.models.search.parameters import Mixture, Parameters
from ualb.models.search.scarcity import scarcity_values
from ualb.models.search.weightings import Weightings


class Rankings:
    def __init__(self, weightings: Weightings, stations: int) -> None:
        self._times, self._weightings, self._stations = weightings.graph.arrays.times, weightings, stations
        self._scarcities: dict[tuple[float, bool], Floats] = {}
        self._slack = max(0, stations * weightings.size_per_worker - int(self._times.sum()))
        self._charge = Parameters.task_charge.at(len(self._times))

    def note_level(self, used: int, states: Words) -> None:
        """Lower the slack by the idle time that even the best of all `states` after `used` stations has lost."""
        if len(states):
            assigned = self._weightings.graph.members(states[: Parameters.slack_sample]) @ self._times
            open_time = int(self._times.sum() - assigned.max())
            slack = max(0, (self._stations - used) * self._weightings.size_per_worker - open_time)
            if slack < Parameters.refit_below * self._slack:
                self._slack, self._scarcities = slack, {}

    def quick(self) -> Floats:
        return self._greedy(Parameters.quick_idle_weight, Parameters.quick_filler_power)

    def steady(self, sides: int, limits: Limits) -> Floats:
        return self._mixed(Parameters.steady_mixture.at(len(self._times)), sides, limits)

    def drawn(self, sides: int, random: Generator, limits: Limits) -> Floats:
        mixture = Mixture(
            random.choice(Parameters.scarcity_shares.at(len(self._times))),
            random.choice(Parameters.leeways),
            random.choice(Parameters.idle_weights),
            random.choice(Parameters.filler_powers),
            random.choice(Parameters.urgency_weights),
            random.uniform(*Parameters.follower_weight_range),
            random.uniform(*Parameters.charge_weight_range),
        )
        noise = random.choice(Parameters.noises.at(len(self._times))) * random.normal(size=len(self._times))
        return np.asarray(self._mixed(mixture, sides, limits) + noise)

    def _mixed(self, mixture: Mixture, sides: int, limits: Limits) -> Floats:
        values = (1 - mixture.scarcity_share) * self._greedy(mixture.idle_weight, mixture.filler_power)
        values += mixture.urgency_weight * self._weightings.urgency(self._stations)
        if mixture.scarcity_share:
            values += mixture.scarcity_share * self._scarcity(mixture.leeway, limits)
        return values + mixture.follower_weight * self._followers(sides) - mixture.charge_weight * self._charge

    def _greedy(self, idle_weight: float, filler_power: float) -> Floats:
        """Reward time relative to the slack, and charge for each task used, so that short ones are saved as fillers."""
        charges = (self._weightings.size_per_worker / self._times.clip(1)) ** filler_power
        rate = idle_weight * self._stations / (self._slack + 1)
        return np.asarray(rate * self._times - Parameters.filler_charge * charges / charges.mean())

    def _scarcity(self, leeway: float, limits: Limits) -> Floats:
        graph, size = self._weightings.graph, self._weightings.size_per_worker
        by_zone = (
            graph.problem.line == "straight"
            and len(self._times) <= zones.MOST_TASKS
            and leeway < Parameters.most_leeway_for_zones
            and self._weightings.effort > Parameters.steps_before_zones
        )
        if (key := (leeway, by_zone)) not in self._scarcities:
            stations = leeway * (self._times.sum() + self._slack) / size
            shares = zones.zone_shares(graph) if by_zone else None
            self._scarcities[key] = scarcity_values(self._times % (size + 1), size, stations, limits, shares)
        return self._scarcities[key]

    def _followers(self, sides: int) -> Floats:
        """Reward a task by the logarithm of its followers.

        On a forest, assigning it multiplies the share of the open tasks' orders that keep precedence by one more than
        that number (the hook length formula).
        """
        counts = self._weightings.graph.follower_counts
        logs = np.log1p(counts[sides - 1] if sides in (FRONT, BACK) else counts.max(axis=0))
        reward = Parameters.follower_reward_u if sides == BOTH else Parameters.follower_reward_straight
        return np.asarray(self._charge * reward * (logs - logs.mean()))
