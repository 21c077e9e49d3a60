"""Gather the rules in which a line's restrictions state themselves."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from operator import add, le
from typing import Any, TypeVar, cast

from ualb.core.defaults import MAX_TICKS
from ualb.core.errors import InputError
from ualb.core.exact import in_ticks
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, Lengths
from ualb.core.rules import CrewRule, Row, Rule, StatedRule, Worker, Workload
from ualb.core.rules.stating import LoadTerms, Numbering

_Rule = TypeVar("_Rule", bound=Rule)


def workloads_of(instance: Instance, tick: Fraction) -> tuple[Workload, CrewRule | None]:
    """The line's own, and those of its crew. They all have the same models in the same order, and the same scale."""
    crew = instance.restriction(Crew)
    every = [_terms(instance.for_worker(name)) for name in (None, *(crew.present if crew else ()))]
    least_walks, floor = _floor_terms(every[0], tick, is_u=instance.line == "u")
    times = [{model: _in_ticks(row, tick, least_walks) for model, row in own.models.items()} for own in every]
    squares = [_squared_margins(instance, own, tick) for own in every]
    scale = lcm(*(each.denominator for own in squares for row in own.values() for each in row))
    variances = [{model: tuple(int(each * scale) for each in row) for model, row in own.items()} for own in squares]
    names = _undominated(times, variances)
    least, *others = (
        Workload(
            tuple(own_times[model] for model in names),
            tuple(own_variances[model] for model in names if own_variances),
            scale,
            any_order=terms.any_order and len(names) > 1,
            crossing=in_ticks(terms.crossing, tick),
            names=tuple(names),
            **floor,
        )
        for terms, own_times, own_variances in zip(every, times, variances, strict=True)
    )
    if not crew:
        return least, None

    def worker(name: str, workload: Workload) -> Worker:
        copies, most = crew.copies[name], instance.most_stations
        able = tuple(crew.can_do(name, task) for task in instance.tasks)
        return Worker(name, most if copies == "any" else min(most, copies), workload, able)

    return least, CrewRule(tuple(map(worker, crew.present, others)))


def _floor_terms(terms: LoadTerms, tick: Fraction, *, is_u: bool) -> tuple[Row, dict[str, Any]]:
    """The least walk for each task's length, and the workload's other rows. No worker's differ."""
    ways = 1 if is_u else 2
    least_walks = _in_ticks([ways * each * terms.time_per_length for each in terms.lengths], tick)
    places = _in_ticks([2 * each * terms.time_per_length for each in terms.positions], tick)
    machine_times = _in_ticks(terms.machine_times, tick)
    if least_walks and machine_times:  # The rows have the walk, which a machine does not wait for.
        machine_times = tuple(max(0, time - walk) for time, walk in zip(machine_times, least_walks, strict=True))
    rows = {"strides": least_walks if is_u else (), "places": places, "machine_times": machine_times}
    return least_walks, {name: row for name, row in rows.items() if any(row)}


def _in_ticks(times: Sequence[Fraction], tick: Fraction, added: Row = ()) -> Row:
    row = tuple(in_ticks(time, tick) for time in times)
    return tuple(map(add, row, added)) if added else row


def _terms(instance: Instance) -> LoadTerms:
    line, terms = numbering_of(instance), LoadTerms({"": instance.times})
    for restriction in instance.restrictions:
        terms = restriction.shaping(terms, line)
    return terms


def other_rules(instance: Instance, line: Numbering) -> list[StatedRule]:
    return merged(rule for restriction in instance.restrictions for rule in restriction.rules(line))


def merged(rules: Iterable[_Rule]) -> list[_Rule]:
    """Methods look for only one rule of the kinds that can be merged."""
    kept: list[_Rule] = []
    for rule in rules:
        twin = next((index for index, each in enumerate(kept) if type(each) is type(rule)), None)
        if twin is not None and (both := cast(Any, kept[twin]).merged_with(rule)):
            kept[twin] = both
        else:
            kept.append(rule)
    return kept


def numbering_of(instance: Instance) -> Numbering:
    lengths = own.values if (own := instance.restriction(Lengths)) else None
    line = Numbering(instance.tasks, is_u=instance.line == "u", most_workers=instance.most_workers, lengths=lengths)
    if sum(line.lengths) > MAX_TICKS:
        raise InputError(f"{instance.name}: the lengths have too many digits to add up exactly; round them")
    return line


def _squared_margins(instance: Instance, terms: LoadTerms, tick: Fraction) -> dict[str, list[Fraction]]:
    """By model and task, in squared ticks."""
    if not (squared_margin := terms.squared_margin):
        return {}
    return {
        model: [squared_margin(task, time, model) / tick**2 for task, time in zip(instance.tasks, row, strict=True)]
        for model, row in terms.models.items()
    }


def _undominated(times: list[dict[str, Row]], variances: list[dict[str, Row]]) -> list[str]:
    """The heaviest model first. One that is never longer than another, nor varies more, fits wherever that one does."""
    figures = {model: [each for own in (*times, *variances) for each in own.get(model, ())] for model in times[0]}
    kept: list[str] = []
    for model in sorted(figures, key=lambda model: sum(times[0][model]), reverse=True):
        if not any(all(map(le, figures[model], figures[other])) for other in kept):
            kept.append(model)
    return kept
