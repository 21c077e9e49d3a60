"""A conflict in the words of the user's table, as a result holds it."""

from collections.abc import Iterable, Iterator
from typing import Any

from ualb.checking.loads import loads_of, most_allowed
from ualb.core.balance import Station
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.restrictions import (
    Apart,
    Cap,
    FixedStations,
    Kinds,
    MaxWorkers,
    MixedModels,
    Restriction,
    Sides,
    Together,
    VariableTimes,
)
from ualb.solving.advice.conflict import Conflict

_MOST_NAMED = 12


def described(conflict: Conflict) -> dict[str, Any]:
    line = conflict.line
    blamed = [each for each in line.restrictions if not isinstance(each, MaxWorkers)]
    facts = [fact for each in blamed for fact in _facts(each)]
    if line.arcs:
        facts.append(f"precedence: {_some(f'{before!r} comes before {after!r}' for before, after in line.arcs)}")
    if conflict.needs_shape:
        facts.append("the line is straight")
    if conflict.needs_question:
        facts += _question(line)
    return {
        "tasks": list(line.tasks),
        "restrictions": [each.label for each in blamed],
        "facts": facts,
        "minimal": conflict.is_minimal,
    }


def _facts(restriction: Restriction) -> Iterator[str]:
    label = restriction.label
    match restriction:
        case Kinds(values=values, most=most):
            kinds = _some(f"{task!r} has {kind!r}" for task, kind in values.items())
            yield f"{label} allows {most} kind{'s' * (most > 1)} in a station: {kinds}"
        case Cap(values=values, most=most):
            sizes = _some(f"{task!r} has {shown(size)}" for task, size in values.items())
            total = f", {shown(sum(values.values(), 0 * most))} in all" * (len(values) > 1)
            yield f"{label} allows a total of {shown(most)} in a station: {sizes}{total}"
        case Together():
            for value, group in restriction.groups().items():
                yield f"{label} puts {_some(map(repr, group))} in one station, as {value!r}"
        case Apart():
            yield f"{label} keeps {_some(f'{first!r} from {second!r}' for first, second in restriction.pairs())}"
        case FixedStations(column=column):
            places = {task: own.replace(",", " or") for task, own in restriction.columns()[column].items()}
            yield f"{label} fixes {_some(f'{task!r} to station {own}' for task, own in places.items())}"
        case Sides(values=values):
            yield f"{label} puts {_some(f'{task!r} on the {side}' for task, side in values.items())}"
        case _:
            yield f"loads are counted with {label}"


def _question(line: Instance) -> list[str]:
    if line.cycle_time is None:
        most, noun = most_allowed(line), "worker" if line.restriction(MaxWorkers) else "station"
        return [f"the line may have only {most} {noun}{'s' * (most != 1)}"]
    shared = f", with {workers.label}" if (workers := line.restriction(MaxWorkers)) else ""
    return [_times(line), f"the cycle time is {shown(line.cycle_time)}{shared}"]


def _times(line: Instance) -> str:
    """Models and margins do not add up task by task, so the load of all the tasks is given as well."""
    stations = [*(Station((task,)) for task in line.tasks), Station(line.tasks)]
    *alone, together = (max(loads, key=lambda load: load.mean + load.margin) for loads in loads_of(line, (*stations,)))
    times = _some(f"{task!r} takes {load}" for task, load in zip(line.tasks, alone, strict=True))
    adds_up = not (line.restriction(MixedModels) or line.restriction(VariableTimes))
    total = f", {together} in all" if adds_up else f"; on one side of a station they take {together}"
    return times + total * (len(line.tasks) > 1)


def _some(phrases: Iterable[str]) -> str:
    every = list(phrases)
    more = len(every) - _MOST_NAMED
    return ", ".join(every[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
