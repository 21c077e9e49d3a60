"""Every method against brute force on small restricted lines, of both shapes and of types 1 and 2.

Usage: python benchmarks/brute_force.py times|plant|people|floor [LINES [FIRST_SEED]]  (20,000 lines: 15 minutes)

`auto` sees every line, and the other methods take turns. Lines have up to 6 tasks, and every 17th up to 7. `mip`, and
evening out and advice, cost far more than the rest, so they get few turns.
"""

import random
import sys
from collections import Counter
from pathlib import Path

from common import print_header, print_row

from ualb import InputError, Problem
from ualb.core.budget import Budget
from ualb.solving.job import Job
from ualb.solving.registry import choose
from ualb.solving.run import run

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests import restricted_oracle as oracle

EXACT = ("search", "auto", "cpsat", "mip")
HEURISTICS = ("rpw", "de", "de-hybrid", "mmas", "ga", "pso", "sa", "random")


def case_for(family: str, seed: int) -> oracle.Case:
    size = {"most_tasks": 6 if seed % 17 else 7}
    if family == "people":  # Brute force must try every worker too, so these lines have a task fewer.
        return oracle.random_people(seed, most_tasks=size["most_tasks"] - 1)
    if family == "floor":
        return oracle.random_floor(seed, most_tasks=size["most_tasks"] - 1)
    if family == "times":
        return oracle.random_case(seed, (oracle.TIMES[seed % len(oracle.TIMES)],), **size)
    if seed % 2:
        return oracle.random_mixture(seed, **size)
    return oracle.random_case(seed, (oracle.PLANT[seed // 2 % 8],), **size)


def in_turn(seed: int) -> str:
    draw = random.Random(f"turn {seed}")
    return draw.choices(["search", "cpsat", "mip", draw.choice(HEURISTICS)], [40, 20, 1, 39])[0]


def main(family: str, lines: int, first: int) -> None:
    runs, infeasible, wrong = Counter(), Counter(), Counter()
    for seed in range(first, first + lines):
        case, stations = case_for(family, seed), 1 + seed // 11 % 5 if seed % 3 == 0 else None
        instance = case.instance(stations=stations) if stations else case.instance()
        try:
            Problem.of(instance)
        except InputError as error:  # A few mixtures with a cycle time of 10 ** 9 have too many digits.
            print(f"Refused: {error}", flush=True)
            continue
        for method in ("auto", in_turn(seed)):
            is_in_full = method == "auto" and seed % 211 == 0
            result = run(
                Job(instance, choose(method, None), 0, 600, smooth=is_in_full, advise=is_in_full, budget=Budget(20))
            )
            runs[method] += 1
            infeasible[method] += result.status == "infeasible"
            if fault := oracle.disagreement(case, result, stations, exact=method in EXACT):
                wrong[method] += 1
                print(f"{case.name}, stations {stations}, {method}: {fault}", flush=True)
        oracle.forget()
    print_header("Method", "Lines", "Shown to have no balance", "Disagreements")
    for method, count in runs.items():
        print_row([method, f"{count:,}", f"{infeasible[method]:,}", wrong[method]])
    if wrong.total():
        raise SystemExit("a method does not agree with brute force")


if __name__ == "__main__":
    numbers = [int(argument) for argument in sys.argv[2:]]
    main(sys.argv[1], *numbers, *(20_000, 0)[len(numbers) :])
