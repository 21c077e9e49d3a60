"""`auto` on restricted lines, with 10 s of processor time and one thread, mostly beside `cpsat:plain=true`.

Usage: python benchmarks/restricted.py [times] [plant] [dominated] [large]     (all four take about 20 minutes)
"""

import random
import resource
import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from common import count_processor_time, print_header, print_row, require_consistent, timed

import ualb

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests.planted import planted_line
from tests.restricted_oracle import PLANT

SECONDS = 10
SIZES = (30, 60, 90, 120)
FIRST_SEED = 100  # The search was tuned on lower ones.
TIMES = {
    "`--fit average`": {"models": 3, "mix": (5, 3, 2)},
    "`--fit each`": {"models": 3, "fit": "each"},
    "`--fit any-order`": {"models": 3, "fit": "any-order"},
    "Variable times": {"max_cv": 0.3},
}
TITLES = ("Lines", "Proven", "Time", "Textbook: proven", "Time", "Worse or no balance")


def contest(instances: Sequence[ualb.Instance]) -> tuple[list[ualb.Result], list[object]]:
    ours, proven, seconds, behind = [], 0, 0.0, 0
    for instance in instances:
        ours.append(result := timed(instance, "auto", SECONDS))
        textbook = timed(instance, "cpsat:plain=true", SECONDS)
        count, is_proven = textbook.objective, textbook.status == "optimal"
        print(instance.name, result.lower_bound, result.objective, count, is_proven, file=sys.stderr, flush=True)
        if (count and count < result.lower_bound) or result.objective < textbook.lower_bound:
            raise SystemExit(f"{instance.name}: the two methods contradict each other")
        proven, seconds = proven + is_proven, seconds + textbook.seconds
        behind += count is None or count > result.objective
    own = sum(result.status == "optimal" for result in ours), f"{sum(result.seconds for result in ours):.0f} s"
    return ours, [len(ours), *own, proven, f"{seconds:.0f} s", behind]


def times() -> None:
    print_header("Restriction", *TITLES)
    for name, options in TIMES.items():
        shapes = enumerate(product(SIZES, ("bottom", "bimodal", "uniform")), FIRST_SEED)
        lines = [
            ualb.generate(size, distribution=shape, order_strength=(0.2, 0.6)[seed % 2], seed=seed, **options)
            for seed, (size, shape) in shapes
        ]
        print_row([name, *contest(lines)[1]])


def plant() -> None:
    print_header("Restriction", *TITLES, "Most above the known balance")
    for wanted in [*((each,) for each in PLANT), PLANT[:7], PLANT]:
        seeds = range(FIRST_SEED, FIRST_SEED + (2 if len(wanted) == 7 else 1))
        lines = [planted_line(size, wanted, seed) for size, seed in product(SIZES, seeds)]
        ours, cells = contest([line.instance for line in lines])
        above = max(result.objective - line.count for result, line in zip(ours, lines, strict=True))
        print_row([", ".join(wanted), *cells, above])


def dominated() -> None:
    print_header("Scholl U-lines with two more models that are never longer", "Proven")
    draw, proven = random.Random(0), 0
    for line in (lines := ualb.read_all("scholl")):
        first = dict(zip(line.tasks, line.times, strict=True))
        others = {name: {task: draw.randint(0, int(time)) for task, time in first.items()} for name in "BC"}
        result = timed(line.replace(restrictions=[ualb.MixedModels({"A": first, **others}, fit="each")]), "auto")
        require_consistent(line.name, "u", result.lower_bound, result.stations)
        proven += result.status == "optimal"
    print_row([len(lines), proven])


def large() -> None:
    print_header("1,000 tasks with kinds and a cap", "Bound", "Stations", "Known", "Time", "Peak memory")
    for seed in (FIRST_SEED, FIRST_SEED + 1):
        instance, known = planted_line(1000, ("kinds", "cap"), seed)
        result = timed(instance, "auto", SECONDS)
        peak = f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB"
        print_row([instance.name, result.lower_bound, result.stations, known, f"{result.seconds:.1f} s", peak])


if __name__ == "__main__":
    count_processor_time()
    tables = {table.__name__: table for table in (large, times, plant, dominated)}
    for chosen in sys.argv[1:] or tables:
        tables[chosen]()
