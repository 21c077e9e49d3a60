"""Of the balances that count no more than a given number, one that takes the least floor."""

from typing import NamedTuple

from ualb.bounds.incumbent import Incumbent
from ualb.bounds.restricted import shortest_floor
from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.models.search.driver import Search
from ualb.models.search.parameters import Parameters


class Shortest(NamedTuple):
    """With `is_proven` and no balance, there is none that is shorter than was to be beaten."""

    balance: Balance | None
    is_proven: bool


def shortened(problem: Problem, count: int, to_beat: int, limits: Limits, seed: int) -> Shortest:
    """Bisect the floor length with brief searches. Once those leave nothing to try, begin again with longer ones."""
    best, lower, seconds = None, shortest_floor(problem), Parameters.first_seconds_per_floor
    untried = lower
    while lower < to_beat and not limits.expired():
        if untried >= to_beat:
            untried, seconds = max(lower, to_beat - 1 - (to_beat - lower) // 3), seconds * Parameters.growth
        length, seed = (untried + to_beat) // 2, seed + 1
        asked, brief = problem.within(length).at(problem.cycle_time, goal=count), limits.within(seconds)
        answer = Incumbent.for_stations(asked, brief)
        Search(asked, answer).run(brief, seed)
        if answer.balance and answer.upper <= count:
            best, to_beat = answer.balance, problem.length_of(answer.balance)
            continue
        untried = length + 1
        if answer.lower > count:
            lower = untried
    return Shortest(best, lower >= to_beat)
