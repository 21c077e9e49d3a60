"""What each restriction costs: the same question is asked again without it, or with one more machine."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from threading import Event
from typing import Any, NamedTuple

from ualb.core import clock
from ualb.core.exact import exact, plain
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, MaxWorkers, MixedModels, Restriction, Stock
from ualb.core.restrictions.base import Scope
from ualb.core.result import Result
from ualb.solving.advice.relaxing import falling_with, in_force, is_relaxation, with_machines, without
from ualb.solving.job import Job

ONE_MORE_MACHINE = "one-more-machine"

_LEAST_SHARE = 0.05
_SECONDS_OF_GRACE = 1.0
_NOT_TRIED = {"status": "unknown", "proven": False, "tried": False} | dict.fromkeys(
    ("objective", "lower_bound", "stations", "workers", "cycle_time", "saves")
)


class _Variant(NamedTuple):
    heading: dict[str, str]  # What its row begins with.
    line: Instance


def costs_of(job: Job, result: Result, run: Callable[[Job], Result], stop: Event) -> list[dict[str, Any]]:
    """The runs share one more time limit. On a very long line even a first balance can take more than a share."""
    variants, seconds, rows = [*_variants(job.instance), *_with_more_machines(job.instance)], job.time_limit, []
    deadline = clock.now() + job.time_limit + _SECONDS_OF_GRACE
    for index, (heading, line) in enumerate(variants):
        if stop.is_set():
            break
        if clock.now() > deadline and not job.method.is_users:  # A worker's clock is not this one.
            rows.append(heading | _NOT_TRIED)
            continue
        share = max(seconds / (len(variants) - index), _LEAST_SHARE * job.time_limit)
        other = run(replace(job, instance=line, time_limit=share, smooth=False, advise=False))
        seconds -= other.seconds
        rows.append(heading | _compared(result, other, is_relaxation(line, job.instance)))
    return rows


def _variants(instance: Instance) -> Iterator[_Variant]:
    """Restrictions may hide each other's cost, so they are also left out all at once. The workers then stay."""
    present = in_force(instance)
    line, narrowing = instance.replace(restrictions=present), [each for each in present if _narrows(each)]
    for each in present:
        looser = without(line, [each])
        if isinstance(each, Crew):
            times = "with each task at its fastest" if each.has_own_times else "in standard times"
            yield _Variant({"restriction": each.name, "label": f"{each.label}, {times}"}, _within(looser, each.size))
        elif each in narrowing or isinstance(each, MaxWorkers):
            labels = [own.label if own in narrowing else "shared stations" for own in falling_with(line, [each])]
            yield _Variant({"restriction": each.name, "label": " and ".join(labels)}, looser)
    if len(narrowing) > 1:
        rest = [each for each in present if each not in narrowing]
        label = "any restriction but the limit on workers" if instance.restriction(MaxWorkers) else "any restriction"
        label += f" but {crew.label}" if (crew := instance.restriction(Crew)) else ""
        yield _Variant({"restriction": "all", "label": label}, instance.replace(restrictions=rest))


def _within(line: Instance, most: int | None) -> Instance:
    """Stations that the crew could not have served would be a gain of more people, and not of other times."""
    if most is None or (stations := line.stations) is None:
        return line
    if isinstance(stations, range):
        return line.replace(stations=range(min(stations[0], most), min(stations[-1], most) + 1))
    return line.replace(stations=min(stations, most))


def _with_more_machines(instance: Instance) -> Iterator[_Variant]:
    """One more of each kind that could run out."""
    for stock in (each for each in instance.restrictions if isinstance(each, Stock)):
        tasks = Counter(stock.values.values())
        for kind, owned in stock.owned.items():
            if owned < tasks[kind] * instance.most_workers:
                label = f"one more of {stock.column} {kind!r}"
                heading = {"restriction": ONE_MORE_MACHINE, "label": label, "column": stock.column, "kind": kind}
                yield _Variant(heading, with_machines(instance, {(stock.column, kind): owned + 1}))


def _narrows(restriction: Restriction) -> bool:
    """Without its models a line keeps their average times, which is all that the fit "average" asks."""
    is_average = isinstance(restriction, MixedModels) and restriction.fit == "average"
    return not (is_average or restriction.scope is Scope.NOTHING or isinstance(restriction, MaxWorkers | Crew))


def _compared(result: Result, other: Result, is_looser: bool) -> dict[str, Any]:
    """The result's own balance also serves a looser line, so that one is never shown as worse."""
    status, lower, best = other.status, other.lower_bound, other
    own = result.objective
    if is_looser and own is not None and status != "error" and (other.objective is None or other.objective > own):
        best, status, lower = result, "optimal" if lower >= own else "feasible", min(lower, own)
    saves = None if own is None or best.objective is None else plain(exact(own) - exact(best.objective))
    settled = ("optimal", "infeasible")
    return {
        "status": status,
        "objective": best.objective,
        "lower_bound": None if status in ("infeasible", "error") else lower,
        "stations": best.stations,
        "workers": best.workers,
        "cycle_time": best.cycle_time,
        "saves": saves,
        "proven": status in settled and (result.status in settled or (is_looser and saves == 0)),
    }
