"""The order of given units that stops the line least: annealing for a good one, then branch and bound."""

from collections import Counter
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from ualb.core.jit import Floats, Indices, Integers, helper, kernel
from ualb.core.method import Limits
from ualb.running.cycle_ratio import Graph, greatest_ratio
from ualb.running.line import Order, RunningLine
from ualb.running.steady import ARCS_PER_SERVER, graph_of

# Work is counted in turns of one server, so that the answer is the same on any machine that is fast enough.
_WORK_PER_CALL = 2_000_000
_WORK_TO_ANNEAL = 150_000_000
_WORK_TO_BRANCH = 300_000_000  # Only where there are more orders than `_FEW_ORDERS`. Otherwise it has all the time.
_FEW_ORDERS = factorial(13)
_HOT, _COLD = 0.5, 0.02  # In deviations of a side's time.
_NEVER = -(2**62)

_greatest_ratio = helper(greatest_ratio)


class _Tables(NamedTuple):
    """Models are numbered afresh, and one more stands for a slot of the order that is still open."""

    fronts: Integers  # By model and server.
    backs: Integers
    front_slots: Indices  # By cycle and server, the slot of the unit on that side.
    back_slots: Indices
    workers: Integers
    drift: int
    finished: Integers  # F and S of `steady`, by cycles since the start.
    stopped: Integers
    graph: Graph
    best: Indices
    best_stop: Integers  # Ticks, and the units that they are for.


class _Branch(NamedTuple):
    order: Indices
    left: Integers  # By model.
    periods: Integers  # By depth.
    cuts: Integers


def search(line: RunningLine, start: Order, bound: Fraction, limits: Limits) -> tuple[Order, Fraction]:
    """The best order found, and a lower bound on the stop per unit that is at least the one given."""
    line, counts, size = _within_64_bits(line, len(start)), Counter(start), len(start)
    # The first keeps the first slot. A rare and slow one leaves the fewest rotations and raises the bound soonest.
    slowness = {model: sum(each.front[model] + each.back[model] for each in line.servers) for model in counts}
    models = sorted(counts, key=lambda model: (counts[model], -slowness[model]))
    tables = _tables(line, models, start)
    work = size * len(line.servers)
    per_call = max(1, _WORK_PER_CALL // work)

    def stop() -> Fraction:
        return line.tick * Fraction(*tables.best_stop.tolist())

    def is_over() -> bool:
        return stop() <= bound or limits.expired()

    orders = factorial(size) // prod(map(factorial, counts.values()))
    steps = min(orders, 2 * size**4, _WORK_TO_ANNEAL // work)
    random, order = np.random.default_rng(0), tables.best.copy()
    deviation = (tables.fronts[:-1].std(axis=0) + tables.backs[:-1].std(axis=0)).mean()
    for done in range(0, steps, per_call):
        if is_over():
            break
        progress = np.arange(done, min(steps, done + per_call)) / steps
        heat = deviation * _HOT * (_COLD / _HOT) ** progress
        moves = random.integers(size, size=(len(heat), 3))
        _anneal(tables, order, moves, heat * random.exponential(size=len(heat)))

    left = np.array([counts[model] for model in models], np.int64)
    branch = _Branch(np.full(size, len(models), np.uint32), left, *np.zeros((2, size + 1), np.int64))
    depth = spent = 0
    while depth >= 0 and not is_over() and (orders <= _FEW_ORDERS or spent < _WORK_TO_BRANCH):
        depth, spent = _branch(tables, branch, depth, per_call), spent + _WORK_PER_CALL
    return tuple(models[model] for model in tables.best), max(bound, stop()) if depth < 0 else bound


def _within_64_bits(line: RunningLine, size: int) -> RunningLine:
    """If need be in longer ticks, with less work and more drift. That stops no order more, so bounds still hold."""
    longest_cycle = size * (1 + sum(server.workers for server in line.servers))
    largest = max(line.drift, *(abs(time) for server in line.servers for time in server.front + server.back))
    step = 1 + (largest * longest_cycle**2 >> 57)
    servers = tuple(
        server._replace(front=tuple(t // step for t in server.front), back=tuple(t // step for t in server.back))
        for server in line.servers
    )
    return line._replace(servers=servers, tick=line.tick * step, drift=-(-line.drift // step))


def _tables(line: RunningLine, models: list[int], start: Order) -> _Tables:
    size, servers, graph = len(start), line.servers, graph_of(line, start)
    rows = [*models, models[0]]
    return _Tables(
        np.array([[server.front[model] for server in servers] for model in rows], np.int64),
        np.array([[server.back[model] for server in servers] for model in rows], np.int64),
        np.array([[(cycle - each.front_place) % size for each in servers] for cycle in range(size)], np.uint32),
        np.array([[(cycle - each.back_place) % size for each in servers] for cycle in range(size)], np.uint32),
        np.array([server.workers for server in servers], np.int64),
        line.drift,
        np.zeros((size + 1, len(servers)), np.int64),
        np.zeros(size + 1, np.int64),
        Graph._make(np.array(part, np.int64) for part in graph),
        np.array([models.index(model) for model in start], np.uint32),
        np.array(greatest_ratio(graph, 0, 1), np.int64),
    )


@helper
def _excess(tables: _Tables, order: Indices, cycle: int, server: int) -> int:
    front, back = order[tables.front_slots[cycle, server]], order[tables.back_slots[cycle, server]]
    return tables.fronts[front, server] + tables.backs[back, server]  # type: ignore[no-any-return]


@helper
def _one_repeat(tables: _Tables, order: Indices, cut: int, enough: int) -> tuple[int, int]:
    """The stops in one repeat after the cycle `cut`, if no one is behind then, until they are `enough`.

    That is a path from S(cut) to S(cut) of the next repeat, so a cycle of the graph, and a lower bound for any cut.
    It is tight as a rule if the line stops at the cut, so the last cycle with a stop comes back too, as the next cut.
    """
    finished, stopped, cycle = tables.finished, tables.stopped, cut
    for step in range(1, len(order) + 1):
        cycle = cycle + 1 if cycle + 1 < len(order) else 0
        latest = _NEVER
        for server in range(len(tables.workers)):
            start, time = step - tables.workers[server], _NEVER
            if start >= 0:
                time = max(finished[start, server], stopped[start]) + _excess(tables, order, cycle, server)
            finished[step, server] = time
            latest = max(latest, time)
        stopped[step] = max(stopped[step - 1], latest - tables.drift)
        if stopped[step] > stopped[step - 1]:
            cut = cycle
        if stopped[step] >= enough:
            break
    return stopped[step], cut


@kernel
def _rate(tables: _Tables, order: Indices, at_least: int) -> float:
    """The stops per repeat in the steady state, which are `at_least` so long. It keeps the order if it is the best."""
    graph, arc = tables.graph, 0
    for cycle in range(len(order)):
        for server in range(len(tables.workers)):
            graph.weights[arc] = graph.weights[arc + 1] = _excess(tables, order, cycle, server)
            arc += ARCS_PER_SERVER
        arc += 1
    for node in range(len(graph.potentials)):
        graph.potentials[node] = 0
    stop, units = _greatest_ratio(graph, at_least, len(order))
    if stop * tables.best_stop[1] < tables.best_stop[0] * units:
        tables.best_stop[0], tables.best_stop[1] = stop, units
        for slot in range(len(order)):
            tables.best[slot] = order[slot]
    return stop * len(order) / units


@helper
def _move(order: Indices, source: int, target: int, is_swap: bool) -> None:
    """Swap two units, or take one to the other's slot. With the slots exchanged, it undoes itself."""
    step = target - source if is_swap else 1 if target > source else -1
    while source != target:
        order[source], order[source + step] = order[source + step], order[source]
        source += step


@kernel
def _anneal(tables: _Tables, order: Indices, moves: Integers, allowances: Floats) -> None:
    """Make each move that lengthens the stops per repeat by less than its allowance."""
    present, cut = _rate(tables, order, 0), 0
    for step in range(len(allowances)):
        source, target, is_swap = moves[step, 0], moves[step, 1], moves[step, 2] % 2 == 0
        if order[source] == order[target]:
            continue
        _move(order, source, target, is_swap)
        too_long = present + allowances[step]
        at_least, cut = _one_repeat(tables, order, cut, int(too_long) + 1)
        stop = _rate(tables, order, at_least) if at_least < too_long else too_long
        if stop < too_long:
            present = stop
        else:
            _move(order, target, source, is_swap)


@helper
def _fill_open_slots(tables: _Tables, left: Integers) -> None:
    """Each side gets the least time of the models left. Less work never stops the line more, so that gives a bound."""
    is_first, unknown = True, len(left)
    for model in range(len(left)):
        if left[model]:
            other, is_first = model if is_first else unknown, False
            for server in range(len(tables.workers)):
                tables.fronts[unknown, server] = min(tables.fronts[other, server], tables.fronts[model, server])
                tables.backs[unknown, server] = min(tables.backs[other, server], tables.backs[model, server])


@kernel
def _branch(tables: _Tables, branch: _Branch, depth: int, steps: int) -> int:
    """Go on depth first, slot by slot, and return the depth to resume at, or -1 once all orders are covered.

    Rotations are alike, so only the one that sorts first is built: it starts with model 0, and no slot has a lower
    model than the slot one period earlier (Fredricksen, Kessler and Maiorana's rule for necklaces).
    """
    order, left, periods, cuts = branch
    unknown = len(left)
    while depth >= 0 and steps > 0:
        lowest = np.int64(order[depth - periods[depth]]) if depth else 0
        model = lowest
        if order[depth] != unknown:
            left[order[depth]] += 1
            model = order[depth] + 1
        while model < unknown and not left[model]:
            model += 1
        if model == unknown or (model and not depth):
            order[depth] = unknown
            depth -= 1
            continue
        order[depth] = model
        left[model] -= 1
        periods[depth + 1] = periods[depth] if depth and model == lowest else depth + 1
        _fill_open_slots(tables, left)
        enough = -(-tables.best_stop[0] * len(order) // tables.best_stop[1])
        at_least, cuts[depth + 1] = _one_repeat(tables, order, cuts[depth], enough)
        steps -= 1
        if at_least < enough:
            if depth + 1 < len(order):
                depth += 1
            else:
                _rate(tables, order, at_least)
    return depth
