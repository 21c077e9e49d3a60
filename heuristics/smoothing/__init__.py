"""Make a balance better for people, with no more stations, workers or machines, and within its cycle time.

The aims, in this order: few shared stations, a short line, even loads, little walking, similar legs with few stations
that cross, and short arcs. The number of moves is fixed, so the same balance always gives the same result.
"""

import numpy as np

from ualb.core.balance import Balance, Station
from ualb.core.jit import Integers
from ualb.core.problem import Problem
from ualb.core.rules import FixedRule
from ualb.heuristics.smoothing.legs import folded, lead_of
from ualb.heuristics.smoothing.placement import stations_of
from ualb.heuristics.smoothing.schedule import improved, levelled, turns_for
from ualb.heuristics.smoothing.search import Search
from ualb.heuristics.smoothing.sharing import Staffing, unshared

_SIMILAR = 0.1  # Legs that differ by this share of all tasks are left as they are.


def smooth(problem: Problem, balance: Balance) -> Balance:
    """The best balance found, which is the one given if none is better."""
    if problem.crew:
        # Giving tasks to those who are slow at them would even out loads too, by raising them all.
        balance = problem.staffed(balance)
        problem = problem.at(min(problem.cycle_time, max(1, problem.longest_load(balance))))
    problem = problem.no_longer_than(balance)
    search, turns = Search(problem, balance), turns_for(problem, balance)
    leg_of, workers = unshared(search, *_staffing(problem, balance), turns)
    names = [balance[station].worker if problem.crew else None for station in range(len(workers))]
    leg_of = improved(search, leg_of, workers, turns)
    # With lengths, one side may be the longer way, and the annealer has weighed that.
    even = _balance(problem, leg_of if problem.floor else _uncrossed(problem, leg_of, names), names)
    if problem.line == "u":
        even = _with_similar_legs(problem.no_longer_than(even), even, turns)
    # Kernels judge safety margins in floats, so the exact rules have the last word.
    return even if problem.allows(even) and problem.count(even) <= problem.count(balance) else balance


def _with_similar_legs(problem: Problem, balance: Balance, turns: int) -> Balance:
    """This comes last, so that it can cost no evenness. Where the floor counts, the turn is not free to move."""
    balance = balance if problem.floor else folded(problem, balance)
    if len(balance) == 1 or abs(lead_of(balance)) <= max(1, _SIMILAR * len(problem.tasks)):
        return balance
    # One more station may cross if that takes over half a mean station's tasks to the shorter leg.
    search = Search(problem, balance, lead=len(balance) / len(problem.tasks))
    leg_of = levelled(search, *_staffing(problem, balance), turns)
    balance = _balance(problem, leg_of, [station.worker for station in balance])
    return balance if problem.floor else folded(problem, balance)


def _staffing(problem: Problem, balance: Balance) -> Staffing:
    leg_of = np.zeros(len(problem.tasks), dtype=np.int64)
    for station, (front, back) in enumerate(problem.numbered(balance)):
        leg_of[front], leg_of[back] = station, 2 * len(balance) - 1 - station
    return Staffing(leg_of, np.array([problem.count((station,)) for station in balance], dtype=np.int64))


def _members(problem: Problem, leg_of: Integers, stations: int) -> list[list[int]]:
    members: list[list[int]] = [[] for _ in range(stations)]
    station_of = stations_of(leg_of, stations).tolist()
    for task in problem.precedence.order:
        members[station_of[task]].append(task)
    return members


def _uncrossed(problem: Problem, leg_of: Integers, names: list[str | None]) -> Integers:
    """A station that can do without one side does, and without the back for choice."""
    station_of, leg_of = stations_of(leg_of, len(names)).tolist(), leg_of.copy()
    for station, tasks in enumerate(_members(problem, leg_of, len(names))):
        for front, back, awaited in ((tasks, [], problem.predecessors), ([], tasks, problem.successors)):
            is_ready = all(station_of[other] <= station for task in tasks for other in awaited[task])
            if is_ready and problem.holds(front, back, problem.most_workers, names[station]):
                leg_of[front], leg_of[back] = station, 2 * len(names) - 1 - station
                break
    return leg_of


def _balance(problem: Problem, leg_of: Integers, names: list[str | None]) -> Balance:
    return tuple(
        Station(
            tuple(problem.tasks[task] for task in tasks if leg_of[task] == station),
            tuple(problem.tasks[task] for task in tasks if leg_of[task] != station),
            worker=names[station],
        )
        for station, tasks in enumerate(_members(problem, leg_of, len(names)))
        if tasks or problem.rule(FixedRule)
    )
