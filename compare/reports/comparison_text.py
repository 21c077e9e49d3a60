"""A comparison in words and tables."""

from collections import Counter
from statistics import fmean

from ualb.compare.comparison import Comparison, Run
from ualb.compare.significance import FEWEST_INSTANCES, LEVEL, Pair, significance
from ualb.core.result import Result
from ualb.views.published import published_text
from ualb.views.sections import Section, counted, duration, number, percent, quantity
from ualb.views.verdict_text import counted_noun

_MOST_PAIRS_IN_TERMINAL = 28


def objective_title(result: Result) -> str:
    titles = {"stations": f"{counted_noun(result).title()}s", "cycle_time": "Cycle time", "capacity": "Capacity"}
    return titles[result.minimises]


def instance_sections(comparison: Comparison) -> list[Section]:
    """One small table per instance."""
    seeded = _has_seeds(comparison)
    sections = []
    for label, methods in comparison.by_instance().items():
        first = next(iter(methods.values()))[0]
        objective = ["Best", "Mean", "Worst"] if seeded else [objective_title(first)]
        rows = [[method, *_cells(runs, seeded)] for method, runs in methods.items()]
        header = ["Method", *objective, "Gap", "Status", "Time"]
        sections.append(
            Section(_heading(label, first), header, "l" + "r" * (len(header) - 1), rows, _troubles(methods))
        )
    return sections


def runs_section(comparison: Comparison) -> Section:
    """The same as one long table."""
    seeded, rows, notes = _has_seeds(comparison), [], []
    for label, methods in comparison.by_instance().items():
        for method, runs in methods.items():
            reference = ("" if runs[0].reference_proven else ">=") + number(runs[0].reference)
            rows.append([label, method, "none" if runs[0].proven_infeasible else reference, *_cells(runs, seeded)])
        notes += [f"{label}, {note}" for note in _troubles(methods)]
    header = [
        "Instance",
        "Method",
        "Optimum",
        *(["Best", "Mean", "Worst"] if seeded else ["Result"]),
        "Gap",
        "Status",
        "Time",
    ]
    return Section("Results", header, "ll" + "r" * (len(header) - 2), rows, notes)


def summary_section(comparison: Comparison) -> Section:
    summaries, instances = comparison.summary(), comparison.by_instance()
    any_failed = any(row.failed for row in summaries)
    rows = [
        [
            row.method,
            f"{number(row.reached, 1)}/{row.instances}",
            number(row.proven, 1),
            *([number(row.failed, 1)] if any_failed else []),
            percent(row.mean_gap, upper_limit=not row.gaps_exact),
            percent(row.worst_gap, upper_limit=not row.gaps_exact),
            duration(row.mean_seconds),
        ]
        for row in summaries
    ]
    header = ["Method", "Reached", "Proven", *(["Failed"] if any_failed else []), "Mean gap", "Worst gap", "Mean time"]
    notes = ["Reached: found the optimum. Proven: also met a bound of its own run."]
    if _has_seeds(comparison):
        notes.append("Counts, gaps and times are means over seeds.")
    if infeasible := len(instances) - len(comparison.with_gaps()):
        notes.append(
            f"No balance exists for {counted(infeasible, 'instance')}. A proof of that counts as reached and proven; "
            "gaps, tests and charts leave such instances out."
        )
    if any_failed:
        proof = " or a proof that none exists" if infeasible else ""
        notes.append(f"Failed: ended without a balance{proof}. Those runs are not in the gaps.")
    if unproven := len({(run.instance, run.fingerprint) for run in comparison.runs if not run.is_settled}):
        notes.append(f"<= marks an upper limit: the optimum of {counted(unproven, 'instance')} is not proven.")
    if len({str(run.environment) for run in comparison.runs}) > 1:
        notes.append("The runs come from different machines or library versions; compare times with care.")
    if comparison.interrupted:
        notes.append("Interrupted: only the finished runs are shown.")
    return Section(
        f"Summary of {counted(len(instances), 'instance')}", header, "l" + "r" * (len(header) - 1), rows, notes
    )


def significance_sections(comparison: Comparison, *, brief: bool = False) -> list[Section]:
    tests = significance(comparison)
    if tests is None:
        enough_methods = len(comparison.summary()) > 1 and not brief
        feasible = " and that have a balance" * any(run.proven_infeasible for run in comparison.runs)
        note = f"Significance tests need {FEWEST_INSTANCES} or more instances that all methods ran{feasible}."
        return [Section(notes=[note])] * enough_methods
    if tests.all_tied:
        return [
            Section(notes=[f"All methods tie on all {tests.instances} instances, so there is no difference to test."])
        ]
    friedman = "The Friedman test needs three or more methods."
    if tests.friedman_p is not None:
        verdict = "the methods differ" if tests.friedman_p < LEVEL else "no difference is shown"
        friedman = (
            f"Friedman test: chi-squared {tests.friedman_statistic:.1f}, p = {tests.friedman_p:.2g}; "
            f"{verdict} at the 5% level."
        )
    ranks = [[method, f"{rank:.2f}"] for method, rank in tests.mean_ranks.items()]
    pairs = tests.pairs
    notes = ["Two-sided Wilcoxon tests on mean gaps per instance; * marks Holm's p below 0.05."]
    if brief and len(pairs) > _MOST_PAIRS_IN_TERMINAL:
        notes.append(f"Only the best method's pairs are shown; exports hold all {len(pairs)}, and Holm counts all.")
        pairs = pairs[: len(ranks) - 1]
    header = ["Method", "Against", "Wins", "Ties", "Losses", "p", "Holm's p"]
    return [
        Section(f"Ranking by gap on {tests.instances} instances", ["Method", "Mean rank"], "lr", ranks, [friedman]),
        Section("Pairs", header, "llrrrrr", [_pair_row(pair) for pair in pairs], notes),
    ]


def _pair_row(pair: Pair) -> list[str]:
    tested = ["tied", "tied"]
    if pair.p is not None and pair.p_holm is not None:
        tested = [f"{pair.p:.2g}", f"{'*' if pair.p_holm < LEVEL else ''}{pair.p_holm:.2g}"]
    return [pair.first, pair.second, str(pair.wins), str(pair.ties), str(pair.losses), *tested]


def _has_seeds(comparison: Comparison) -> bool:
    return any(len(runs) > 1 for methods in comparison.by_instance().values() for runs in methods.values())


def _heading(label: str, run: Run) -> str:
    value = (
        counted(run.reference, counted_noun(run)) if run.minimises == "stations" else quantity(run.reference, run.unit)
    )
    what = "" if run.minimises == "stations" else f"{objective_title(run).lower()} "
    known = published_text(run)
    verdict = f"optimum {what}{value}" if run.reference_proven else f"not proven, {what}at least {value}"
    verdict = "no balance exists" if run.proven_infeasible else verdict
    straight = ", straight" if run.line == "straight" else ""
    return f"{label}: {counted(run.tasks, 'task')}{straight}, {verdict}{known and f' (published {known})'}"


def _cells(runs: list[Run], seeded: bool) -> list[str]:
    values = [run.objective for run in runs if run.objective is not None]
    gaps = [run.gap for run in runs if run.gap is not None]
    spread = [number(min(values, default=None))]
    if seeded:
        spread += [number(fmean(values), 2), number(max(values))] if len(runs) > 1 and values else ["", ""]
    statuses: Counter[str] = Counter(run.status for run in runs)
    status = next(status for status in ("error", "unknown", "infeasible", "optimal", "feasible") if statuses[status])
    share = f" {statuses[status]}/{len(runs)}" if len(statuses) > 1 else ""
    gap = percent(fmean(gaps) if gaps else None, upper_limit=not runs[0].reference_proven)
    return [*spread, gap, status + share, duration(fmean(run.seconds for run in runs))]


def _troubles(methods: dict[str, list[Run]]) -> list[str]:
    notes = (
        f"{method}: {run.note}" for method, runs in methods.items() for run in runs if run.balance is None and run.note
    )
    return list(dict.fromkeys(notes))
