"""A balance's stations and figures, in tables."""

from fractions import Fraction

from ualb.checking.floor import floor_of
from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, CrossingTime, MachineTimes, MaxWorkers, MixedModels, VariableTimes, Walking
from ualb.formats.tables.writing import with_unit
from ualb.views.marks import NO_MARKS, Marks, has_back
from ualb.views.sections import Section, counted, percent

_LOAD_BY_FIT = {
    "average": "the average of the models",
    "each": "that of the slowest model",
    "any-order": "that of the slowest model on each side",
}
_BAR_CELLS = 10
_MOST_TASKS_DESCRIBED = 120


def headline(instance: Instance) -> str:
    shape = "U-line" if instance.line == "u" else "straight line"
    crew = instance.restriction(Crew)
    title = "total time" if not crew else "least total time" if crew.has_own_times else "standard time"
    return (
        f"{instance.name}: {counted(len(instance.tasks), 'task')}, "
        f"{title} {time_text(instance.total_time, instance)}, {shape}"
    )


def task_labels(instance: Instance) -> dict[str, str]:
    """Names, with their descriptions unless the line is too long to read them."""
    described = len(instance.tasks) <= _MOST_TASKS_DESCRIBED
    return {
        task: f"{task} {text}".strip() if described else task
        for task, text in zip(instance.tasks, instance.descriptions, strict=True)
    }


def time_text(value: Fraction, instance: Instance) -> str:
    return f"{shown(value)} {instance.unit}".strip()


def stations_section(instance: Instance, balance: Balance, bar: str = "█░", marks: Marks = NO_MARKS) -> Section:
    metrics, labels = metrics_of(instance, balance), marks.on(task_labels(instance))
    joint = ",\n" if any(" " in label or "," in label for label in labels.values()) else ", "
    sides = ["Front", "Back"] if has_back(instance, balance) else ["Tasks"]
    tasks = [[joint.join(labels[task] for task in side) for side in station[: len(sides)]] for station in balance]
    for station, cells in zip(balance, tasks, strict=True):
        cells[0] = cells[0] if station.tasks else "(empty)"
    titles = sides
    if instance.restriction(Crew):
        titles = ["Worker", *sides]
        tasks = [[station.worker or "-", *cells] for station, cells in zip(balance, tasks, strict=True)]
    shares = [load and load / max(load, room) for load, room in zip(metrics.loads, metrics.capacities, strict=True)]
    # Time beyond a load with a margin, or beyond the slowest model's, is not all the time that a worker stands idle.
    is_uncertain = instance.restriction(MixedModels) or instance.restriction(VariableTimes)
    columns = {
        **({"Workers": list(map(str, metrics.workers))} if instance.restriction(MaxWorkers) else {}),
        with_unit("Load", instance.unit): list(map(shown, metrics.loads)),
        "Spare" if is_uncertain else "Idle": list(map(shown, metrics.spare_times)),
        "": [(bar[0] * round(_BAR_CELLS * share)).ljust(_BAR_CELLS, bar[1]) for share in shares],
    }
    rows = [
        [f"{index + 1}{marks.of_station(index + 1)}", *cells, *(column[index] for column in columns.values())]
        for index, cells in enumerate(tasks)
    ]
    align = "r" + "l" * len(titles) + "r" * len(columns)
    return Section(headline(instance), ["No.", *titles, *columns], align, rows, load_meaning(instance))


def load_meaning(instance: Instance) -> list[str]:
    """Nothing where a load is just the sum of its tasks."""
    models, crew = instance.restriction(MixedModels), instance.restriction(Crew)
    extras = {"the safety margin": VariableTimes, "any crossing time": CrossingTime}
    names = [name for name, kind in extras.items() if instance.restriction(kind)]
    included = " and ".join([*names, *(["the walk"] if _walks_take_time(instance) else [])])
    whose = [*([_LOAD_BY_FIT[models.fit]] if models else []), *(["in its worker's times"] if crew else [])]
    parts = [*([f"is {', '.join(whose)}"] if whose else []), *([f"includes {included}"] if included else [])]
    sentences = [f"A load {', and '.join(parts)}."] if parts else []
    if instance.restriction(MaxWorkers):
        sentences.append("A station has one cycle time for each of its workers.")
    return [" ".join(sentences)] if sentences else []


def _walks_take_time(instance: Instance) -> bool:
    return bool((walking := instance.restriction(Walking)) and walking.speed)


def floor_figures(instance: Instance, balance: Balance) -> list[tuple[str, str]]:
    floor = floor_of(instance, balance)
    return [("Floor length", floor.distances.with_unit(floor.length))] if floor else []


def figures(instance: Instance, balance: Balance) -> list[tuple[str, str]]:
    metrics, is_shared = metrics_of(instance, balance), instance.restriction(MaxWorkers) is not None
    longest, longest_title = max(metrics.loads_per_worker), "Longest load" + (" per worker" if is_shared else "")
    walk_title = f"Total {'walking' if _walks_take_time(instance) else 'crossing'} time"
    return [
        ("Stations", str(len(balance))),
        *([("Workers", str(sum(metrics.workers)))] if is_shared else []),
        *floor_figures(instance, balance),
        ("Cycle time", time_text(metrics.cycle_time, instance)),
        *([(longest_title, time_text(longest, instance))] if longest < metrics.cycle_time else []),
        *([(walk_title, time_text(metrics.walking_time, instance))] if metrics.walking_time else []),
        ("Idle time", time_text(metrics.idle_time, instance)),
        ("Efficiency", percent(metrics.efficiency)),
        ("Balance delay", percent(metrics.balance_delay)),
        ("Smoothness index", f"{metrics.smoothness_index:.2f}"),
    ]


def figures_section(instance: Instance, balance: Balance) -> Section:
    return Section("", ["", ""], "lr", figures(instance, balance), _basis(instance))


def _basis(instance: Instance) -> list[str]:
    models, variable = instance.restriction(MixedModels), instance.restriction(VariableTimes)
    crossing, is_shared = instance.restriction(CrossingTime), instance.restriction(MaxWorkers)
    crew, machines, walks = instance.restriction(Crew), instance.restriction(MachineTimes), _walks_take_time(instance)
    if not (models or variable or crossing or is_shared or crew or machines or walks):
        return []
    weights = "" if not models else ", averaged by the mix" if models.mix else ", with all models counting alike"
    sentences = [
        f"Efficiency is the work done over the {'workers' if is_shared else 'stations'}' time.",
        *([f"The work is the tasks' {'mean ' if variable else ''}times{weights}."] if models or variable else []),
        *(["A task counts as long as it takes its worker, and free workers do not count."] if crew else []),
        *(["Safety margins count as idle time."] if variable else []),
        *([f"{'Walking' if walks else 'Crossing'} counts as neither work nor idle time."] if crossing or walks else []),
        *(["The time that a machine runs alone is no work."] if machines else []),
    ]
    return [" ".join(sentences)]
