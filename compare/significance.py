"""Whether methods differ by more than chance: a Friedman test, then Wilcoxon tests with Holm's correction."""

from dataclasses import dataclass
from itertools import combinations
from statistics import fmean
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ualb.compare.comparison import Comparison

# With fewer, no two-sided Wilcoxon test can reach 5%.
FEWEST_INSTANCES = 6
LEVEL = 0.05


@dataclass(frozen=True)
class Pair:
    """`first` has the better mean rank. `p` is None if the two tie everywhere."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p: float | None
    p_holm: float | None


@dataclass(frozen=True)
class Significance:
    instances: int
    mean_ranks: dict[str, float]
    all_tied: bool
    friedman_statistic: float | None
    friedman_p: float | None
    pairs: list[Pair]


def mean_gaps(comparison: "Comparison") -> dict[str, list[float]]:
    """Per method, the gap averaged over seeds on each instance that all methods ran, unless it has no balance.

    A run without a balance counts as 100 points worse than the worst gap of the study.
    """
    methods = [row.method for row in comparison.summary()]
    failed = 1 + max((run.gap or 0 for run in comparison.runs), default=0)
    rows = [row for row in comparison.with_gaps().values() if len(row) == len(methods)]
    return {
        method: [round(fmean(failed if run.gap is None else run.gap for run in row[method]), 12) for row in rows]
        for method in methods
    }


def significance(comparison: "Comparison") -> Significance | None:
    """None if there are too few methods or instances."""
    gaps = mean_gaps(comparison)
    instances = min(map(len, gaps.values()), default=0)
    if len(gaps) < 2 or instances < FEWEST_INSTANCES:
        return None
    from scipy import stats

    ranks = dict(zip(gaps, stats.rankdata(list(gaps.values()), axis=0).mean(axis=1).tolist(), strict=True))
    ranks = dict(sorted(ranks.items(), key=lambda item: item[1]))
    differences = {
        (first, second): [round(a - b, 12) for a, b in zip(gaps[first], gaps[second], strict=True)]
        for first, second in combinations(ranks, 2)
    }
    raw = {pair: _wilcoxon(values) for pair, values in differences.items() if any(values)}
    adjusted = holm({pair: raw.get(pair, 1.0) for pair in differences})
    pairs = [
        Pair(
            *pair,
            sum(d < 0 for d in values),
            values.count(0),
            sum(d > 0 for d in values),
            raw.get(pair),
            adjusted[pair] if pair in raw else None,
        )
        for pair, values in differences.items()
    ]
    if not raw or len(gaps) < 3:
        return Significance(instances, ranks, not raw, None, None, pairs)
    friedman = stats.friedmanchisquare(*gaps.values())
    return Significance(instances, ranks, False, float(friedman.statistic), float(friedman.pvalue), pairs)


def holm(p_values: dict[tuple[str, str], float]) -> dict[tuple[str, str], float]:
    adjusted, highest = {}, 0.0
    for index, pair in enumerate(sorted(p_values, key=p_values.__getitem__)):
        adjusted[pair] = highest = min(1.0, max(highest, (len(p_values) - index) * p_values[pair]))
    return adjusted


def _wilcoxon(differences: list[float]) -> float:
    """Ties are dropped first, so that SciPy picks its exact test by the number of instances that count."""
    from scipy import stats

    untied = [difference for difference in differences if difference]
    return float(stats.wilcoxon(untied).pvalue) if len(untied) > 1 else 1.0
