"""The greatest ratio of weight to length among a graph's cycles, in whole numbers.

It runs as it stands on lists, where nothing overflows, and compiled on arrays in the search for an order.
"""

from typing import Any, NamedTuple


class Graph(NamedTuple):
    """Each holds whole numbers: the first four by arc, the others by node. Every cycle has a length above zero."""

    tails: Any
    heads: Any
    lengths: Any
    weights: Any
    potentials: Any
    parents: Any


def greatest_ratio(graph: Graph, weight: int, length: int) -> tuple[int, int]:
    """The weight and length of the best cycle, or those given if none is better.

    Bellman-Ford raises the potentials along arcs that cost the ratio so far for each unit of length. If it comes to
    rest, no cycle is better. Otherwise the arcs that last raised each node close a cycle, which is better, and it
    starts again from that (Lawler's method, with Dinkelbach's step).
    """
    tails, heads, lengths, weights, potentials, parents = graph
    nodes = len(parents)
    while True:
        for node in range(nodes):
            parents[node] = -1
        node = -1
        while node < 0:
            for arc in range(len(tails)):
                reached = potentials[tails[arc]] + length * weights[arc] - weight * lengths[arc]
                if reached > potentials[heads[arc]]:
                    node = heads[arc]
                    potentials[node], parents[node] = reached, arc
            if node < 0:
                return weight, length
            for _ in range(nodes):
                if parents[node] < 0:
                    node = -1
                    break
                node = tails[parents[node]]
        arc = parents[node]
        weight, length = weights[arc], lengths[arc]
        while tails[arc] != node:
            arc = parents[tails[arc]]
            weight, length = weight + weights[arc], length + lengths[arc]
        for node in range(nodes):
            potentials[node] = 0
