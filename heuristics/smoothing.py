"""Even out a balance's loads by simulated annealing, without changing its station count or exceeding its cycle time.

The number of moves is fixed, so the same balance always gives the same result.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ualb.core.balance import Balance
from ualb.core.jit import Floats, Indices, Integers, helper, kernel
from ualb.core.problem import Problem
from ualb.heuristics.decoding.plain import arrays_for

_ROUNDS = 60
_MOVES_PER_TASK = 150
_MOST_MOVES = 20_000
_TEMPERATURES = (0.03, 1e-5)
_OVERLOAD_PENALTY = 0.3


class _Layout(NamedTuple):
    """Legs are the station sides in the order of passing."""

    times: Integers
    first_follower: Indices
    followers: Indices  # As in the decoder: a task's successors, and at count + task its predecessors.
    leg_of: Integers
    loads: Integers
    sizes: Integers
    best_leg_of: Integers
    cycle_time: int
    legs: int


@helper
def _station(layout: _Layout, leg: int) -> int:
    return min(leg, 2 * len(layout.loads) - 1 - leg)


@helper
def _allowed_legs(layout: _Layout, task: int) -> tuple[int, int]:
    count, first, last = len(layout.times), 0, layout.legs - 1
    for arc in range(layout.first_follower[task], layout.first_follower[task + 1]):
        last = min(last, layout.leg_of[layout.followers[arc]])
    for arc in range(layout.first_follower[count + task], layout.first_follower[count + task + 1]):
        first = max(first, layout.leg_of[layout.followers[arc] - count])
    return first, last


@helper
def _cost(layout: _Layout, station: int) -> float:
    """Overloads are allowed on the way, at a price, because tight lines have few moves without them."""
    share = layout.loads[station] / layout.cycle_time
    return float(share * share + _OVERLOAD_PENALTY * max(0.0, share - 1))


@helper
def _move(layout: _Layout, task: int, leg: int) -> None:
    for station, change in ((_station(layout, layout.leg_of[task]), -1), (_station(layout, leg), 1)):
        layout.loads[station] += change * layout.times[task]
        layout.sizes[station] += change
    layout.leg_of[task] = leg


@helper
def _partner(layout: _Layout, moved: int, station: int, home: int, draw: float) -> tuple[int, int]:
    """A task of `station` and a leg of station `home` that it could move to, or (-1, -1)."""
    count = len(layout.times)
    task = int(draw * count)
    for _ in range(min(count, 300)):
        task = task + 1 if task + 1 < count else 0
        if task != moved and _station(layout, layout.leg_of[task]) == station:
            first, last = _allowed_legs(layout, task)
            for leg in (home, 2 * len(layout.loads) - 1 - home):
                if first <= leg <= last:
                    return task, leg
    return -1, -1


@helper
def _overloaded(layout: _Layout, first: int, second: int) -> int:
    return int(layout.loads[first] > layout.cycle_time) + int(layout.loads[second] > layout.cycle_time)


@kernel
def _anneal(layout: _Layout, draws: Floats, temperature: float, best_cost: float) -> float:
    """Try one move or swap per row of draws. Return the lowest cost of a feasible balance so far."""
    cost, overloaded = 0.0, 0
    for station in range(len(layout.loads)):
        cost += _cost(layout, station)
        overloaded += layout.loads[station] > layout.cycle_time
    for turn in range(len(draws)):
        task = int(draws[turn, 0] * len(layout.times))
        first, last = _allowed_legs(layout, task)
        old_leg, leg = layout.leg_of[task], first + int(draws[turn, 1] * (last - first + 1))
        home, away = _station(layout, old_leg), _station(layout, leg)
        cost_before, overloaded_before = _cost(layout, home) + _cost(layout, away), _overloaded(layout, home, away)
        _move(layout, task, leg)
        other, other_leg = -1, -1
        if draws[turn, 2] < 0.5 and home != away:
            other, other_leg = _partner(layout, task, away, home, 2 * draws[turn, 2])
        other_old_leg = layout.leg_of[other]
        if other >= 0:
            _move(layout, other, other_leg)
        change = _cost(layout, home) + _cost(layout, away) - cost_before
        if layout.sizes[home] == 0 or change > -temperature * np.log(1 - draws[turn, 3]):
            if other >= 0:
                _move(layout, other, other_old_leg)
            _move(layout, task, old_leg)
            continue
        cost, overloaded = cost + change, overloaded + _overloaded(layout, home, away) - overloaded_before
        if overloaded == 0 and cost < best_cost - 1e-11:
            best_cost = cost
            for each in range(len(layout.times)):
                layout.best_leg_of[each] = layout.leg_of[each]
    return best_cost


def smooth(problem: Problem, balance: Balance) -> Balance:
    """The most even balance found, by the sum of squared loads. It is never less even than the one given."""
    stations, count = len(balance), len(problem.tasks)
    if stations in (1, count):
        return balance
    legs = {task: index for index, station in enumerate(balance) for task in station.front}
    legs |= {task: 2 * stations - 1 - index for index, station in enumerate(balance) for task in station.back}
    leg_of = np.array([legs[task] for task in problem.tasks], dtype=np.int64)
    station_of = np.minimum(leg_of, 2 * stations - 1 - leg_of)
    both_ways = arrays_for(replace(problem, line="u"))
    loads = np.zeros(stations, dtype=np.int64)
    np.add.at(loads, station_of, both_ways.times)
    layout = _Layout(
        both_ways.times,
        both_ways.first_follower,
        both_ways.followers,
        leg_of,
        loads,
        np.bincount(station_of).astype(np.int64),
        leg_of.copy(),
        problem.cycle_time,
        2 * stations if problem.line == "u" else stations,
    )
    random = np.random.default_rng(0)
    best_cost = float(((loads / problem.cycle_time) ** 2).sum())
    for temperature in np.tile(np.geomspace(*_TEMPERATURES, _ROUNDS // 3), 3):
        best_cost = _anneal(
            layout, random.random((min(_MOST_MOVES, _MOVES_PER_TASK * count), 4)), temperature, best_cost
        )
    return problem.balance_from(np.minimum(layout.best_leg_of, 2 * stations - 1 - layout.best_leg_of).tolist())
