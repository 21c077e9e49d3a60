"""Bring any balance nearer to today's line, a few stations at a time. This serves where many tasks must move."""

import random
from collections import Counter
from collections.abc import Mapping

from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.move_limit import Homes
from ualb.core.problem import Problem
from ualb.models.cpsat.asking import lean_solver
from ualb.models.cpsat.formulation import last_leg_of
from ualb.models.cpsat.moving.model import Choices, Rearrangement, legs_in, moved_in

_WORK_PER_NEIGHBOURHOOD = 0.02  # In CP-SAT's deterministic seconds.
_FIRST_NEIGHBOURHOOD = 20
_MOST_FAILURES = 40


def improved(problem: Problem, count: int, homes: Homes, best: Balance, limits: Limits, seed: int) -> Balance:
    """Free more stations while that is settled quickly, and fewer when it is not."""
    draw, size, failures = random.Random(seed), float(_FIRST_NEIGHBOURHOOD), 0
    while (moved := moved_in(problem, homes, best)) and failures < _MOST_FAILURES and not limits.expired():
        legs = legs_in(problem, count, best)
        stations = {task: min(leg, last_leg_of(problem, count) - leg) for task, leg in legs.items()}
        free = _neighbourhood(stations, homes, moved, round(size), draw)
        if len(free) == len(legs):
            break
        held = {task: leg for task, leg in legs.items() if task not in free}
        candidates = _candidates(problem, count, best, {stations[task] for task in free})
        model = Rearrangement(problem, count, homes, _legs_between(problem, count, held), candidates)
        solver = lean_solver()
        for task, leg in legs.items():
            model.model.add_hint(model.on_leg[task][leg], True)
        solver.parameters.max_deterministic_time = _WORK_PER_NEIGHBOURHOOD
        found = model.least(model.moves, len(moved), limits, draw.randrange(2**31), solver)
        best, size = found.balance or best, max(8, size * (1.1 if found.is_least else 0.85))
        failures = 0 if len(moved_in(problem, homes, best)) < len(moved) else failures + 1
    return best


def _legs_between(problem: Problem, count: int, held: Mapping[int, int]) -> list[range]:
    """A free task lies between its held predecessors and successors."""
    order, end = problem.precedence.order, last_leg_of(problem, count) if problem.line == "u" else count - 1
    first, last = ([held.get(task, limit) for task in range(len(order))] for limit in (0, end))
    for task in order:
        first[task] = max([first[task], *(first[before] for before in problem.predecessors[task])])
    for task in reversed(order):
        last[task] = min([last[task], *(last[after] for after in problem.successors[task])])
    return [range(low, high + 1) for low, high in zip(first, last, strict=True)]


def _candidates(problem: Problem, count: int, balance: Balance, freed: set[int]) -> Choices:
    """The other stations keep their workers."""
    if not (crew := problem.crew):
        return ()
    kept = {index: crew.number[str(each.worker)] for index, each in enumerate(balance) if index not in freed}
    taken = Counter(kept.values())
    others = [number for number, worker in enumerate(crew.workers) if taken[number] < worker.copies]
    return [[kept[station]] if station in kept else others for station in range(count)]


def _neighbourhood(
    stations: Mapping[int, int], homes: Homes, moved: list[int], size: int, draw: random.Random
) -> set[int]:
    """Whole stations, beginning with one that holds a moved task and going on to where their tasks are at home."""
    members: dict[int, list[int]] = {}
    for task, station in stations.items():
        members.setdefault(station, []).append(task)
    station = stations[draw.choice(moved)]
    chosen, free = {station}, set(members[station])
    while len(free) < min(size, len(stations)):
        wanted = [homes[task] for task in sorted(free) if homes.get(task) in members.keys() - chosen]
        nearest = min(members.keys() - chosen, key=lambda other: abs(other - station) + 2 * draw.random())
        station = draw.choice(wanted) if wanted and draw.random() < 0.7 else nearest
        chosen.add(station)
        free.update(members[station])
    return free
