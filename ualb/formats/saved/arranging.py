"""Turn a sheet's rows into a balance, choosing what they leave open: sides and working order."""

from bisect import bisect_left
from typing import NamedTuple

from ualb.core.balance import Balance, Station
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.problem import Problem
from ualb.core.restrictions import Sides


class Placed(NamedTuple):
    station: int
    side: str  # "f", "b" or empty.
    task: str


def arranged(placed: list[Placed], count: int, instance: Instance, where: str) -> Balance:
    """Rows that stand together state a working order. Where a side's rows are scattered, or open, we choose."""
    problem = Problem.of(instance)
    turn = {problem.tasks[task]: index for index, task in enumerate(problem.precedence.order)}
    predecessors, missing = instance.predecessors(), set(instance.tasks).difference(each.task for each in placed)
    searched = _searched_sides(placed, count, instance) if problem.sides_matter else {}
    in_front = missing  # A task that has no place holds no other back.
    rows_of: dict[tuple[int, str], list[int]] = {}
    for index in sorted(
        range(len(placed)), key=lambda index: (placed[index].station, turn.get(placed[index].task, -1))
    ):
        number, side, task = placed[index]
        may_be_front = instance.line == "straight" or in_front.issuperset(predecessors.get(task, ()))
        side = side or searched.get(task) or ("f" if may_be_front else "b")
        in_front |= {task} if side == "f" else set()
        rows_of.setdefault((number, side), []).append(index)
    chosen = [
        key
        for key, rows in rows_of.items()
        if max(rows) - min(rows) >= len(rows) or not all(placed[row].side for row in rows)
    ]
    if chosen:
        stations = ", ".join(dict.fromkeys(str(number) for number, _ in chosen))
        log.info(f"{where}: the rows give no working order for station {stations}, so any feasible one counts.")

    def tasks(key: tuple[int, str]) -> tuple[str, ...]:
        rows = rows_of.get(key, [])
        return tuple(placed[row].task for row in (rows if key in chosen else sorted(rows)))

    return tuple(Station(tasks((number, "f")), tasks((number, "b"))) for number in range(1, count + 1))


def _searched_sides(placed: list[Placed], count: int, instance: Instance) -> dict[str, str]:
    """Sides that fit beside the stated ones, if any do. Without a cycle time, those that allow the shortest."""
    if all(each.side for each in placed) or sorted(each.task for each in placed) != sorted(instance.tasks):
        return {}
    own = instance.restriction(Sides)
    stated = {each.task: "front" if each.side == "f" else "back" for each in placed if each.side}
    others = [each for each in instance.restrictions if each is not own]
    problem = Problem.of(instance.replace(restrictions=[*others, Sides({**stated, **(own.values if own else {})})]))
    number = {task: index for index, task in enumerate(problem.tasks)}
    stations: list[list[int]] = [[] for _ in range(count)]
    for each in placed:
        stations[each.station - 1].append(number[each.task])
    if instance.stations is not None:
        most = instance.stations[-1] if isinstance(instance.stations, range) else instance.stations

        def works(cycle_time: int) -> bool:
            balance = (tight := problem.at(cycle_time)).balance(stations)
            return tight.allows(balance) and tight.count(balance) <= most

        problem = problem.at(bisect_left(range(problem.roomiest), True, lo=1, key=works))
    return {task: "b" if task in back else "f" for front, back in problem.balance(stations) for task in front + back}
