"""The decoder against plain Python, start-up times, the runner's own cost, and growth with the number of tasks.

Usage: python benchmarks/speed.py [decoder] [evaluate] [startup] [runner] [scaling]
It needs Linux or macOS, and an idle machine.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter
from timeit import repeat, timeit

import numpy as np
from common import print_header, print_row
from plain_decoder import plain_decode

import ualb
from ualb.compare import compare
from ualb.formats.instance_files import write_instance
from ualb.heuristics.decoding.plain import arrays_for, decode

COMMAND = [sys.executable, "-m", "ualb"]
IMPORTS = [sys.executable, "-c", "import numpy, rich.console, rich.table, typer"]
GRINDER = Path(__file__).parent.parent / "examples" / "coffee-grinder.csv"
EXAMPLE = [str(GRINDER), "--demand", "225", "--available-time", "7.5h", "--versus-straight"]


def decoder() -> None:
    problem = ualb.Problem.of(ualb.read("scholl/scholl@1394"))
    vectors = np.random.default_rng(0).random((300, len(problem.times)))
    line, doubled, lists = arrays_for(problem), np.tile(vectors, 2), vectors.tolist()
    kernel = min(repeat(lambda: [decode(line, keys, problem.cycle_time) for keys in doubled], number=1, repeat=5))
    plain = min(repeat(lambda: [plain_decode(problem, keys) for keys in lists], number=1, repeat=5))
    print(f"decoder: {1e6 * kernel / 300:.1f} us, plain Python {1e6 * plain / 300:.0f} us, ratio {plain / kernel:.0f}")


def evaluate() -> None:
    problem = ualb.Problem.of(ualb.read("scholl/scholl@1394"))
    vectors = np.random.default_rng(0).random((100, len(problem.times)))
    line, doubled = arrays_for(problem), np.tile(vectors, 2)
    ways = (
        lambda: [decode(line, keys, problem.cycle_time) for keys in doubled],
        lambda: [problem.evaluate(keys) for keys in vectors],
        lambda: problem.evaluate(vectors),
    )
    alone, single, batch = np.min([[timeit(way, number=1) for way in ways] for _ in range(200)], axis=0)
    print(f"problem.evaluate: {single / alone:.2f} times the decoder alone, {batch / alone:.2f} in a batch of 100")


def startup() -> None:
    """Each command's processor time over that of the imports just before and after it; the median of some turns."""

    def processor_seconds(command: list[str], cache: str) -> float:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"}
        before = os.times()
        subprocess.run(command, capture_output=True, check=True, env=environment)
        return sum(os.times()[2:4]) - sum(before[2:4])

    def ratio(arguments: list[str], cache: str) -> float:
        before, own, after = (processor_seconds(each, cache) for each in (IMPORTS, COMMAND + arguments, IMPORTS))
        return 2 * own / (before + after)

    with tempfile.TemporaryDirectory() as folder:
        example = ["solve", *EXAMPLE, "-o", f"{folder}/line.svg"]
        first_runs = [ratio(example, f"{folder}/{turn}") for turn in range(3)]
        print(f"the README's example, with nothing compiled: {median(first_runs):.1f} times the imports")
        for name, arguments, turns in (
            ("the same again", example, 3),
            ("ualb solve jackson", ["solve", "jackson"], 9),
            ("ualb --help", ["--help"], 3),
        ):
            print(f"{name}: {median(ratio(arguments, f'{folder}/0') for _ in range(turns)):.1f} times the imports")


def runner() -> None:
    def seconds(instance: ualb.Instance, method: str, runs: int, jobs: int) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as folder:
            started = perf_counter()
            found = compare(instance, [method], seeds=runs, jobs=jobs, store=Path(folder) / "study.db")
            return perf_counter() - started, sum(run.seconds for run in found.runs)

    wall, in_methods = seconds(ualb.read("jackson"), "de", 20_000, jobs=1)
    print(f"runner: {(wall - in_methods) / 20:.2f} ms of its own per run, over 20,000 runs with a store")
    one, two = (seconds(ualb.read("scholl/scholl@1452"), "de:generations=300", 100, jobs)[0] for jobs in (1, 2))
    print(f"runner: two jobs give {one / two:.2f} times the throughput of one ({one:.1f} s against {two:.1f} s)")


def scaling() -> None:
    print_header("Tasks", "Times", "Stations", "Lower bound", "Solving", "Whole command", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        for tasks in (100, 1000, 10_000):
            for distribution in ("bimodal", "middle"):
                write_instance(ualb.generate(tasks, distribution=distribution), file := Path(folder) / "line.alb")
                started = perf_counter()
                process = subprocess.Popen([*COMMAND, "solve", file, "--json"], stdout=subprocess.PIPE)
                result = json.load(process.stdout)
                megabytes = os.wait4(process.pid, 0)[2].ru_maxrss >> (20 if sys.platform == "darwin" else 10)
                times = f"{result['seconds']:.2f} s", f"{perf_counter() - started:.1f} s"
                print_row(
                    [f"{tasks:,}", distribution, result["stations"], result["lower_bound"], *times, f"{megabytes} MB"]
                )


if __name__ == "__main__":
    for part in (decoder, evaluate, startup, runner, scaling):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
