"""How a beam ranks states on a restricted line, so that it runs out of nothing early. No proof depends on it."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ualb.core.jit import Floats, Indices, Words
from ualb.models.search.parameters import Parameters
from ualb.models.search.restricted_graph import RestrictedGraph
from ualb.models.search.weightings import Weightings

_LEAST_SLACK = 0.02  # In stations.


def is_nearly_plain(graph: RestrictedGraph) -> bool:
    """Whether one sum of whole numbers decides how full a station is. A plain line's ranking then fills them best."""
    totals, problem = graph.shares.sum(axis=1), graph.problem
    has_one_packing = np.count_nonzero(totals >= Parameters.binding_packing * totals.max()) == 1
    has_losses = problem.workload.variances or problem.sides_weigh or graph.counts_kinds
    return bool(has_one_packing and not has_losses and graph.likely_due is None)


class Steering:
    """For one pass. Without `random` it has the steady parameters."""

    def __init__(self, graph: RestrictedGraph, weightings: Weightings, stations: int, random: Generator | None) -> None:
        self._graph, self._stations, self._random = graph, stations, random
        self._due_weight, self._due_horizon = self._drawn(Parameters.due_weights), self._drawn(Parameters.due_horizons)
        self._packing_weight = self._drawn(Parameters.packing_weights)
        self._least_rate = self._drawn(Parameters.least_rates)
        self._shares, strongest = graph.shares, weightings.strongest()
        if strongest.fractional_stations > graph.shares.sum(axis=1).max() + _LEAST_SLACK:
            self._shares = np.vstack([graph.shares, graph.renumbered(strongest.weights) / strongest.capacity])
        bulk, slack = graph.shares.max(axis=0), 1 - graph.shares.sum(axis=1).max() / stations
        self._leaning = self._drawn(Parameters.bulk_weights) * bulk**2 - self._drawn(Parameters.task_charges)
        if random:
            self._leaning += self._drawn(Parameters.steering_noises) * random.normal(size=len(bulk))
        self._leaning *= np.clip(slack, *Parameters.slack_range)
        self.depth = int(self._drawn(Parameters.enumeration_depths))
        self.floor_price = self.kind_price = 0.0
        if floor := graph.problem.floor:
            self.floor_price = self._price(Parameters.floor_weights, 2 * floor.most - sum(floor.lengths))
        self.lead_price = self.floor_price * self._drawn(Parameters.lead_shares)
        if graph.counts_kinds:
            self.kind_price = self._price(Parameters.kind_weights, graph.spare_places(stations))
            self._leaning += self._drawn(Parameters.depth_weights) * np.log1p(graph.follower_counts.min(axis=0))

    def values(self, states: Words, used: int) -> Floats:
        """Favour tasks that weigh much in the packings whose slack these states have used up, and those soon due."""
        graph, left = self._graph, self._stations - used
        slacks = left - self._shares @ (1 - graph.members(states).mean(axis=0))
        rates = left / (slacks.clip(0) + _LEAST_SLACK)
        rate, bulk = max(self._least_rate, self._packing_weight * rates.max()), rates @ self._shares / rates.sum()
        values = bulk + self._leaning
        if graph.likely_due is not None:
            waits = (graph.likely_due - used).clip(0, 50 * self._due_horizon)
            values += self._due_weight * bulk * np.exp(-waits / self._due_horizon)
        return np.asarray(rate * values)

    def order(self, used: int) -> Indices:
        """In which a station is offered the tasks: longest first, but before them those that are due."""
        due = np.zeros(len(self._leaning)) if self._graph.likely_due is None else self._graph.likely_due
        return np.argsort(due.clip(0, used + Parameters.stations_ahead), kind="stable").astype(np.uint32)

    def _price(self, weights: Sequence[float], slack: float) -> float:
        """The higher, the less each station may waste."""
        return self._drawn(weights) * self._stations / (max(0, slack) + 1)

    def _drawn(self, choices: Sequence[float]) -> float:
        return float(self._random.choice(choices) if self._random else choices[0])
