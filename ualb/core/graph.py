"""Precedence graphs as adjacency lists over task numbers. Sets of tasks are the bits of Python integers."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

Adjacency = tuple[tuple[int, ...], ...]


def adjacency(task_count: int, arcs: Iterable[tuple[int, int]]) -> Adjacency:
    """For each task, the ends of the arcs that leave it."""
    ends: list[list[int]] = [[] for _ in range(task_count)]
    for start, end in arcs:
        ends[start].append(end)
    return tuple(tuple(sorted(tasks)) for tasks in ends)


def topological_order(successors: Adjacency) -> list[int]:
    """Predecessors first, else the lowest number. Tasks on or behind a loop are left out."""
    waiting = [0] * len(successors)
    for tasks in successors:
        for task in tasks:
            waiting[task] += 1
    ready = [task for task, count in enumerate(waiting) if count == 0]
    order = []
    while ready:
        order.append(heappop(ready))
        for task in successors[order[-1]]:
            waiting[task] -= 1
            if waiting[task] == 0:
                heappush(ready, task)
    return order


def find_loop(task_count: int, arcs: Sequence[tuple[int, int]]) -> list[int]:
    """One precedence loop, with its first task repeated at the end; empty if there is none."""
    stuck = set(range(task_count)).difference(topological_order(adjacency(task_count, arcs)))
    if not stuck:
        return []
    # Every stuck task has a stuck predecessor, so walking backwards must come round.
    previous = {after: before for before, after in arcs if before in stuck}
    step_of: dict[int, int] = {}
    task = min(stuck)
    while task not in step_of:
        step_of[task] = len(step_of)
        task = previous[task]
    return [task, *reversed(list(step_of)[step_of[task] :])]


def closure(neighbours: Adjacency, order: Iterable[int]) -> list[int]:
    """For each task, the set of all that it reaches. `order` lists a task's neighbours before the task."""
    reached = [0] * len(neighbours)
    for task in order:
        for neighbour in neighbours[task]:
            reached[task] |= reached[neighbour] | 1 << neighbour
    return reached


def without_shortcuts(neighbours: Adjacency, reached: Sequence[int]) -> Adjacency:
    """Drop the arcs that a longer path implies."""
    direct = []
    for tasks in neighbours:
        implied = 0
        for task in tasks:
            implied |= reached[task]
        direct.append(tuple(task for task in tasks if not implied >> task & 1))
    return tuple(direct)


def set_sums(sets: Sequence[int], weights: Sequence[int]) -> list[int]:
    """The total weight of each set, summed by binary digit so that large graphs stay quick."""
    sums = [0] * len(sets)
    for digit in range(max(weights).bit_length()):
        having = int("".join("01"[weight >> digit & 1] for weight in reversed(weights)), 2)
        sums = [total + ((tasks & having).bit_count() << digit) for total, tasks in zip(sums, sets, strict=True)]
    return sums


def order_strength(ancestors: Sequence[int]) -> float:
    """The share of all pairs of tasks that precedence orders."""
    return 2 * sum(tasks.bit_count() for tasks in ancestors) / max(1, len(ancestors) * (len(ancestors) - 1))
