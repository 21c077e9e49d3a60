"""Rows with unit weights on tasks, which remove a station or a line that the rounded program wrongly admitted."""

from collections.abc import Iterator, Sequence
from itertools import product

from ualb.core.numbered_station import NumberedStation
from ualb.core.problem import Problem
from ualb.core.rules import CapRule, FloorRule, leg_ends
from ualb.models.mip.capacity import StationLimit
from ualb.models.mip.formulation import MipFormulation, Terms


def cut_off(line: MipFormulation, misfit: NumberedStation) -> None:
    """Only caps and times are rounded, so the misfit breaks one of those."""
    problem, stations = line.problem, range(line.stations)
    for limit in _cap_limits(problem):
        if not limit.fits(misfit.tasks):
            line.limit_stations("cut", limit.cut(misfit.tasks))
    if late := next((limit for limit in _time_limits(problem, misfit.workers) if not limit.fits(misfit.tasks)), None):
        weights, most = late.cut(misfit.tasks)
        for station in stations:
            _unless_more_workers(line, station, misfit, line.total(weights, line.legs_of(station)), most, sum(weights))
    elif misfit.is_late(problem):
        # It is late for its walk, or its choice of sides. Its mirror image needs the same time.
        core = misfit.late_core(problem)
        mirrored = [(core.front, core.back), (core.back, core.front)]
        choices = mirrored if problem.workload.depends_on_sides else [(core.tasks, core.tasks)]
        for station, sides in product(stations, choices):
            legs = zip(line.legs_of(station), sides, strict=False)
            held = [term for leg, tasks in legs for task in tasks for term in line.on(task, [leg])]
            _unless_more_workers(line, station, misfit, held, len(core.tasks) - 1, len(core.tasks))


def cut_off_line(line: MipFormulation, floor: FloorRule, stations: list[NumberedStation]) -> None:
    """These stations are too long, and so is any line with their tasks on the same legs, as no task shortens a leg."""
    sides = [(set(station.front), set(station.back)) for station in stations]
    held: Terms = []
    for station, own in reversed(list(enumerate(sides))):
        for leg, tasks in zip(line.legs_of(station), own, strict=True):
            for task in sorted(tasks, key=floor.lengths.__getitem__):
                tasks.remove(task)
                if max(leg_ends(floor.lengths, sides)) <= floor.most:
                    tasks.add(task)
                    held += line.on(task, [leg])
    line.at_most("cut", held, len(held) - 1)


def _unless_more_workers(
    line: MipFormulation, station: int, misfit: NumberedStation, held: Terms, most: int, tasks: int
) -> None:
    """The station holds at most `most` of these tasks, or all of them if it has more workers than the misfit had."""
    further = line.staff[station][misfit.workers : misfit.workers + 1]
    line.at_most("cut", [(line.is_open[station], -most), *held, *((worker, most - tasks) for worker in further)])


def _cap_limits(problem: Problem) -> Iterator[StationLimit]:
    def limit(cap: CapRule) -> StationLimit:
        return StationLimit([cap.sizes], lambda totals: totals[0] <= cap.most)

    return (limit(rule) for rule in problem.rules if isinstance(rule, CapRule))


def _time_limits(problem: Problem, workers: int) -> Iterator[StationLimit]:
    """One for each model, as if all tasks were on one side. No choice of sides needs less time."""
    workload = problem.workload

    def allows(totals: Sequence[int]) -> bool:
        return totals[0] + workload.margin(sum(totals[1:])) <= workers * problem.cycle_time

    for model, means in enumerate(workload.models):
        yield StationLimit([means, *workload.variances[model : model + 1]], allows)
