"""What stands for the rows of a large study: a breakdown, the widest differences, and why runs failed."""

from collections import Counter
from statistics import fmean

from ualb.compare.breakdown import InstanceClass, breakdown, differing_instances
from ualb.compare.comparison import Comparison, Run
from ualb.compare.reports.comparison_text import optimum_text
from ualb.compare.summary import Summary
from ualb.views.sections import Column, Section, counted, number, percent, side_by_side

_REASONS_SHOWN = 3


def breakdown_sections(comparison: Comparison, width: float) -> list[Section]:
    """The optima reached are left out where they would split the table."""
    classes = breakdown(comparison)
    summaries = [{row.method: row for row in each.summary} for each in classes]
    notes = []
    if unknown := sum(next(iter(row.values()))[0].graph is None for row in comparison.by_instance().values()):
        notes.append(
            f"The store lacks the order strength of {counted(unknown, 'instance')}; "
            "the study's own `ualb compare` command shows it without a new run."
        )
    if any(row.instances < each.instances for each in classes for row in each.summary):
        notes.append("Not every method ran every instance, so the figures of a row may cover different ones.")

    def tables(title: str, *, reached: bool) -> list[Section]:
        columns = [
            Column(row.method, [_class_cell(each.get(row.method), reached=reached) for each in summaries])
            for row in comparison.summary()
        ]
        sizes = Column("Instances", [str(each.instances) for each in classes])
        first = Column("Class", list(map(_class_name, classes)), "l")
        return side_by_side(f"{title} by size and order strength", first, [sizes, *columns], notes, width=width)

    in_full = tables("Mean gap (and optima reached)", reached=True)
    return in_full if len(in_full) == 1 else tables("Mean gap", reached=False)


def difference_sections(comparison: Comparison, most: int, width: float) -> list[Section]:
    """Where the methods' columns would split the table, only the best and the worst are shown."""
    if len(comparison.summary()) < 2 or not (differing := differing_instances(comparison)):
        return []
    shown = differing[:most]
    rows = [comparison.by_instance()[label] for label in shown]
    first = Column("Instance", shown, "l")
    optima = Column("Optimum", [optimum_text(next(iter(row.values()))[0]) for row in rows])
    methods = [each.method for each in comparison.summary()]
    columns = [Column(method, [_result(row.get(method, [])) for row in rows]) for method in methods]
    title = f"Where results differ most: {len(shown)} of the {counted(len(differing), 'instance')} on which they do"
    if len(in_full := side_by_side(title, first, [optima, *columns], [], width=width)) == 1:
        return in_full
    gaps, extremes = comparison.mean_gaps(), []
    for label, row, optimum in zip(shown, rows, optima.cells, strict=True):
        best, *_, worst = sorted((method for method in methods if method in row), key=gaps[label].__getitem__)
        extremes.append([label, f"{best}, {worst}", optimum, _result(row[best]), _result(row[worst])])
    return [Section(title, ["Instance", "Best and worst method", "Optimum", "Best", "Worst"], "llrrr", extremes)]


def failure_sections(comparison: Comparison) -> list[Section]:
    """Errors first, and then the commonest reasons, each with the first instance that it happened on."""
    counts: Counter[tuple[bool, str, str]] = Counter()
    places: dict[tuple[bool, str, str], str] = {}
    for label, row in comparison.by_instance().items():
        for method, run in ((method, run) for method, runs in row.items() for run in runs if run.failed):
            reason = run.status != "error", method, run.note or "no balance was found"
            counts[reason] += 1
            places.setdefault(reason, label)
    reasons = sorted(counts, key=lambda reason: (reason[0], -counts[reason]))
    notes = [
        f"{reason[1]}, {counted(counts[reason], 'run')}, first on {places[reason]}: {reason[2]}"
        for reason in reasons[:_REASONS_SHOWN]
    ]
    if others := sum(counts[reason] for reason in reasons[_REASONS_SHOWN:]):
        notes.append(f"And {counted(others, 'other run')}.")
    return [Section("Failed runs", notes=notes)] if notes else []


def _class_name(found: InstanceClass) -> str:
    if found.trait == "tasks":
        return "-".join(dict.fromkeys(f"{value:.0f}" for value in (found.least, found.most))) + " tasks"
    return "strength " + "-".join(dict.fromkeys(f"{value:.2f}" for value in (found.least, found.most)))


def _class_cell(row: Summary | None, *, reached: bool) -> str:
    if row is None:
        return "-"
    gap = percent(row.mean_gap, upper_limit=not row.gaps_exact)
    return f"{gap} ({number(row.reached, 1)})" if reached else gap


def _result(runs: list[Run]) -> str:
    values = [run.objective for run in runs if run.objective is not None]
    if not values:
        return "failed" if runs else "-"
    failed = len(runs) - len(values)
    return number(fmean(values), 2 if len(runs) > 1 else 4) + f" ({failed} failed)" * bool(failed)
