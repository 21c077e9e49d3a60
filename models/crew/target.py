"""One decision problem: can the crew do the tasks in this many stations at this cycle time?"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ualb.bounds.crew import CrewWeights, fitted, holding_weights, sides_of
from ualb.bounds.crew.fitting import Pace
from ualb.bounds.crew.line import CrewLine
from ualb.bounds.crew.pricing import ANY_TASKS, ONE_SIDE, scales_for
from ualb.core.method import Limits
from ualb.models.crew.beam import Pass, Plan
from ualb.models.crew.parameters import Parameters
from ualb.models.crew.structures import workspace_for
from ualb.models.search.directions import directions_for


class Guide(NamedTuple):
    """What makes one beam differ from another. One that has found a balance is used again."""

    weights: CrewWeights
    sides: int
    stretch: float  # Its weights are for this multiple of the cycle time.
    gaps: int  # The sides of a load, as in `Scales`, when it weighs its states anew.


class Target:
    """`steps` counts what its weights and guides have cost."""

    def __init__(self, line: CrewLine, cycle_time: int, stations: int, memory_bytes: int) -> None:
        self._line, self._cycle_time, self._stations = line, cycle_time, stations
        self.problem = line.problem.at(cycle_time)
        self._space = workspace_for(line, self.problem, cycle_time, stations)
        state_bytes = 8 * self._space.state_words + 16
        self._widest = max(1, memory_bytes // 2 // (state_bytes * (stations + 16)))
        self.steps = 0

    def weights(self, limits: Limits, most_steps: float) -> CrewWeights:
        """With capacities that hold."""
        found = holding_weights(self._line, self._cycle_time, self._stations, limits, most_steps)
        self.steps += found.steps + 5 * Parameters.steps_per_call
        return found

    def proof(self, weights: CrewWeights) -> Pass:
        return self._pass(Plan(weights, directions_for(self.problem)[0], self._widest, is_for_a_proof=True))

    def guide(self, random: Generator, limits: Limits, most_steps: float) -> Guide:
        """Its weights are for a somewhat tighter question than the real one, where they show what is scarce."""
        line, sides, span = self._line, sides_of(self.problem), Parameters.own_guides
        if self.problem.line == "u" and random.random() < Parameters.share_of_one_sided_guides:
            sides, span = ONE_SIDE, Parameters.one_sided_guides
        least = np.minimum(line.times.min(axis=0), self._cycle_time + 1)
        stretch = random.uniform(*span)
        cycle_time = max(int(least.max()), round(self._cycle_time * stretch))
        start = (least + 0.01) * np.exp(random.normal(0, random.uniform(0, Parameters.guide_noise), len(least)))
        weights = fitted(
            line, cycle_time, self._stations, sides, limits, most_steps=most_steps, start=start, stops_at_a_proof=False
        )
        self.steps += weights.steps + 5 * Parameters.steps_per_call
        heeds_gaps = sides == ONE_SIDE and random.random() < Parameters.share_that_heeds_gaps[self.problem.line]
        return Guide(
            weights, int(random.choice(directions_for(self.problem))), stretch, ONE_SIDE if heeds_gaps else ANY_TASKS
        )

    def beam(self, guide: Guide, width: float, *, reweighs: bool) -> Pass:
        if not reweighs:
            return self._pass(Plan(guide.weights, guide.sides, min(int(width), self._widest)))
        # Only loads with one side on a U need the guide's longer time.
        is_stretched = guide.gaps == ONE_SIDE and self.problem.line == "u"
        scales = scales_for(self._line, round(self._cycle_time * (guide.stretch if is_stretched else 1)), guide.gaps)
        pace = Pace(*Parameters.reweighing[min(1, guide.gaps)], False)
        places = min(int(width), 1 + self._widest // len(self._line.original))
        return self._pass(Plan(guide.weights, guide.sides, places, reweighing=(scales, pace)))

    def _pass(self, plan: Plan) -> Pass:
        return Pass(self._line, self.problem, self._space, self._stations, plan)
