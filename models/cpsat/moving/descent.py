"""The best balance within a limit on moves: one repair of today's line for each value that is tried."""

from math import inf

from ualb.bounds.incumbent import Incumbent
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.rules import FixedRule
from ualb.models.cpsat.moving.listing import Staff
from ualb.models.cpsat.moving.repair import Repair

_STEPS_FOR_A_TRY, _SHARE_FOR_A_TRY = 8, 0.6


def descend(
    problem: Problem,
    stations: int | None,
    best: Incumbent,
    limits: Limits,
    seed: int,
    *,
    is_patient: bool = True,
    staff: Staff | None = None,
) -> None:
    """Minimise the cycle time if `stations` is given, else the stations.

    A balance is found far sooner than a proof that there is none. So values near the bound get only a short try, and
    only the one just below the best balance is pursued, if that `is_patient`. `staff` are today's workers.
    """
    limit, ceiling = problem.move_limit, problem.roomiest if stations else most_of_use(problem)
    assert limit

    def finds(value: int, most_steps: float, share: float) -> bool:
        room, count = (problem.at(value), stations) if stations else (problem, value)
        repair = Repair(room, count, limit.homes, limit.most + 1, seed)
        repair.hold(staff or {})
        repair.run(limits.within(share * limits.remaining()), most_steps=most_steps, any_will_do=True)
        if repair.best:
            best.offer(repair.best, "cpsat")
        elif repair.is_settled:
            best.prove(Bound((best.ceiling if value == ceiling and not best.balance else value) + 1, "cpsat"))
        return bool(repair.best)

    untried, value = best.lower, max(best.lower, 0 if stations else max(limit.homes.values()) + 1)
    start = best.balance
    while not best.done():
        highest = min(best.upper - 1, problem.goal or ceiling, ceiling)
        is_tried = value < highest and not problem.goal
        if is_tried and not finds(value, _STEPS_FOR_A_TRY, _SHARE_FOR_A_TRY):
            untried = value + 1
        # Once a repair has gained anything, halving goes on until a refutation: one at the top may spare the rest.
        if not is_tried or best.balance is start or best.lower > value:
            highest = min(best.upper - 1, highest)
            if best.done() or not finds(highest, inf if is_patient else _STEPS_FOR_A_TRY, 1):
                return
        lowest = max(untried, best.lower)
        value = (lowest + best.upper - 1) // 2 if untried < best.upper else best.upper
        if stations and best.balance and (plateau := _plateau(problem, best.balance, limit.most)) >= lowest:
            value = plateau


def _plateau(problem: Problem, balance: Balance, moves: int) -> int:
    """The longest load that is left if each move relieves one station. The best cycle time is often just that."""
    pairs = zip(problem.numbered(balance), balance, strict=True)
    loads = sorted((problem.need(*sides, station.worker) or 0 for sides, station in pairs), reverse=True)
    return loads[moves] if moves < len(loads) and problem.most_workers == 1 else -1


def most_of_use(problem: Problem) -> int:
    """If any balance is within the limit on moves, then so is one that counts no more.

    Beyond today's last station, and the start of each task's last run of fixed stations, an empty station can be
    closed. Each of the others there has a task that has moved or is new.
    """
    limit, fixed = problem.move_limit, problem.rule(FixedRule)
    assert limit
    last = max([*limit.homes.values(), *(own.runs[-1][0] for own in (fixed.stations_of if fixed else ()) if own)])
    further = limit.most + len(problem.tasks) - len(limit.homes)
    return min(problem.most_stations, (last + 1 + further) * problem.most_workers)
