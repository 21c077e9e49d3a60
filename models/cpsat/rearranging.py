"""Among the balances that are as good as a given one, those that move few tasks and people, and share few stations."""

from collections.abc import Callable

from ortools.sat.python import cp_model

from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.move_limit import Homes
from ualb.core.problem import Problem
from ualb.models.cpsat.model import SECONDS_PER_VARIABLE
from ualb.models.cpsat.moving.model import Found, Rearrangement
from ualb.models.cpsat.moving.neighbourhoods import improved
from ualb.models.cpsat.moving.repair import FEW_MOVES, Repair
from ualb.models.size import is_too_large

_SHARE_FOR_A_QUICK_REPAIR = 0.3
_SHARE_FOR_NEIGHBOURHOODS = 0.65
_TASKS_FOR_ALL_THE_TIME = 400  # Neighbourhoods bring a longer line nowhere near a repair with few moves.


def fewest_moves(
    problem: Problem, count: int, homes: Homes, to_beat: int, start: Balance | None, limits: Limits, seed: int
) -> Found:
    """Of the balances that count no more than `count`, one with fewer moves than `to_beat`, which `start` has.

    Where today's line is nearly right its repair settles it. Elsewhere, rearranging parts of a balance gains more.
    """
    repair = Repair(problem, count, homes, to_beat, seed)
    if start:
        repair.learn_from(start)
        repair.run(limits, _SHARE_FOR_A_QUICK_REPAIR)
        if repair.lower <= FEW_MOVES:
            repair.run(limits, min(0.85, len(problem.tasks) / _TASKS_FOR_ALL_THE_TIME))
        if not repair.is_settled and repair.to_beat > FEW_MOVES:
            near = limits.within(_SHARE_FOR_NEIGHBOURHOODS * limits.remaining())
            repair.learn_from(improved(problem, count, homes, repair.best or start, near, seed))
    repair.run(limits)
    return Found(repair.best, repair.is_settled)


def fewest_shared(
    problem: Problem, count: int, homes: Homes, most_moves: int, start: Balance, limits: Limits, seed: int
) -> Balance:
    """Of the balances that count no more than `count` and move no more than `most_moves`, as `start` does."""
    if is_too_large(problem, count, SECONDS_PER_VARIABLE, limits):
        return start
    line = Rearrangement(problem, count, homes)
    line.model.add(line.moves <= most_moves)
    are_shared = [line.new_switch() for _ in line.workers]
    for workers, is_shared in zip(line.workers, are_shared, strict=True):
        line.model.add(workers <= 1).only_enforce_if(~is_shared)
    to_beat = sum(problem.count((station,)) > 1 for station in start)
    return line.least(cp_model.LinearExpr.sum(are_shared), to_beat - 1, limits, seed).balance or start


def fewest_reassigned(
    problem: Problem,
    count: int,
    homes: Homes,
    most_moves: int,
    is_change: Callable[[int, str], bool],
    to_beat: int,
    limits: Limits,
    seed: int,
) -> Balance | None:
    """Stations that move no more than `most_moves` tasks, and can be staffed with fewer changes than `to_beat`.

    `is_change` takes a station and a worker. Which worker goes where is left to the caller.
    """
    assert problem.crew
    if not to_beat or is_too_large(problem, count, SECONDS_PER_VARIABLE, limits):
        return None
    line = Rearrangement(problem, count, homes)
    line.model.add(line.moves <= most_moves)
    changes, workers = [], problem.crew.workers
    is_needed: list[cp_model.IntVar] = []  # The workers who pad the end of the line are free, and no change.
    for station in reversed(range(count)):
        is_needed = [line.any_of([*is_needed, *(chosen for _, chosen in line.members[station])])]
        staying = [own for each, own in line.serves[station].items() if not is_change(station, workers[each].name)]
        changes.append(line.new_switch())
        line.model.add_bool_or(changes[-1], ~is_needed[0], *staying)
    return line.least(cp_model.LinearExpr.sum(changes), to_beat - 1, limits, seed).balance
