"""`auto` on the floor, with 10 s of processor time and one thread.

Usage: python benchmarks/floor.py [engine FILE] [walking] [cells]

FILE is the Nissan engine line as a table with the column area_m.
"""

import sys
from itertools import product

from common import count_processor_time, print_header, print_row, timed
from restricted import FIRST_SEED, SECONDS, SIZES, TITLES, contest

import ualb
from tests.planted import planted_line, standing_cell


def engine(file: str) -> None:
    print_header("Floor length", "Stations", "Bound", "Time", "Length")
    for most in (None, 44, 40):
        floor = {"length_column": "area_m", "aisle": 1.5, "walking_speed": 1, "floor_length": most}
        line = ualb.read(file, cycle_time=180, restrictions=ualb.RestrictionOptions(cap={"area_m": 4}, **floor))
        result = ualb.solve(line, time_limit=SECONDS)
        print_row([most or "any", result.stations, result.lower_bound, f"{result.seconds:.1f} s", result.floor["length"]])


def walking() -> None:
    print_header("Lengths and walking", *TITLES, "Most above the known balance")
    for wanted, line, seeds in ((("walking",), "u", 4), (("walking",), "straight", 1), (("walking", "floor"), "u", 2)):
        lines = [planted_line(size, wanted, FIRST_SEED + seed, line) for size, seed in product(SIZES, range(seeds))]
        ours, cells = contest([each.instance for each in lines])
        above = max(result.objective - each.count for result, each in zip(ours, lines, strict=True))
        print_row([f"{line}: {', '.join(wanted)}", *cells, above])


def cells() -> None:
    print_header("Tasks in the cell", "Runs, for 1 to 12 workers", "Proven", "Slowest")
    for tasks in (15, 25, 40):
        lines = [standing_cell(tasks, FIRST_SEED + seed) for seed in range(5)]
        results = [timed(line.replace(stations=workers), "auto", SECONDS) for line in lines for workers in range(1, 13)]
        proven, slowest = sum(each.status == "optimal" for each in results), max(each.seconds for each in results)
        print_row([tasks, len(results), proven, f"{slowest:.2f} s"])


if __name__ == "__main__":
    count_processor_time()
    words = iter(sys.argv[1:] or ["walking", "cells"])
    for word in words:
        engine(next(words)) if word == "engine" else {"walking": walking, "cells": cells}[word]()
