"""The paper's decoder in plain Python: the baseline for the kernel's speed, and the oracle for its tests."""

from collections.abc import Sequence

from ualb import Problem


def plain_decode(problem: Problem, keys: Sequence[float]) -> list[int]:
    """Each task's station. The set of available tasks is kept up to date, not searched for at every step."""
    times, predecessors, successors = problem.times, problem.predecessors, problem.successors
    station_of, assigned = [0] * len(times), set()
    available = set(problem.available(assigned))
    station, room = 0, problem.cycle_time
    while available:
        fitting = [task for task in available if times[task] <= room]
        if not fitting:
            station, room = station + 1, problem.cycle_time
            continue
        task = min(fitting, key=keys.__getitem__)
        station_of[task], room = station, room - times[task]
        available.remove(task)
        assigned.add(task)
        for other in (*predecessors[task], *successors[task]):
            at_back = problem.line == "u" and assigned.issuperset(successors[other])
            if other not in assigned and (at_back or assigned.issuperset(predecessors[other])):
                available.add(other)
    return station_of
