"""The kernels that give a decoded line its score: its count, plus a fraction that breaks ties."""

from ualb.core.jit import Floats, Integers, kernel
from ualb.heuristics.decoding.plain import Arrays, decode


@kernel
def tie_break(station_of: Integers, loads: Integers, room: int) -> float:
    """From 0 to below 1, and lowest when the idle time gathers in one station that could then be saved."""
    stations, unused = 0, 0.0
    for task in range(len(station_of)):
        stations = max(stations, station_of[task] + 1)
    for station in range(stations):
        unused += max(0.0, 1 - (loads[station] / room) ** 2)
    return unused / (stations + 1)


@kernel
def score_greedily(line: Arrays, vectors: Floats, keys: Floats, cycle_time: int, to_beat: int, scores: Floats) -> int:
    """Score one row after another, and stop after one that counts less than `to_beat`. Return how many were scored."""
    count = len(line.times)
    for row in range(len(vectors)):
        for task in range(count):
            keys[task] = vectors[row, task]
        for task in range(count):
            keys[count + task] = keys[task]
        stations = decode(line, keys, cycle_time)
        scores[row] = stations + tie_break(line.station_of, line.loads, cycle_time)
        if stations < to_beat:
            return row + 1
    return len(vectors)
