"""Judge a run: put what the method claims through the checker, and say what is proven."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ualb.bounds.counting import cycle_time_bound, simple_bound
from ualb.checking.balances import check
from ualb.core.balance import Balance, station_loads
from ualb.core.bound import Bound
from ualb.core.errors import ContradictionError
from ualb.core.exact import plain, shown
from ualb.core.instance import Instance
from ualb.core.method import Outcome
from ualb.core.problem import Problem
from ualb.core.question import FewestStations, MostEfficient, ShortestCycle
from ualb.core.result import Option, Proof, Result
from ualb.solving.cycle_search import spread_over
from ualb.solving.job import Job

# What a method is asked. Type E is one type-2 question per station count.
Part = FewestStations | ShortestCycle
Outcomes = Mapping[Part, Outcome]


class RejectedError(Exception):
    """The checker refused a method's balance."""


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


def require_feasible(instance: Instance, balance: Balance) -> None:
    if violations := check(instance, balance):
        more = f" (and {len(violations) - 1} more)" if len(violations) > 1 else ""
        raise RejectedError(f"infeasible balance: {violations[0]}{more}")


def failure(job: Job, reason: str, seconds: float) -> Result:
    question = job.instance.question
    parts: list[Part] = [question] if isinstance(question, FewestStations) else [*map(ShortestCycle, question.counts)]
    nothing = judge(job, Problem.of(job.instance), dict.fromkeys(parts, Outcome(None)), seconds)
    return replace(nothing, status="error", note=reason)


def judge(job: Job, problem: Problem, outcomes: Outcomes, seconds: float) -> Result:
    instance, question = job.instance, job.instance.question
    answers = {part: _checked(instance, problem, part, outcome) for part, outcome in outcomes.items()}

    def objective(answer: _Answer, value: Fraction) -> Fraction:
        return value if isinstance(answer.part, FewestStations) else question.objective(answer.part.stations, value)

    weakest = min(answers.values(), key=lambda answer: objective(answer, answer.lower))
    # Among equal objectives, the fewest stations win.
    solved = {objective(a, a.value): a for a in reversed(answers.values()) if a.value is not None}
    best = solved[min(solved)] if solved else weakest
    if job.smooth and best.balance:
        even = replace(outcomes[best.part], balance=_evened(problem, best.part, best.balance))
        best = answers[best.part] = replace(_checked(instance, problem, best.part, even), note=best.note)
    value = None if best.value is None else objective(best, best.value)
    lower = objective(weakest, weakest.lower)
    cycle_time = best.part.cycle_time if isinstance(best.part, FewestStations) else best.value
    trace = [(round(moment, 6), plain(objective(best, found))) for moment, found in best.trace]
    if value is not None and (not trace or trace[-1][1] != plain(value)):
        trace.append((round(seconds, 6), plain(value)))
    return Result(
        instance=instance.name,
        tasks=len(instance.tasks),
        total_time=plain(instance.total_time),
        line=instance.line,
        method=job.method.label,
        seed=job.seed,
        status="unknown" if value is None else "optimal" if value == lower else "feasible",
        stations=len(best.balance) if best.balance else None,
        cycle_time=None if cycle_time is None else plain(cycle_time),
        lower_bound=plain(lower),
        seconds=round(seconds, 6),
        balance=best.balance,
        minimises=question.minimises,
        objective=None if value is None else plain(value),
        proof=weakest.proof,
        unit=instance.unit,
        note=best.note,
        options=tuple(_option(instance, answer) for answer in answers.values() if isinstance(question, MostEfficient)),
        trace=tuple(trace),
    )


def _checked(instance: Instance, problem: Problem, part: Part, outcome: Outcome) -> _Answer:
    balance, value, note = outcome.balance, None, outcome.note
    if isinstance(part, FewestStations):
        bound, unit = outcome.bound or simple_bound(problem.times, problem.cycle_time), Fraction(1)
        if balance is not None:
            require_feasible(instance, balance)
            value = Fraction(len(balance))
    else:
        bound, unit = outcome.bound or cycle_time_bound(problem.times, part.stations), problem.tick
        if balance is not None:
            if len(balance) < (instance.stations if isinstance(instance.stations, int) else part.stations):
                note = note or f"this cycle time needs only {len(balance)} station(s)"
                balance = spread_over(problem, balance, part.stations)
            require_feasible(instance.replace(stations=part.stations), balance)
            value = max(station_loads(instance, balance))
    lower = bound.value * unit
    if value is not None and lower > value:
        raise ContradictionError(
            f"the lower bound {shown(lower)} from {bound.source} is above its balance with {shown(value)}"
        )
    trace = [(moment, steps * unit) for moment, steps in outcome.trace]
    return _Answer(part, balance, value, lower, _proof(problem, bound), note, trace)


def _evened(problem: Problem, part: Part, balance: Balance) -> Balance:
    from ualb.heuristics.smoothing import smooth

    if isinstance(part, ShortestCycle):
        problem = problem.at(max(1, problem.longest_load(balance)))
    return smooth(problem, balance)


def _proof(problem: Problem, bound: Bound) -> Proof:
    if bound.certificate is None:
        return Proof(bound.source)
    weights = zip(problem.tasks, bound.certificate.weights, strict=True)
    return Proof(bound.source, bound.certificate.capacity, tuple(pair for pair in weights if pair[1]))


def _option(instance: Instance, answer: _Answer) -> Option:
    assert isinstance(answer.part, ShortestCycle)
    stations = answer.part.stations
    if answer.value is None:
        return Option(stations, None, plain(answer.lower), None, answer.proof)
    efficiency = float(instance.total_time / (stations * answer.value)) if answer.value else 1.0
    return Option(stations, plain(answer.value), plain(answer.lower), efficiency, answer.proof)
