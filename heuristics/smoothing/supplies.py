"""The workers and machines of a line that is evened out. Each station keeps its worker, and no machine is added."""

from typing import NamedTuple

import numpy as np

from ualb.core.balance import Balance
from ualb.core.jit import Integers, helper
from ualb.core.problem import Problem
from ualb.core.rules.arrays import UNABLE, CrewArrays, RuleArrays, crew_arrays


class Supplies(NamedTuple):
    crew: CrewArrays
    worker_of: Integers  # [station], or empty without a crew.
    allowed: Integers  # [machine]: as many as the given balance has.
    spare: Integers  # [machine]: of those; below 0 where a run has taken too many on its way.
    kept: Integers  # [station, machine]
    pending: Integers  # The same with the pending move, for the stations that it touches.


def supplies_of(problem: Problem, balance: Balance) -> Supplies | None:
    """Without the stations' accounts, which `with_accounts` adds."""
    if not (crew := problem.crew) and not problem.stocks:
        return None
    worker_of = [crew.number[str(station.worker)] for station in balance] if crew else []
    stations = list(zip(problem.numbered(balance), (problem.count((station,)) for station in balance), strict=True))
    in_use = []
    for stock in problem.stocks:
        kinds = [kind for sides, heads in stations for side in sides for kind in [*stock.kinds_in(side)] * heads]
        in_use += [kinds.count(kind) for kind in range(len(stock.owned))]
    allowed, none = np.array(in_use, dtype=np.int64), np.zeros((0, 0), dtype=np.int64)
    return Supplies(crew_arrays(problem), np.array(worker_of, dtype=np.int64), allowed, allowed, none, none)


def with_accounts(supplies: Supplies, stations: int) -> Supplies:
    """No station is booked yet."""
    kept = np.zeros((stations, len(supplies.allowed)), dtype=np.int64)
    return supplies._replace(spare=supplies.allowed.copy(), kept=kept, pending=kept.copy())


@helper
def hand_over(rules: RuleArrays, supplies: Supplies, task: int, station: int) -> bool:
    """Give the task the times of the station's worker. Say whether they can do it."""
    if len(supplies.worker_of) == 0:
        return True
    worker = supplies.worker_of[station]
    for model in range(rules.times.shape[1]):
        rules.times[task, model] = supplies.crew.times[worker, task, model]
    for model in range(rules.variances.shape[1]):
        rules.variances[task, model] = supplies.crew.variances[worker, task, model]
    return bool(rules.times[task, 0] < UNABLE)


@helper
def note_machines(rules: RuleArrays, supplies: Supplies, station: int, workers: int) -> None:
    """Those of the station that `rules` holds."""
    for machine in range(len(supplies.spare)):
        sides = min(1, rules.machine_counts[machine, 0]) + min(1, rules.machine_counts[machine, 1])
        supplies.pending[station, machine] = sides * workers


@helper
def added_shortage(supplies: Supplies, stations: Integers, touched: int) -> int:
    """How many more machines would be lacking after the pending move, which touches the first of these stations."""
    added = 0
    for machine in range(len(supplies.spare)):
        spare = supplies.spare[machine]
        for index in range(touched):
            spare += supplies.kept[stations[index], machine] - supplies.pending[stations[index], machine]
        added += max(0, -spare) - max(0, -supplies.spare[machine])
    return added


@helper
def book_machines(supplies: Supplies, station: int) -> None:
    for machine in range(len(supplies.spare)):
        supplies.spare[machine] += supplies.kept[station, machine] - supplies.pending[station, machine]
        supplies.kept[station, machine] = supplies.pending[station, machine]
