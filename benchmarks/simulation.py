"""How long `simulate` takes to run a line, and to choose its launch order. Times are processor time, once compiled."""

import random
from collections.abc import Sequence
from time import process_time

from common import count_processor_time, print_header, print_row

import ualb

CYCLE_TIME = 100
SEEDS = range(3)
PLAIN = ("level", "batches")


def line_of(
    stations: int, mix: Sequence[int], seed: int, *, tasks_per_side: int = 1, cv: float = 0
) -> tuple[ualb.Instance, ualb.Balance]:
    """A U whose stations all have both sides, 95% full on average. A model's times are up to 30% off the average."""
    draw, times = random.Random(seed), {f"M{model}": dict[str, float]() for model in range(len(mix))}
    sides = [tuple(f"{side}.{task}" for task in range(tasks_per_side)) for side in range(2 * stations)]
    for task in (task for side in sides for task in side):
        factors = [draw.uniform(0.7, 1.3) for _ in mix]
        average = sum(factor * demand for factor, demand in zip(factors, mix, strict=True)) / sum(mix)
        for own, factor in zip(times.values(), factors, strict=True):
            own[task] = round(0.95 * CYCLE_TIME / (2 * tasks_per_side) * factor / average, 1)
    models, variable = ualb.MixedModels(times, mix=mix, fit="each"), [ualb.VariableTimes(cv=cv)] if cv else []
    return ualb.Instance(models, cycle_time=CYCLE_TIME, restrictions=variable), tuple(
        map(ualb.Station, sides[::2], sides[1::2])
    )


def runs() -> None:
    print_header("100,000 units, 30 stations, cv 0.2", "Seconds")
    for tasks_per_side in (1, 2, 5):
        line, balance = line_of(30, [5, 3, 2], 0, tasks_per_side=tasks_per_side, cv=0.2)
        started = process_time()
        ualb.simulate(line, balance, drift=10)
        print_row([f"{len(line.tasks)} tasks", f"{process_time() - started:.2f}"])


def orders() -> None:
    print_header("Mix", "Stations", "Drift", "Proven", "Most seconds", "Stop per unit", "Bound", "Level", "Batches")
    for mix, stations in (([5, 4, 3], 30), ([1] * 12, 30), ([10, 6, 3], 30), ([17, 13, 11, 7, 2], 30)):
        for drift in (0, 10):
            found, seconds = [], []
            for seed in SEEDS:
                line, balance = line_of(stations, mix, seed)
                started = process_time()
                found.append(ualb.simulate(line, balance, drift=drift).to_dict())
                seconds.append(process_time() - started)
            paces = [
                (each["time_per_unit"], each["lower_bound"], *(each["orders"][name]["time_per_unit"] for name in PLAIN))
                for each in found
            ]
            stops = [f"{sum(own) / len(own) - CYCLE_TIME:.2f}" for own in zip(*paces, strict=True)]
            proven = f"{sum(each['order_proven'] for each in found)} of {len(found)}"
            name = ":".join(map(str, mix)) if max(mix) > 1 else f"{len(mix)} models"
            print_row([name, stations, drift, proven, f"{max(seconds):.2f}", *stops])


if __name__ == "__main__":
    count_processor_time()
    ualb.simulate(*line_of(5, [3, 2, 2], 0, cv=0.2))
    runs()
    print()
    orders()
