"""The heaviest loads of a restricted line under given weights, without regard to precedence or fixed stations.

Every real load lies in one of several *cases*, and a case is a few ordinary knapsacks that such a load fits all at
once. Their tables bound a depth-first search that puts each load to the real rules. An item is a task or a group.
"""

from dataclasses import replace
from itertools import combinations, pairwise, product
from math import comb, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.bounds.knapsack import Table, take_or_leave
from ualb.bounds.packings import packings
from ualb.core.jit import Floats, Integers, helper, kernel
from ualb.core.problem import Problem
from ualb.core.rules import KindsRule
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import admits, shift

GRID = 2047
LONGEST_LOAD = 64

_SECANTS = 10
_MOST_CASES = 48
_MOST_KNAPSACKS = 4
_STEPS_PER_SEED = 600


class Cases(NamedTuple):
    sizes: Integers  # [case, knapsack, item], above the room for an item that the case leaves out.
    rooms: Integers  # [case, knapsack]
    workers: Integers  # [case]


class Pricing(NamedTuple):
    """One round of pricing. Places count the items that have weight, in the order of the search."""

    cycle_time: int
    first_tasks: Integers  # [item]
    weights: Integers  # [item]
    item_at: Integers  # [place]
    table: Table  # [knapsack, place, room]: the most weight that the items from that place on can put in that room.
    path: Integers  # [depth]: places.
    rooms: Integers  # [depth, knapsack]
    loads: (
        Integers  # [item + 1, ...]: for each item and for none, the workers, the size and the items of its best load.
    )
    heaviest: Integers  # [item + 1]: that load's weight per worker.
    steps: Integers  # One number.


def cases_for(problem: Problem, first_tasks: Integers, members: NDArray[np.bool_]) -> Cases:
    """`members[item, task]` says what each item holds, and `first_tasks` where the packings keep its size."""
    found = []
    every = sorted(packings(problem), key=lambda each: -sum(each.sizes) / each.per_worker)
    every = [each for each in every if not each.subject.walk]  # The two ways to walk say more.
    if problem.workload.variances:
        # The secants say more than these.
        first = packings(problem)[0].subject
        every = [each for each in every if replace(each.subject, margin=False) != first]
    for workers in range(1, problem.most_workers + 1):
        common = [(np.array(each.sizes)[first_tasks], min(each.capacity, workers * each.per_worker)) for each in every]
        common = common[: _MOST_KNAPSACKS - 1]
        if len(common) > 1:
            common.append((np.sum([sizes / room for sizes, room in common], axis=0), len(common)))
        secants = [[secant] for secant in _secants(problem, members, workers * problem.cycle_time)] or [[]]
        ways = [[way] for way in _ways_to_walk(problem, members, workers * problem.cycle_time)] or [[]]
        most_choices = _MOST_CASES // len(secants) // len(ways) // problem.most_workers
        for secant, way, allowed in product(secants, ways, _choices_of_kinds(problem, members, most_choices)):
            sizes, rooms = zip(*(_on_grid(*knapsack) for knapsack in secant + way + common), strict=True)
            found.append((np.where(allowed, sizes, GRID + 1), rooms, workers))
    return Cases(*(np.array(part, dtype=np.int64) for part in zip(*found, strict=True)))


def _on_grid(sizes: Floats | Integers, room: float) -> tuple[Integers, int]:
    """Rounding sizes down keeps every load that fitted. The factor outweighs all rounding in the floats."""
    if sizes.dtype == np.int64 and room <= GRID:
        return np.minimum(sizes, GRID + 1).astype(np.int64), int(room)
    return np.minimum(sizes * (GRID / room * (1 - 1e-9)), GRID + 1).astype(np.int64), GRID


def _ways_to_walk(problem: Problem, members: NDArray[np.bool_], room: int) -> list[tuple[Integers, int]]:
    """A station with one side has each stride once more, and one with both lacks the crossing time."""
    workload = problem.workload
    if not (workload.strides and workload.crossing):
        return []
    times, strides = (
        members.astype(np.int64) @ np.array(row, dtype=np.int64) for row in (workload.models[0], workload.strides)
    )
    return [(times + strides, room), *([(times, room - workload.crossing)] if room >= workload.crossing else [])]


def _secants(problem: Problem, members: NDArray[np.bool_], room: int) -> list[tuple[Floats, float]]:
    """Between two margins a and b, a load with the squared margin v has √v ≥ (v + ab) / (a + b), which is linear."""
    workload = problem.workload
    if not workload.variances:
        return []
    means = members.astype(np.float64) @ np.array(workload.models[0], dtype=np.float64)
    squares = members.astype(np.float64) @ np.array([each / workload.variance_scale for each in workload.variances[0]])
    by_spread = np.argsort(squares / np.maximum(means, 1e-9))
    low, high = (_margin_when_full(means[order], squares[order], room) for order in (by_spread, by_spread[::-1]))
    # Even steps in the root of the margin leave each secant the same error. The ends cover whatever else can occur.
    margins = np.linspace(sqrt(max(low, high / 100)), sqrt(high), _SECANTS - 1) ** 2
    margins = np.unique([0, *margins.clip(0, 0.99 * room), room])
    return [(means + squares / (a + b), room - a * b / (a + b)) for a, b in pairwise(margins)]


def _margin_when_full(means: Floats, squares: Floats, room: int) -> float:
    margins = np.sqrt(np.cumsum([0, *squares]))
    return float(np.interp(room, np.cumsum([0, *means]) + margins, margins))


def _choices_of_kinds(problem: Problem, members: NDArray[np.bool_], most: int) -> list[NDArray[np.bool_]]:
    """For each choice of kinds in a station, the items that it allows; for as many rules as `most` choices permit."""
    choices = [np.ones(len(members), dtype=np.bool_)]
    for rule in (rule for rule in problem.rules if isinstance(rule, KindsRule)):
        kinds = set(rule.kind_of) - {None}
        if len(choices) * comb(len(kinds), rule.most) <= most:
            strangers = [[kind not in (None, *own) for kind in rule.kind_of] for own in combinations(kinds, rule.most)]
            choices = [allowed & ~(members @ np.array(tasks)) for allowed in choices for tasks in strangers]
    return choices


@helper
def _tabulate(cases: Cases, pricing: Pricing, case: int) -> None:
    for knapsack in range(cases.rooms.shape[1]):
        table, rooms = pricing.table[knapsack], cases.rooms[case, knapsack] + 1
        for room in range(rooms):
            table[len(pricing.item_at), room] = 0
        for place in range(len(pricing.item_at) - 1, -1, -1):
            size, weight = (
                cases.sizes[case, knapsack, pricing.item_at[place]],
                np.int32(pricing.weights[pricing.item_at[place]]),
            )
            take_or_leave(table[place], table[place + 1], rooms, size, weight)
        pricing.steps[0] += len(pricing.item_at) * rooms // 64


@helper
def _most_from(pricing: Pricing, place: int, depth: int) -> int:
    most = pricing.table[0, place, pricing.rooms[depth, 0]]
    for knapsack in range(1, pricing.rooms.shape[1]):
        most = min(most, pricing.table[knapsack, place, pricing.rooms[depth, knapsack]])
    return int(most)


@helper
def _narrow_rooms(cases: Cases, pricing: Pricing, case: int, item: int, depth: int) -> bool:
    for knapsack in range(pricing.rooms.shape[1]):
        pricing.rooms[depth + 1, knapsack] = pricing.rooms[depth, knapsack] - cases.sizes[case, knapsack, item]
        if pricing.rooms[depth + 1, knapsack] < 0:
            return False
    return True


@helper
def _take_out(rules: RuleArrays, first: int, end: int) -> None:
    """Take out a group's tasks from `first` round to before `end`, which is all of them if the two are the same."""
    task = first
    while True:
        shift(rules, task, 0, -1)
        task = rules.next_mate[task]
        if task == end:
            return


@helper
def _put_in(rules: RuleArrays, first: int, time: int) -> bool:
    task = first
    while admits(rules, task, 0, time):
        shift(rules, task, 0, 1)
        task = rules.next_mate[task]
        if task == first:
            return True
    if task != first:
        _take_out(rules, first, task)
    return False


@kernel
def _search(cases: Cases, pricing: Pricing, rules: RuleArrays, case: int, seed: int, to_beat: int, steps: int) -> bool:
    """Record the heaviest load above `to_beat`, with the item at place `seed` unless -1. Return whether it is sure."""
    workers, slot = cases.workers[case], pricing.item_at[seed] if seed >= 0 else len(pricing.weights)
    depth = weight = 0
    place, floor, is_sure = max(seed, 0), int(seed >= 0), True
    while steps > 0:
        steps -= 1
        pricing.steps[0] += 1
        is_seed = depth < floor
        if place < len(pricing.item_at) and (is_seed or weight + _most_from(pricing, place, depth) > to_beat):
            item, later = pricing.item_at[place], 0 if is_seed else place + 1
            if (
                (is_seed or place != seed)
                and _narrow_rooms(cases, pricing, case, item, depth)
                and weight + pricing.weights[item] + _most_from(pricing, later, depth + 1) > to_beat
                and _put_in(rules, pricing.first_tasks[item], workers * pricing.cycle_time)
            ):
                pricing.path[depth], depth, weight = place, depth + 1, weight + pricing.weights[item]
                if weight > to_beat:
                    to_beat, pricing.heaviest[slot] = weight, -(-weight // workers)
                    pricing.loads[slot, 0], pricing.loads[slot, 1] = workers, min(depth, LONGEST_LOAD)
                    for index in range(min(depth, LONGEST_LOAD)):
                        pricing.loads[slot, 2 + index] = pricing.item_at[pricing.path[index]]
            elif is_seed:
                break
            place = later
        elif depth > floor:
            depth -= 1
            item = pricing.item_at[pricing.path[depth]]
            _take_out(rules, pricing.first_tasks[item], pricing.first_tasks[item])
            place, weight = pricing.path[depth] + 1, weight - pricing.weights[item]
        else:
            break
    else:
        is_sure = False
    for index in range(depth):
        first = pricing.first_tasks[pricing.item_at[pricing.path[index]]]
        _take_out(rules, first, first)
    return is_sure


@kernel
def price(cases: Cases, pricing: Pricing, rules: RuleArrays, case: int, steps: int) -> int:
    """Improve the best load around each item. Return a weight per worker that no load of the case exceeds.

    That weight may be the heaviest of another case.
    """
    _tabulate(cases, pricing, case)
    for knapsack in range(pricing.rooms.shape[1]):
        pricing.rooms[0, knapsack] = cases.rooms[case, knapsack]
    workers, overall = cases.workers[case], len(pricing.weights)
    for place in range(len(pricing.item_at)):
        item = pricing.item_at[place]
        if _narrow_rooms(cases, pricing, case, item, 0):
            hope, known = pricing.weights[item] + _most_from(pricing, 0, 1), workers * pricing.heaviest[item]
            # Aiming high first steers the search straight to the best loads.
            for aim in (hope - (hope - known) // 4, known):
                if hope > known == workers * pricing.heaviest[item]:
                    _search(cases, pricing, rules, case, place, aim, _STEPS_PER_SEED)
            pricing.heaviest[overall] = max(pricing.heaviest[overall], pricing.heaviest[item])
    if _search(cases, pricing, rules, case, -1, workers * pricing.heaviest[overall], steps):
        return int(pricing.heaviest[overall])
    return int(-(-_most_from(pricing, 0, 0) // workers))


@kernel
def lift(
    cases: Cases, weights: Integers, order: Integers, first_lifted: int, capacity: int, heaviest: Integers
) -> None:
    """Give each item of `order` from `first_lifted` on all the weight that any load holding it has to spare.

    `heaviest[case, knapsack, room]` must start at zero.
    """
    for turn in range(len(order)):
        item = order[turn]
        if turn >= first_lifted:
            spare = capacity * cases.workers[-1]
            for case in range(len(cases.workers)):
                beside = 2**40
                for knapsack in range(cases.rooms.shape[1]):
                    room = cases.rooms[case, knapsack] - cases.sizes[case, knapsack, item]
                    beside = min(beside, heaviest[case, knapsack, room] if room >= 0 else -(2**40))
                spare = min(spare, capacity * cases.workers[case] - beside)
            weights[item] = max(0, spare)
        if not weights[item]:
            continue
        for case in range(len(cases.workers)):
            for knapsack in range(cases.rooms.shape[1]):
                row, size = heaviest[case, knapsack], cases.sizes[case, knapsack, item]
                for room in range(cases.rooms[case, knapsack], size - 1, -1):
                    row[np.uint64(room)] = max(row[np.uint64(room)], row[np.uint64(room - size)] + weights[item])
