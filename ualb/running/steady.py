"""The steady state of a repeating order at the mean times, in exact numbers.

Count time from where the line would be without stops. Let S(t) be all stops up to the end of cycle t, and F(t) the time
at which a server finishes the units that are due then. With k workers and the excess e(t),

    F(t) = max(F(t - k), S(t - k)) + e(t)    and    S(t) = max(S(t - 1), every server's F(t) - drift).

So both are longest paths in a graph that repeats with the order, and in the long run they grow by the greatest ratio of
weight to length among its cycles. Playing the order until it settles could take any number of repeats.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from math import gcd, inf
from typing import NamedTuple

from ualb.running.cycle_ratio import Graph, greatest_ratio
from ualb.running.line import Order, RunningLine

ARCS_PER_SERVER = 3


class Pattern(NamedTuple):
    """One repeat, in the unit of the task times. Where times vary, each figure is a mean."""

    pauses: list[Fraction]  # By cycle, the stop at its end.
    lateness: list[list[Fraction]]  # By station and cycle, how far behind it is before that stop.
    caused: list[list[Fraction]]  # By station and cycle, its part of that stop.


def graph_of(line: RunningLine, order: Order) -> Graph:
    """S(t) is node t, and each server's F follows. The arcs go by cycle: each server's, and then one from S to S."""
    size, arcs = len(order), []
    excesses = [server.excesses(order) for server in line.servers]
    for cycle in range(size):
        for index, server in enumerate(line.servers):
            own, start, excess = size * (index + 1), (cycle - server.workers) % size, excesses[index][cycle]
            arcs += [(tail, own + cycle, server.workers, excess) for tail in (start, own + start)]
            arcs.append((own + cycle, cycle, 0, -line.drift))
        arcs.append(((cycle - 1) % size, cycle, 1, 0))
    nodes = size * (len(line.servers) + 1)
    return Graph._make([*zip(*arcs, strict=True), [0] * nodes, [0] * nodes])


def stop_per_unit(line: RunningLine, order: Order) -> Fraction:
    return line.tick * Fraction(*greatest_ratio(graph_of(line.at_risk(), order), 0, 1))


def drift_needed(line: RunningLine, order: Order) -> Fraction | None:
    """The least with which the line never stops, or None if someone falls further behind with each repeat."""
    furthest, size = 0, len(order)
    for server in line.at_risk().servers:
        excesses = server.excesses(order)
        for first in range(gcd(size, server.workers)):
            turns, behind = [excesses[(first + turn * server.workers) % size] for turn in range(size)], 0
            if sum(turns) > 0:
                return None
            # A whole repeat adds nothing, so the worst run of turns is shorter than one, and lies within two.
            for excess in 2 * turns:
                behind = max(0, behind + excess)
                furthest = max(furthest, behind)
    return furthest * line.tick


def steady_times(line: RunningLine, order: Order) -> tuple[Fraction, list[list[Fraction]]]:
    """In ticks: the stop per unit, and by cycle S and then each server's F, less that stop for each cycle so far."""
    graph, size = graph_of(line, order), len(order)
    weight, length = greatest_ratio(graph, 0, 1)
    # A potential that does not come from a best cycle is a trace of the start, and would wear off.
    tight = defaultdict(list)
    for tail, head, own_length, own_weight in zip(*graph[:4], strict=True):
        if graph.potentials[tail] + length * own_weight - weight * own_length == graph.potentials[head]:
            tight[tail].append(head)
    supports = Counter(head for heads in tight.values() for head in heads)
    loose = [node for node in range(len(graph.potentials)) if not supports[node]]
    for node in loose:
        graph.potentials[node] = -inf
        for head in tight[node]:
            supports[head] -= 1
            if not supports[head]:
                loose.append(head)
    greatest_ratio(graph, weight, length)
    times = [[Fraction(time, length) for time in graph.potentials[cycle::size]] for cycle in range(size)]
    return Fraction(weight, length), times


def steady_pattern(line: RunningLine, order: Order) -> Pattern:
    """A stop belongs to the server that is furthest behind, or in equal parts to several."""
    line = line.at_risk()
    growth, times = steady_times(line, order)
    lateness, caused = ([[Fraction(0)] * len(order) for _ in range(line.stations)] for _ in range(2))
    pauses = []
    for cycle, (stopped, *finished) in enumerate(times):
        due = times[cycle - 1][0] - growth
        pauses.append((stopped - due) * line.tick)
        last = [time - line.drift == stopped for time in finished]
        for server, time, is_last in zip(line.servers, finished, last, strict=True):
            lateness[server.station][cycle] = max(lateness[server.station][cycle], (time - due) * line.tick)
            if is_last:
                caused[server.station][cycle] += pauses[-1] / sum(last)
    return Pattern(pauses, lateness, caused)
