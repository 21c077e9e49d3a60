"""A balance in words and tables."""

from fractions import Fraction

from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.formats.tables.writing import with_unit
from ualb.views.published import published_text
from ualb.views.sections import Section, counted, duration, number, percent, quantity

_REASONS = {
    "total-time": "the total work does not fit",
    "longest-task": "the longest task takes that long",
    "halves": "too many tasks take half a station or more",
    "thirds": "too many tasks take a third of a station or more",
    "martello-toth": "the short tasks do not fit beside the long ones (Martello-Toth bound)",
    "dual-feasible": "the task times cannot be packed (dual-feasible bound)",
    "packing-lp": "the task times cannot be packed (bin-packing LP bound)",
    "precedence": "the precedence chains are too long",
    "search": "an exhaustive search found no way",
    "cpsat": "CP-SAT found that there is no way",
    "mip": "the MIP solver found that there is no way",
}
_BAR_CELLS = 10
_MOST_TASKS_DESCRIBED = 120


def headline(instance: Instance) -> str:
    shape = "U-line" if instance.line == "u" else "straight line"
    return (
        f"{instance.name}: {counted(len(instance.tasks), 'task')}, "
        f"total time {_time(instance.total_time, instance)}, {shape}"
    )


def task_labels(instance: Instance) -> dict[str, str]:
    """Names, with their descriptions unless the line is too long to read them."""
    described = len(instance.tasks) <= _MOST_TASKS_DESCRIBED
    return {
        task: f"{task} {text}".strip() if described else task
        for task, text in zip(instance.tasks, instance.descriptions, strict=True)
    }


def stations_section(instance: Instance, balance: Balance, bar: str = "█░") -> Section:
    metrics, labels = metrics_of(instance, balance), task_labels(instance)
    joint = ",\n" if any(" " in label or "," in label for label in labels.values()) else ", "
    sides = ["Front", "Back"] if instance.line == "u" else ["Tasks"]
    rows = []
    for index, (station, load) in enumerate(zip(balance, metrics.loads, strict=True), 1):
        filled = round(_BAR_CELLS * load / metrics.cycle_time) if load else 0
        tasks = [joint.join(labels[task] for task in side) for side in station[: len(sides)]]
        rows.append(
            [
                str(index),
                *tasks,
                shown(load),
                shown(metrics.cycle_time - load),
                bar[0] * filled + bar[1] * (_BAR_CELLS - filled),
            ]
        )
    header = ["No.", *sides, with_unit("Load", instance.unit), "Idle", ""]
    return Section(headline(instance), header, "r" + "l" * len(sides) + "rrr", rows)


def figures(instance: Instance, balance: Balance) -> list[tuple[str, str]]:
    metrics = metrics_of(instance, balance)
    longest = max(metrics.loads)
    return [
        ("Stations", str(len(balance))),
        ("Cycle time", _time(metrics.cycle_time, instance)),
        *([("Longest load", _time(longest, instance))] if longest < metrics.cycle_time else []),
        ("Idle time", _time(metrics.idle_time, instance)),
        ("Efficiency", percent(metrics.efficiency)),
        ("Balance delay", percent(metrics.balance_delay)),
        ("Smoothness index", f"{metrics.smoothness_index:.2f}"),
    ]


def verdict(result: Result) -> list[str]:
    """Whether anything better is possible, and why."""
    if result.status == "error":
        return [f"The run failed: {result.note}"]
    reason = _REASONS.get(result.proof.source if result.proof else "", "of its lower bound")
    bound = (
        counted(result.lower_bound, "station")
        if result.minimises == "stations"
        else quantity(result.lower_bound, result.unit)
    )
    if result.status == "unknown":
        sentences = [f"No balance was found. The optimum is at least {bound}."]
    elif result.minimises == "capacity":
        choice = f"{counted(result.stations or 0, 'station')} at cycle time {quantity(result.cycle_time, result.unit)}"
        proven = f"Optimal: no combination in this range is more efficient than {choice}."
        limit = percent(result.total_time / result.lower_bound if result.lower_bound else 1)
        sentences = [
            proven
            if result.status == "optimal"
            else f"Not proven optimal: {choice} is the best found; up to {limit} efficiency may be possible."
        ]
    elif result.status == "optimal" and result.minimises == "stations":
        sentences = [
            "Optimal: one station is the least."
            if result.stations == 1
            else f"Optimal: fewer than {bound} are not possible, because {reason}."
        ]
    elif result.status == "optimal":
        sentences = [
            f"Optimal: with {counted(result.stations or 0, 'station')} a cycle time below {bound} is not "
            f"possible, because {reason}."
        ]
    else:
        better = "fewer stations" if result.minimises == "stations" else "a shorter cycle time"
        remedy = "A longer --time-limit may settle it." if result.method == "auto" else "--method auto may settle it."
        sentences = [f"Not proven optimal: {better} may be possible, but not below {bound}. {remedy}"]
    if result.note:
        sentences.append(f"Note: {result.note}.")
    known = published_text(result.instance, result.line)
    return [*sentences, f"Method {result.method}, {duration(result.seconds)}.{known and f' Published: {known}.'}"]


def options_section(result: Result) -> Section:
    rows = [
        [
            str(option.stations),
            number(option.cycle_time),
            number(option.lower_bound),
            percent(option.efficiency),
            "unknown"
            if option.cycle_time is None
            else "optimal"
            if option.cycle_time == option.lower_bound
            else "feasible",
            "<- best" if option.stations == result.stations else "",
        ]
        for option in result.options
    ]
    header = ["Stations", with_unit("Cycle time", result.unit), "Lower bound", "Efficiency", "Status", ""]
    return Section("Stations against cycle time", header, "rrrrrl", rows)


def versus_section(u_line: Result, straight: Result) -> Section:
    def column(result: Result) -> list[str]:
        capacity = (result.stations or 0) * (result.cycle_time or 0)
        efficiency = percent(result.total_time / capacity if capacity else None)
        return [number(result.stations), quantity(result.cycle_time, result.unit), efficiency, result.status]

    rows = list(zip(("Stations", "Cycle time", "Efficiency", "Status"), column(u_line), column(straight), strict=True))
    notes = []
    if u_line.objective is not None and straight.objective is not None:
        saved = max(0, straight.objective - u_line.objective)
        per_unit = (
            " of cycle time"
            if u_line.minimises == "cycle_time"
            else " of work and idle time per unit (stations times cycle time)"
        )
        amount = (
            counted(saved, "station") if u_line.minimises == "stations" else quantity(saved, u_line.unit) + per_unit
        )
        proven = u_line.status == straight.status == "optimal"
        notes = [
            f"The U saves {amount if saved else 'nothing'}{'' if proven else ' here, but not both are proven optimal'}."
        ]
    return Section("U-line beside straight line", ["", "U-line", "Straight"], "lrr", rows, notes)


def result_sections(instance: Instance, result: Result, bar: str = "█░") -> list[Section]:
    if result.balance is None:
        return [Section(headline(instance), notes=verdict(result))]
    return [
        *([options_section(result)] if result.options else []),
        stations_section(instance, result.balance, bar),
        Section("", ["", ""], "lr", figures(instance, result.balance)),
        Section(notes=verdict(result)),
    ]


def _time(value: Fraction, instance: Instance) -> str:
    return f"{shown(value)} {instance.unit}".strip()
