"""Where a repair starts: stations with the right number of workers in all, whatever else they break."""

from typing import NamedTuple

from numpy.random import Generator

from ualb.core.balance import Balance
from ualb.core.problem import Problem
from ualb.core.rules import FixedRule


class Crew(NamedTuple):
    front: list[int]
    back: list[int]
    workers: int


def first_crews(problem: Problem, count: int, start: Balance | None, random: Generator) -> list[Crew]:
    """Where stations may be shared, a few without a worker are added, which mending can open."""
    if start and problem.count(start) <= 2 * count + 2:
        stations = problem.numbered(start)
    else:
        stations = [([], []) for _ in range(count)]
        for place, task in enumerate(problem.precedence.order):
            stations[place * count // len(problem.tasks)][0].append(task)
    needs = (-(-problem.workload.need(*sides) // problem.cycle_time) for sides in stations)
    crews = [Crew(*sides, min(problem.most_workers, max(1, need))) for sides, need in zip(stations, needs, strict=True)]
    while sum(crew.workers for crew in crews) > count:
        _dismiss_a_worker(crews, int(random.integers(len(crews))))
    crews += [Crew([], [], 1) for _ in range(count - sum(crew.workers for crew in crews))]
    for _ in range(1 + count // 8 if problem.most_workers > 1 else 0):
        crews.insert(len(crews) if problem.rule(FixedRule) else int(random.integers(len(crews))), Crew([], [], 0))
    return crews


def _dismiss_a_worker(crews: list[Crew], station: int) -> None:
    front, back, workers = crews.pop(station)
    if workers > 1:
        crews.insert(station, Crew(front, back, workers - 1))
    else:
        neighbour = crews[min(station, len(crews) - 1)]
        neighbour.front.extend(front)
        neighbour.back.extend(back)
