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
    for arguments, times in ((["--help"], 5), (["solve", "jackson"], 3), (["compare"], 1)):
        seconds = min(
            repeat(
                lambda a=arguments: subprocess.run(COMMAND + a, capture_output=True, check=True), number=1, repeat=times
            )
        )
        print(f"ualb {' '.join(arguments)}: {seconds:.2f} s")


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
