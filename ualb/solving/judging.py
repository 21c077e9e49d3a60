"""Judge a run: put what the method claims through the checker, and say what is proven."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ualb.bounds.counting import cycle_time_bound, simple_bound
from ualb.checking.balances import check
from ualb.checking.floor import floor_of
from ualb.checking.loads import shortest_cycle_of, staffed, task_times
from ualb.checking.machines import machines_to_dict
from ualb.checking.risk import risk_of
from ualb.core.balance import Balance, workers_in
from ualb.core.bound import Bound
from ualb.core.errors import ContradictionError, RejectedError
from ualb.core.exact import plain, rounded_up, shown, total
from ualb.core.instance import Instance
from ualb.core.method import Outcome
from ualb.core.problem import Problem
from ualb.core.question import FewestStations, MostEfficient, ShortestCycle
from ualb.core.restrictions import Crew, MaxWorkers, MixedModels
from ualb.core.result import Option, Proof, Result, Status
from ualb.core.scale import cycle_step
from ualb.solving.job import Job
from ualb.solving.spreading import spread_over
from ualb.solving.today import today_of

# What a method is asked. Type E is one type-2 question per station count.
Part = FewestStations | ShortestCycle
Outcomes = Mapping[Part, Outcome]

_ROUNDED = "workers' times are rounded up by at most 0.1%, and the result is for the rounded times"


@dataclass(frozen=True)
class _Answer:
    """A checked outcome. `value` and `lower` are of what its part minimises, with times in the input's unit."""

    part: Part
    balance: Balance | None
    value: Fraction | None
    lower: Fraction
    proof: Proof
    note: str
    trace: list[tuple[float, Fraction]]
    evaluation_trace: list[tuple[int, Fraction]]
    infeasible: bool


class Proposal(NamedTuple):
    """A balance that is as good as the best outcome. Its `finder` is credited if it is even better."""

    part: Part
    balance: Balance
    finder: str


def require_feasible(instance: Instance, balance: Balance) -> None:
    if violations := check(instance, balance):
        more = f" (and {len(violations) - 1} more)" if len(violations) > 1 else ""
        raise RejectedError(f"infeasible balance: {violations[0]}{more}")


def failure(job: Job, reason: str, seconds: float) -> Result:
    question = job.instance.question
    parts: list[Part] = [question] if isinstance(question, FewestStations) else [*map(ShortestCycle, question.counts)]
    nothing = judge(job, Problem.of(job.instance), dict.fromkeys(parts, Outcome(None)), seconds)
    return replace(nothing, status="error", note=reason)


def judge(job: Job, problem: Problem, outcomes: Outcomes, seconds: float, proposal: Proposal | None = None) -> Result:
    """A `proposal` takes the place of the best outcome, checked but otherwise as it is."""
    instance, question = job.instance, job.instance.question
    step = cycle_step(instance)
    answers = {part: _checked(instance, problem, step, part, outcome) for part, outcome in outcomes.items()}

    def objective(answer: _Answer, value: Fraction) -> Fraction:
        return value if isinstance(answer.part, FewestStations) else question.objective(answer.part.stations, value)

    weakest = min(answers.values(), key=lambda answer: (answer.infeasible, objective(answer, answer.lower)))
    # Among equal objectives, the fewest stations win.
    solved = {objective(a, a.value): a for a in reversed(answers.values()) if a.value is not None}
    best = solved[min(solved)] if solved else weakest
    finder, as_found = outcomes[best.part].finder or job.method.name, min(solved, default=None)
    if proposal:
        part, balance, _ = proposal
        proposed = replace(outcomes[part], balance=balance, note=answers[part].note if part == best.part else "")
        best = answers[part] = _checked(instance, problem, step, part, proposed, spread=False)
    elif job.smooth and best.balance:
        even = replace(outcomes[best.part], balance=evened(problem, best.part, best.balance))
        best = answers[best.part] = replace(_checked(instance, problem, step, best.part, even), note=best.note)
    value = None if best.value is None else objective(best, best.value)
    if value is not None and as_found is not None and value < as_found:
        finder = proposal.finder if proposal else "evening-out"
    lower = objective(weakest, weakest.lower)
    cycle_time = best.part.cycle_time if isinstance(best.part, FewestStations) else best.value
    trace = [(round(moment, 6), plain(objective(best, found))) for moment, found in best.trace]
    if value is not None and (not trace or trace[-1][1] != plain(value)):
        trace.append((round(seconds, 6), plain(value)))
    crew, status = instance.restriction(Crew), _status(weakest, value, lower)
    rests_on_times = bool(best.balance) or (status == "infeasible" and isinstance(question, FewestStations))
    notes = [best.note, _ROUNDED if rests_on_times and _rounds_times(instance) else ""]
    return Result(
        instance=instance.name,
        tasks=len(instance.tasks),
        total_time=plain(instance.total_time),
        line=instance.line,
        method=job.method.label,
        seed=job.seed,
        status=status,
        stations=len(best.balance) if best.balance else None,
        cycle_time=None if cycle_time is None else plain(cycle_time),
        lower_bound=plain(lower),
        seconds=round(seconds, 6),
        balance=best.balance,
        minimises=question.minimises,
        objective=None if value is None else plain(value),
        proof=weakest.proof,
        balance_by=finder if best.balance else None,
        unit=instance.unit,
        note="; ".join(filter(None, notes)),
        options=tuple(_option(instance, answer) for answer in answers.values() if isinstance(question, MostEfficient)),
        trace=tuple(trace),
        evaluation_trace=tuple((count, plain(objective(best, found))) for count, found in best.evaluation_trace),
        restrictions=instance.restrictions,
        left_out=instance.left_out,
        workers=workers_in(best.balance) if best.balance and instance.restriction(MaxWorkers) else None,
        station_limit=instance.stations if instance.restrictions and isinstance(instance.stations, int) else None,
        cycle_step=None if step is None else plain(step),
        risk=risk.to_dict() if best.balance and (risk := risk_of(instance, best.balance)) else None,
        today=today.to_dict() if (today := today_of(instance)) else None,
        work=plain(total(task_times(instance, best.balance).values())) if crew and best.balance else None,
        free=crew.free(best.balance) if crew and best.balance else None,
        machines=(machines_to_dict(instance, best.balance) or None) if best.balance else None,
        floor=floor.to_dict() if best.balance and (floor := floor_of(instance, best.balance)) else None,
    )


def _rounds_times(instance: Instance) -> bool:
    """Whether some time, divided by the efficiency of someone present, is no short decimal."""
    if not (crew := instance.restriction(Crew)) or crew.has_own_times:
        return False
    models = instance.restriction(MixedModels)
    rows = models.times.values() if models else [dict(zip(instance.tasks, instance.times, strict=True))]
    return any(crew.rounds(task, time) for row in rows for task, time in row.items())


def _checked(
    instance: Instance, problem: Problem, step: Fraction | None, part: Part, outcome: Outcome, *, spread: bool = True
) -> _Answer:
    balance, value, note = outcome.balance, None, outcome.note
    if isinstance(part, FewestStations):
        bound, unit, ceiling = outcome.bound or simple_bound(problem), Fraction(1), problem.most_stations
        if balance is not None:
            require_feasible(instance, balance)
            balance = staffed(instance, balance)
            value = Fraction(workers_in(balance))
    else:
        bound, unit, ceiling = outcome.bound or cycle_time_bound(problem, part.stations), problem.tick, problem.roomiest
        if balance is not None:
            asked = instance.replace(stations=part.stations)
            require_feasible(asked, balance)
            balance = staffed(instance, balance) if problem.crew else balance
            tight = _at_its_cycle_time(problem, part, balance)
            offered = instance.stations if isinstance(instance.stations, int) and not problem.crew else part.stations
            if (used := tight.count(balance)) < offered:
                what = "worker" if problem.most_workers > 1 or problem.crew else "station"
                note = note or f"this cycle time needs only {used} {what}(s)"
                if spread and not problem.crew:  # Named workers who are not needed are free.
                    require_feasible(asked, balance := spread_over(tight, balance, part.stations))
            balance = staffed(instance, balance, part.stations)
            value = shortest_cycle_of(instance, balance)
    lower = rounded_up(bound.value * unit, step)
    if value is not None and lower > value:
        raise ContradictionError(
            f"the lower bound {shown(lower)} from {bound.source} is above its balance with {shown(value)}"
        )
    trace = [(moment, rounded_up(steps * unit, step)) for moment, steps in outcome.trace]
    counted = [(count, rounded_up(steps * unit, step)) for count, steps in outcome.evaluation_trace]
    infeasible = value is None and bound.value > ceiling
    return _Answer(part, balance, value, lower, _proof(problem, bound), note, trace, counted, infeasible)


def _at_its_cycle_time(problem: Problem, part: Part, balance: Balance) -> Problem:
    return problem if isinstance(part, FewestStations) else problem.at(problem.longest_load(balance, part.stations))


def evened(problem: Problem, part: Part, balance: Balance) -> Balance:
    from ualb.heuristics.smoothing import smooth

    return smooth(_at_its_cycle_time(problem, part, balance), balance)


def _status(weakest: _Answer, value: Fraction | None, lower: Fraction) -> Status:
    if value is None:
        return "infeasible" if weakest.infeasible else "unknown"
    return "optimal" if value == lower else "feasible"


def _proof(problem: Problem, bound: Bound) -> Proof:
    if bound.certificate is None:
        return Proof(bound.source, refutation=bound.refutation.to_dict(problem.tasks) if bound.refutation else None)
    weights = _named_weights(problem.tasks, bound.certificate.weights)
    return Proof(bound.source, bound.certificate.capacity, weights, None, bound.subject)


@lru_cache(2)
def _named_weights(tasks: tuple[str, ...], weights: tuple[int, ...]) -> tuple[tuple[str, int], ...]:
    """Most rows of a type-E table have the same."""
    return tuple(pair for pair in zip(tasks, weights, strict=True) if pair[1])


def _option(instance: Instance, answer: _Answer) -> Option:
    assert isinstance(answer.part, ShortestCycle)
    stations = answer.part.stations
    if answer.value is None:
        return Option(stations, None, plain(answer.lower), None, answer.proof, answer.infeasible)
    assert answer.balance
    work = total(task_times(instance, answer.balance).values()) if instance.restrictions else instance.total_time
    efficiency = float(work / (stations * answer.value)) if answer.value else 1.0
    return Option(stations, plain(answer.value), plain(answer.lower), efficiency, answer.proof)
