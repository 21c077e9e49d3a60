"""Tune the metaheuristics, one setting at a time, on lines that the contest does not use.

Usage: python benchmarks/tuning.py [METHOD...]

A setting's worth is the mean gap to the simple bounds after 500, 1,000 and 3,000 evaluations of the paper's
decoder. It does not depend on the clock.
"""

import sys
from functools import cache
from statistics import fmean

import ualb
from ualb.core.budget import Budget
from ualb.solving.registry import choose

GRAPHS = ("barthol2", "arc111", "tonge70", "warnecke", "mukherje", "lutz2", "lutz3")
CHECKPOINTS = (500, 1000, 3000)
SEEDS = (100,)

# The first value of each is where the search starts.
SPACES = {
    "ga": {
        "population": (50, 30, 100),
        "elite": (0.35, 0.2, 0.5),
        "mutants": (0.05, 0, 0.15),
        "bias": (0.7, 0.55),
    },
    "pso": {
        "neighbours": (1, 3, 1000),
        "particles": (30, 10, 60),
        "inertia": (0.73, 0.4, 0.6, 0.85),
        "pull": (1.5, 1.0, 2.0),
    },
    "sa": {"temperature": (0.03, 0.003, 0.3), "redraw": (2, 1, 4, 8), "moves": (100, 20)},
    "de": {"tie_break": (True,), "population": (30, 8, 15), "f": (0.8, 0.5, 1.2)},
    "de-best1-bin": {"tie_break": (True,), "cr": (0.15, 0.05, 0.4, 0.8), "population": (30, 10), "f": (0.8, 0.5)},
    "de-rand1-bin": {"tie_break": (True,), "population": (30, 8), "cr": (0.15, 0.8), "f": (0.8, 0.3)},
    "mmas": {"beta": (2, 5), "evaporation": (0.1, 0.3), "ants": (30, 10), "alpha": (1, 2)},
}


@cache
def problems() -> list[ualb.Problem]:
    """Lines that a few random vectors solve would tell nothing."""
    lines = [line for graph in GRAPHS for line in ualb.read_all(f"scholl/{graph}")]
    hard = [line for line in lines if ualb.solve(line, "random:samples=300", smooth=False).status != "optimal"]
    made = [
        ualb.generate(100, distribution="middle", order_strength=0.2 + 0.2 * (seed % 3), seed=seed) for seed in range(6)
    ]
    return [ualb.Problem.of(line) for line in hard[::3] + made]


@cache
def mean_gap(label: str) -> float:
    method, gaps = choose(label).bound_function(), []
    for problem in problems():
        for seed in SEEDS:
            outcome = method(problem, ualb.Limits(1e6, budget=Budget(CHECKPOINTS[-1])), seed)
            for point in CHECKPOINTS:
                stations = min(value for count, value in outcome.evaluation_trace if count <= point)
                gaps.append(stations / outcome.bound.value - 1)
    print(f"  {fmean(gaps):.3%} {label}", flush=True)
    return fmean(gaps)


def tuned(name: str) -> str:
    def label(settings: dict[str, object]) -> str:
        return ":".join([name, *(f"{key}={value}" for key, value in settings.items())])

    best = {key: values[0] for key, values in SPACES[name].items()}
    for key, values in SPACES[name].items():
        best = min((best | {key: value} for value in values), key=lambda settings: mean_gap(label(settings)))
    return label(best)


if __name__ == "__main__":
    print(f"{len(problems())} lines")
    mean_gap("random")
    for name in sys.argv[1:] or SPACES:
        print(f"Best: {tuned(name)}", flush=True)
