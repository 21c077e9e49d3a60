"""`mip` against brute force, on lines whose nearly tied times strain a floating-point solver.

Usage: python benchmarks/near_ties.py [LINES [SOLVER]]     (LINES near 100,000, and a fortieth of that at other sizes)
"""

import sys
from pathlib import Path
from time import perf_counter
from unittest.mock import patch

from common import print_header, print_row

import ualb
from ualb.models.mip import method
from ualb.models.mip.capacity import GRID

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests.near_ties import nearly_tied_line
from tests.oracle import fewest_stations

OTHER_MAGNITUDES = (120, GRID - 4, GRID, GRID + 32, 10**4, 10**6, 10**9, 10**12)

_LINES_PER_NOTICE = 500


def measure(magnitude: int, lines: int, solver: str) -> int:
    """Print one row, and return the number of lines on which `mip` does not prove the true optimum."""
    wrong = unproven = 0
    rounds, began = [], perf_counter()
    for seed in range(lines):
        line = nearly_tied_line(seed, magnitude)
        with patch.object(method, "run_solver", wraps=method.run_solver) as asked:
            result = ualb.solve(line, "mip", time_limit=60, smooth=False, settings={"solver": solver})
        rounds.append(asked.call_count)
        optimum = fewest_stations(line)
        fewest_stations.cache_clear()
        if result.status != "optimal" or result.stations != optimum:
            print(f"{line.name}: {result.status} [{result.lower_bound}, {result.stations}], optimum {optimum}")
            is_wrong = result.stations is None or not result.lower_bound <= optimum <= result.stations
            wrong, unproven = wrong + is_wrong, unproven + (not is_wrong)
        if (seed + 1) % _LINES_PER_NOTICE == 0:
            print(f"{seed + 1:,} of {lines:,}: {wrong} wrong, {unproven} unproven", file=sys.stderr)
    counts = (magnitude, lines, sum(map(bool, rounds)), sum(count > 1 for count in rounds), max(rounds))
    print_row([*(f"{count:,}" for count in counts), wrong, unproven, f"{perf_counter() - began:.0f} s"])
    return wrong + unproven


def main(lines: int, solver: str) -> None:
    print_header("Cycle time up to", "Lines", "Solver asked", "Needed cuts", "Most rounds", "Wrong", "Unproven", "Time")
    sizes = {10**5: lines} | dict.fromkeys(OTHER_MAGNITUDES, max(1, lines // 40))
    if sum(measure(magnitude, count, solver) for magnitude, count in sizes.items()):
        raise SystemExit("mip does not agree with brute force")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20_000, sys.argv[2] if len(sys.argv) > 2 else "cbc")
