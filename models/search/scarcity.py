"""How hard each task is to place, estimated by counting packings.

Give each task a weight z, and each load the product of its tasks' weights. If the weights make every task appear in
one random load out of m, then the number of ways to pack a set of open tasks is roughly proportional to the product
of their 1/z (the saddle-point estimate). So the sum of log z over the assigned tasks ranks states by how many
completions they have left. This prices idle time, saves short tasks as fillers and even notices residues, with
nothing to tune. It only orders the beam; no proof depends on it.
"""

import numpy as np

from ualb.core.jit import Floats, Integers, kernel
from ualb.core.method import Limits

_FINEST_GRID = 2**14
_MOST_KINDS = 250
_NEWTON_STEPS = 40


@kernel
def _count_loads(sizes: Integers, logs: Floats, ways: Floats, within: Floats) -> None:
    """Leave the log of the total weight of all loads of time s in ways[s], and of at most s in within[s].

    Loads may repeat a task, which gives the recurrence s * ways(s) = sum of size * z * ways(s - size).
    `logs` holds log(size * z).
    """
    ways[0] = within[0] = 0.0
    fitting = 0
    for time in range(1, len(ways)):
        while fitting < len(sizes) and sizes[fitting] <= time:
            fitting += 1
        largest = -1e300
        for kind in range(fitting):
            largest = max(largest, logs[kind] + ways[np.uint64(time - sizes[kind])])
        total = 1e-300
        for kind in range(fitting):
            excess = logs[kind] + ways[np.uint64(time - sizes[kind])] - largest
            if excess > -30:
                total += np.exp(excess)
        ways[time] = largest + np.log(total / time)
        within[time] = np.logaddexp(within[time - 1], ways[time])


def scarcity_values(times: Integers, cycle_time: int, stations: float, limits: Limits) -> Floats:
    """log z per task, by Newton's method. More `stations` than the line needs make the values gentler."""
    room = min(cycle_time, _FINEST_GRID)
    while len(np.unique(on_grid := np.maximum(1, times * (room / cycle_time)).astype(np.int64))) > _MOST_KINDS:
        room = room * 7 // 8
    sizes, kind_of, counts = np.unique(on_grid, return_inverse=True, return_counts=True)
    stations = max(stations, counts @ sizes / room + 0.001)
    ways = np.empty(room + 1)
    pair_room = room - sizes[:, None] - sizes

    def evaluate(logs: Floats) -> tuple[float, Floats]:
        within = np.empty(room + 1)
        _count_loads(sizes, logs + np.log(sizes), ways, within)
        return stations * within[room] - counts @ logs, within

    mean_idle = room - counts @ sizes / stations
    logs = np.log(counts / stations) + sizes * np.log1p(1 / mean_idle)
    cost, within = evaluate(logs)
    damping = 0.01
    for _ in range(_NEWTON_STEPS):
        shares = np.exp(logs + within[room - sizes] - within[room])
        gradient = stations * shares - counts
        if np.abs(gradient / counts).max() < 0.02 or limits.expired():
            break
        pairs = np.exp(
            np.where(pair_room >= 0, logs[:, None] + logs + within[pair_room.clip(0)] - within[room], -np.inf)
        )
        hessian = stations * (pairs - np.outer(shares, shares) + np.diag(shares))
        step = np.linalg.solve(hessian + np.diag(damping * counts), gradient)
        new_cost, new_within = evaluate(logs - step)
        if new_cost < cost:
            logs, cost, within, damping = logs - step, new_cost, new_within, max(damping / 5, 1e-9)
        else:
            damping *= 10
    return np.asarray((logs - np.log(counts / stations))[kind_of])
