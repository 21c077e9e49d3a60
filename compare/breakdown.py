"""Where in a large study the methods do well: by class of instance, and the instances that part them most."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ualb.compare.summary import Summary, summarise

if TYPE_CHECKING:
    from ualb.compare.comparison import Comparison, Run

Trait = Literal["tasks", "order_strength"]

# Where a new class begins. These part the sizes and the order strengths that Otto, Otto and Scholl (2013) aimed at.
_CUTS: dict[Trait, tuple[float, ...]] = {"tasks": (26, 76, 201), "order_strength": (0.4, 0.75)}


@dataclass(frozen=True)
class InstanceClass:
    """The instances whose `trait` runs from `least` to `most`, with a summary for each method that ran any."""

    trait: Trait
    least: float
    most: float
    instances: int
    summary: list[Summary]


def breakdown(comparison: "Comparison") -> list[InstanceClass]:
    """By size, then by order strength. An instance whose graph was not stored is in no class of the second kind."""
    methods, classes = [row.method for row in comparison.summary()], []
    for trait, cuts in _CUTS.items():
        members: dict[int, list[tuple[float, dict[str, list[Run]]]]] = {}
        for row in comparison.by_instance().values():
            if (value := _value(next(iter(row.values()))[0], trait)) is not None:
                members.setdefault(bisect_right(cuts, value), []).append((value, row))
        for index in sorted(members):
            values, rows = zip(*members[index], strict=True)
            runs = {method: [row[method] for row in rows if method in row] for method in methods}
            summary = [summarise(method, found) for method, found in runs.items() if found]
            classes.append(InstanceClass(trait, min(values), max(values), len(rows), summary))
    return classes


def differing_instances(comparison: "Comparison") -> list[str]:
    """Those on which the methods' mean gaps are not all equal, the widest apart first."""
    spreads = {label: max(gaps.values()) - min(gaps.values()) for label, gaps in comparison.mean_gaps().items()}
    return sorted(filter(spreads.get, spreads), key=lambda label: -round(spreads[label], 12))


def _value(run: "Run", trait: Trait) -> float | None:
    if trait == "tasks":
        return run.tasks
    return run.graph["order_strength"] if run.graph else None
