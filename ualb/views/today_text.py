"""Today's line beside the proposal, and the moves that lead from one to the other."""

from itertools import zip_longest

from ualb.checking.metrics import metrics_of
from ualb.checking.risk import risk_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.phrases import some
from ualb.core.restrictions import Crew, MaxWorkers
from ualb.core.result import Result
from ualb.formats.tables.writing import with_unit
from ualb.solving.advice.staffing import posts_of
from ualb.solving.today import Today, today_of
from ualb.views.balance_text import floor_figures, task_labels, time_text
from ualb.views.gain_text import gain_notes
from ualb.views.risk_text import rate_if_overrun, risk_in_brief
from ualb.views.sections import Section, counted, percent

_MOST_LISTED = 25


def today_sections(instance: Instance, result: Result) -> list[Section]:
    """Without a proposal, today's line stands alone."""
    if not (today := today_of(instance)):
        return []
    lines = {"Today": (today.instance, today.balance)}
    lines |= {"Proposal": (instance, result.balance)} if result.balance else {}
    loads = zip_longest(*(_loads(*line) for line in lines.values()), fillvalue="-")
    figures = [_figures(*line) for line in lines.values()]
    rows = [
        *([f"{with_unit('Load', instance.unit)} of station {number}", *cells] for number, cells in enumerate(loads, 1)),
        *([name, *(column[name] for column in figures)] for name in figures[0]),
    ]
    title = "Today beside the proposal" if result.balance else "Today"
    table = Section(title, ["", *lines], "l" + "r" * len(lines), rows, _findings(today))
    return [table, *_moves(instance, result, today), *_reassignments(result)]


def today_in_brief(instance: Instance, result: Result) -> list[str]:
    if not (today := today_of(instance)):
        return []
    facts = ", ".join(f"{name.lower()} {value}" for name, value in _figures(today.instance, today.balance).items())
    unplaced = f", {counted(len(today.unplaced), 'task')} left out" if today.unplaced else ""
    moves = [note for section in (*_moves(instance, result, today), *_reassignments(result)) for note in section.notes]
    return [f"Today: {facts}, {counted(len(today.violations), 'violation')}{unplaced}.", *moves]


def _loads(instance: Instance, balance: Balance) -> list[str]:
    metrics = metrics_of(instance, balance)
    return [
        (f"{'*' if pace > metrics.cycle_time else ''}{shown(load)}" if station.tasks else "empty") + _staff(station)
        for station, load, pace in zip(balance, metrics.loads, metrics.paces, strict=True)
    ]


def _staff(station: Station) -> str:
    if station.worker is not None:
        return f" ({station.worker})"
    return f" ({station.workers} workers)" if station.workers > 1 and station.tasks else ""


def _figures(instance: Instance, balance: Balance) -> dict[str, str]:
    metrics = metrics_of(instance, balance)
    return {
        "Stations": str(len(balance)),
        **({"Workers": str(sum(metrics.workers))} if instance.restriction(MaxWorkers) else {}),
        **dict(floor_figures(instance, balance)),
        "Bottleneck": f"station {metrics.bottleneck}",
        "Cycle time": time_text(metrics.pace, instance),
        "Efficiency": percent(metrics.efficiency),
        "Smoothness index": f"{metrics.smoothness_index:.2f}",
    }


def _findings(today: Today) -> list[str]:
    instance, remarks = today.instance, []
    if today.metrics.pace > today.metrics.cycle_time:
        remarks.append("* marks an overload, so today's bottleneck sets its cycle time.")
    posts = posts_of(instance)
    lacks_counts = instance.restriction(MaxWorkers) and not today.states_head_counts
    lacks_workers = lacks_counts or (instance.restriction(Crew) and not posts)
    assumed = (["sides"] if instance.line == "u" and not today.states_sides else []) + (
        ["workers"] if lacks_workers else []
    )
    if assumed:
        remarks.append(f"Today's {' and '.join(assumed)} are not given; those that suit its stations best are assumed.")
    if posts and (unnamed := [str(each + 1) for each in range(len(today.balance)) if each not in posts.worker_at]):
        remarks.append(f"No worker is given for station {some(unnamed)}; the free ones who suit best are assumed.")
    if today.unplaced:
        names = ", ".join(today.unplaced[:_MOST_LISTED]) + (", ..." if len(today.unplaced) > _MOST_LISTED else "")
        remarks.append(f"Today's figures leave out {counted(len(today.unplaced), 'task')} without a station: {names}.")
    notes = [" ".join(remarks)] if remarks else []
    if risk := risk_of(instance, today.balance):
        notes.append(f"Today: {' '.join(risk_in_brief(risk))}")
        notes += rate_if_overrun(instance, today.balance, risk)
    if not today.violations:
        return [*notes, "Today's line has no violation."]
    more = len(today.violations) - _MOST_LISTED
    return [
        *notes,
        f"Today's line has {counted(len(today.violations), 'violation')}:",
        *(f"- {text}" for text in today.violations[:_MOST_LISTED]),
        *([f"- and {more} more, which the JSON lists"] if more > 0 else []),
    ]


def _moves(instance: Instance, result: Result, today: Today) -> list[Section]:
    if result.moved is None:
        return []
    gain = gain_notes(instance, result, today)
    if not result.moved:
        return [Section("Moves", notes=["No task has to move.", *gain])]
    labels = task_labels(instance)
    rows = [[labels[move["task"]], str(move["from"]), str(move["to"])] for move in result.moved]
    claim = (
        "No balance as good as this one has fewer."
        if result.moves_proven
        else "That is not proven to be the least: a balance as good may have fewer."
    )
    return [Section("Moves", ["Task", "From", "To"], "lrr", rows, [f"{counted(len(rows), 'move')}. {claim}", *gain])]


def _reassignments(result: Result) -> list[Section]:
    if result.reassigned is None:
        return []
    if not result.reassigned:
        return [Section("People who move", notes=["No worker has to change station."])]
    rows = [[each["worker"], str(each["from"] or "comes in"), str(each["to"])] for each in result.reassigned]
    note = f"{counted(len(rows), 'worker')} {'has' if len(rows) == 1 else 'have'} a new station."
    return [Section("People who move", ["Worker", "From", "To"], "lrr", rows, [note])]
