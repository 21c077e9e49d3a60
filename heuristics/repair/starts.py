"""Where a repair starts: stations with the right number of workers in all, whatever else they break."""

from typing import NamedTuple

from numpy.random import Generator

from ualb.core.balance import Balance
from ualb.core.problem import Problem


class Crew(NamedTuple):
    front: list[int]
    back: list[int]
    workers: int


def first_crews(problem: Problem, count: int, start: Balance | None, random: Generator) -> list[Crew]:
    """Mending moves workers but keeps the number of stations, so that is varied here."""
    if start and problem.count(start) <= 2 * count + 2:
        stations = problem.numbered(start)
    else:
        stations = [([], []) for _ in range(count)]
        for place, task in enumerate(problem.precedence.order):
            stations[place * count // len(problem.tasks)][0].append(task)
    needs = (-(-problem.workload.need(*sides) // problem.cycle_time) for sides in stations)
    crews = [Crew(*sides, min(problem.most_workers, max(1, need))) for sides, need in zip(stations, needs, strict=True)]
    for _ in range(random.integers(3) if problem.most_workers > 1 else 0):
        _regroup(crews, int(random.integers(len(crews))), problem.most_workers)
    while sum(crew.workers for crew in crews) > count:
        _dismiss_a_worker(crews, int(random.integers(len(crews))))
    return crews + [Crew([], [], 1) for _ in range(count - sum(crew.workers for crew in crews))]


def _dismiss_a_worker(crews: list[Crew], station: int) -> None:
    front, back, workers = crews.pop(station)
    if workers > 1:
        crews.insert(station, Crew(front, back, workers - 1))
    else:
        neighbour = crews[min(station, len(crews) - 1)]
        neighbour.front.extend(front)
        neighbour.back.extend(back)


def _regroup(crews: list[Crew], station: int, most_workers: int) -> None:
    """Give one worker of a shared station a new one, or let a lone worker join the next."""
    front, back, workers = crews[station]
    if workers > 1:
        crews[station : station + 1] = [Crew(front, back, workers - 1), Crew([], [], 1)]
    elif station + 1 < len(crews) and (following := crews[station + 1]).workers < most_workers:
        crews[station : station + 2] = [Crew(front + following.front, following.back + back, following.workers + 1)]
