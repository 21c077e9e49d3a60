"""What a line makes and what limits it, in the plant's words."""

from fractions import Fraction
from typing import NamedTuple

from ualb.checking.loads import machine_cycles_of
from ualb.checking.metrics import Metrics, metrics_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.phrases import plural
from ualb.core.restrictions import Crew, MachineTimes, VariableTimes
from ualb.core.result import Result
from ualb.formats.tables.times import SECONDS_IN
from ualb.formats.tables.writing import with_unit
from ualb.views.balance_text import floor_figures, task_labels, time_text
from ualb.views.sections import Section, counted, number, percent
from ualb.views.verdict_text import counted_noun, head_count


class Period(NamedTuple):
    """The time for which output is stated, in the unit of the task times."""

    words: str  # Such as "in 7.5h".
    time: Fraction

    def units(self, pace: Fraction) -> str:
        """Rounded down, so that it never promises too much."""
        made = self.time / pace
        return f"{int(made):,}" if made >= 100 else number(int(10 * made) / 10) if made >= 1 else number(float(made))


class Summary(NamedTuple):
    figures: list[tuple[str, str]]  # Each with its title first.
    sentences: list[str]
    warnings: list[str]


class _Machine(NamedTuple):
    task: str
    cycle: Fraction
    station: int
    copies: int  # Each worker of a shared station has one.

    @property
    def pace(self) -> Fraction:
        return self.cycle / self.copies


def summary_of(instance: Instance, result: Result, period: Period | None = None) -> Summary:
    assert result.balance
    metrics, period = metrics_of(instance, result.balance), period or an_hour(instance)
    is_manned = not instance.restriction(Crew) and all(station.tasks for station in result.balance)
    noun = "worker" if is_manned else counted_noun(result)
    tiles = [
        (plural(noun, head_count(result)).title(), str(head_count(result))),
        ("Takt" if instance.cycle_time else "One unit every", time_text(metrics.cycle_time, instance)),
        *([(f"Units {period.words}", period.units(metrics.cycle_time))] if period and metrics.cycle_time else []),
        ("Time spent working", percent(metrics.efficiency)),
        *floor_figures(instance, result.balance),
    ]
    sentences = [*_limits(instance, result.balance, metrics, period), _prospect(result, noun)]
    if result.moved is not None:
        sentences.append(f"From today's line, {counted(len(result.moved), 'task')} must move.")
    return Summary(tiles, sentences, [*doubts_about(instance, result), *result.left_out])


def machine_sections(instance: Instance, balance: Balance | None, period: Period | None = None) -> list[Section]:
    """The bottleneck is named without a balance too, as it may be why there is none."""
    if not (machines := _machines(instance, balance or (Station(instance.tasks),))):
        return []
    notes = [_bottleneck(instance, machines[0], period or an_hour(instance))]
    if not balance:
        return [Section(notes=notes)]
    alone = (instance.restriction(MachineTimes) or MachineTimes({})).values
    rows = [
        [task, str(station), *map(shown, (cycle - alone[task], alone[task], cycle))]
        for task, cycle, station, _ in machines
    ]
    header = ["Task", "Station", *(with_unit(title, instance.unit) for title in ("Manual", "Machine", "Cycle"))]
    return [Section("Machine cycles", header, "lrrrr", rows, notes)]


def _machines(instance: Instance, balance: Balance) -> list[_Machine]:
    """The slowest first."""
    stations = enumerate(zip(balance, machine_cycles_of(instance, balance), strict=True), 1)
    found = (_Machine(*each, number, own.workers) for number, (own, cycles) in stations for each in cycles.items())
    return sorted((machine for machine in found if machine.cycle), key=lambda machine: -machine.pace)


def _bottleneck(instance: Instance, machine: _Machine, period: Period | None) -> str:
    who = "it" if machine.copies == 1 else f"the {machine.copies} of them, one for each worker,"
    return (
        f"The bottleneck machine is {task_labels(instance)[machine.task]!r}. With its manual work it needs "
        f"{time_text(machine.cycle, instance)}, so {who} can make at most {_rate(instance, machine.pace, period)}."
    )


def _limits(instance: Instance, balance: Balance, metrics: Metrics, period: Period | None) -> list[str]:
    if not (pace := max(metrics.paces)):
        return []
    machines = _machines(instance, balance)[:1]
    about_machine = [_bottleneck(instance, machine, period) for machine in machines]
    if machines and machines[0].pace == pace:
        is_final = instance.most_workers == 1 and not instance.restriction(Crew)
        return [
            f"A machine limits the output{', so more workers would not raise it' if is_final else ''}.",
            *about_machine,
        ]
    station, load = balance[metrics.bottleneck - 1], metrics.loads[metrics.bottleneck - 1]
    who = f"each of its {station.workers} workers" if station.workers > 1 else station.worker or "its worker"
    return [
        f"Station {metrics.bottleneck} limits the output: {who} needs {time_text(load, instance)} for a unit, "
        f"which allows {_rate(instance, pace, period)}.",
        *about_machine,
    ]


def _prospect(result: Result, noun: str) -> str:
    proven, possible = {
        "stations": (f"No plan meets this takt with fewer {noun}s.", f"A plan with fewer {noun}s may exist."),
        "cycle_time": (f"No plan with as many {noun}s is faster.", f"A faster plan with as many {noun}s may exist."),
        "capacity": (
            f"Of the head counts compared, none makes more per {noun}.",
            f"A plan that makes more per {noun} may exist.",
        ),
    }[result.minimises]
    return proven if result.status == "optimal" else possible


def doubts_about(instance: Instance, result: Result) -> list[str]:
    risk = result.risk or {}
    overruns = risk.get("pair_overruns") or any(model["overruns"] for model in risk.get("models", {}).values())
    causes = ["some models take longer than a station has"] if overruns else []
    causes += ["task times vary"] if instance.restriction(VariableTimes) else []
    return [f"The line may make less than this, because {' and '.join(causes)}."] if causes else []


def an_hour(instance: Instance) -> Period | None:
    return Period("an hour", 3600 / Fraction(SECONDS_IN[instance.unit])) if instance.unit in SECONDS_IN else None


def _rate(instance: Instance, pace: Fraction, period: Period | None) -> str:
    if not period:
        return f"one unit every {time_text(pace, instance)}"
    return f"{(units := period.units(pace))} {'unit' if units == '1' else 'units'} {period.words}"
