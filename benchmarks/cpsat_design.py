"""What each modelling choice of `cpsat` gives, on every seventh Scholl U-line that RPW leaves unproven.

Usage: python benchmarks/cpsat_design.py [SECONDS]     (about 6 minutes at the default of 3 s)
"""

import sys
from dataclasses import fields, replace

from common import print_header, print_row, require_consistent

import ualb
from ualb.heuristics.rules import start_from_rpw
from ualb.models import cpsat


def main(limit: float) -> None:
    problems = {instance.name: ualb.Problem.of(instance) for instance in ualb.read_all("scholl")}
    names = [name for name, problem in problems.items() if not start_from_rpw(problem, ualb.Limits()).settled()][::7]
    chosen = cpsat.Design()
    designs = {"as shipped": chosen}
    for field in fields(chosen):
        flipped = not getattr(chosen, field.name)
        designs[f"{'with' if flipped else 'without'} `{field.name}`"] = replace(chosen, **{field.name: flipped})
    excess = {label: [] for label in designs}
    seconds = dict.fromkeys(designs, 0.0)
    for name in names:
        for label, design in designs.items():
            limits = ualb.Limits(limit)
            outcome = cpsat.solve(problems[name], limits, 0, design)
            require_consistent(name, "u", outcome.bound.value, len(outcome.balance))
            excess[label].append(len(outcome.balance) - outcome.bound.value)
            seconds[label] += limits.elapsed()
    print_header("Model", f"Proven of {len(names)}", "Stations above the bound", "Total time")
    for label in designs:
        print_row([label, excess[label].count(0), sum(excess[label]), f"{seconds[label]:.0f} s"])


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 3)
