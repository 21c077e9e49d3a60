"""Sides for today's stations that keep within the floor, where the lightest ones do not."""

from collections.abc import Callable, Sequence
from itertools import chain, count

from ualb.core.problem import Problem
from ualb.core.rules import leg_ends
from ualb.core.rules.sides import Split, choose_sides

Accepts = Callable[[int, list[int], list[int]], bool]  # A hereditary test of a station's number, front and back.


def shortest_sides(problem: Problem, stations: Sequence[Split], accepts: Accepts, most_tries: int) -> list[Split]:
    """Each station keeps its sides, or takes accepted ones. Of two lines, one that is longer on both legs is dropped."""
    lines: dict[tuple[int, int], list[Split]] = {(0, 0): []}
    for number in range(len(stations)):
        choices = _choices(problem, stations, number, accepts, most_tries)
        longer = {leg_ends(problem.lengths, [own], ends): [*lines[ends], own] for ends in lines for own in choices}
        lines = {}
        for ends in sorted(longer):
            if not lines or ends[1] < next(reversed(lines))[1]:
                lines[ends] = longer[ends]
    return lines[min(lines, key=max)]


def _choices(
    problem: Problem, stations: Sequence[Split], number: int, accepts: Accepts, most_tries: int
) -> list[Split]:
    """All on the front, all on the back, and of those with both sides the shortest."""
    shortest: dict[tuple[bool, bool], Split] = {}
    tasks, tries = sorted(chain(*stations[number]), key=problem.precedence.turn.__getitem__), count()

    def keep(sides: Split) -> None:
        used = bool(sides[0]), bool(sides[1])
        shortest[used] = min(shortest.get(used, sides), sides, key=lambda own: max(leg_ends(problem.lengths, [own])))

    def goes_on(front: list[int], back: list[int]) -> bool:
        if next(tries) >= most_tries or not accepts(number, front, back):
            return False
        if is_whole := len(front) + len(back) == len(tasks):
            keep((sorted(front, key=tasks.index), back))
        return not is_whole

    keep(stations[number])
    assigned = {task for front, back in stations[:number] for task in front + back}
    choose_sides(tasks, assigned, problem.predecessors, problem.successors, goes_on)
    return list(shortest.values())
