"""The rules as arrays for kernels, with the totals of one station that is filled and emptied task by task.

Where the squares in a safety margin outgrow a float's 53 bits, the variances are rounded down, and `admits` errs on the
side of admitting. That loses no load, and a balance is put to `Problem.allows` before it counts. A rule that rejects a
load because another one fits must ask `surely_admits`.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, assert_never

import numpy as np

from ualb.core.jit import Integers, Words, helper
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
    HELD,
    LENGTH,
    MACHINE_TIME,
    PLACE,
    START,
    STRIDE,
    FloorArrays,
    add_to_walk,
    empty_walks,
    floor_arrays,
    leg_end,
    walk_along,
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


@helper
def _margin(variance: int, scale: float) -> int:
    """The least room whose square, times the scale, is at least `variance`. The root may be off by one."""
    room = int(math.sqrt(variance / scale))
    if float(room) * float(room) * scale < variance:
        room += 1
    return room + 1 if float(room) * float(room) * scale < variance else room


@helper
def largest_sum(rules: RuleArrays, totals: Totals, station: int, task: int, side: int, sums: int, doubt: int) -> int:
    """Of the first so many sums, each with its margin, if the task joined the station on that side."""
    largest = 0
    for index in range(sums):
        own, other = np.uint64(rules.sums[index, side]), np.uint64(rules.sums[index, 1 - side])
        time = totals.times[station, side, own] + rules.times[task, own] + totals.times[station, 1 - side, other]
        if rules.variances.shape[1]:
            variance = totals.variances[station, side, own] + totals.variances[station, 1 - side, other]
            time += _margin(variance + rules.variances[task, own] + doubt, rules.variance_scale)
        largest = max(largest, time)
    return largest


@helper
def _crosses(totals: Totals, station: int, task: int, side: int) -> bool:
    return bool(totals.counts[station, 1 - side] > 0 and (task != NO_TASK or totals.counts[station, side] > 0))


@helper
def time_needed(rules: RuleArrays, totals: Totals, station: int, task: int, side: int, doubt: int) -> int:
    """The station's load, if the task joined it on that side. Every kernel's loads come from here."""
    walk = rules.crossing if _crosses(totals, station, task, side) else 0
    walk += walk_along(rules.floor, totals.walks, station, task, side, rules.crossing)
    if not rules.splits_by_side:
        return walk + largest_sum(rules, totals, station, task, side, len(rules.sums), doubt)
    own = other = 0
    for model in range(rules.times.shape[1]):
        own = max(own, totals.times[station, side, model] + rules.times[task, model])
        other = max(other, totals.times[station, 1 - side, model])
    return walk + own + other


@helper
def machine_cycle(rules: RuleArrays, task: int) -> int:
    """As `Workload.machine_cycle`, or 0 on a line without machine times."""
    longest = 0
    for model in range(rules.times.shape[1] if rules.floor.has_machines else 0):
        longest = max(longest, rules.times[task, model] + rules.floor.tasks[task, MACHINE_TIME])
    return longest


@helper
def add_to_totals(rules: RuleArrays, totals: Totals, station: int, task: int, side: int, change: int) -> None:
    totals.counts[station, side] += change
    add_to_walk(rules.floor, totals.walks, station, task, side, change)
    for model in range(rules.times.shape[1]):
        totals.times[station, side, model] += change * rules.times[task, model]
    for model in range(rules.variances.shape[1]):
        totals.variances[station, side, model] += change * rules.variances[task, model]


@helper
def take_worker(rules: RuleArrays, crew: CrewArrays, worker: int) -> None:
    """From now on, loads are in this worker's times. The station must be empty."""
    for task in range(crew.times.shape[1]):
        for model in range(crew.times.shape[2]):
            rules.times[task, model] = crew.times[worker, task, model]
        for model in range(crew.variances.shape[2]):
            rules.variances[task, model] = crew.variances[worker, task, model]


@helper
def end_of_leg(rules: RuleArrays, leg: int) -> int:
    """After the station as it is. Only a line with a floor length has legs."""
    return leg_end(rules.floor, leg, NO_TASK, 0, _crosses(rules.totals, 0, NO_TASK, 0))


@helper
def resume_supplies(rules: RuleArrays, state: Words, first: int) -> None:
    """Begin a station after those that have used up what the state says from its word `first` on."""
    for machine in range(len(rules.owned)):
        rules.stock_room[machine] = rules.owned[machine] - np.int64(state[first + machine])
    for leg in range(len(rules.floor.legs)):
        rules.floor.legs[leg, START] = np.int64(state[first + len(rules.owned) + leg])


@helper
def record_supplies(rules: RuleArrays, state: Words, first: int) -> None:
    """Write what is used up with this station."""
    for machine in range(len(rules.owned)):
        state[first + machine] = rules.owned[machine] - rules.stock_room[machine]
    for leg in range(len(rules.floor.legs)):
        state[first + len(rules.owned) + leg] = end_of_leg(rules, leg)


@helper
def _may_join(rules: RuleArrays, task: int, side: int, room: int, may_use_more: bool) -> bool:
    if rules.rivals_present[task] or not rules.sides[task] >> side & 1 or machine_cycle(rules, task) > room:
        return False
    for leg in range(len(rules.floor.legs)):
        end = leg_end(rules.floor, leg, task, side, _crosses(rules.totals, 0, task, side))
        if end > (rules.floor.most if may_use_more else end_of_leg(rules, leg)):
            return False
    for stock in range(rules.machines.shape[1]):
        machine = rules.machines[task, stock]
        is_new = machine >= 0 and rules.machine_counts[machine, side] == 0
        if is_new and not (may_use_more and rules.stock_room[machine] >= rules.workers[0]):
            return False
    for cap in range(len(rules.cap_room)):
        if rules.sizes[task, cap] > rules.cap_room[cap]:
            return False
    for rule in range(len(rules.kind_room)):
        kind = rules.kinds[task, rule]
        if kind >= 0 and rules.kind_counts[kind] == 0 and rules.kind_room[rule] == 0:
            return False
    return True


@helper
def admits(rules: RuleArrays, task: int, side: int, room: int) -> bool:
    """Whether the station, with `room` time in all, still meets every hereditary rule with the task added."""
    return _may_join(rules, task, side, room, True) and time_needed(rules, rules.totals, 0, task, side, 0) <= room


@helper
def surely_admits(rules: RuleArrays, task: int, side: int, room: int) -> bool:
    """And at no cost to later stations, which a further machine or more floor would be."""
    return (
        _may_join(rules, task, side, room, False)
        and time_needed(rules, rules.totals, 0, task, side, rules.variance_doubt) <= room
    )


@helper
def may_stand_at(rules: RuleArrays, task: int, station: int) -> bool:
    window = rules.window_of[task]
    for run in range(rules.first_run[window], rules.first_run[window + 1]):
        if station <= rules.runs[run, 1]:
            return bool(station >= rules.runs[run, 0])
    return False


@helper
def shift(rules: RuleArrays, task: int, side: int, change: int) -> None:
    """Put a task into the station if `change` is 1, or take it out if -1."""
    add_to_totals(rules, rules.totals, 0, task, side, change)
    if len(rules.floor.legs):
        rules.floor.legs[side, HELD] += change * rules.floor.tasks[task, LENGTH]
    for cap in range(len(rules.cap_room)):
        rules.cap_room[cap] -= change * rules.sizes[task, cap]
    for rule in range(len(rules.kind_room)):
        kind = rules.kinds[task, rule]
        if kind >= 0:
            rules.kind_room[rule] += rules.kind_counts[kind] > 0
            rules.kind_counts[kind] += change
            rules.kind_room[rule] -= rules.kind_counts[kind] > 0
    for index in range(rules.first_rival[task], rules.first_rival[task + 1]):
        rules.rivals_present[rules.rivals[index]] += change
    for stock in range(rules.machines.shape[1]):
        machine = rules.machines[task, stock]
        if machine >= 0:
            if rules.machine_counts[machine, side] == 0:
                rules.stock_room[machine] -= rules.workers[0]
            rules.machine_counts[machine, side] += change
            if rules.machine_counts[machine, side] == 0:
                rules.stock_room[machine] += rules.workers[0]


@helper
def can_stand_in(rules: RuleArrays, task: int, rival: int) -> bool:
    """Whether `task` may take the place of `rival` in any station, on the same side.

    It must compare the two under every rule that keeps `Shortcut.DOMINANCE`.
    The sides of a station grow more uneven by no more than the difference of the two strides.
    """
    own, other = rules.floor.tasks[task], rules.floor.tasks[rival]
    if own[PLACE] != other[PLACE] or own[LENGTH] > other[LENGTH]:
        return False
    surcharge = max(abs(own[STRIDE] - other[STRIDE]), own[MACHINE_TIME] - other[MACHINE_TIME])
    for model in range(rules.times.shape[1]):
        if rules.times[task, model] + surcharge > rules.times[rival, model]:
            return False
    for model in range(rules.variances.shape[1]):
        if rules.variance_ranks[task, model] > rules.variance_ranks[rival, model]:
            return False
    for cap in range(rules.sizes.shape[1]):
        if rules.sizes[task, cap] > rules.sizes[rival, cap]:
            return False
    for rule in range(rules.kinds.shape[1]):
        if rules.kinds[task, rule] >= 0 and rules.kinds[task, rule] != rules.kinds[rival, rule]:
            return False
    for stock in range(rules.machines.shape[1]):
        if rules.machines[task, stock] >= 0 and rules.machines[task, stock] != rules.machines[rival, stock]:
            return False
    return bool(
        rules.first_rival[task] == rules.first_rival[task + 1]
        and rules.sides[rival] & ~rules.sides[task] == 0
        and rules.next_mate[task] == task
        and rules.next_mate[rival] == rival
        and (rules.window_of[task] == 0 or rules.window_of[task] == rules.window_of[rival])
    )
