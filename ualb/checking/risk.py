"""What may go wrong in a balance that fits: a slow model or pair of models, or tasks that take longer than usual."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product, repeat
from math import inf, prod, sqrt
from operator import add
from statistics import NormalDist
from typing import Any, NamedTuple

from ualb.checking.loads import shortest_cycle_of, staffed, task_times
from ualb.core.balance import Balance, Station
from ualb.core.exact import plain
from ualb.core.instance import Instance
from ualb.core.load import Load
from ualb.core.restrictions import MachineTimes, MixedModels, VariableTimes


class Pair(NamedTuple):
    """The model for each side that a station is least likely to finish, and the load when the two meet in a cycle."""

    front: str
    back: str
    load: Load


@dataclass(frozen=True)
class StationRisk:
    """`load` is of the line's own times, which are the average where there are `models`.

    There is a `pair` only if it is worse than every single model.
    """

    capacity: Fraction
    load: Load
    models: dict[str, Load]
    pair: Pair | None
    machine_times: tuple[Fraction, ...]  # In the order of a load's times.

    def load_of(self, model: str | None) -> Load:
        return self.load if model is None else self.models[model]

    def is_overrun_by(self, load: Load) -> bool:
        return max([load.mean, *map(add, load.times, self.machine_times)]) > self.capacity

    def chance(self, load: Load) -> float:
        """That the worker finishes a unit in time."""
        room = self.capacity - load.mean
        return NormalDist().cdf(float(room) / sqrt(load.variance)) if load.variance else float(room >= 0)


@dataclass(frozen=True)
class Risk:
    stations: list[StationRisk]
    times_vary: bool

    @property
    def models(self) -> list[str]:
        return list(self.stations[0].models)

    def line_chance(self, model: str | None = None) -> float:
        """That one unit is finished in time at every station. The stations are independent, as their tasks are."""
        return prod(station.chance(station.load_of(model)) for station in self.stations)

    def overrun_by(self, model: str) -> list[int]:
        """Station numbers."""
        return [number for number, each in enumerate(self.stations, 1) if each.is_overrun_by(each.models[model])]

    def overrunning_pairs(self) -> dict[int, Pair]:
        """By station number."""
        return {
            number: each.pair
            for number, each in enumerate(self.stations, 1)
            if each.pair and each.is_overrun_by(each.pair.load)
        }

    def to_dict(self) -> dict[str, Any]:
        stations = [{"station": number, **self._station(each)} for number, each in enumerate(self.stations, 1)]
        if not self.models:
            return {"chance": self.line_chance(), "stations": stations}
        models = {
            model: {"overruns": self.overrun_by(model)}
            | ({"chance": self.line_chance(model)} if self.times_vary else {})
            for model in self.models
        }
        return {"models": models, "pair_overruns": list(self.overrunning_pairs()), "stations": stations}

    def _station(self, station: StationRisk) -> dict[str, Any]:
        def figures(load: Load) -> dict[str, Any]:
            spread = {"deviation": sqrt(load.variance), "margin": load.margin, "chance": station.chance(load)}
            return {"mean": plain(load.mean)} | (spread if self.times_vary else {})

        if not station.models:
            return {"capacity": plain(station.capacity), **figures(station.load)}
        pair = station.pair
        return {
            "capacity": plain(station.capacity),
            "mean": plain(station.load.mean),
            "models": {model: figures(load) for model, load in station.models.items()},
            "worst_pair": pair and {"front": pair.front, "back": pair.back, **figures(pair.load)},
        }


def risk_of(instance: Instance, balance: Balance) -> Risk | None:
    """None unless the line has mixed models or variable times. The fit plays no part."""
    times_vary = bool(instance.restriction(VariableTimes))
    if not (instance.restriction(MixedModels) or times_vary):
        return None
    balance = staffed(instance, balance)
    cycle_time = instance.cycle_time or shortest_cycle_of(instance, balance)
    time_of = task_times(instance, balance)
    stations = [
        _station_risk(instance.for_worker(station.worker), station, time_of, station.workers * cycle_time)
        for station in balance
    ]
    return Risk(stations, times_vary)


def _station_risk(line: Instance, station: Station, time_of: dict[str, Fraction], capacity: Fraction) -> StationRisk:
    """The `line` is in the times of the station's worker."""
    models, machines = line.restriction(MixedModels), line.restriction(MachineTimes)
    runs = tuple(machines.values.get(task, Fraction(0)) for task in station.tasks) if machines else ()

    def load(start: Load) -> Load:
        loads = [start]
        for restriction in line.restrictions:
            loads = loads if restriction is models else restriction.loads(station, loads, line.restrictions)
        return loads[0]

    own = load(Load(tuple(time_of[task] for task in station.tasks)))
    if not models:
        return StationRisk(capacity, own, {}, None, runs)
    each = {model: load(models.load_of(station, model, model)) for model in models.times}
    front, back = _worst_models(line, station, capacity - own.walk)
    pair = load(models.load_of(station, front, back))
    is_worse = all(
        _leeway(capacity - pair.mean, pair.variance) < _leeway(capacity - one.mean, one.variance)
        for one in each.values()
    )
    return StationRisk(capacity, own, each, Pair(front, back, pair) if is_worse else None, runs)


def _worst_models(instance: Instance, station: Station, room: Fraction) -> tuple[str, str]:
    """With variable times the slowest need not be the worst, as one long task varies more than several short ones."""
    models, variable = instance.restriction(MixedModels), instance.restriction(VariableTimes)
    assert models
    if not variable:
        return models.worst_pairs(station, ())[0]

    def figures(tasks: tuple[str, ...]) -> dict[tuple[float, float], str]:
        rows = ((model, models.times_of(model, tasks)) for model in reversed(models.times))
        return {
            (float(sum(row)), float(sum(map(variable.variance_of, tasks, row, repeat(model))))): model
            for model, row in rows
        }

    fronts, backs, time = figures(station.front), figures(station.back), float(room)
    front, back = min(product(fronts, backs), key=lambda p: _leeway(time - p[0][0] - p[1][0], p[0][1] + p[1][1]))
    return fronts[front], backs[back]


def _leeway(room: Fraction | float, variance: Fraction | float) -> tuple[float, Fraction | float]:
    """Sorts loads by their chance of finishing, and those that are certain by their room."""
    return (float(room) / sqrt(variance) if variance else inf if room >= 0 else -inf), room
