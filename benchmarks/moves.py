"""The fewest moves on disturbed lines where 10 will do, in processor time and with one thread.

Usage: python benchmarks/moves.py [FIRST_SEED]

Seeds below 100 served for tuning. The method gets 1 s here, and each search for moves the 2.5 s that are all it
gets after a method that has used up its 10 s. A balance that is better than the known one may need any number.
"""

import sys
from itertools import count, islice
from time import process_time

from common import count_processor_time, print_header, print_row

import ualb
from tests.disturbed import CYCLE_TIME, DISTURBANCES, FAMILIES, disturbed_line
from ualb.solving.advice import advising

SIZES = {100: 5, 300: 5, 1000: 3}  # And the lines of each family.

if __name__ == "__main__":
    count_processor_time()
    advising._LEAST_SECONDS = 2.5
    seeds = count(int(sys.argv[1]) if sys.argv[1:] else 100)
    print_header("Tasks", "Family", "Lines", "Better", "As good, within 10 moves", "Proven", "Moves", "Slowest")
    for tasks, lines in SIZES.items():
        for family in FAMILIES:
            better, few, proven, moves, slowest = 0, 0, 0, [], 0.0
            for seed in islice(seeds, lines):
                shape, is_type_2 = "straight" if seed % 3 == 2 else "u", seed % 4 == 3
                line, stations, most = disturbed_line(
                    tasks, family, DISTURBANCES[seed % 5], seed, shape, idle=0 if is_type_2 else 20
                )
                line, known = (line.replace(stations=stations), CYCLE_TIME) if is_type_2 else (line, stations)
                started, result = process_time(), ualb.solve(line, time_limit=1, smooth=False)
                slowest = max(slowest, process_time() - started)
                moves.append(len(result.moved) if result.balance else "-")
                better += bool(result.balance and result.objective < known)
                if result.objective == known and moves[-1] <= most:
                    few, proven = few + 1, proven + result.moves_proven
            print_row([tasks, family, lines, better, few, proven, " ".join(map(str, moves)), f"{slowest:.1f} s"])
