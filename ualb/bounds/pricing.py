"""The heaviest loads of a restricted line under given weights, without regard to precedence or fixed stations.

Every real load lies in one of several *cases*, and a case is a few ordinary knapsacks that such a load fits all at
once. Their tables bound a depth-first search that puts each load to the real rules. An item is a task or a group.
"""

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
from ualb.core.rules.compiled import Bench, admits, shift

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


class Hunt(NamedTuple):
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
    if problem.workload.variances:
        # The secants say more than these.
        first_model = len(problem.workload.models)
        every = [each for each in every if each not in (packings(problem)[0], packings(problem)[first_model])]
    for workers in range(1, problem.most_workers + 1):
        common = [(np.array(each.sizes)[first_tasks], min(each.capacity, workers * each.per_worker)) for each in every]
        common = common[: _MOST_KNAPSACKS - 1]
        if len(common) > 1:
            common.append((np.sum([sizes / room for sizes, room in common], axis=0), len(common)))
        secants = [[secant] for secant in _secants(problem, members, workers * problem.cycle_time)] or [[]]
        choices = _choices_of_kinds(problem, members, _MOST_CASES // len(secants) // problem.most_workers)
        for secant, allowed in product(secants, choices):
            sizes, rooms = zip(*(_on_grid(*knapsack) for knapsack in secant + common), strict=True)
            found.append((np.where(allowed, sizes, GRID + 1), rooms, workers))
    return Cases(*(np.array(part, dtype=np.int64) for part in zip(*found, strict=True)))


def _on_grid(sizes: Floats | Integers, room: float) -> tuple[Integers, int]:
    """Rounding sizes down keeps every load that fitted. The factor outweighs all rounding in the floats."""
    if sizes.dtype == np.int64 and room <= GRID:
        return np.minimum(sizes, GRID + 1).astype(np.int64), int(room)
    return np.minimum(sizes * (GRID / room * (1 - 1e-9)), GRID + 1).astype(np.int64), GRID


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
def _tabulate(cases: Cases, hunt: Hunt, case: int) -> None:
    for knapsack in range(cases.rooms.shape[1]):
        table, rooms = hunt.table[knapsack], cases.rooms[case, knapsack] + 1
        for room in range(rooms):
            table[len(hunt.item_at), room] = 0
        for place in range(len(hunt.item_at) - 1, -1, -1):
            size, weight = cases.sizes[case, knapsack, hunt.item_at[place]], np.int32(hunt.weights[hunt.item_at[place]])
            take_or_leave(table[place], table[place + 1], rooms, size, weight)
        hunt.steps[0] += len(hunt.item_at) * rooms // 64


@helper
def _most_from(hunt: Hunt, place: int, depth: int) -> int:
    most = hunt.table[0, place, hunt.rooms[depth, 0]]
    for knapsack in range(1, hunt.rooms.shape[1]):
        most = min(most, hunt.table[knapsack, place, hunt.rooms[depth, knapsack]])
    return int(most)


@helper
def _narrow_rooms(cases: Cases, hunt: Hunt, case: int, item: int, depth: int) -> bool:
    for knapsack in range(hunt.rooms.shape[1]):
        hunt.rooms[depth + 1, knapsack] = hunt.rooms[depth, knapsack] - cases.sizes[case, knapsack, item]
        if hunt.rooms[depth + 1, knapsack] < 0:
            return False
    return True


@helper
def _take_out(bench: Bench, first: int, end: int) -> None:
    """Take out a group's tasks from `first` round to before `end`, which is all of them if the two are the same."""
    task = first
    while True:
        shift(bench, task, 0, -1)
        task = bench.next_mate[task]
        if task == end:
            return


@helper
def _put_in(bench: Bench, first: int, time: int) -> bool:
    task = first
    while admits(bench, task, 0, time):
        shift(bench, task, 0, 1)
        task = bench.next_mate[task]
        if task == first:
            return True
    if task != first:
        _take_out(bench, first, task)
    return False


@kernel
def _search(cases: Cases, hunt: Hunt, bench: Bench, case: int, seed: int, to_beat: int, steps: int) -> bool:
    """Record the heaviest load above `to_beat`, with the item at place `seed` unless -1. Return whether it is sure."""
    workers, slot = cases.workers[case], hunt.item_at[seed] if seed >= 0 else len(hunt.weights)
    depth = weight = 0
    place, floor, is_sure = max(seed, 0), int(seed >= 0), True
    while steps > 0:
        steps -= 1
        hunt.steps[0] += 1
        is_seed = depth < floor
        if place < len(hunt.item_at) and (is_seed or weight + _most_from(hunt, place, depth) > to_beat):
            item, later = hunt.item_at[place], 0 if is_seed else place + 1
            if (
                (is_seed or place != seed)
                and _narrow_rooms(cases, hunt, case, item, depth)
                and weight + hunt.weights[item] + _most_from(hunt, later, depth + 1) > to_beat
                and _put_in(bench, hunt.first_tasks[item], workers * hunt.cycle_time)
            ):
                hunt.path[depth], depth, weight = place, depth + 1, weight + hunt.weights[item]
                if weight > to_beat:
                    to_beat, hunt.heaviest[slot] = weight, -(-weight // workers)
                    hunt.loads[slot, 0], hunt.loads[slot, 1] = workers, min(depth, LONGEST_LOAD)
                    for index in range(min(depth, LONGEST_LOAD)):
                        hunt.loads[slot, 2 + index] = hunt.item_at[hunt.path[index]]
            elif is_seed:
                break
            place = later
        elif depth > floor:
            depth -= 1
            item = hunt.item_at[hunt.path[depth]]
            _take_out(bench, hunt.first_tasks[item], hunt.first_tasks[item])
            place, weight = hunt.path[depth] + 1, weight - hunt.weights[item]
        else:
            break
    else:
        is_sure = False
    for index in range(depth):
        first = hunt.first_tasks[hunt.item_at[hunt.path[index]]]
        _take_out(bench, first, first)
    return is_sure


@kernel
def price(cases: Cases, hunt: Hunt, bench: Bench, case: int, steps: int) -> int:
    """Improve the best load around each item. Return a weight per worker that no load of the case exceeds.

    That weight may be the heaviest of another case.
    """
    _tabulate(cases, hunt, case)
    for knapsack in range(hunt.rooms.shape[1]):
        hunt.rooms[0, knapsack] = cases.rooms[case, knapsack]
    workers, overall = cases.workers[case], len(hunt.weights)
    for place in range(len(hunt.item_at)):
        item = hunt.item_at[place]
        if _narrow_rooms(cases, hunt, case, item, 0):
            hope, known = hunt.weights[item] + _most_from(hunt, 0, 1), workers * hunt.heaviest[item]
            # Aiming high first steers the search straight to the best loads.
            for aim in (hope - (hope - known) // 4, known):
                if hope > known == workers * hunt.heaviest[item]:
                    _search(cases, hunt, bench, case, place, aim, _STEPS_PER_SEED)
            hunt.heaviest[overall] = max(hunt.heaviest[overall], hunt.heaviest[item])
    if _search(cases, hunt, bench, case, -1, workers * hunt.heaviest[overall], steps):
        return int(hunt.heaviest[overall])
    return int(-(-_most_from(hunt, 0, 0) // workers))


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
        for case in range(len(cases.workers) if weights[item] else 0):
            for knapsack in range(cases.rooms.shape[1]):
                row, size = heaviest[case, knapsack], cases.sizes[case, knapsack, item]
                for room in range(cases.rooms[case, knapsack], size - 1, -1):
                    row[np.uint64(room)] = max(row[np.uint64(room)], row[np.uint64(room - size)] + weights[item])
