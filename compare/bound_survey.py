"""Every lower bound on one instance, by name and with its time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ualb.bounds.counting import StationBound, cycle_time_bound
from ualb.catalogue.names import members
from ualb.catalogue.sources import Readable, as_instance
from ualb.compare.named_bounds import named_bounds
from ualb.compare.progress import Progress, until_interrupted
from ualb.core import clock
from ualb.core.bound import Bound
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import BrokenRunError, ContradictionError, InputError
from ualb.core.exact import plain, rounded_up
from ualb.core.instance import Instance, Line
from ualb.core.method import Limits
from ualb.core.notices import log
from ualb.core.problem import Problem
from ualb.core.question import FewestStations
from ualb.core.restrictions import MaxMoves
from ualb.core.result import Result
from ualb.core.scale import cycle_step
from ualb.records.table import Recorded, record_named, record_of
from ualb.solving.job import Effort, Job
from ualb.solving.registry import Choice
from ualb.solving.run import run


@dataclass(frozen=True)
class Survey:
    """The bounds in `refuting` prove that there is no balance, so their values say nothing."""

    bounds: dict[str, float]
    seconds: dict[str, float] = field(repr=False)
    search: Result = field(repr=False)
    refuting: tuple[str, ...] = ()
    record: Recorded | None = None

    @property
    def best(self) -> str:
        """The first, and so the cheapest, of the highest bounds."""
        return self.refuting[0] if self.refuting else max(self.bounds, key=self.bounds.__getitem__)

    @property
    def lower_bound(self) -> float:
        return max(self.bounds.values())

    @property
    def upper_bound(self) -> float | None:
        """The value of the best balance that the search met."""
        return self.search.objective

    @property
    def infeasible(self) -> bool:
        return bool(self.refuting)

    def to_dict(self) -> dict[str, Any]:
        """One of the `instances` that `ualb bounds --json` prints."""
        result = self.search.to_dict()
        proofs = {"infeasible": self.infeasible, "infeasible_by": list(self.refuting)}
        record = self.record and {"lower_bound": self.record.lower_bound, "upper_bound": self.record.upper_bound}
        return {
            "instance": self.search.instance,
            "lower_bound": self.lower_bound,
            "bounds": self.bounds,
            "seconds": self.seconds,
            "best_bound": self.best,
            "upper_bound": self.upper_bound,
            "balance": result["balance"],
            "line": self.search.line,
            "minimises": self.search.minimises,
            "record": record,
            "published": record,  # The key that version 0.1 gave it.
            **{key: value for key, value in result.items() if key in ("restrictions", "left_out", "cycle_step")},
            **(proofs if self.search.restrictions else {}),
        }


def lower_bounds(
    instance: Instance | Readable,
    *,
    time_limit: float = DEFAULT_SECONDS,
    threads: int = 1,
    memory_mb: int = DEFAULT_MEMORY_MB,
    seed: int = 0,
) -> Survey:
    """Every lower bound on the instance's question, as `ualb bounds` computes them."""
    return survey(_search(as_instance(instance), Effort(time_limit, threads, memory_mb, seed)))


def open_instances(sources: Sequence[str], line: Line) -> list[str]:
    """The members of the public collections that our records leave unproven."""
    known = {member.name: record_named(member.name, line) for source in sources for member in members(source)}
    names = [name for name, record in known.items() if record and not record.is_proven]
    covered = sum(map(bool, known.values()))
    log.info(f"Our records cover {covered} of these {len(known)} instances, and leave {len(names)} open.")
    return names


def survey_all(instances: Sequence[Instance], effort: Effort, progress: Progress) -> list[Survey]:
    """Fewer surveys than instances mean that the user pressed Ctrl-C."""
    return until_interrupted(survey, [_search(instance, effort) for instance in instances], progress)


def _search(instance: Instance, effort: Effort) -> Job:
    instance.require_question()
    if limit := instance.restriction(MaxMoves):
        raise InputError(f"no bound sees {limit.label}; leave out --max-moves, or use `ualb solve`, which bounds it")
    return effort.job(instance, Choice("search"))


def survey(search: Job) -> Survey:
    """The job's time limit covers all bounds: up to half for the quick ones, and the rest for the search."""
    problem, limits = Problem.of(search.instance), Limits(search.time_limit / 2)
    bounds: dict[str, float] = {}
    seconds, refuting = {}, []
    for name, station_bound in named_bounds(problem, limits).items():
        started = clock.now()
        # Types 2 and E ask each bound many times, so there the dearer ones give way to the clock.
        expired = limits.expired if "total-time" in bounds else lambda: False
        if found := _bound_on_objective(search.instance, problem, station_bound, expired):
            bounds[name], seconds[name] = found.value, round(clock.now() - started, 6)
            if found.refutes:
                refuting.append(name)
    result = run(replace(search, time_limit=max(search.time_limit - limits.elapsed(), search.time_limit / 10)))
    if result.status == "error":
        raise BrokenRunError(f"{result.instance}: the search failed: {result.note}")
    if result.status == "infeasible":
        refuting.append("search")
    bounds["search"], seconds["search"] = result.lower_bound, result.seconds
    return _consistent(Survey(bounds, seconds, result, tuple(refuting), record_of(search.instance)))


def _consistent(found: Survey) -> Survey:
    objective, bound = found.search.objective, found.bounds[found.best]
    if objective is not None and (found.refuting or bound > objective):
        claim = (
            f"the proof from {found.best} that no balance exists contradicts"
            if found.refuting
            else f"the lower bound {bound} from {found.best} is above"
        )
        raise ContradictionError(f"{found.search.instance}: {claim} the checked balance with {objective} from search")
    return found


class _Finding(NamedTuple):
    value: float
    refutes: bool


def _bound_on_objective(
    instance: Instance, problem: Problem, station_bound: StationBound, expired: Callable[[], bool]
) -> _Finding | None:
    """None where the bound has no cycle time to bound, because another shows that there is none."""

    def in_time(probe: Problem) -> Bound:
        return Bound(1, "none") if expired() else station_bound(probe)

    question = instance.question
    if isinstance(question, FewestStations):
        stations = station_bound(problem).value
        return _Finding(stations, stations > problem.most_stations)
    ticks = {count: cycle_time_bound(problem, count, in_time).value for count in question.counts}
    possible = {count: least for count, least in ticks.items() if least <= problem.roomiest}
    if not possible and in_time(problem.at(problem.roomiest)).value <= question.counts[-1]:
        return None
    step = cycle_step(instance)
    value = min(
        question.objective(count, rounded_up(least * problem.tick, step))
        for count, least in (possible or ticks).items()
    )
    return _Finding(plain(value), not possible)
