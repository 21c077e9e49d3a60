"""Score runs against the best lower bound of their instance."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from statistics import fmean
from typing import Any

from ualb.compare.record import Record
from ualb.core.errors import ContradictionError
from ualb.core.exact import exact
from ualb.core.result import FORMAT_VERSION, PLAIN_VERSION, Result


@dataclass(frozen=True, kw_only=True)
class Run(Result):
    """A result and its score. Unless `reference_proven`, the `gap` is only an upper limit on the true one."""

    reference: float
    reference_proven: bool
    gap: float | None
    fingerprint: str = field(repr=False)
    settings: dict[str, Any] = field(repr=False)
    environment: dict[str, Any] = field(repr=False)

    @property
    def reached(self) -> bool:
        return self.objective == self.reference


@dataclass(frozen=True)
class Summary:
    """One method over all instances. Counts are means over seeds; gaps leave out the runs without a balance."""

    method: str
    instances: int
    reached: float
    proven: float
    failed: float
    mean_gap: float | None
    worst_gap: float | None
    gaps_exact: bool
    mean_seconds: float


class Comparison:
    """The runs of a study. It is incomplete if `interrupted`."""

    def __init__(self, records: Iterable[Record], *, interrupted: bool = False) -> None:
        self.interrupted = interrupted
        groups: dict[tuple[str, str], list[Record]] = {}
        for record in records:
            groups.setdefault(record.instance_id, []).append(record)
        self.runs = tuple(run for group in groups.values() for run in _scored(group))
        questions: dict[tuple[str, str], list[str]] = {}
        for run in self.runs:
            # Only a run with a balance shows how many stations were asked for.
            if run.balance or (run.instance, run.fingerprint) not in questions:
                questions[run.instance, run.fingerprint] = _question(run)
        instance_labels = _labels(questions)
        method_labels = _labels({_method_id(run): _conditions(run) for run in self.runs})
        self._methods = list(method_labels.values())
        self._table: dict[str, dict[str, list[Run]]] = {}
        for run in self.runs:
            row = self._table.setdefault(instance_labels[run.instance, run.fingerprint], {})
            row.setdefault(method_labels[_method_id(run)], []).append(run)

    def by_instance(self) -> dict[str, dict[str, list[Run]]]:
        """Instance, then method, then one run per seed. Labels grow a suffix where one name has several meanings."""
        return self._table

    def summary(self) -> list[Summary]:
        """The methods, best first."""
        summaries = [
            _summary(method, [row[method] for row in self._table.values() if method in row]) for method in self._methods
        ]
        return sorted(
            summaries, key=lambda row: (row.failed / row.instances, row.mean_gap or 0, -row.proven, row.mean_seconds)
        )

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        from ualb.compare.significance import significance

        tests = None if self.interrupted else significance(self)
        return {
            "runs": [run.to_dict() for run in self.runs],
            "summary": [vars(row) for row in self.summary()],
            "significance": tests and asdict(tests),
            "interrupted": self.interrupted,
            "format_version": FORMAT_VERSION if any(run.restrictions for run in self.runs) else PLAIN_VERSION,
        }


def settled(results: Iterable[Result]) -> bool:
    """Whether some balance meets some lower bound. A bound above a balance stops everything."""
    results = list(results)
    strongest = max(results, key=lambda result: result.lower_bound)
    solved = {result.objective: result for result in results if result.objective is not None}
    if solved and min(solved) < strongest.lower_bound:
        source = strongest.proof.source if strongest.proof else "its bound"
        raise ContradictionError(
            f"{strongest.instance}: the lower bound {strongest.lower_bound} from {strongest.method} ({source}) is "
            f"above the checked balance with {min(solved)} from {solved[min(solved)].method}"
        )
    return strongest.lower_bound in solved


def _scored(group: list[Record]) -> list[Run]:
    proven = settled(record.result for record in group)
    reference = max(record.result.lower_bound for record in group)

    def gap(objective: float | None) -> float | None:
        return None if objective is None else float(exact(objective) / exact(reference) - 1) if reference else 0.0

    return [
        Run(
            **{item.name: getattr(record.result, item.name) for item in fields(Result)},
            reference=reference,
            reference_proven=proven,
            gap=gap(record.result.objective),
            fingerprint=record.fingerprint,
            settings=record.settings,
            environment=record.environment,
        )
        for record in group
        if not record.is_reference
    ]


def _summary(method: str, per_instance: list[list[Run]]) -> Summary:
    gaps = [found for runs in per_instance if (found := [run.gap for run in runs if run.gap is not None])]
    return Summary(
        method=method,
        instances=len(per_instance),
        reached=sum(fmean(run.reached for run in runs) for runs in per_instance),
        proven=sum(fmean(run.status == "optimal" for run in runs) for runs in per_instance),
        failed=sum(fmean(run.gap is None for run in runs) for runs in per_instance),
        mean_gap=fmean(map(fmean, gaps)) if gaps else None,
        worst_gap=max(map(max, gaps)) if gaps else None,
        gaps_exact=all(runs[0].reference_proven for runs in per_instance),
        mean_seconds=fmean(fmean(run.seconds for run in runs) for runs in per_instance),
    )


def _method_id(run: Run) -> tuple[str, str]:
    """Tables name a user's method by its function alone."""
    return run.method.rpartition(".py:")[2], json.dumps(run.settings, sort_keys=True)


def _question(run: Run) -> list[str]:
    if run.minimises == "stations":
        asked = f"c={run.cycle_time:g}"
    elif run.options:
        asked = f"m={run.options[0].stations}..{run.options[-1].stations}"
    else:
        asked = f"m={run.stations}"
    return [run.line, asked, f"content {run.fingerprint[:6]}"]


def _conditions(run: Run) -> list[str]:
    settings = run.settings
    limits = [f"{settings['time_limit']:g} s", f"{settings['threads']} threads", f"{settings['memory_mb']} MB"]
    return [run.method.rpartition(".py:")[0] or "no file", *limits, f"code {str(settings['method_digest'])[:6]}"]


def _labels(traits: dict[tuple[str, str], list[str]]) -> dict[tuple[str, str], str]:
    """Label each (name, identity) by its name, plus the traits that set it apart from its namesakes."""
    counts = Counter(name for name, _ in traits)
    labels = {}
    for (name, identity), own in traits.items():
        labels[name, identity] = name
        if counts[name] > 1:
            namesakes = [other for (other_name, _), other in traits.items() if other_name == name]
            telling = [trait for index, trait in enumerate(own) if any(other[index] != trait for other in namesakes)]
            # The last trait is a digest, which is only shown where nothing readable will do.
            if sum(other[:-1] == own[:-1] for other in namesakes) == 1:
                telling = [trait for trait in telling if trait != own[-1]]
            labels[name, identity] = f"{name} ({', '.join(telling)})"
    return labels
