"""A conflict in the words of the user's table, as a result holds it."""

from collections.abc import Sequence
from typing import Any

from ualb.checking.loads import loads_of, machine_cycles_of, most_allowed
from ualb.core.balance import Station
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.phrases import counted, some
from ualb.core.restrictions import (
    Crew,
    MaxWorkers,
    MixedModels,
    Sides,
    VariableTimes,
    Walking,
)
from ualb.solving.advice.conflict import Conflict, beyond_all
from ualb.solving.advice.floor_advice import reason

_MOST_WORKERS_TOLD, _MOST_TASKS_TIMED = 12, 6


def described(instance: Instance, conflict: Conflict) -> dict[str, Any]:
    line = conflict.line
    blamed = [each for each in line.restrictions if not isinstance(each, MaxWorkers)]
    facts = [fact for each in blamed for fact in (_skills(line, each) if isinstance(each, Crew) else each.facts())]
    if line.arcs:
        facts.append(f"precedence: {some(f'{before!r} comes before {after!r}' for before, after in line.arcs)}")
    if conflict.needs_shape:
        facts.append("the line is straight")
    if conflict.needs_question:
        facts += _question(line, instance.restriction(Crew))
    return {
        "tasks": list(line.tasks),
        "restrictions": [each.label for each in blamed],
        "facts": facts,
        "minimal": conflict.is_minimal,
        **({"reason": clause} if (clause := reason(instance, conflict)) else {}),
    }


def _skills(line: Instance, crew: Crew) -> list[str]:
    """The crew is silent on tasks that it has never heard of. Where no one can do a task, its size is no matter."""
    beyond = beyond_all(line, crew)
    unheard = [f"no one can do {task!r}" for task in beyond if task not in crew.tasks()]
    facts = list(crew.facts())
    return unheard + (facts[:-1] if beyond and crew.size else facts)


def _question(line: Instance, crew: Crew | None) -> list[str]:
    """`crew` is that of the whole line, which the conflict may do without."""
    if line.cycle_time is None:
        most, noun = most_allowed(line), "worker" if line.restriction(MaxWorkers) else "station"
        reason = ", which is all that those present can serve" if crew and crew.size == most else ""
        return [f"the line may have only {counted(most or 0, noun)}{reason}"]
    shared = f", with {workers.label}" if (workers := line.restriction(MaxWorkers)) else ""
    if own := line.restriction(Crew):
        times = _times_by_worker(line, own)
    else:
        times = [f"{'even at the fastest of those present, ' if crew else ''}{_times(line, line.tasks)}"]
    return [*times, f"the cycle time is {shown(line.cycle_time)}{shared}"]


def _times_by_worker(line: Instance, crew: Crew) -> list[str]:
    """Workers who are alike in these tasks are told together. Of many tasks, everyone's times would say little."""
    if len(line.tasks) > _MOST_TASKS_TIMED:
        least = shown(line.for_worker(None).total_time)
        return [f"these {len(line.tasks)} tasks take {least} in all, even if each has its fastest worker"]
    alike: dict[str, list[str]] = {}
    for worker in crew.present:
        if tasks := [task for task in line.tasks if crew.can_do(worker, task)]:
            alike.setdefault(_times(line.for_worker(worker), tasks), []).append(repr(worker))
    facts = [f"for {some(workers)}, {times}" for times, workers in alike.items()]
    more = sum(map(len, list(alike.values())[_MOST_WORKERS_TOLD:]))
    return facts[:_MOST_WORKERS_TOLD] + ([f"the times of {counted(more, 'other worker')}"] if more else [])


def _times(line: Instance, tasks: Sequence[str]) -> str:
    """Models, margins and walks do not add up task by task, so the load of all the tasks is given as well."""
    sides = own.values if (own := line.restriction(Sides)) and line.restriction(Walking) else {}
    whole = Station(*(tuple(task for task in tasks if sides.get(task, "front") == side) for side in Station._fields))
    stations = (*(Station((task,)) for task in tasks), whole)
    *alone, together = (max(loads, key=lambda load: load.mean + load.margin) for loads in loads_of(line, stations))
    (cycles,) = machine_cycles_of(line, (whole,))
    times = some(
        f"{task!r} takes {load}" + (f" ({shown(cycles[task])} with its machine)" if task in cycles else "")
        for task, load in zip(tasks, alone, strict=True)
    )
    adds_up = not any(map(line.restriction, (MixedModels, VariableTimes, Walking)))
    where = "in one station" if whole.front and whole.back else "on one side of a station"
    total = f", {together} in all" if adds_up else f"; {where} they take {together}"
    return times + total if len(tasks) > 1 else times
