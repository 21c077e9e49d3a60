"""Bin-packing problems that every balance of a restricted line solves too, so that each plain bound applies to them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from math import sqrt
from typing import NamedTuple

from ualb.core.bound import Bound, Subject, weighted_bound
from ualb.core.problem import Problem
from ualb.core.rules import CapRule, Row, SideRule, TogetherRule

_FLUID_STEPS, _WALK_STEPS = 2**20, 2**12
_MOST_MODELS_PAIRED, _MOST_PAIRS = 5, 2


class Packing(NamedTuple):
    """The sizes in a station add up to at most `capacity`, and to at most `per_worker` for each of its workers."""

    subject: Subject
    sizes: Row
    capacity: int
    per_worker: int

    def total_bound(self) -> Bound:
        about = {"total-cap": self.subject.column, "total-margin": self.subject.margin, "total-walk": self.subject.walk}
        source = next((name for name, applies in about.items() if applies), "total-time")
        return replace(weighted_bound(source, self.sizes, self.per_worker), subject=self.subject)


def packings(problem: Problem, *, merged: bool = True) -> list[Packing]:
    """If `merged`, the first task of a group carries the size of all, which holds only for finished stations."""
    workload, cycle_time, workers = problem.workload, problem.cycle_time, problem.most_workers
    together = problem.rule(TogetherRule) if merged else None

    def sized(row: Row) -> Row:
        return _merged(row, together.groups) if together else row

    names = workload.names or [""] * len(workload.models)
    rows = [(Subject(name), index, index) for index, name in enumerate(names)]
    rows += [(Subject(names[front], back_model=names[back]), front, back) for front, back in _telling_pairs(problem)]

    def least(figures: Sequence[Row], front: int, back: int) -> Row:
        return sized(figures[front] if front == back else _by_side(problem, figures[front], figures[back]))

    found = [
        Packing(subject, least(workload.models, *pair), workers * cycle_time, cycle_time) for subject, *pair in rows
    ]
    if workload.variances:
        for (subject, *pair), means in zip(rows, list(found), strict=True):
            squares = [each / workload.variance_scale for each in least(workload.variances, *pair)]
            found.append(_fluid(subject, means.sizes, squares, cycle_time, workers))
    if workload.strides and workload.crossing:
        strides = sized(workload.strides)
        found += [_with_walks(each, strides, workload.crossing) for each in found[: len(names)]]
    caps = [rule for rule in problem.rules if isinstance(rule, CapRule)]
    return found + [Packing(Subject(column=cap.name), sized(cap.sizes), cap.most, cap.most) for cap in caps]


def _telling_pairs(problem: Problem) -> list[tuple[int, int]]:
    """A few sums with one model on the front and another on the back that outweigh every single model.

    Only tasks with a prescribed side can bring that about, since a packing may put all others on one side.
    """
    if not (problem.workload.any_order and problem.rule(SideRule)):
        return []
    rows = problem.workload.models[:_MOST_MODELS_PAIRED]
    totals = {(a, b): sum(_by_side(problem, rows[a], rows[b])) for a, b in permutations(range(len(rows)), 2)}
    return [
        pair for pair in sorted(totals, key=lambda pair: -totals[pair])[:_MOST_PAIRS] if totals[pair] > sum(rows[0])
    ]


def _by_side(problem: Problem, front: Row, back: Row) -> Row:
    """A task that may have either side counts with the smaller of its two sizes."""
    sides = problem.rule(SideRule)
    assert sides
    return tuple(min(own) if side is None else own[side] for side, *own in zip(sides.side_of, front, back, strict=True))


def _merged(row: Row, groups: Sequence[Sequence[int]]) -> Row:
    sizes = list(row)
    for first, *others in groups:
        for task in others:
            sizes[first], sizes[task] = sizes[first] + sizes[task], 0
    return tuple(sizes)


def _with_walks(times: Packing, strides: Row, crossing: int) -> Packing:
    """Size each task by the smaller of its shares in a station with one side, and in a station with both.

    In the first every stride counts once more, and the second lacks the crossing time. In either, the shares add up to
    at most 1. Per worker the second falls as workers are added, so the most workers give a size for any number.
    """
    scale, room = -(-_WALK_STEPS // times.per_worker), times.capacity

    def size(time: int, stride: int) -> int:
        one_sided = scale * (time + stride)
        return one_sided if time + crossing > room else min(one_sided, scale * time * room // max(1, room - crossing))

    sizes = tuple(map(size, times.sizes, strides))
    return Packing(replace(times.subject, walk=True), sizes, scale * room, scale * times.per_worker)


def _fluid(subject: Subject, means: Row, squared_margins: Sequence[float], cycle_time: int, workers: int) -> Packing:
    """Size each task by the share that it would take of a station filled with copies of it, parts of one included.

    For a mean m, a squared margin v and the room c, that share is ((√v + √(v + 4mc)) / 2c)². It is at most 1 exactly
    when m + √v ≤ c. It is concave and homogeneous in (m, v), so the shares of a load's tasks add up to no more than the
    share of the whole load. Per worker it falls as workers are added, so the most workers give a size for any number.
    """
    per_worker = cycle_time * -(-_FLUID_STEPS // cycle_time)
    room = workers * cycle_time

    def size(mean: int, squared: float) -> int:
        share = ((sqrt(squared) + sqrt(squared + 4 * mean * room)) / (2 * room)) ** 2
        # The factor outweighs all rounding in the floats.
        return max(mean * per_worker // cycle_time, int(share * workers * per_worker * (1 - 1e-12)))

    return Packing(
        replace(subject, margin=True), tuple(map(size, means, squared_margins)), workers * per_worker, per_worker
    )
