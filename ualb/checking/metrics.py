"""How well a balance uses its stations."""

from dataclasses import dataclass
from fractions import Fraction
from math import sqrt

from ualb.checking.loads import loads_of, shortest_cycle_of, staffed, station_loads
from ualb.core.balance import Balance
from ualb.core.instance import Instance


@dataclass(frozen=True)
class Metrics:
    """`loads` are what must fit. `work` is what a unit gets on average, which safety margins and walks are not."""

    loads: list[Fraction]
    workers: list[int]
    cycle_time: Fraction
    work: Fraction
    crossing_time: Fraction

    @property
    def capacities(self) -> list[Fraction]:
        return [workers * self.cycle_time for workers in self.workers]

    @property
    def spare_times(self) -> list[Fraction]:
        return [capacity - load for capacity, load in zip(self.capacities, self.loads, strict=True)]

    @property
    def loads_per_worker(self) -> list[Fraction]:
        return [load / workers for load, workers in zip(self.loads, self.workers, strict=True)]

    @property
    def idle_time(self) -> Fraction:
        return sum(self.capacities) - self.work - self.crossing_time

    @property
    def balance_delay(self) -> float:
        """The share of the workers' time that goes into no task."""
        return float(1 - self.work / sum(self.capacities)) if self.cycle_time else 0.0

    @property
    def efficiency(self) -> float:
        return 1 - self.balance_delay

    @property
    def smoothness_index(self) -> float:
        """The root of the summed squared distances of the loads from the longest one; zero when all are equal."""
        longest = max(loads := self.loads_per_worker)
        return sqrt(sum((longest - load) ** 2 for load in loads))


def metrics_of(instance: Instance, balance: Balance) -> Metrics:
    balance = staffed(instance, balance)
    time_of = dict(zip(instance.tasks, instance.times, strict=True))
    return Metrics(
        loads=station_loads(instance, balance),
        workers=[station.workers for station in balance],
        cycle_time=instance.cycle_time or shortest_cycle_of(instance, balance),
        work=sum((time_of.get(task, Fraction(0)) for station in balance for task in station.tasks), Fraction(0)),
        crossing_time=sum((loads[0].walk for loads in loads_of(instance, balance)), Fraction(0)),
    )
