"""What is to be shown, in whole numbers: these stations are too few at this cycle time."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate, chain
from operator import le
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ualb.checking.refutations.legs import legs_of
from ualb.checking.walks import in_time_alone, least_times
from ualb.checking.watch import Watch
from ualb.checking.weighing.allowed import units_of
from ualb.checking.weighing.budget import UndecidedError
from ualb.core.balance import Station
from ualb.core.exact import common_tick, in_ticks
from ualb.core.instance import Instance
from ualb.core.restrictions import (
    CrossingTime,
    FixedStations,
    FloorLength,
    Lengths,
    MachineTimes,
    MaxWorkers,
    MixedModels,
    Positions,
    Restriction,
    Sides,
    Stock,
    Together,
    VariableTimes,
    Walking,
)
from ualb.core.restrictions.base import Scope
from ualb.core.scale import has_margins

FRONT, BACK = 0, 1

_GRID_BITS = 14
_LONGEST_LOWERED_CYCLE = 2**22


class Claim:
    """Tasks are numbered longest first, and sets of them are the bits of integers.

    On the front a task's blockers are its direct predecessors, and on the back its direct successors. A straight line
    is built "on the back" when it is built from its end. Arcs hold the order of positions, and times the least walks.
    """

    def __init__(
        self, instance: Instance, refutation: Mapping[str, Any], stations: int, cycle_time: Fraction, watch: Watch
    ) -> None:
        self.instance, self.stations, self.cycle_time, self._watch = instance, stations, cycle_time, watch
        self.is_plain = is_plain(instance) and len(in_time_alone(instance, cycle_time)) == len(instance.tasks)
        self._arcs = instance.binding_arcs()
        self._ends = str(refutation.get("ends") or "f")
        # Every row of times must fit, so any one limits a load. The bounds go by the heaviest.
        time_of = dict(zip(instance.tasks, _heaviest_times(instance), strict=True))
        # Any order among equal times is right. This one lets more tasks dominate others.
        self._number_as(list(instance.tasks))
        kin = [
            sum(side[task].bit_count() for side in self.followers[: 2 if instance.line == "u" else 1])
            for task in range(len(time_of))
        ]
        self._number_as(sorted(self.tasks, key=lambda task: (-time_of[task], -kin[self.number[task]])))
        self.units = {unit: [self.number[task] for task in unit] for unit in units_of(instance)}

        tick = common_tick(time_of.values())
        self._times = times = [in_ticks(time_of[task], tick) for task in self.tasks]
        self.room = _longest_load(times, min(sum(times), in_ticks(cycle_time, tick)))
        place = {task: index for index, task in enumerate(refutation["tasks"])}
        columns = [[each["weights"][place[task]] for task in self.tasks] for each in refutation["weightings"]]
        capacities = [each["capacity"] for each in refutation["weightings"]]
        if self.is_plain:
            columns, capacities = [*columns, times], [*capacities, self.room]
        if max([0, *map(sum, columns)]) + (stations + len(times)) * max([0, *capacities]) >= 2**62:
            raise UndecidedError("has numbers that are too large to recheck")
        self.weights = np.array(columns, np.int64).reshape(-1, len(times)).T.copy()  # [task, weighting]
        self.capacities = np.array(capacities, np.int64)
        self.grid_shift = max(0, self.room.bit_length() - _GRID_BITS)

    @property
    def times(self) -> NDArray[np.int64]:
        """In the steps of which the cycle time has `room`. On a plain line they are also the last weighting."""
        if sum(self._times) >= 2**62:
            raise UndecidedError("has numbers that are too large to recheck")
        return np.array(self._times, np.int64)

    def sides_of(self, level: int) -> tuple[int, ...]:
        """Those that the station after `level` others is built on. The refutation's advice changes only the effort."""
        if self.instance.line == "u":
            return FRONT, BACK
        return (BACK,) if self._ends[min(level, len(self._ends) - 1)] == "b" else (FRONT,)

    @cached_property
    def heaviest(self) -> NDArray[np.int64]:
        """[room >> grid_shift, weighting]: no tasks that fit in that room weigh more, as times are rounded down."""
        table = np.zeros((len(self.capacities), (self.room >> self.grid_shift) + 1), np.int64)
        sizes = (self.times >> self.grid_shift).tolist()
        for best, weights in zip(table, self.weights.T.tolist(), strict=True):
            self._watch.spend()
            for size, weight in zip(sizes, weights, strict=True):
                if weight:
                    np.maximum(best[size:], best[: len(best) - size] + weight, out=best[size:])
        return table.T.copy()

    def _number_as(self, tasks: list[str]) -> None:
        self.tasks, self.number = tasks, {task: index for index, task in enumerate(tasks)}
        self.blockers: list[list[list[int]]] = [[[] for _ in tasks] for _ in (FRONT, BACK)]  # [side][task]
        for before, after in self._arcs:
            self.blockers[FRONT][self.number[after]].append(self.number[before])
            self.blockers[BACK][self.number[before]].append(self.number[after])
        order = list(TopologicalSorter(dict(enumerate(self.blockers[FRONT]))).static_order())
        self.orders = order, order[::-1]  # [side]: blockers first.
        self.followers = [[0] * len(tasks), [0] * len(tasks)]  # [side][task]: all that it blocks, directly or not.
        for side in (FRONT, BACK):
            for task in self.orders[1 - side]:
                for blocker in self.blockers[side][task]:
                    self.followers[side][blocker] |= self.followers[side][task] | 1 << task

    def blocker_arrays(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """[side, task]: where its blockers start in the second array. That is [side, arc]."""
        first = [[0, *accumulate(map(len, side))] for side in self.blockers]
        blockers = [[*chain(*(sorted(tasks)[::-1] for tasks in side))] for side in self.blockers]
        return np.array(first, np.uint32), np.array(blockers, np.uint32)

    def packed(self, tasks: int) -> NDArray[np.uint8]:
        return np.frombuffer(tasks.to_bytes(len(self.tasks) // 8 + 1, "little"), np.uint8)


def is_plain(instance: Instance) -> bool:
    """For the tasks that are in time alone."""
    return all(_restricts_nothing(each, instance) for each in instance.restrictions)


def scarce_kinds(stock: Stock, instance: Instance) -> dict[str, int]:
    """How many are owned of those that could run out, if each task had a station to itself."""
    tasks = Counter(stock.values.values())
    return {kind: owned for kind, owned in stock.owned.items() if owned < tasks[kind] * instance.most_workers}


def _heaviest_times(instance: Instance) -> tuple[Fraction, ...]:
    return max(least_times(instance).values(), key=sum)


def _restricts_nothing(restriction: Restriction, instance: Instance) -> bool:
    """Whether every balance meets it that keeps the binding arcs, and whose loads fit by the heaviest times."""
    match restriction:
        case MixedModels():
            heaviest = _heaviest_times(instance)
            return all(all(map(le, row, heaviest)) for row in least_times(instance).values())
        case VariableTimes():
            return not has_margins(instance)
        case CrossingTime():
            return instance.line == "straight" or not restriction.time
        case Walking():
            is_in_the_times = instance.line == "straight" and bool(instance.restriction(Lengths))
            return is_in_the_times or not any(restriction.steps(instance.restrictions, is_u=instance.line == "u"))
        case FloorLength():
            return not legs_of(instance, instance.tasks)
        case Positions() | MachineTimes():
            return True
        case MaxWorkers():
            return restriction.most == 1
        case Stock():
            return not scarce_kinds(restriction, instance)
        case Together():
            return all(len(group) == 1 for group in restriction.groups().values())
        case Sides() if instance.line == "straight":
            return "back" not in restriction.values.values()
        case Sides() | FixedStations():
            return not restriction.values
    if restriction.scope is Scope.TASKS:
        return not any(restriction.violations((Station(instance.tasks),)))
    return restriction.scope is Scope.NOTHING


def _longest_load(times: list[int], cycle_time: int) -> int:
    """No tasks add up to a time between this and the cycle time, so it can stand in for it."""
    if cycle_time > _LONGEST_LOWERED_CYCLE:
        return cycle_time
    sums, within = 1, (2 << cycle_time) - 1
    for time in times:
        if time <= cycle_time and not sums >> cycle_time:
            sums |= sums << time & within
    return max(1, sums.bit_length() - 1)
