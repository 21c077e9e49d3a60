"""Who may serve the stations of a claim."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.checking.refutations.claim import Claim
from ualb.checking.walks import in_time_alone, least_times
from ualb.checking.weighing.budget import UndecidedError
from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew


class Worker(NamedTuple):
    """All the workers and copies who are alike in every task, and so can trade stations."""

    name: str
    line: Instance  # In their times.
    able: int  # The bits of the tasks that they can do, and that are not too long by themselves.
    copies: int  # At most the claim's stations.
    capacities: NDArray[np.int64]  # [weighting]


class Pace(NamedTuple):
    """One model's times for one worker, in steps of their own. A task that they cannot do takes more than the room."""

    times: list[int]
    room: int


def anyone(claim: Claim) -> Worker:
    return Worker("", claim.instance, 2 ** len(claim.tasks) - 1, claim.stations, claim.capacities)


def named_workers(instance: Instance, claim: Claim, weightings: Sequence[Mapping[str, Any]]) -> list[Worker]:
    """What is claimed of one worker is claimed of all who are alike."""
    crew = instance.restriction(Crew)
    assert crew
    alike: dict[tuple[Fraction | None, ...], list[str]] = {}
    for name in crew.present:
        alike.setdefault(tuple(crew.figure(name, task) for task in claim.tasks), []).append(name)
    workers = []
    for names in alike.values():
        line, capacities = instance.for_worker(names[0]), claim.capacities.copy()
        for column, weighting in enumerate(weightings):
            capacities[column] = min(weighting["capacity"], *(weighting["capacities"][name] for name in names))
        able = [task for task in in_time_alone(line, claim.cycle_time) if crew.can_do(names[0], task)]
        copies = sum(claim.stations if (own := crew.copies[name]) == "any" else own for name in names)
        bits = sum(1 << claim.number[task] for task in able)
        workers.append(Worker(names[0], line, bits, min(copies, claim.stations), capacities))
    return workers


def paces_of(worker: Worker, claim: Claim) -> list[Pace]:
    """Each of these limits the worker's loads. That of the model with the most work comes first."""
    paces = []
    for row in sorted(least_times(worker.line).values(), key=sum, reverse=True):
        every = zip(map(claim.number.__getitem__, worker.line.tasks), row, strict=True)
        own = {task: time for task, time in every if worker.able >> task & 1}
        tick = common_tick(own.values())
        times = {task: in_ticks(time, tick) for task, time in own.items()}
        room = min(sum(times.values()), in_ticks(claim.cycle_time, tick))
        if (room + 1) * (len(row) + 1) >= 2**61:
            raise UndecidedError("has numbers that are too large to recheck")
        paces.append(Pace([times.get(task, room + 1) for task in range(len(row))], room))
    return paces


def most_held(workers: Sequence[Worker], copies: Sequence[int], stations: int) -> NDArray[np.int64]:
    """[weighting]: the sum of the largest capacities, if each worker has so many copies left."""
    capacities = np.repeat([worker.capacities for worker in workers], copies, axis=0)
    return np.asarray(np.sort(capacities, axis=0)[::-1][:stations].sum(axis=0))
