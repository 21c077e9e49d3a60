"""Priority rules. Each ranks a task once for the front and once, mirrored, for the back; the highest goes first."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.graph import Adjacency
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.decoding import decoder_for

Priorities = tuple[Sequence[float], Sequence[float]]


def _positional_weight(problem: Problem) -> Priorities:
    """Helgeson and Birnie: a task's time plus that of all tasks that wait for it."""
    return problem.precedence.tails, problem.precedence.heads


def _longest_task(problem: Problem) -> Priorities:
    return problem.times, problem.times


def _most_followers(problem: Problem) -> Priorities:
    precedence = problem.precedence
    return [tasks.bit_count() for tasks in precedence.descendants], [
        tasks.bit_count() for tasks in precedence.ancestors
    ]


def _kilbridge_wester(problem: Problem) -> Priorities:
    """The earliest column of the precedence diagram first, and within a column the longest task."""
    longest = max(problem.times) + 1

    def by_column(blockers: Adjacency, order: Iterable[int]) -> list[float]:
        columns = [0] * len(blockers)
        for task in order:
            columns[task] = max((columns[blocker] + 1 for blocker in blockers[task]), default=0)
        return [time / longest - column for time, column in zip(problem.times, columns, strict=True)]

    order = problem.precedence.order
    return by_column(problem.predecessors, order), by_column(problem.successors, reversed(order))


PRIORITIES: dict[str, Callable[[Problem], Priorities]] = {
    "rpw": _positional_weight,
    "longest-task": _longest_task,
    "most-followers": _most_followers,
    "kilbridge-wester": _kilbridge_wester,
}


def balance_by_priority(problem: Problem, name: str = "rpw") -> Balance | None:
    """None if the priority leads a restricted line into a dead end."""
    decoder = decoder_for(problem)
    decoder.decode(-np.array(PRIORITIES[name](problem), dtype=np.float64).ravel())
    return decoder.balance()


def start_from_rpw(problem: Problem, limits: Limits) -> Incumbent:
    """The starting point of the exact methods: the simple bounds and, if it finds one, the RPW balance."""
    return _start_from(problem, limits, "rpw")


def start_for_stations(problem: Problem, limits: Limits) -> Incumbent:
    """That of the search. A crew's first beam is about as quick as RPW, and spares compiling the decoder."""
    return Incumbent.for_stations(problem, limits) if problem.crew else start_from_rpw(problem, limits)


def solve(problem: Problem, limits: Limits, seed: int, name: str = "rpw") -> Outcome:
    return _start_from(problem, limits, name).outcome()


def _start_from(problem: Problem, limits: Limits, name: str) -> Incumbent:
    best = Incumbent.for_stations(problem, limits)
    if balance := balance_by_priority(problem, name):
        best.offer(balance, name)
    return best
