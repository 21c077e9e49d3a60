"""Choose sides for the tasks of a station, and for those of a line."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from math import inf
from operator import add, le
from typing import TYPE_CHECKING, NamedTuple

from ualb.core.graph import Adjacency
from ualb.core.rules import Row, Tasks, leg_ends

if TYPE_CHECKING:
    from ualb.core.problem import Problem

Split = tuple[list[int], list[int]]  # A station's front and back.
_Test = Callable[[list[int], list[int]], bool]
_Cost = tuple[int, ...]  # Workers, stations that may have a machine twice, and walking time, in order of weight.

# Sharing lengths out between two sides, or two legs, is a partition problem. Only large ones meet these limits.
_MOST_SPLITS_TRIED = 5000
_MOST_LAYOUTS = 64


class _Layout(NamedTuple):
    """Of the first stations."""

    cost: _Cost
    ends: tuple[int, int]
    sides: tuple[Split, ...]


@dataclass(frozen=True)
class _AllBut:
    tasks: set[int]

    def __contains__(self, task: object) -> bool:
        return task not in self.tasks


def choose_sides(
    tasks: Sequence[int], assigned: Container[int], predecessors: Adjacency, successors: Adjacency, fits: _Test
) -> Split | None:
    """The first choice that `fits`, a hereditary test, trying the front first. `tasks` lists predecessors first.

    What later stations can do depends only on the set of assigned tasks, so each station may choose on its own.
    """
    may_be_back: set[int] = set()
    for task in reversed(tasks):
        if all(after in assigned or after in may_be_back for after in successors[task]):
            may_be_back.add(task)
    # A task that must be on the front has only such predecessors. Placing those first prunes soonest.
    order = sorted(tasks, key=may_be_back.__contains__)
    pending: list[Split] = [([], [])]
    while pending:
        front, back = pending.pop()
        if fits(front, back):
            if len(front) + len(back) == len(order):
                return sorted(front, key=tasks.index), back
            task = order[len(front) + len(back)]
            if task in may_be_back:
                pending.append((front, [*back, task]))
            if all(before in assigned or before in front for before in predecessors[task]):
                pending.append(([*front, task], back))
    return None


def fits_somehow(
    problem: "Problem", tasks: Iterable[int], assigned: Iterable[int] | None, workers: int, floor: float = inf
) -> bool:
    """As `Problem.fits`, and with neither side longer than `floor`."""
    own = set(tasks)
    if workers > problem.most_workers:
        return False
    if not problem.sides_matter:
        return problem.holds(own, (), workers) and _span(problem.lengths, own, ()) <= floor
    earlier = _AllBut(own) if assigned is None else set(assigned) - own
    found = _fitting(problem, own, earlier, workers, False, lambda *sides: _span(problem.lengths, *sides) <= floor)
    return found is not None


def sides_along(problem: "Problem", stations: Iterable[Iterable[int]]) -> list[Split]:
    """As `Problem.balance` describes."""
    in_front: set[int] = set()
    assigned: set[int] = set()
    choices: list[list[tuple[_Cost, Split]]] = []
    for tasks in map(list, stations):
        own = list(_choices(problem, tasks, assigned)) if problem.sides_matter else []
        choices.append(own or [((0, 0, 0), _front_first(problem, tasks, in_front))])
        in_front.update(choices[-1][0][1][0])
        assigned.update(tasks)
    if not (problem.sides_matter and problem.lengths):
        return [own[0][1] for own in choices]
    cheapest = [[each for each in own if each[0] == min(own)[0]] for own in choices]
    line = _laid_out(problem.lengths, cheapest, inf)
    if problem.floor and max(leg_ends(problem.lengths, line)) > problem.floor.most:
        return _laid_out(problem.lengths, choices, problem.floor.most) or line
    return line


def _choices(problem: "Problem", tasks: list[int], assigned: set[int]) -> Iterator[tuple[_Cost, Split]]:
    """Without lengths, only the cheapest. With them, no other choice walks less or takes less floor than all these."""
    thrifts = (True, False) if problem.stocks else (False,)
    for workers, is_thrifty in product(range(1, problem.most_workers + 1), thrifts):
        if not (first := _fitting(problem, tasks, assigned, workers, is_thrifty, lambda *_: True)):
            continue
        found: list[Split | None] = [first]
        if problem.lengths:
            found = [
                _fitting(problem, tasks, assigned, workers, is_thrifty, lambda _, back: not back),
                _fitting(problem, tasks, assigned, workers, is_thrifty, lambda front, _: not front),
                _shortest(problem, first, assigned, workers, is_thrifty),
            ]
        yield from (((workers, not is_thrifty, problem.workload.walk(*each)), each) for each in found if each)
        if not problem.lengths:
            return


def _shortest(problem: "Problem", best: Split, assigned: set[int], workers: int, is_thrifty: bool) -> Split:
    """The sides of the least span."""
    tasks, tries, lengths = [*best[0], *best[1]], count(), problem.lengths
    least = max([-(-_span(lengths, tasks, ()) // 2), *(lengths[task] for task in tasks)])

    def is_shorter(front: list[int], back: list[int]) -> bool:
        return next(tries) < _MOST_SPLITS_TRIED and _span(lengths, front, back) < span

    while (span := _span(lengths, *best)) > least:
        if not (shorter := _fitting(problem, tasks, assigned, workers, is_thrifty, is_shorter)):
            break
        best = shorter
    return best


def _laid_out(lengths: Row, choices: list[list[tuple[_Cost, Split]]], floor: float) -> list[Split]:
    """The cheapest line within the floor, and of those the shortest. Empty if there is none."""
    layouts = [_Layout((0, 0, 0), (0, 0), ())]
    for own in choices:
        longer = [
            _Layout(tuple(map(add, each.cost, cost)), leg_ends(lengths, [sides], each.ends), (*each.sides, sides))
            for each, (cost, sides) in product(layouts, own)
        ]
        layouts = []
        for each in sorted(longer, key=lambda each: (each.cost, max(each.ends), min(each.ends))):
            if max(each.ends) <= floor and not any(all(map(le, other.ends, each.ends)) for other in layouts):
                layouts.append(each)
        half = _MOST_LAYOUTS // 2
        layouts[half:] = sorted(layouts[half:], key=lambda each: max(each.ends))[:half]
    return list(layouts[0].sides) if layouts else []


def _fitting(
    problem: "Problem", tasks: Iterable[int], assigned: Container[int], workers: int, is_thrifty: bool, test: _Test
) -> Split | None:
    """Sides that also pass a hereditary `test`. If `is_thrifty`, no kind of machine that may run out is on both."""
    ordered = sorted(tasks, key=problem.precedence.turn.__getitem__)
    workloads = [problem.workload]
    if problem.crew:
        workloads = [each.workload for each in problem.crew.workers if all(each.able[task] for task in ordered)]

    def fits(front: list[int], back: list[int]) -> bool:
        if not test(front, back):
            return False
        undecided = set(ordered).difference(front, back)
        if all(each.least_need(front, back, undecided) > workers * problem.cycle_time for each in workloads):
            return False  # This spares a hopeless search.
        is_wasteful = is_thrifty and any(stock.kinds_in(front) & stock.kinds_in(back) for stock in problem.stocks)
        return not is_wasteful and problem.holds(front, back, workers)

    return choose_sides(ordered, assigned, problem.predecessors, problem.successors, fits)


def _front_first(problem: "Problem", tasks: list[int], in_front: set[int]) -> Split:
    front, back = [], []
    for task in sorted(tasks, key=problem.precedence.turn.__getitem__):
        if problem.line == "straight" or in_front.issuperset(problem.predecessors[task]):
            in_front.add(task)
            front.append(task)
        else:
            back.append(task)
    return front, back


def _span(lengths: Row, front: Tasks, back: Tasks) -> int:
    return max(leg_ends(lengths, [(front, back)])) if lengths else 0
