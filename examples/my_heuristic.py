"""A method of your own: ualb compare paper/medium --methods rpw,examples/my_heuristic.py:random_longest"""

import random

from ualb import Balance, Limits, Problem


def random_longest(problem: Problem, limits: Limits, seed: int, tries: int = 50, noise: float = 0.3) -> Balance:
    """Fill stations with long tasks first, a little differently each time, and keep the best line."""
    draw, best = random.Random(seed), None
    for _ in range(tries):
        priority = [time * draw.lognormvariate(0, noise) for time in problem.times]
        stations, assigned, room = [[]], set(), problem.cycle_time
        while len(assigned) < len(problem.times):
            fitting = [task for task in problem.available(assigned) if problem.times[task] <= room]
            if fitting:
                task = max(fitting, key=priority.__getitem__)
                stations[-1].append(task)
                assigned.add(task)
                room -= problem.times[task]
            else:
                stations, room = [*stations, []], problem.cycle_time
        best = min(best or stations, stations, key=len)
        if limits.expired():
            break
    return problem.balance(best)
