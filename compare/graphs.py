"""What a study keeps of an instance's precedence graph, since a store holds no instances."""

from hashlib import sha256
from typing import TypedDict

from ualb.core import graph
from ualb.core.instance import Instance


class Graph(TypedDict):
    """The `digest` is the same where the same names stand in the same precedence, whatever the times and the rows."""

    digest: str
    order_strength: float


def graph_of(instance: Instance) -> Graph:
    tasks = sorted(instance.tasks)
    number = {task: index for index, task in enumerate(tasks)}
    predecessors = graph.adjacency(len(tasks), ((number[after], number[before]) for before, after in instance.arcs))
    ancestors = graph.closure(predecessors, graph.topological_order(predecessors)[::-1])
    content = ascii((tasks, graph.without_shortcuts(predecessors, ancestors)))
    return Graph(digest=sha256(content.encode()).hexdigest()[:16], order_strength=graph.order_strength(ancestors))
