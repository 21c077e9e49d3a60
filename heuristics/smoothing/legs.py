"""Give the legs of a U about as many tasks each, as far as it only takes moving the turn."""

from collections.abc import Sequence
from itertools import accumulate, takewhile

from ualb.core.balance import Balance, Station
from ualb.core.problem import Problem
from ualb.core.rules import FixedRule, SideRule


def lead_of(balance: Balance) -> int:
    """How many more tasks the front has than the back."""
    return sum(len(front) - len(back) for front, back in balance)


def folded(problem: Problem, balance: Balance) -> Balance:
    """The innermost stations that neither cross nor are fixed form a straight line, which may turn anywhere.

    The order of passing and each station's tasks and workers stay as they are.
    """
    fixed = _bound(problem, stations.stations_of if (stations := problem.rule(FixedRule)) else ())
    sided = _bound(problem, sides.side_of if (sides := problem.rule(SideRule)) else ())
    free = list(takewhile(lambda each: not all(each) and fixed.isdisjoint(each.tasks), reversed(balance)))
    outer = balance[: len(balance) - len(free)]
    path = [each for each in reversed(free) if each.front] + [each for each in free if each.back]
    first = last = now = sum(bool(each.front) for each in path)
    while first > 0 and sided.isdisjoint(path[first - 1].tasks):
        first -= 1
    while last < len(path) and sided.isdisjoint(path[last].tasks):
        last += 1
    sizes = [0, *accumulate(len(each.tasks) for each in path)]
    lead = lead_of(outer) - sizes[-1]
    turn = min(range(first, last + 1), key=lambda turn: (abs(lead + 2 * sizes[turn]), abs(turn - now)))
    if turn == now:
        return balance
    # Stations are numbered as they stand from the open end.
    fronts = [(sizes[index], Station(each.tasks, worker=each.worker)) for index, each in enumerate(path[:turn])]
    backs = [
        (sizes[-1] - sizes[index], Station((), each.tasks, worker=each.worker))
        for index, each in enumerate(path[turn:], turn + 1)
    ]
    return (*outer, *(station for _, station in sorted(fronts + backs, key=lambda pair: pair[0])))


def _bound(problem: Problem, prescribed: Sequence[object]) -> set[str]:
    return {problem.tasks[task] for task, own in enumerate(prescribed) if own is not None}
