"""Optima that the heuristics reach on the paper's sets at 2 s a run, and what each part of `de-hybrid` gives.

Usage: python benchmarks/heuristics_quality.py [SEEDS]
"""

import sys

from common import print_header, print_row, timed

import ualb
from ualb.solving.registry import choose

METHODS = (
    "rpw",
    "de",
    "mmas",
    "de-hybrid",
    *(f"de-hybrid:{off}" for off in ("tie_break=0", "adaptive=0", "biased=0", "steps=0")),
)


def main(seeds: int) -> None:
    sets = [
        [(ualb.Problem.of(line), timed(line)) for line in ualb.read_all(name)]
        for name in ("paper/medium", "paper/large")
    ]
    assert all(proof.status == "optimal" for pairs in sets for _, proof in pairs)
    print_header("Method", "`paper/medium` (25)", "`paper/large` (62)")
    for name in METHODS:
        timed(ualb.read("jackson"), name)
        method = choose(name).bound_function()
        # A run that has reached the optimum cannot improve, so the benchmark ends it there to save time.
        reached = [
            [
                sum(
                    len(method(problem.at(problem.cycle_time, proof.stations), ualb.Limits(2), seed).balance)
                    == proof.stations
                    for problem, proof in pairs
                )
                for seed in range(seeds)
            ]
            for pairs in sets
        ]
        print_row([f"`{name}`", *(", ".join(map(str, counts)) for counts in reached)])


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2)
