"""Some of a line's tasks as a line of their own. If that has no balance, then neither has the whole."""

from collections.abc import Collection, Iterable

from ualb.core.instance import Instance
from ualb.core.restrictions import Restriction

Arc = tuple[str, str]


def excerpt(
    instance: Instance, tasks: Collection[str], arcs: Iterable[Arc], restrictions: Iterable[Restriction]
) -> Instance:
    """Arcs and restrictions count only as far as they concern the `tasks`."""
    kept = set(tasks)
    predecessors: dict[str, list[str]] = {}
    for before, after in arcs:
        if before in kept and after in kept:
            predecessors.setdefault(after, []).append(before)
    return Instance(
        {task: time for task, time in zip(instance.tasks, instance.times, strict=True) if task in kept},
        predecessors,
        cycle_time=instance.cycle_time,
        stations=instance.stations,
        line=instance.line,
        name=instance.name,
        unit=instance.unit,
        descriptions=dict(zip(instance.tasks, instance.descriptions, strict=True)),
        restrictions=[restriction.only(kept) for restriction in restrictions],
    )
