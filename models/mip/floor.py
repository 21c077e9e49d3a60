"""The floor in the integer program: the walk between positions, machines that run on alone, and the legs' length."""

from collections.abc import Sequence
from itertools import pairwise, product

from ualb.core.rules import FloorRule, Workload
from ualb.models.mip.capacity import Row
from ualb.models.mip.formulation import MipFormulation, Terms, Variable


def stretches_walked(line: MipFormulation, station: int, places: Sequence[int]) -> Terms:
    """Each stretch between two neighbouring places, with its time. It is walked if the station has tasks on both ends.

    So a span is a sum of weights that are never negative, and can be rounded like any other part of a load.
    """
    tasks_at: dict[int, list[Terms]] = {}
    for task in sorted(range(len(places)), key=places.__getitem__):
        if terms := line.placed(task, station):
            tasks_at.setdefault(places[task], []).append(terms)

    def reached(in_order: list[int]) -> list[Variable]:
        """Whether the station has a task at each of these places but the last, or at an earlier one."""
        chain: list[Variable] = []
        for place in in_order[:-1]:
            chain.append(line.largest_of("reached", [*tasks_at[place], *([(each, 1)] for each in chain[-1:])]))
        return chain

    marks = list(tasks_at)
    return [
        (line.largest_of("walked", [[(nearer, 1), (farther, 1)]], less=1), far - near)
        for nearer, farther, (near, far) in zip(
            reached(marks), reached(marks[::-1])[::-1], pairwise(marks), strict=True
        )
    ]


def wait_for_machines(line: MipFormulation, workload: Workload) -> None:
    """A machine that takes several cycle times needs a station with as many workers."""
    for task in range(len(workload.machine_times)):
        if (fewest := -(-workload.machine_cycle(task) // line.problem.cycle_time)) > 1:
            for station, staff in enumerate(line.staff):
                if terms := line.placed(task, station):
                    line.at_most("machine_time", [*terms, *((worker, -1) for worker in staff[fewest - 1 : fewest])])


def limit_floor(line: MipFormulation, rule: FloorRule) -> None:
    """Shorter tasks end no leg later, so lengths may be rounded down together with the floor.

    With both sides, a station ends on both legs at `facing` or beyond. With one, `most` is taken off each sum for
    that. What is left is within either leg's end, since each start and each side's length is at most `most`.
    """
    if line.problem.line == "straight":
        line.at_most("floor", [(line.is_open[0], 1)], int(sum(rule.lengths) <= rule.most))
        return
    lengths, most = line.safe(Row(rule.lengths, rule.most))
    starts: list[Terms] = [[], []]
    for station in range(line.stations):
        sides = [line.total(lengths, [leg]) for leg in line.legs_of(station)]
        sums = [[*start, *side, (line.crosses(station), most)] for start, side in product(starts, sides)]
        facing = line.largest_of("facing", sums, less=most, binary=False)
        starts = [
            [(line.largest_of("leg_end", [[*start, *side], [(facing, 1)]], binary=False), 1)]
            for start, side in zip(starts, sides, strict=True)
        ]
    for end in starts:
        line.at_most("floor", end, most)
