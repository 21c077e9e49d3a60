"""The precedence graph over task numbers, and what follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ualb.core import graph


@dataclass(frozen=True, eq=False)
class Precedence:
    """The precedence graph, with what is derived from it kept for every cycle time that is tried."""

    times: tuple[int, ...]
    predecessors: graph.Adjacency
    successors: graph.Adjacency

    @cached_property
    def order(self) -> list[int]:
        return graph.topological_order(self.successors)

    @cached_property
    def turn(self) -> dict[int, int]:
        """Each task's place in `order`."""
        return {task: index for index, task in enumerate(self.order)}

    @cached_property
    def ancestors(self) -> list[int]:
        return graph.closure(self.predecessors, self.order)

    @cached_property
    def descendants(self) -> list[int]:
        return graph.closure(self.successors, reversed(self.order))

    @cached_property
    def direct_arcs(self) -> list[tuple[int, int]]:
        """The arcs that no longer path implies."""
        direct = graph.without_shortcuts(self.successors, self.descendants)
        return [(before, after) for before, tasks in enumerate(direct) for after in tasks]

    @property
    def order_strength(self) -> float:
        return graph.order_strength(self.ancestors)

    @cached_property
    def heads(self) -> list[int]:
        """Each task's time plus that of all its ancestors."""
        return inclusive_sums(self.ancestors, self.times)

    @cached_property
    def tails(self) -> list[int]:
        """Each task's time plus that of all its descendants."""
        return inclusive_sums(self.descendants, self.times)


def inclusive_sums(relatives: Sequence[int], weights: Sequence[int]) -> list[int]:
    """Each task's weight plus that of its set of relatives."""
    return [own + others for own, others in zip(weights, graph.set_sums(relatives, weights), strict=True)]
