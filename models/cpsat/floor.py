"""The floor in CP-SAT: walks, machines that run on alone, and the length of the legs."""

from itertools import product

from ualb.core.rules import FloorRule, Row, Workload
from ualb.models.cpsat.formulation import Amount, CpFormulation


def walks_of(line: CpFormulation, workload: Workload) -> list[Amount]:
    """By station, no less than `Workload.walk`. The workers of a crew share the variables."""
    crossing, strides, places = key = workload.crossing, workload.strides, workload.places
    if key not in line.walks:
        line.walks[key] = [
            (crossing * line.crosses(station) if crossing else 0)
            + (_difference(line, station, strides) if strides else 0)
            + (_span(line, station, places) if places else 0)
            for station in range(line.stations)
        ]
    return line.walks[key]


def _difference(line: CpFormulation, station: int, strides: Row) -> Amount:
    ahead, behind = (line.total(strides, line.on(leg)) for leg in line.legs_of(station))
    difference = line.model.new_int_var(0, line.problem.most_workers * line.problem.cycle_time, "")
    line.model.add(difference >= ahead - behind)
    line.model.add(difference >= behind - ahead)
    return difference


def _span(line: CpFormulation, station: int, places: Row) -> Amount:
    first, last = min(places), max(places)
    near, far, span = (line.model.new_int_var(0, last - first, "") for _ in range(3))
    line.model.add(near + span >= far)
    for task, chosen in line.members[station]:
        line.model.add(near <= places[task] - first).only_enforce_if(chosen)
        line.model.add(far >= places[task] - first).only_enforce_if(chosen)
    return span


def wait_for_machines(line: CpFormulation, workload: Workload) -> None:
    """A machine that takes several cycle times needs a station with as many workers."""
    fewest = [-(-workload.machine_cycle(task) // line.problem.cycle_time) for task in range(len(line.on_leg))]
    for members, workers in zip(line.members, line.workers, strict=True):
        for task, chosen in members:
            if fewest[task] > 1:
                line.model.add(workers >= fewest[task] * chosen)


def limit_floor(line: CpFormulation, rule: FloorRule) -> None:
    """Each leg grows by its side's length and a gap. Longer legs help no later station, so any gap may be left."""
    model, lengths = line.model, rule.lengths
    if line.problem.line == "straight":
        model.add(sum(lengths) <= rule.most)
        return
    starts: list[Amount] = [0, 0]
    gaps = []
    for station in range(line.stations):
        sides = [line.total(lengths, line.on(leg)) for leg in line.legs_of(station)]
        ends = [model.new_int_var(0, rule.most, "") for _ in sides]
        for start, side, end in zip(starts, sides, ends, strict=True):
            gaps.append(model.new_int_var(0, rule.most, ""))
            model.add(end == start + side + gaps[-1])
        model.add(ends[0] == ends[1]).only_enforce_if(line.crosses(station))
        for start, side in product(starts, sides):
            model.add(ends[0] >= start + side).only_enforce_if(line.crosses(station))
        starts = list(ends)
    if line.looks_ahead:
        model.add(sum(gaps) <= 2 * rule.most - sum(lengths))
