"""Score runs against the best lower bound of their instance."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from statistics import fmean
from typing import Any

from ualb.compare.labels import instance_labels, method_id, method_labels
from ualb.compare.record import Record
from ualb.core.errors import ContradictionError
from ualb.core.exact import exact
from ualb.core.result import FORMAT_VERSION, PLAIN_VERSION, Result


@dataclass(frozen=True, kw_only=True)
class Run(Result):
    """A result and its score. Unless `reference_proven`, the `gap` is only an upper limit on the true one.

    An instance that some run has `proven_infeasible` has no optimum, so no gap, and its `reference` says nothing.
    """

    reference: float
    reference_proven: bool
    gap: float | None
    proven_infeasible: bool = field(default=False, repr=False)
    fingerprint: str = field(repr=False)
    settings: dict[str, Any] = field(repr=False)
    environment: dict[str, Any] = field(repr=False)

    @property
    def reached(self) -> bool:
        return self.status == "infeasible" or self.objective == self.reference

    @property
    def failed(self) -> bool:
        """It has neither a balance nor a proof that there is none."""
        return self.objective is None and self.status != "infeasible"

    @property
    def is_settled(self) -> bool:
        return self.reference_proven or self.proven_infeasible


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
        instances, methods = instance_labels(self.runs), method_labels(self.runs)
        self._methods = list(methods.values())
        self._table: dict[str, dict[str, list[Run]]] = {}
        for run in self.runs:
            row = self._table.setdefault(instances[run.instance, run.fingerprint], {})
            row.setdefault(methods[method_id(run)], []).append(run)

    def by_instance(self) -> dict[str, dict[str, list[Run]]]:
        """Instance, then method, then one run per seed. Labels grow a suffix where one name has several meanings."""
        return self._table

    def with_gaps(self) -> dict[str, dict[str, list[Run]]]:
        """`by_instance` without the instances that are proven to have no balance."""
        return {label: row for label, row in self._table.items() if not next(iter(row.values()))[0].proven_infeasible}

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
    """Whether some balance meets some lower bound, or none can exist. A proof against a balance stops everything."""
    results = list(results)
    strongest = max(results, key=lambda result: (result.status == "infeasible", result.lower_bound))
    is_infeasible = strongest.status == "infeasible"
    solved = {result.objective: result for result in results if result.objective is not None}
    if solved and (is_infeasible or min(solved) < strongest.lower_bound):
        source = f"{strongest.method} ({strongest.proof.source if strongest.proof else 'its bound'})"
        claim = (
            f"the proof from {source} that no balance exists contradicts"
            if is_infeasible
            else f"the lower bound {strongest.lower_bound} from {source} is above"
        )
        raise ContradictionError(
            f"{strongest.instance}: {claim} the checked balance with {min(solved)} from {solved[min(solved)].method}"
        )
    return is_infeasible or strongest.lower_bound in solved


def _scored(group: list[Record]) -> list[Run]:
    infeasible = any(record.result.status == "infeasible" for record in group)
    proven = settled(record.result for record in group) and not infeasible
    reference = max(record.result.lower_bound for record in group)

    def gap(objective: float | None) -> float | None:
        return None if objective is None else float(exact(objective) / exact(reference) - 1) if reference else 0.0

    return [
        Run(
            **{item.name: getattr(record.result, item.name) for item in fields(Result)},
            reference=reference,
            reference_proven=proven,
            gap=gap(record.result.objective),
            proven_infeasible=infeasible,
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
        proven=sum(fmean(run.status in ("optimal", "infeasible") for run in runs) for runs in per_instance),
        failed=sum(fmean(run.failed for run in runs) for runs in per_instance),
        mean_gap=fmean(map(fmean, gaps)) if gaps else None,
        worst_gap=max(map(max, gaps)) if gaps else None,
        gaps_exact=all(runs[0].is_settled for runs in per_instance),
        mean_seconds=fmean(fmean(run.seconds for run in runs) for runs in per_instance),
    )
