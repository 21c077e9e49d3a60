"""Every lower bound on one instance, by name and with its time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from ualb.bounds.counting import StationBound, cycle_time_bound, halves, thirds, total_time
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.packing_lp import PackingLP
from ualb.bounds.precedence import precedence_bound
from ualb.core.bound import Bound
from ualb.core.errors import BrokenRunError, ContradictionError
from ualb.core.exact import plain
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.result import Result
from ualb.solving.run import Job, run, station_counts, warm_up
from ualb.views.published import published


@dataclass(frozen=True)
class Survey:
    bounds: dict[str, float]
    seconds: dict[str, float]
    search: Result

    @property
    def best(self) -> str:
        """The first, and so the cheapest, of the highest bounds."""
        return max(self.bounds, key=self.bounds.__getitem__)

    def to_dict(self) -> dict[str, Any]:
        known = published(self.search.instance, self.search.line)
        return {
            "instance": self.search.instance,
            "lower_bound": self.bounds[self.best],
            "bounds": self.bounds,
            "seconds": self.seconds,
            "best_bound": self.best,
            "upper_bound": self.search.objective,
            "balance": self.search.to_dict()["balance"],
            "line": self.search.line,
            "minimises": self.search.minimises,
            "published": known and {"lower_bound": known[0], "upper_bound": known[1]},
        }


def survey(search: Job) -> Survey:
    """The job's time limit covers all bounds: up to half for the quick ones, and the rest for the search."""
    warm_up(search.method)
    problem, limits = Problem.of(search.instance), Limits(search.time_limit / 2)
    rules: dict[str, StationBound] = {
        "total-time": total_time,
        "halves": halves,
        "thirds": thirds,
        "martello-toth": martello_toth,
        "dual-feasible": dual_feasible,
        "precedence": lambda _, cycle_time: precedence_bound(problem.at(cycle_time)),
        "packing-lp": lambda times, cycle_time: PackingLP(times, cycle_time).bound(limits),
    }
    bounds: dict[str, float] = {}
    seconds = {}
    for name, rule in rules.items():
        started = perf_counter()
        # Types 2 and E ask each rule many times, so there the dearer ones give way to the clock.
        bounds[name] = _bound_on_objective(search, problem, rule, limits.expired if bounds else lambda: False)
        seconds[name] = round(perf_counter() - started, 6)
    result = run(replace(search, time_limit=max(search.time_limit - limits.elapsed(), search.time_limit / 10)))
    if result.status == "error":
        raise BrokenRunError(f"{result.instance}: the search failed: {result.note}")
    found = Survey(bounds | {"search": result.lower_bound}, seconds | {"search": result.seconds}, result)
    if result.objective is not None and found.bounds[found.best] > result.objective:
        raise ContradictionError(
            f"{result.instance}: the lower bound {found.bounds[found.best]} from {found.best} is above "
            f"the checked balance with {result.objective} from search"
        )
    return found


def _bound_on_objective(search: Job, problem: Problem, rule: StationBound, expired: Callable[[], bool]) -> float:
    def in_time(times: Sequence[int], cycle_time: int) -> Bound:
        return Bound(1, "none") if expired() else rule(times, cycle_time)

    objective = search.instance.objective
    if objective == "stations":
        return rule(problem.times, problem.cycle_time).value
    return min(
        plain(
            cycle_time_bound(problem.times, count, in_time).value
            * problem.tick
            * (count if objective == "capacity" else 1)
        )
        for count in station_counts(search.instance)
    )
