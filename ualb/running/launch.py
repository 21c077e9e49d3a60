"""The launch order: which one is run, how it compares with others, and what is proven about it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ualb.core.method import Limits
from ualb.running.line import Order, RunningLine
from ualb.running.orders import batch_order, level_order
from ualb.running.steady import stop_per_unit


class Rated(NamedTuple):
    order: Order
    stop: Fraction  # Per unit, at the mean times.


class Launch(NamedTuple):
    """No order of the same units stops the line for less than `bound` per unit."""

    orders: dict[str, Rated]  # "given" if one is, "best", "level" and "batches". The first is run.
    bound: Fraction

    @property
    def chosen(self) -> Rated:
        return next(iter(self.orders.values()))

    @property
    def is_proven(self) -> bool:
        return self.chosen.stop == self.bound


def launch_of(line: RunningLine, counts: Sequence[int], given: Order | None, limits: Limits) -> Launch:
    def rated(order: Order) -> Rated:
        return Rated(order, stop_per_unit(line, order))

    first = {"given": rated(given)} if given else {}
    plain = {"level": rated(level_order(counts)), "batches": rated(batch_order(counts))}
    best = min((first | plain).values(), key=lambda each: each.stop)
    has_choice = sum(counts) - max(counts) > 1 or sum(map(bool, counts)) > 2
    bound = stop_bound(line, counts) if has_choice else best.stop
    if bound < best.stop:
        from ualb.running.search import search

        order, bound = search(line.at_risk(), best.order, bound, limits)
        best = min(best, rated(order), key=lambda each: each.stop)
    return Launch(first | {"best": best} | plain, bound)


def stop_bound(line: RunningLine, counts: Sequence[int]) -> Fraction:
    """The stop per unit that one server causes in any order, even if all others are never behind.

    Its k workers must do all their work, so k times the stop per unit is at least its mean excess. And during the k
    cycles of one turn the line stands for at least that turn's excess beyond the drift; a cycle lies in k turns. That
    is convex in the excess, so its sum is least if the longest fronts meet the shortest backs. If the two sides are
    whole repeats apart, each front meets its own model.
    """
    units, bound = batch_order(counts), Fraction(0)
    for server in line.servers:
        fronts, backs = [server.front[model] for model in units], [server.back[model] for model in units]
        if (server.back_place - server.front_place) % len(units):
            fronts, backs = sorted(fronts), sorted(backs, reverse=True)
        beyond = sum(max(0, front + back - line.drift) for front, back in zip(fronts, backs, strict=True))
        bound = max(bound, Fraction(max(beyond, sum(fronts) + sum(backs)), server.workers * len(units)))
    return bound * line.tick
