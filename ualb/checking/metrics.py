"""How well a balance uses its stations."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, log10, sqrt

from ualb.checking.loads import loads_of, machine_cycles_of, shortest_cycle_of, staffed, station_loads, task_times
from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.load import Load


@dataclass(frozen=True)
class Metrics:
    """`loads` are what must fit. `work` is what a unit gets on average, which safety margins and walks are not."""

    loads: list[Fraction]
    workers: list[int]
    cycle_time: Fraction
    work: Fraction
    walking_time: Fraction  # With any crossing times.
    machine_cycles: list[Fraction]  # The slowest of each station, or 0.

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
    def paces(self) -> list[Fraction]:
        """The time per unit that each station needs, for its load or its slowest machine."""
        needs = map(max, self.loads, self.machine_cycles)
        return [need / workers for need, workers in zip(needs, self.workers, strict=True)]

    @property
    def bottleneck(self) -> int:
        """The number of the first station that is slowest."""
        return 1 + (paces := self.paces).index(max(paces))

    @property
    def pace(self) -> Fraction:
        """The cycle time, unless an overloaded station holds the line up."""
        return max(self.cycle_time, *self.paces)

    @property
    def idle_time(self) -> Fraction:
        return sum(self.workers) * self.pace - self.work - self.walking_time

    @property
    def balance_delay(self) -> float:
        """The share of the workers' time that goes into no task."""
        return float(1 - self.work / (sum(self.workers) * self.pace)) if self.pace else 0.0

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
    time_of = task_times(instance, balance)
    loads = loads_of(instance, balance)
    return Metrics(
        loads=list(map(_closer, station_loads(instance, balance), loads)),
        workers=[station.workers for station in balance],
        cycle_time=instance.cycle_time or shortest_cycle_of(instance, balance),
        work=sum((time_of.get(task, Fraction(0)) for station in balance for task in station.tasks), Fraction(0)),
        walking_time=sum((own[0].walk for own in loads), Fraction(0)),
        machine_cycles=[max(own.values(), default=Fraction(0)) for own in machine_cycles_of(instance, balance)],
    )


def _closer(rounded: Fraction, loads: list[Load]) -> Fraction:
    """A margin that was rounded up to the line's step may look far larger than it is. Four digits will do."""
    if not any(load.margin for load in loads):
        return rounded
    step = Fraction(10) ** min(0, floor(log10(rounded)) - 3)
    return min(rounded, max(load.need(step) for load in loads))
