"""A balance as a running line: who works on which unit in a cycle, and for how long."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ualb.checking.loads import loads_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import common_tick, in_ticks, total
from ualb.core.instance import Instance
from ualb.core.restrictions import MachineTimes, MixedModels, VariableTimes

Order = tuple[int, ...]  # One repeat, as indices of the line's models.


class Task(NamedTuple):
    name: str
    place: int  # In cycle t it is done on the unit that was launched in cycle t - place.
    means: tuple[Fraction, ...]  # By model, in the times of the station's worker.
    variances: tuple[Fraction, ...]  # Empty on a line without variable times.


class Server(NamedTuple):
    """A station's worker, or one of its machines. With k `workers` there are k of it, which take units in turn.

    By model, `front` plus `back` is the excess of its mean time over k cycle times, in the line's ticks.
    """

    station: int  # From 0.
    workers: int
    tasks: tuple[Task, ...]
    front_place: int
    back_place: int
    front: tuple[int, ...]
    back: tuple[int, ...]

    def excesses(self, order: Order) -> list[int]:
        """For each cycle of the repeat, that of the units which are due at its end."""
        size = len(order)
        return [
            self.front[order[(cycle - self.front_place) % size]] + self.back[order[(cycle - self.back_place) % size]]
            for cycle in range(size)
        ]

    def varying(self, order: Order) -> list[Task]:
        models = set(order)
        return [task for task in self.tasks if task.variances and any(task.variances[model] for model in models)]

    @property
    def may_overrun(self) -> bool:
        """At the mean times."""
        return max(self.front) + max(self.back) > 0


class RunningLine(NamedTuple):
    """A line without models has one, with an empty name."""

    models: tuple[str, ...]
    stations: int
    servers: tuple[Server, ...]
    cycle_time: Fraction
    tick: Fraction
    drift: int  # In ticks.

    def at_risk(self) -> "RunningLine":
        """Without the servers that are never behind at the mean times."""
        return self._replace(servers=tuple(server for server in self.servers if server.may_overrun))


def running_line(instance: Instance, balance: Balance, cycle_time: Fraction, drift: Fraction) -> RunningLine:
    """The balance is staffed, and has each task once."""
    mixed = instance.restriction(MixedModels)
    models = tuple(mixed.times) if mixed else ("",)
    # Each side with tasks holds a unit for each worker, who finishes it in the last of those places.
    held = [station.workers if side else 0 for station in balance for side in station]
    ends = [end - 1 for end in accumulate(held[::2] + held[::-2])]
    found = []
    for index, (station, loads) in enumerate(zip(balance, loads_of(instance, balance), strict=True)):
        places = ends[index], ends[-1 - index]
        front, back = _tasks_of(instance.for_worker(station.worker), station, places, models)
        idle = loads[0].walk - station.workers * cycle_time
        found.append((index, front + back, places, _sums(front, models, idle), _sums(back, models, Fraction(0))))
        for task, times in _machine_cycles(instance, front + back):
            excesses = [time - station.workers * cycle_time for time in times]
            found.append((index, (task,), (task.place, task.place), excesses, [Fraction(0)] * len(models)))
    tick = common_tick([drift, *(time for *_, first, second in found for time in first + second)])

    def ticks(times: list[Fraction]) -> tuple[int, ...]:
        return tuple(in_ticks(time, tick) for time in times)

    servers = tuple(
        Server(index, balance[index].workers, tasks, *places, ticks(first), ticks(second))
        for index, tasks, places, first, second in found
    )
    return RunningLine(models, len(balance), servers, cycle_time, tick, in_ticks(drift, tick))


def _tasks_of(
    line: Instance, station: Station, places: tuple[int, int], models: Sequence[str]
) -> Iterator[tuple[Task, ...]]:
    """For each side. The `line` is in the times of the station's worker."""
    mixed, variable = line.restriction(MixedModels), line.restriction(VariableTimes)
    rows = mixed.times if mixed else {"": dict(zip(line.tasks, line.times, strict=True))}

    def task(name: str, place: int) -> Task:
        means = tuple(rows[model].get(name, Fraction(0)) for model in models)
        pairs = zip(means, models, strict=True)
        return Task(name, place, means, tuple(variable.variance_of(name, *pair) for pair in pairs) if variable else ())

    return (tuple(task(name, place) for name in side) for side, place in zip(station, places, strict=True))


def _sums(tasks: Sequence[Task], models: Sequence[str], start: Fraction) -> list[Fraction]:
    return [total([start, *(task.means[model] for task in tasks)]) for model in range(len(models))]


def _machine_cycles(instance: Instance, tasks: Sequence[Task]) -> Iterator[tuple[Task, list[Fraction]]]:
    """A model that skips a task does not start its machine, unless the task takes no one any time."""
    machines = instance.restriction(MachineTimes)
    for task in tasks:
        if machines and (alone := machines.values.get(task.name)):
            yield task, [mean + alone if mean or not any(task.means) else mean for mean in task.means]
