"""The rules as arrays for kernels, with the totals of one station that is filled and emptied task by task.

Where the squares in a safety margin outgrow a float's 53 bits, the variances are rounded down.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, assert_never

import numpy as np

from ualb.core.jit import Integers
from ualb.core.problem import Problem
from ualb.core.rules import (
    ApartRule,
    CapRule,
    CrewRule,
    FixedRule,
    FloorRule,
    KindsRule,
    SideRule,
    StockRule,
    TogetherRule,
    Workload,
)
from ualb.core.rules.floor_arrays import (
    FloorArrays,
    empty_walks,
    floor_arrays,
)
from ualb.core.spans import Spans

NEVER_DUE = 2**40
NO_TASK = -1
UNABLE = 2**48  # Above any cycle time, and small enough to be added up for all tasks.

_ALL_STATIONS = Spans(((0, NEVER_DUE),))


class Totals(NamedTuple):
    """What the loads of one or more stations are made of."""

    counts: Integers  # [station, side]
    times: Integers  # [station, side, model]
    variances: Integers  # [station, side, model]
    walks: Integers  # [station, field]: see `floor_arrays`.


class RuleArrays(NamedTuple):
    """The rules as arrays, and from `totals` on, what the station holds at present."""

    times: Integers  # [task, model], and a last row of zeros for `NO_TASK`.
    variances: Integers  # The same, without columns if times are fixed.
    sums: Integers  # [sum, side]: the model, as in `Workload.sums`.
    variance_scale: float
    variance_doubt: int  # More than the rounding can take from a station's variance, or 0 if there is none.
    variance_ranks: Integers  # [task, model]: in the order of the variances before rounding.
    splits_by_side: bool
    crossing: int
    sizes: Integers  # [task, cap]
    kinds: Integers  # [task, rule]: an index into `kind_counts`, or -1.
    first_rival: Integers  # Where each task's part of `rivals` starts.
    rivals: Integers
    sides: Integers  # [task]: bit `side` is set if the task may be there.
    next_mate: Integers  # [task]: the next in the ring of its group, or itself.
    window_of: Integers  # [task]: the same for tasks that may have the same stations, and 0 for all stations.
    first_run: Integers  # [window]: where its part of `runs` starts.
    runs: Integers  # [run, 2]: a first and a last station.
    horizon: int  # All stations from this one on are alike.
    due: Integers  # [task]: the last station that it may have.
    machines: Integers  # [task, stock]: an index into `owned`, or -1.
    owned: Integers  # [machine]
    workers: Integers  # One number: how many share the station. Set it only while the station is empty.

    totals: Totals
    cap_room: Integers  # [cap]
    kind_counts: Integers
    kind_room: Integers  # [rule]
    rivals_present: Integers  # [task]
    machine_counts: Integers  # [machine, side]: the tasks that use it.
    stock_room: Integers  # [machine]: left beside this station. Whoever builds a line takes off what earlier ones use.
    floor: FloorArrays  # They also move the start of its legs.


class CrewArrays(NamedTuple):
    """Each worker's part of `RuleArrays`, which `take_worker` puts in its place. What they cannot do takes `UNABLE`."""

    times: Integers  # [worker, task, model]
    variances: Integers
    copies: Integers  # [worker]


def rule_arrays(problem: Problem, order: Sequence[int] | Integers | None = None) -> RuleArrays:
    """An empty station. Kernels know task `order[i]` as number i."""
    count = len(problem.tasks)
    order = np.arange(count) if order is None else np.asarray(order)
    number = np.argsort(order)
    caps, kinds, rivals = [], [], ApartRule(((),) * count).rivals
    sides, next_mate = np.full(count, 3 if problem.line == "u" else 1), np.arange(count)
    machines: list[list[int]] = []
    owned: list[int] = []
    stations_of: Sequence[Spans | None] = [None] * count
    for rule in problem.rules:
        match rule:
            case Workload() | CrewRule() | FloorRule():
                pass  # See `crew_arrays` and `floor_arrays`.
            case StockRule():
                machines.append([-1 if kind is None else len(owned) + kind for kind in rule.kind_of])
                owned += rule.owned
            case CapRule():
                caps.append(rule)
            case KindsRule():
                kinds.append(rule)
            case ApartRule():
                rivals = rule.rivals
            case SideRule():
                sides &= [3 if side is None else 1 << side for side in rule.side_of]
            case TogetherRule():
                for group in rule.groups:
                    next_mate[list(group)] = np.roll(group, 1)
            case FixedRule():
                stations_of = rule.stations_of
            case _:
                assert_never(rule)

    def by_task(rows: Sequence[Sequence[int]]) -> Integers:
        return np.ascontiguousarray(np.array(rows, dtype=np.int64).reshape(len(rows), count).T[order])

    workload = problem.workload
    variances, variance_scale, variance_doubt = _within_floats(workload, problem.most_workers * problem.cycle_time)
    allowed = [_open_ended(stations_of[task], problem.most_stations) for task in order]
    windows = {spans: window for window, spans in enumerate(dict.fromkeys([_ALL_STATIONS, *allowed]))}
    runs = np.array([run for spans in windows for run in spans.runs], dtype=np.int64)
    return RuleArrays(
        times=np.pad(by_task(workload.models), ((0, 1), (0, 0))),
        variances=np.pad(by_task(variances), ((0, 1), (0, 0))),
        sums=np.array(workload.sums, dtype=np.int64),
        variance_scale=variance_scale,
        variance_doubt=variance_doubt,
        variance_ranks=by_task([_ranks(row) for row in workload.variances]),
        splits_by_side=workload.splits_by_side,
        crossing=workload.crossing,
        sizes=by_task([cap.sizes for cap in caps]),
        kinds=by_task(
            [[-1 if kind is None else n * count + kind for kind in rule.kind_of] for n, rule in enumerate(kinds)]
        ),
        first_rival=np.cumsum([0, *(len(rivals[task]) for task in order)]),
        rivals=number[[rival for task in order for rival in rivals[task]]],
        sides=sides[order],
        next_mate=number[next_mate[order]],
        window_of=np.array([windows[spans] for spans in allowed], dtype=np.int64),
        first_run=np.cumsum([0, *(len(spans.runs) for spans in windows)]),
        runs=runs,
        horizon=1 + int(runs[runs < NEVER_DUE].max()),
        due=np.array([spans.last for spans in allowed], dtype=np.int64),
        machines=by_task(machines),
        owned=np.array(owned, dtype=np.int64),
        workers=np.ones(1, dtype=np.int64),
        totals=empty_totals(workload, 1),
        cap_room=np.array([cap.most for cap in caps], dtype=np.int64),
        kind_counts=np.zeros(len(kinds) * count, dtype=np.int64),
        kind_room=np.array([rule.most for rule in kinds], dtype=np.int64),
        rivals_present=np.zeros(count, dtype=np.int64),
        machine_counts=np.zeros((len(owned), 2), dtype=np.int64),
        stock_room=np.array(owned, dtype=np.int64),
        floor=floor_arrays(problem, order),
    )


def without_sides(rules: RuleArrays) -> RuleArrays:
    """Rules that admit a load on the front if it fits with any choice of sides, whatever earlier stations have used.

    No choice has a smaller sum, or fewer machines, than one side for all.
    """
    floor = rules.floor._replace(chooses_sides=True, legs=rules.floor.legs[:0])
    return rules._replace(sides=np.ones_like(rules.sides), floor=floor)


def supply_words(rules: RuleArrays) -> int:
    """How many numbers say what stations have used up: the machines of each kind, and the floor on each leg."""
    return len(rules.owned) + len(rules.floor.legs)


def crew_arrays(problem: Problem, order: Sequence[int] | Integers | None = None) -> CrewArrays:
    """Without a crew, there are no workers."""
    workers, shape = problem.crew.workers if problem.crew else (), problem.workload
    order = np.arange(len(problem.tasks)) if order is None else np.asarray(order)
    times = np.zeros((len(workers), len(order), len(shape.models)), dtype=np.int64)
    variances = np.zeros((len(workers), len(order), len(shape.variances)), dtype=np.int64)
    for index, worker in enumerate(workers):
        times[index] = np.where(worker.able, worker.workload.models, UNABLE).T[order]
        if shape.variances:
            variances[index] = np.array(_within_floats(worker.workload, problem.cycle_time)[0]).T[order]
    return CrewArrays(times, variances, np.array([worker.copies for worker in workers], dtype=np.int64))


def empty_totals(workload: Workload, stations: int) -> Totals:
    shapes = (), (len(workload.models),), (len(workload.variances),)
    counts, times, variances = (np.zeros((stations, 2, *shape), dtype=np.int64) for shape in shapes)
    return Totals(counts, times, variances, empty_walks(len(set(workload.places)), stations))


def _within_floats(workload: Workload, most_room: int) -> tuple[list[list[int]], float, int]:
    """Variances, their scale and their doubt, such that every sum that can fit is exact as a float."""
    factor, scale, doubt = Fraction(1), float(min(workload.variance_scale, 2**53)), 0
    if workload.variance_scale * most_room**2 >= 2**53:
        power = Fraction(2) ** (52 - 2 * most_room.bit_length())
        factor, scale = power / workload.variance_scale, float(power) * (1 + 2**-50)
        # Each task loses less than 1, and the squared room, which is below 2**52, gains less than 8.
        doubt = len(workload.models[0]) + 8
    above, below = factor.as_integer_ratio()
    return [[min(2**54, variance * above // below) for variance in row] for row in workload.variances], scale, doubt


def _ranks(row: Sequence[int]) -> list[int]:
    rank_of = {value: rank for rank, value in enumerate(sorted(row))}
    return [rank_of[value] for value in row]


def _open_ended(spans: Spans | None, most_stations: int) -> Spans:
    """A last station beyond any that a balance needs is no limit."""
    if spans is None:
        return _ALL_STATIONS
    return Spans.of([*spans.runs, (spans.last, NEVER_DUE)]) if spans.last >= most_stations else spans
