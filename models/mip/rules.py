"""One function for each type of rule."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise, product
from math import gcd
from operator import add, sub
from typing import NamedTuple, assert_never

from ualb.bounds.packings import packings
from ualb.core.errors import InputError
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
from ualb.models.crews import staffable
from ualb.models.margins import largest_margin, sums_to_model
from ualb.models.mip.capacity import Row
from ualb.models.mip.floor import limit_floor, stretches_walked, wait_for_machines
from ualb.models.mip.formulation import MipFormulation, Terms, Variable, value_of

_MARGINS_WHEN_ROUNDED = 16
_MOST_MARGINS_WRITTEN = 2000

_Models = Sequence[Sequence[int]]


class _Margins(NamedTuple):
    """A table of safety margins. A load with more variance than the one before allows needs at least `costs` time."""

    variances: Sequence[Sequence[int]]  # Per side and task.
    allowed: Sequence[int]
    costs: list[int]


def add_rule(line: MipFormulation, rule: Rule) -> None:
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


def limit_loads(line: MipFormulation, workload: Workload) -> None:
    """Each worker of a station holds up to the cycle time, for its front and back together and any walk and margin."""
    problem, stations = line.problem, range(line.stations)

    def scaled(times: Sequence[int]) -> Row:
        return line.safe(Row(times, problem.cycle_time), problem.most_workers)

    (crossing,), capacity = scaled([workload.crossing])
    besides = [line.room(each, capacity) + ([(line.crosses(each), crossing)] if crossing else []) for each in stations]
    for station in stations if workload.places else ():
        walked = stretches_walked(line, station, workload.places)
        costs = scaled([time for _, time in walked]).weights
        besides[station] += zip((stretch for stretch, _ in walked), costs, strict=True)
    ways = [[[scaled(times).weights for times in side] for side in way] for way in _ways_to_walk(workload)]
    for front, back in sums_to_model(workload):
        table = _margin_table(line, workload, (front, back))
        costs = scaled(table.costs).weights
        for station in stations:
            margin = list(zip(_chosen_margin(line, station, table), costs, strict=True))
            for fronts, backs in ways:
                load = _by_side(line, station, [fronts[front], backs[back]])
                line.at_most("load", [*besides[station], *load, *margin])
    for way in ways if workload.splits_by_side else ():
        _fit_any_order(line, way, besides)
    wait_for_machines(line, workload)
    # The LP can mix the table's margins, or a station's sides, and these packings make up for some of that.
    for packing in packings(problem):
        if (packing.subject.margin or packing.subject.walk) and line.rounded:
            weights, capacity = line.safe(Row(packing.sizes, packing.per_worker), problem.most_workers)
            for station in stations:
                line.at_most("share", [*line.room(station, capacity), *line.total(weights, line.legs_of(station))])


def _ways_to_walk(workload: Workload) -> list[tuple[_Models, _Models]]:
    """The models' times on the front and on the back, with all of the walk along one side. The load is the larger."""
    if not workload.strides:
        return [(workload.models, workload.models)]
    along, opposite = ([list(map(op, times, workload.strides)) for times in workload.models] for op in (add, sub))
    return [(along, opposite), (opposite, along)]


def _by_side(line: MipFormulation, station: int, rows: Sequence[Sequence[int]]) -> Terms:
    """A station's total, with one row for its front and one for its back."""
    if rows[0] == rows[1]:
        return line.total(rows[0], line.legs_of(station))
    return [term for row, leg in zip(rows, line.legs_of(station), strict=True) for term in line.total(row, [leg])]


def _margin_table(line: MipFormulation, workload: Workload, pair: tuple[int, int]) -> _Margins:
    """With every whole margin it is exact. A rounded one has few, and charges each the least that it stands for."""
    if not workload.variances or not any(variances := workload.variances[pair[0]] + workload.variances[pair[1]]):
        return _Margins([], [], [])
    room = line.problem.most_workers * line.problem.cycle_time
    largest = largest_margin(workload, pair, room)
    if not line.rounded and largest > _MOST_MARGINS_WRITTEN:
        raise InputError(
            f"the variable times need a table of {largest:,} safety margins, and at most {_MOST_MARGINS_WRITTEN:,} "
            "are written; round the times and the cycle time to fewer digits"
        )
    count = min(largest, _MARGINS_WHEN_ROUNDED) if line.rounded else largest
    margins, divisor = [largest * index // count for index in range(count + 1)], gcd(*variances)
    allowed = [workload.variance_scale * margin**2 // divisor for margin in margins[1:]]
    weights = line.safe(Row([*(variance // divisor for variance in variances), *allowed], allowed[-1])).weights
    tasks = len(line.problem.tasks)
    return _Margins([weights[:tasks], weights[tasks:-count]], weights[-count:], [margin + 1 for margin in margins[:-1]])


def _chosen_margin(line: MipFormulation, station: int, table: _Margins) -> list[Variable]:
    """A station takes at most one margin from the table, and needs one that allows its variance."""
    if not table.allowed:
        return []
    variance = _by_side(line, station, table.variances)

    def is_needed(less: int, allowed: int) -> bool:
        return less < value_of(variance) <= allowed

    chosen = [line.new_helper("margin", partial(is_needed, *pair)) for pair in pairwise([0, *table.allowed])]
    line.at_most("one_margin", [(each, 1) for each in chosen], 1)
    line.at_most("variance", [*variance, *((each, -most) for each, most in zip(chosen, table.allowed, strict=True))])
    return chosen


def _fit_any_order(line: MipFormulation, sides: Sequence[_Models], besides: list[Terms]) -> None:
    for station, terms in enumerate(besides):
        longest = [
            line.largest_of("longest", [line.total(times, [leg]) for times in models], binary=False)
            for leg, models in zip(line.legs_of(station), sides, strict=True)
        ]
        line.at_most("any_order", [*terms, *((side, 1) for side in longest)])


def limit_amounts(line: MipFormulation, rule: CapRule) -> None:
    line.limit_stations("cap", Row(rule.sizes, rule.most))


def limit_kinds(line: MipFormulation, rule: KindsRule) -> None:
    tasks_of: dict[int, list[int]] = {}
    for task, kind in enumerate(rule.kind_of):
        if kind is not None:
            tasks_of.setdefault(kind, []).append(task)
    for station, is_open in enumerate(line.is_open):
        present = [line.largest_of("kind", [line.placed(task, station) for task in own]) for own in tasks_of.values()]
        line.at_most("kinds", [(is_open, -rule.most), *((kind, 1) for kind in present)])


def keep_apart(line: MipFormulation, rule: ApartRule) -> None:
    for task, rivals in enumerate(rule.rivals):
        for rival, (station, is_open) in product((each for each in rivals if each > task), enumerate(line.is_open)):
            line.at_most("apart", [(is_open, -1), *line.placed(task, station), *line.placed(rival, station)])


def keep_together(line: MipFormulation, rule: TogetherRule) -> None:
    """Each task is in exactly one station, so "wherever the first is, the other is too" makes them the same."""
    for first, *others in rule.groups:
        for other, station in product(others, range(line.stations)):
            line.at_most("together", [*line.placed(first, station), *line.placed(other, station, -1)])


def fix_sides(line: MipFormulation, rule: SideRule) -> None:
    for side, options in zip(rule.side_of, line.on_leg, strict=True):
        if wrong := [(chosen, 1) for leg, chosen in options.items() if side not in (None, leg // line.stations)]:
            line.at_most("side", wrong)


def fix_stations(line: MipFormulation, rule: FixedRule) -> None:
    for task, allowed in enumerate(rule.stations_of):
        others = [station for station in range(line.stations) if allowed is not None and station not in allowed]
        if others:
            line.at_most("fixed", [term for station in others for term in line.placed(task, station)])


def limit_machines(line: MipFormulation, rule: StockRule) -> None:
    for kind, owned in enumerate(rule.owned):
        tasks, taken = [task for task, own in enumerate(rule.kind_of) if own == kind], []
        for station, (_, *further) in enumerate(line.staff):
            for leg in line.legs_of(station):
                used = line.largest_of("machine", [terms for task in tasks if (terms := line.on(task, [leg]))])
                taken += [used, *(line.largest_of("machine", [[(used, 1), (each, 1)]], less=1) for each in further)]
        line.at_most("stock", [(machine, 1) for machine in taken], owned)


def assign_workers(line: MipFormulation, crew: CrewRule) -> None:
    """An open station has one worker, and a placed task is done by one: a variable per worker, task and station."""
    for station, is_open in enumerate(line.is_open):
        serves = [(own.is_open[station], 1) for own in line.by_worker]
        line.cancel_out("staffed", [*serves, (is_open, -1)] if station < staffable(crew) else serves)
    for task, options in enumerate(line.on_leg):
        for leg, chosen in options.items():
            line.cancel_out("done", [(chosen, -1), *(term for own in line.by_worker for term in own.on(task, [leg]))])
    for worker, own in zip(crew.workers, line.by_worker, strict=True):
        if worker.copies < line.stations:
            line.at_most("copies", [(serves, 1) for serves in own.is_open], worker.copies)
        limit_loads(own, worker.workload)
        own.keep_closed_stations_empty()
