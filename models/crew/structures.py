"""The arrays that the kernels of the search for crews read and write. Side 0 is the front and side 1 the back.

A state is a row of words: the open tasks, a bit for each copy of a worker who has a station, the machines in use of
each kind, the ends of the legs on a limited floor and, if sides matter, the tasks on the last station's back.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.bounds.crew.line import CrewLine
from ualb.core.jit import Floats, Indices, Integers, Words
from ualb.core.problem import Problem
from ualb.core.rules import CrewRule, Workload
from ualb.core.rules.arrays import CrewArrays, RuleArrays, crew_arrays, rule_arrays, supply_words

# The fields of Children.counters.
SIZE, DROPPED, FINISHED, FULL, STEPS = range(5)
# The flags of the pruning rules in use.
WEIGHTS, MAXIMAL, FORCED, SUBSETS, SUPPLIES = (1 << bit for bit in range(5))
ALL_PRUNING = 2**5 - 1

_GRID_BITS = 7


class Layout(NamedTuple):
    """What stays the same at one cycle time and number of stations."""

    times: Integers  # [worker, task]
    least_times: Integers  # [task]
    first_blocker: Indices
    blockers: Indices
    relatives: Words
    copies: Integers
    first_copy: Integers  # [worker]: the first of their bits. One who could serve every station has none.
    cycle_time: int
    grid_shift: int
    task_words: int
    first_supply: int  # Places in a state.
    first_back: int
    floor_to_spare: int  # At the start.
    is_u: bool
    has_rules: bool  # Beyond the times in `times`.
    sides_weigh: bool
    pruning: int


class Step(NamedTuple):
    """The station being filled."""

    number: int  # From 0.
    stations_left: int  # Including this one.
    sides: int  # Bit `side` is set if it may use that side.
    least_slack: float  # 0 where the capacities hold, and far below it where they only guide.
    steps_per_worker: int


class Level(NamedTuple):
    """States with their weightings, of which there is one for all or one for each."""

    states: Words
    weights: Floats  # [weighting, task]
    capacities: Floats  # [weighting, worker]

    def picked(self, rows: Integers) -> "Level":
        own = [0] if len(self.weights) == 1 else rows
        return Level(self.states[rows], self.weights[own], self.capacities[own])


class Children(NamedTuple):
    states: Words
    scores: Floats
    parents: Indices
    workers: Indices
    counters: Integers
    threshold: Floats  # One number: the score to beat, once children have been dropped.


class Station(NamedTuple):
    """Scratch space for the state being expanded. An item is a task on one side that the worker could reach."""

    status: NDArray[np.uint8]  # With the other search's values.
    open_tasks: Indices
    free: Integers  # [worker]: the copies without a station.
    chosen: Integers
    able: Integers  # [task]: the free copies that have time for it.
    is_required: NDArray[np.bool_]
    is_listed: NDArray[np.bool_]
    last_item: Integers  # [task]
    task_at: Indices  # [item]
    side_at: Indices
    gains: NDArray[np.int32]  # [item, room >> grid_shift]: the most weight that it and later items can add.
    taken: Integers  # [depth]: the items in the load.
    passed_before: Integers  # [depth]
    shortest_before: Integers
    passed: Integers
    machine_work: Integers
    open_length: Integers  # One number.


class Workspace(NamedTuple):
    layout: Layout
    station: Station
    rules: RuleArrays
    crew: CrewArrays
    state_words: int


def workspace_for(line: CrewLine, problem: Problem, cycle_time: int, stations: int) -> Workspace:
    """`problem` is at that cycle time, which it cannot state if it is 0."""
    (workers, count), words = line.times.shape, len(line.all_tasks)
    has_rules = any(map(_needs_rules, problem.rules)) or problem.sides_weigh
    rules, crew = rule_arrays(problem, line.original), crew_arrays(problem, line.original)
    crew = CrewArrays(*(each[[own[0] for own in line.members]] for each in crew))
    first_copy = np.cumsum([0, *np.where(line.copies < stations, line.copies, 0)])
    first_supply = words + -(-int(first_copy[-1]) // 64)
    first_back, grid_shift = first_supply + supply_words(rules), max(0, cycle_time.bit_length() - _GRID_BITS)
    layout = Layout(
        times=line.times,
        least_times=line.times.min(axis=0),
        first_blocker=line.first_blocker,
        blockers=line.blockers,
        relatives=line.relatives,
        copies=np.minimum(line.copies, stations),
        first_copy=first_copy,
        cycle_time=cycle_time,
        grid_shift=grid_shift,
        task_words=words,
        first_supply=first_supply,
        first_back=first_back,
        floor_to_spare=max(0, 2 * rules.floor.most - sum(problem.lengths)),
        is_u=problem.line == "u",
        has_rules=has_rules,
        sides_weigh=problem.sides_weigh,
        pruning=ALL_PRUNING,
    )

    def integers(size: int) -> Integers:
        return np.zeros(size, dtype=np.int64)

    items = 2 * count + 1
    station = Station(
        status=np.zeros(count, dtype=np.uint8),
        open_tasks=np.zeros(count, dtype=np.uint32),
        free=integers(workers),
        chosen=integers(workers),
        able=integers(count),
        is_required=np.zeros(count, dtype=np.bool_),
        is_listed=np.zeros(count, dtype=np.bool_),
        last_item=integers(count),
        task_at=np.zeros(items, dtype=np.uint32),
        side_at=np.zeros(items, dtype=np.uint32),
        gains=np.empty((items, (cycle_time >> grid_shift) + 1), dtype=np.int32),
        taken=integers(count + 1),
        passed_before=integers(count + 1),
        shortest_before=integers(count + 1),
        passed=integers(items),
        machine_work=integers(len(rules.owned)),
        open_length=integers(1),
    )
    return Workspace(layout, station, rules, crew, first_back + (words if problem.sides_matter else 0))


def _needs_rules(rule: object) -> bool:
    if isinstance(rule, Workload):
        return len(rule.models) > 1 or bool(rule.variances or rule.places or rule.machine_times)
    return not isinstance(rule, CrewRule)


def empty_children(size: int, state_words: int) -> Children:
    parents, workers = (np.empty(size, dtype=np.uint32) for _ in range(2))
    states, counters = np.empty((size, state_words), dtype=np.uint64), np.zeros(5, dtype=np.int64)
    return Children(states, np.empty(size), parents, workers, counters, np.full(1, -np.inf))
