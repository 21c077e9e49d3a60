"""What evening out does to loads, crossings, legs, the length of arcs and shared stations."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from common import print_header, print_row, timed

import ualb
from ualb.checking.metrics import metrics_of
from ualb.heuristics.smoothing import smooth
from ualb.heuristics.smoothing.legs import lead_of

sys.path.append(str(Path(__file__).parents[1]))
from tests.planted import planted_line

Start = tuple[ualb.Instance, ualb.Balance]
Evened = tuple[ualb.Balance, float]  # With the seconds that it took.

TIGHT = 0.98
SEVEN = ("kinds", "cap", "together", "apart", "fixed", "side", "crossing")
RESTRICTED = {
    "Kinds and a cap": SEVEN[:2],
    "Seven restrictions": SEVEN,
    "Workers": ("workers",),
    "Lengths and walking": ("walking",),
}


def starts_of(lines: list[ualb.Instance], method: str) -> list[Start]:
    """The search's balance is taken only with a proof, since a run that is cut short may differ from the next."""
    results = [timed(line, method, seconds=2) for line in lines]
    return [
        (line, result.balance)
        for line, result in zip(lines, results, strict=True)
        if result.balance and (method == "rpw" or result.status == "optimal")
    ]


def groups() -> Iterator[tuple[str, list[Start]]]:
    scholl = starts_of(ualb.read_all("scholl")[::3], "search")
    tight = [start for start in scholl if metrics_of(*start).efficiency >= TIGHT]
    yield "Scholl, tight", tight
    yield "Scholl, others", [start for start in scholl if start not in tight]
    yield "Scholl, straight", starts_of(ualb.read_all("scholl", line="straight")[::6], "search")
    yield "Generated, 1,000 tasks", starts_of([ualb.generate(1000, seed=seed) for seed in range(4)], "rpw")
    for name, wanted in RESTRICTED.items():
        lines = [planted_line(tasks, wanted, seed).instance for tasks in (30, 60, 120) for seed in range(5)]
        yield name, starts_of(lines, "rpw")


def evened(instance: ualb.Instance, balance: ualb.Balance) -> Evened:
    problem, started = ualb.Problem.of(instance), time.process_time()
    return smooth(problem, tuple(ualb.Station(*sides) for sides in balance)), time.process_time() - started


def figures(instance: ualb.Instance, balance: ualb.Balance) -> tuple[float, ...]:
    if violations := ualb.check(instance, balance):
        raise SystemExit(f"{instance.name}: {violations[0]}")
    problem, metrics = ualb.Problem.of(instance), metrics_of(instance, balance)
    station_of = {task: index for index, (front, back) in enumerate(problem.numbered(balance)) for task in front + back}
    return (
        metrics.smoothness_index / len(balance) ** 0.5 / metrics.cycle_time,
        fmean(bool(front and back) for front, back in balance),
        abs(lead_of(balance)) / len(problem.tasks),
        fmean(abs(station_of[before] - station_of[after]) for before, after in problem.precedence.direct_arcs),
        sum(workers > 1 for workers in metrics.workers),
    )


def least_gap(instance: ualb.Instance, balance: ualb.Balance) -> float:
    """Of any balance of a plain line with as many stations: whole loads, as equal as the longest task allows."""
    problem, stations = ualb.Problem.of(instance), len(balance)
    longest = max(-(-sum(problem.times) // stations), *problem.times)
    each, more = divmod(longest * stations - sum(problem.times), max(1, stations - 1))
    return ((more * (each + 1) ** 2 + (stations - 1 - more) * each**2) / stations) ** 0.5 / problem.cycle_time


def report(name: str, label: str, starts: list[Start], answers: list[Evened]) -> None:
    rows = [(*figures(line, balance), seconds) for (line, _), (balance, seconds) in zip(starts, answers, strict=True)]
    gap, crossing, lead, arc, shared, seconds = map(fmean, zip(*rows, strict=True))
    shares = f"{gap:.2%}", f"{crossing:.0%}", f"{lead:.0%}"
    print_row([name, label, *shares, f"{arc:.2f}", f"{shared:.1f}", f"{seconds:.2f} s"])


def main() -> None:
    print_header("Lines", "Evened out", "Load gap", "Crossing", "Legs differ by", "Arc length", "Shared", "Time")
    for name, starts in groups():
        is_plain = not starts[0][0].restrictions
        evened(*starts[0])
        report(f"{name} ({len(starts)})", "no", starts, [(balance, 0) for _, balance in starts])
        report("", "yes", starts, [evened(*start) for start in starts])
        if is_plain:
            print_row(["", "lower bound", f"{fmean(least_gap(*start) for start in starts):.2%}", *[""] * 5])


if __name__ == "__main__":
    main()
