"""Expand states by one station: each free worker, with each load that they could have.

Loads are enumerated depth first: each item in turn is taken, and later passed over. Unless sides weigh, a task that is
passed on the front stays out, since any load that has it on the back is the same with it on the front.
"""

import numpy as np

from ualb.bounds.crew.fitting import largest_capacities
from ualb.core.bits import bit_of, has
from ualb.core.jit import Floats, Words, helper, kernel
from ualb.core.rules.arrays import UNABLE, CrewArrays, RuleArrays
from ualb.core.rules.compiled import admits, record_supplies, shift, surely_admits, take_worker
from ualb.models.crew.items import enter_state, is_available, list_items, tabulate_gains
from ualb.models.crew.structures import (
    DROPPED,
    FINISHED,
    FULL,
    MAXIMAL,
    SIZE,
    STEPS,
    SUPPLIES,
    WEIGHTS,
    Children,
    Layout,
    Level,
    Station,
    Step,
)
from ualb.models.search.kernels.structures import IN_LOAD, OPEN, PASSED
from ualb.models.search.kernels.supplies import floor_to_spare, lead, strain_on_the_stock

_STEPS_PER_CALL = 2_000_000


@helper
def _side_in_station(layout: Layout, station: Station, item: int) -> int:
    return int(station.side_at[np.uint64(item)]) if layout.is_u else 0


@helper
def _can_take(layout: Layout, station: Station, rules: RuleArrays, worker: int, item: int, room: int) -> bool:
    task = station.task_at[np.uint64(item)]
    return bool(
        station.status[task] == OPEN
        and layout.times[np.uint64(worker), task] <= room
        and is_available(layout, station, task, station.side_at[np.uint64(item)])
        and (not layout.has_rules or admits(rules, task, _side_in_station(layout, station, item), layout.cycle_time))
    )


@helper
def _is_last_chance(station: Station, item: int) -> bool:
    task = station.task_at[np.uint64(item)]
    return bool(station.is_required[task] and station.status[task] != IN_LOAD and station.last_item[task] == item)


@kernel
def _keeps_the_rules(layout: Layout, station: Station, rules: RuleArrays, depth: int, passed: int) -> bool:
    """Whether the load has whole groups, and is maximal.

    Maximality rule: a passed task that still fits, belongs to no group and needs no further machine can be moved here
    from a later station, which keeps every hereditary rule without it.
    """
    for index in range(depth):
        if station.status[rules.next_mate[station.task_at[station.taken[index]]]] != IN_LOAD:
            return False
    for index in range(passed if layout.pruning & MAXIMAL else 0):
        item = station.passed[index]
        task = station.task_at[item]
        is_free = station.status[task] != IN_LOAD and rules.next_mate[task] == task
        if is_free and surely_admits(rules, task, _side_in_station(layout, station, item), layout.cycle_time):
            return False
    return True


@kernel
def _strain_on_supplies(layout: Layout, station: Station, rules: RuleArrays) -> float:
    """In stations. It is infinite if the machines or the floor that are left cannot be enough."""
    strain = 0.0
    if len(rules.owned):
        strain = strain_on_the_stock(rules, station.status, layout.least_times, station.machine_work, layout.cycle_time)
    if len(rules.floor.legs):
        spare = floor_to_spare(rules, station.open_length[0])
        strain += np.inf if spare < 0 else 1 - (spare - lead(rules) / 2) / (layout.floor_to_spare + 1)
    return strain if layout.pruning & SUPPLIES else min(strain, 1e6)


@helper
def _store(
    layout: Layout, station: Station, rules: RuleArrays, children: Children, state: Words, worker: int, depth: int
) -> None:
    child = children.states[np.uint64(children.counters[SIZE])]
    for word in range(len(child)):
        child[word] = state[word] if word < layout.first_supply else np.uint64(0)
    for index in range(depth):
        item = np.uint64(station.taken[index])
        task = int(np.int64(station.task_at[item]))
        child[np.uint64(task >> 6)] ^= bit_of(task)
        if len(child) > layout.first_back and station.side_at[item]:
            child[layout.first_back + (task >> 6)] |= bit_of(task)
    if layout.first_copy[worker] < layout.first_copy[worker + 1]:
        copy = layout.first_copy[worker + 1] - station.free[worker]
        child[layout.task_words + (copy >> 6)] |= bit_of(copy)
    record_supplies(rules, child, layout.first_supply)


@helper
def _enumerate_loads(
    layout: Layout,
    station: Station,
    rules: RuleArrays,
    step: Step,
    children: Children,
    state: Words,
    weights: Floats,
    parent: int,
    worker: int,
    capacity: float,
    slack: float,
    count: int,
    open_count: int,
) -> int:
    """`slack` is that of the child with an empty load, and grows by the load's weight. Return the steps used.

    Weight rule: a child whose slack is below zero has more open weight than its workers can take.
    """
    times, room, shortest_passed = layout.times[worker], layout.cycle_time, UNABLE
    needed = max(step.least_slack if layout.pruning & WEIGHTS else -np.inf, children.threshold[0] + 1)
    item = depth = passed = steps = 0
    while True:
        is_viable = True
        while is_viable and item < count:
            steps += 1
            if slack + station.gains[np.uint64(item), np.uint64(room >> layout.grid_shift)] < needed:
                is_viable = False
            elif _can_take(layout, station, rules, worker, item, room):
                task = station.task_at[np.uint64(item)]
                station.taken[depth], station.passed_before[depth] = item, passed
                station.shortest_before[depth], station.status[task] = shortest_passed, IN_LOAD
                depth, room, slack = depth + 1, room - times[task], slack + weights[task]
                if layout.has_rules:
                    shift(rules, task, _side_in_station(layout, station, item), 1)
            else:
                is_viable = not _is_last_chance(station, item)
            item += 1
        if (is_viable and slack >= needed) or depth == open_count:
            if layout.has_rules:
                steps += 4 + 2 * passed
                # Only a fixed station further on can make an empty one worthwhile.
                is_useful = depth > 0 or step.number < rules.horizon - 1
                is_viable = is_useful and _keeps_the_rules(layout, station, rules, depth, passed)
            else:
                is_viable = depth > 0 and not (layout.pruning & MAXIMAL and shortest_passed <= room)
            score = slack
            if is_viable and layout.first_supply < layout.first_back:
                steps, score = steps + len(times), slack - (capacity + 1) * _strain_on_supplies(layout, station, rules)
            if is_viable and (score > children.threshold[0] or depth == open_count):
                size, steps = children.counters[SIZE], steps + 10
                _store(layout, station, rules, children, state, worker, depth)
                children.scores[size], children.parents[size], children.workers[size] = score, parent, worker
                children.counters[SIZE], children.counters[FINISHED] = size + 1, depth == open_count
                children.counters[FULL] = size + 1 == len(children.scores)
        is_over = children.counters[FINISHED] or children.counters[FULL] or steps > step.steps_per_worker
        # Pass over the item that was taken last, and reopen those that were passed after it.
        is_viable = False
        while depth > 0 and not is_viable:
            depth -= 1
            while passed > station.passed_before[depth]:
                passed -= 1
                if not layout.sides_weigh:
                    station.status[station.task_at[np.uint64(station.passed[passed])]] = OPEN
            item = station.taken[depth]
            task = station.task_at[np.uint64(item)]
            room, slack = room + times[task], slack - weights[task]
            if layout.has_rules:
                shift(rules, task, _side_in_station(layout, station, item), -1)
            station.status[task], station.passed[passed] = OPEN if layout.sides_weigh else PASSED, item
            shortest_passed, passed = min(station.shortest_before[depth], times[task]), passed + 1
            is_lost = _is_last_chance(station, item) if layout.sides_weigh else station.is_required[task]
            is_viable, item = not (is_over or is_lost), item + 1
        if not is_viable:
            break
    for index in range(passed):
        station.status[station.task_at[np.uint64(station.passed[index])]] = OPEN
    if steps > step.steps_per_worker:
        children.counters[DROPPED] = 1
    return steps


@kernel
def expand(
    layout: Layout,
    station: Station,
    rules: RuleArrays,
    crew: CrewArrays,
    step: Step,
    level: Level,
    children: Children,
    first: int,
) -> int:
    """Go on from the state `first` for some milliseconds, and return the next.

    It stops at a child that finishes the line, and once the children are `FULL`. That state is then still to be done.
    """
    steps, parent = 0, first
    while parent < len(level.states) and steps < _STEPS_PER_CALL:
        state, row = level.states[parent], parent if len(level.weights) > 1 else 0
        weights, capacities, open_weight = level.weights[row], level.capacities[row], 0.0
        open_count = enter_state(layout, station, rules, state)
        for task in range(len(weights)):
            open_weight += weights[task] if has(state, task) else 0.0
        steps += len(weights)
        for worker in range(len(capacities)):
            if not station.free[worker]:
                continue
            count, steps = list_items(layout, station, rules, step, state, worker, open_count), steps + open_count
            if count < 0:
                continue
            station.free[worker] -= 1
            slack = largest_capacities(capacities, station.free, step.stations_left - 1, station.chosen) - open_weight
            station.free[worker] += 1
            tabulate_gains(layout, station, weights, worker, count)
            if layout.has_rules:
                take_worker(rules, crew, worker)
            steps += count * (2 + station.gains.shape[1] // 24) + _enumerate_loads(
                layout,
                station,
                rules,
                step,
                children,
                state,
                weights,
                parent,
                worker,
                capacities[worker],
                slack,
                count,
                open_count,
            )
            if children.counters[FINISHED] or children.counters[FULL]:
                children.counters[STEPS] += steps
                return parent
        parent += 1
    children.counters[STEPS] += steps
    return parent
