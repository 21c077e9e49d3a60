"""Every lower bound on one instance, by name and with its time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ualb.bounds.counting import StationBound, cycle_time_bound, halves, over_packings, thirds, total_time
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.packing_lp import PackingLP
from ualb.bounds.precedence import precedence_bound
from ualb.catalogue.names import members
from ualb.compare.progress import Progress, until_interrupted
from ualb.core import clock
from ualb.core.bound import Bound
from ualb.core.errors import BrokenRunError, ContradictionError
from ualb.core.exact import plain
from ualb.core.instance import Instance, Line
from ualb.core.method import Limits
from ualb.core.notices import log
from ualb.core.problem import Problem
from ualb.core.question import FewestStations
from ualb.core.result import Result
from ualb.solving.job import Effort, Job
from ualb.solving.registry import Choice
from ualb.solving.run import run
from ualb.views.published import published, published_for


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
        known = published_for(self.search)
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


def open_instances(sources: Sequence[str], line: Line) -> list[str]:
    """The members of the public collections that ualb's published results leave unproven."""
    known = {member.name: published(member.name, line) for source in sources for member in members(source)}
    names = [name for name, pair in known.items() if pair and pair[0] < pair[1]]
    log.info(
        f"The published results cover {sum(map(bool, known.values()))} of these {len(known)} instances, "
        f"and leave {len(names)} open."
    )
    return names


def survey_all(instances: Sequence[Instance], effort: Effort, progress: Progress) -> list[Survey]:
    """Fewer surveys than instances mean that the user pressed Ctrl-C."""
    for instance in instances:
        instance.require_question()
    return until_interrupted(survey, [effort.job(instance, Choice("search")) for instance in instances], progress)


def survey(search: Job) -> Survey:
    """The job's time limit covers all bounds: up to half for the quick ones, and the rest for the search."""
    problem, limits = Problem.of(search.instance), Limits(search.time_limit / 2)
    rules: dict[str, StationBound] = {
        "total-time": partial(over_packings, rule=total_time),
        "halves": partial(over_packings, rule=halves),
        "thirds": partial(over_packings, rule=thirds),
        "martello-toth": partial(over_packings, rule=martello_toth),
        "dual-feasible": partial(over_packings, rule=dual_feasible),
        "precedence": precedence_bound,
        "packing-lp": partial(over_packings, rule=lambda sizes, capacity: PackingLP(sizes, capacity).bound(limits)),
    }
    bounds: dict[str, float] = {}
    seconds = {}
    for name, rule in rules.items():
        started = clock.now()
        # Types 2 and E ask each rule many times, so there the dearer ones give way to the clock.
        bounds[name] = _bound_on_objective(search, problem, rule, limits.expired if bounds else lambda: False)
        seconds[name] = round(clock.now() - started, 6)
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
    def in_time(probe: Problem) -> Bound:
        return Bound(1, "none") if expired() else rule(probe)

    question = search.instance.question
    if isinstance(question, FewestStations):
        return rule(problem).value
    return min(
        plain(question.objective(count, cycle_time_bound(problem, count, in_time).value * problem.tick))
        for count in question.counts
    )
