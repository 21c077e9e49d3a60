"""One function for each type of rule."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import assert_never

from ortools.sat.python.cp_model import IntVar

from ualb.bounds.packings import packings
from ualb.core.rules import (
    ApartRule,
    CapRule,
    CrewRule,
    FixedRule,
    FloorRule,
    KindsRule,
    Rule,
    SideRule,
    StockRule,
    TogetherRule,
    Workload,
)
from ualb.models.cpsat.floor import limit_floor, wait_for_machines, walks_of
from ualb.models.cpsat.formulation import Amount, CpFormulation
from ualb.models.crews import can_do_in_time, staffable
from ualb.models.margins import largest_margin, sums_to_model

# These leave room in 64 bits for a variance from every task on both sides.
_MARGIN_STEPS = 2**16
_LARGEST_VARIANCE = 2**46

_Conditions = Mapping[int, Sequence[IntVar]]  # The stations where a load counts, if these switches are set.


def add_rule(line: CpFormulation, rule: Rule) -> None:
    match rule:
        case Workload():
            limit_loads(line, rule)
        case CapRule():
            limit_amounts(line, rule)
        case KindsRule():
            limit_kinds(line, rule)
        case ApartRule():
            keep_apart(line, rule)
        case TogetherRule():
            keep_together(line, rule)
        case SideRule():
            fix_sides(line, rule)
        case FixedRule():
            fix_stations(line, rule)
        case StockRule():
            limit_machines(line, rule)
        case FloorRule():
            limit_floor(line, rule)
        case CrewRule():
            assign_workers(line, rule)
        case _:
            assert_never(rule)


def limit_loads(line: CpFormulation, workload: Workload, serves: Mapping[int, IntVar] | None = None) -> None:
    """What each sum leaves of a station's time must cover its walk, and the safety margin.

    The workload of a named worker holds only in the stations that they `serve`. They get no task whose machine
    they would leave late.
    """
    cycle_time, walks = line.problem.cycle_time, walks_of(line, workload)
    conditions = {each: [serves[each]] if serves else [] for each in serves or range(line.stations)}
    for pair in sums_to_model(workload):
        idle_times: Sequence[Amount]
        if pair[0] == pair[1] and not serves:
            idle_times = line.pack(workload.models[pair[0]], cycle_time, per_worker=True)
        else:
            rows = [workload.models[model] for model in pair]
            idle_times = [cycle_time * line.workers[each] - _by_side(line, each, rows) for each in conditions]
        spare_times = {each: idle - walks[each] for each, idle in zip(conditions, idle_times, strict=True)}
        if workload.depends_on_sides or workload.places or serves:
            for station, spare in spare_times.items():
                line.model.add(spare >= 0).only_enforce_if(conditions[station])
        if workload.variances:
            _keep_margins(line, workload, pair, spare_times, conditions)
    if workload.splits_by_side:
        _fit_any_order(line, workload, walks, conditions)
    if workload.machine_times and not serves:
        wait_for_machines(line, workload)
    # These packings follow, but only they show that a poorly filled station dooms the rest of the line.
    for packing in () if serves else packings(line.problem):
        if packing.subject.margin or packing.subject.back_model or (packing.subject.walk and line.looks_ahead):
            line.pack(packing.sizes, packing.per_worker, per_worker=True)


def _by_side(line: CpFormulation, station: int, rows: Sequence[Sequence[int]]) -> Amount:
    """A station's total, with one row for its front and one for its back."""
    if rows[0] == rows[1]:
        return line.total(rows[0], line.members[station])
    return sum(line.total(row, line.on(leg)) for row, leg in zip(rows, line.legs_of(station), strict=True))


def _keep_margins(
    line: CpFormulation,
    workload: Workload,
    pair: tuple[int, int],
    spare_times: Mapping[int, Amount],
    conditions: _Conditions,
) -> None:
    """A station's variance is at most the scale times the square of its margin.

    Where that outgrows 64 bits, margins count in coarser steps, rounded up, and the variances are rounded down. Every
    load that fits then still does, and `StationModel.find` cuts off what is wrongly admitted.
    """
    largest = largest_margin(workload, pair, line.problem.most_workers * line.problem.cycle_time)
    step = max(1, -(-largest // _MARGIN_STEPS))
    most_steps = max(1, -(-largest // step))
    exact_scale = workload.variance_scale * step**2
    scale = min(exact_scale, _LARGEST_VARIANCE // most_steps**2)
    too_large = scale * most_steps**2 + 1
    weights = [[min(each * scale // exact_scale, too_large) for each in workload.variances[model]] for model in pair]
    for station, spare in spare_times.items():
        steps, squared = line.model.new_int_var(0, most_steps, ""), line.model.new_int_var(0, most_steps**2, "")
        line.model.add_multiplication_equality(squared, steps, steps)
        line.model.add(_by_side(line, station, weights) <= scale * squared).only_enforce_if(conditions[station])
        line.model.add(step * steps <= spare + step - 1).only_enforce_if(conditions[station])


def _fit_any_order(line: CpFormulation, workload: Workload, walks: Sequence[Amount], conditions: _Conditions) -> None:
    problem = line.problem
    for station, condition in conditions.items():
        longest = [line.model.new_int_var(0, problem.most_workers * problem.cycle_time, "") for _ in range(2)]
        for side, members in zip(longest, map(line.on, line.legs_of(station)), strict=True):
            for times in workload.models:
                line.model.add(line.total(times, members) <= side).only_enforce_if(condition)
        room = problem.cycle_time * line.workers[station]
        line.model.add(sum(longest) + walks[station] <= room).only_enforce_if(condition)


def limit_amounts(line: CpFormulation, rule: CapRule) -> None:
    line.pack(rule.sizes, rule.most, per_worker=False)


def limit_kinds(line: CpFormulation, rule: KindsRule) -> None:
    """Each kind is also in as many stations as its time needs, which bounds what the other stations have left."""
    problem = line.problem
    work: Counter[int] = Counter()
    for kind, time in zip(rule.kind_of, problem.times, strict=True):
        if kind is not None:
            work[kind] += time
    present: dict[int, list[IntVar]] = {kind: [] for kind in work}
    for members in line.members:
        of_kind: dict[int, list[IntVar]] = {}
        for task, chosen in members:
            if (kind := rule.kind_of[task]) is not None:
                of_kind.setdefault(kind, []).append(chosen)
        for kind, switches in of_kind.items():
            present[kind].append(line.any_of(switches))
        line.model.add(sum(present[kind][-1] for kind in of_kind) <= rule.most)
    if not line.places_all:
        return
    spreads = []
    for kind, stations in present.items():
        fewest = max(1, -(-work[kind] // (problem.most_workers * problem.cycle_time)))
        spreads.append(line.model.new_int_var(min(fewest, line.stations), line.stations, ""))
        line.model.add(sum(stations) == spreads[-1])
    line.model.add(sum(spreads) <= rule.most * line.stations)


def keep_apart(line: CpFormulation, rule: ApartRule) -> None:
    for task, rivals in enumerate(rule.rivals):
        for rival in (each for each in rivals if task < each):
            for station in _stations_of(line, [task]):
                if theirs := line.placings(rival, station):
                    line.model.add_at_most_one(line.placings(task, station) + theirs)


def keep_together(line: CpFormulation, rule: TogetherRule) -> None:
    for group in rule.groups:
        for station in _stations_of(line, group):
            is_absent = line.new_switch()
            for task in group:
                line.model.add_exactly_one(is_absent, *line.placings(task, station))


def _stations_of(line: CpFormulation, tasks: Iterable[int]) -> list[int]:
    """Those where any of the tasks has a variable."""
    return sorted({line.station_of(leg) for task in tasks for leg in line.on_leg[task]})


def fix_sides(line: CpFormulation, rule: SideRule) -> None:
    for side, options in zip(rule.side_of, line.on_leg, strict=True):
        if side is not None:
            line.model.add_bool_and([~chosen for leg, chosen in options.items() if line.side_of(leg) != side])


def fix_stations(line: CpFormulation, rule: FixedRule) -> None:
    for allowed, options in zip(rule.stations_of, line.on_leg, strict=True):
        if allowed is not None:
            line.model.add_bool_and([~chosen for leg, chosen in options.items() if line.station_of(leg) not in allowed])


def limit_machines(line: CpFormulation, rule: StockRule) -> None:
    most = line.problem.most_workers
    taken: list[list[IntVar]] = [[] for _ in rule.owned]
    for station, workers in enumerate(line.workers):
        for members in map(line.on, dict.fromkeys(line.legs_of(station))):
            for kind in rule.kinds_in([task for task, _ in members]):
                machines = is_used = line.any_of([chosen for task, chosen in members if rule.kind_of[task] == kind])
                if most > 1:
                    machines = line.model.new_int_var(0, most, "")
                    line.model.add(machines >= workers).only_enforce_if(is_used)
                taken[kind].append(machines)
    for used, owned in zip(taken, rule.owned, strict=True):
        line.model.add(sum(used) <= owned)


def assign_workers(line: CpFormulation, crew: CrewRule) -> None:
    """Each station has a worker, whose load is enforced there."""
    reaches = cache(lambda worker, task: can_do_in_time(crew.workers[worker], task, line.problem.cycle_time))
    for station, serves in enumerate(line.serves):
        if station >= staffable(crew):
            line.model.add_bool_and(~own for own in (*serves.values(), *(each for _, each in line.members[station])))
            continue
        line.model.add_exactly_one(serves.values())
        for task, chosen in line.members[station] if line.places_all else ():  # This follows, but is seen sooner.
            line.model.add_bool_or(~chosen, *(own for worker, own in serves.items() if reaches(worker, task)))
        for worker, own in serves.items():
            if beyond := [~chosen for task, chosen in line.members[station] if not reaches(worker, task)]:
                line.model.add_bool_and(beyond).only_enforce_if(own)
    for number, person in enumerate(crew.workers):
        if stations := {station: serves[number] for station, serves in enumerate(line.serves) if number in serves}:
            if person.copies == 1:
                line.model.add_at_most_one(stations.values())
            else:
                line.model.add(sum(stations.values()) <= person.copies)
            limit_loads(line, person.workload, stations)
