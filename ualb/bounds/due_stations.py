"""How late each task may come, as fixed stations further along the unit's path demand."""

from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from ualb.core.problem import Problem
from ualb.core.rules import BACK_SIDE, FRONT_SIDE, FixedRule, SideRule, TogetherRule
from ualb.core.rules.arrays import NEVER_DUE
from ualb.core.spans import Spans

_ANY_STATION = Spans(((0, NEVER_DUE),))
_LEAD_PER_LOAD = 2  # A task should be done earlier than one that waits for it, by so many times that one's time.
_MOST_ROUNDS = 6


class DueStations(NamedTuple):
    """Counted from 0. Only `certain` may be used in a proof."""

    certain: list[int]  # [task]: no balance has it later. It is -1 if there is no balance.
    has_choice: list[bool]  # [task]: whether it may have either side.
    likely: list[list[float]]  # [side][task]: if each task with a choice takes the side with less work before it.


def due_stations(problem: Problem) -> DueStations:
    precedence, allowed = problem.precedence, _allowed_stations(problem)
    front, back = (_can_take(problem, side, allowed) for side in (FRONT_SIDE, BACK_SIDE))
    # A last station beyond any that a balance needs is no limit.
    last = [-1 if not own else own.last if own.last < problem.most_stations else NEVER_DUE for own in allowed]
    on_back = [
        back[task] and not (front[task] and precedence.heads[task] <= precedence.tails[task])
        for task in range(len(back))
    ]
    lead = _LEAD_PER_LOAD / (problem.most_workers * problem.cycle_time)
    certain = _latest(problem, last, (front, back), 0)
    likely = _latest(problem, last, ([not each for each in on_back], on_back), lead)
    by_side = [
        [own if is_back == side else NEVER_DUE for own, is_back in zip(likely, on_back, strict=True)]
        for side in range(2)
    ]
    return DueStations(list(map(int, certain)), list(map(and_, front, back)), by_side)


def _latest(problem: Problem, last: Sequence[float], may_take: Sequence[Sequence[bool]], lead: float) -> list[float]:
    """Each task's last station, if it can have only the sides that it `may_take`.

    A task on a front has all its predecessors on fronts no later, and one on a back all its successors on backs. A
    group is due when its first task is, which may in turn make the tasks before the others due.
    """
    together, order = problem.rule(TogetherRule), problem.precedence.order
    for _ in range(_MOST_ROUNDS):
        by_side = [list(last), list(last)]
        for side, due in enumerate(by_side):
            followers = problem.predecessors if side else problem.successors
            for task in order if side else reversed(order):
                waiting = (
                    other for other in followers[task] if not may_take[1 - side][other] and due[other] < NEVER_DUE
                )
                due[task] = min([due[task], *(due[other] - lead * problem.times[other] for other in waiting)])
        latest = [
            max(by_side[side][task] if may_take[side][task] else -1 for side in range(2)) for task in range(len(last))
        ]
        last = latest.copy()
        for group in together.groups if together else ():
            first = min(latest[task] for task in group)
            for task in group:
                last[task] = first if first <= last[task] - 1 else last[task]
        if last == latest:
            break
    return list(last)


def _allowed_stations(problem: Problem) -> list[Spans]:
    """What is fixed for one task of a group is fixed for all."""
    fixed, together = problem.rule(FixedRule), problem.rule(TogetherRule)
    allowed = [own or _ANY_STATION for own in fixed.stations_of] if fixed else [_ANY_STATION] * len(problem.tasks)
    for group in together.groups if together else ():
        common = reduce(and_, (allowed[task] for task in group))
        for task in group:
            allowed[task] = common
    return allowed


def _can_take(problem: Problem, side: int, allowed: Sequence[Spans]) -> list[bool]:
    """A task is no earlier on a side than its blockers there, nor than the station that all their work reaches."""
    if side == BACK_SIDE and problem.line == "straight":
        return [False] * len(allowed)
    precedence, sides = problem.precedence, problem.rule(SideRule)
    work, blockers = (precedence.tails, problem.successors) if side else (precedence.heads, problem.predecessors)
    earliest, room = [0] * len(work), problem.most_workers * problem.cycle_time
    for task in reversed(precedence.order) if side else precedence.order:
        first = max([0, (work[task] - 1) // room, *(earliest[other] for other in blockers[task])])
        first = min((max(first, low) for low, high in allowed[task].runs if first <= high), default=NEVER_DUE)
        earliest[task] = NEVER_DUE if sides and sides.side_of[task] == 1 - side else first
    return [first < NEVER_DUE for first in earliest]
