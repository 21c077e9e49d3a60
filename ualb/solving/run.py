"""One run: time a method, put what it claims through the checker, and say what is proven."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from numbers import Integral
from pathlib import Path
from threading import Event
from typing import Any

from ualb.bounds.counting import cycle_time_bound, simple_bound
from ualb.checking.balances import check
from ualb.core.balance import Balance, as_balance, station_loads
from ualb.core.bound import Bound
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import ContradictionError, InputError
from ualb.core.exact import plain, shown
from ualb.core.instance import Instance
from ualb.core.method import Limits, Method, Outcome
from ualb.core.problem import Problem
from ualb.core.result import Option, Proof, Result, Status
from ualb.solving import cycle_search
from ualb.solving.registry import Choice

_warmed_up: set[str] = set()


class _RejectedError(Exception):
    """The checker refused a method's balance."""


@dataclass(frozen=True)
class Job:
    instance: Instance
    method: Choice
    seed: int = 0
    time_limit: float = DEFAULT_SECONDS
    threads: int = 1
    memory_mb: int = DEFAULT_MEMORY_MB
    smooth: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.time_limit < 1e9:
            raise InputError(f"the time limit must be a number of seconds above zero, not {self.time_limit}")
        if not (1 <= self.threads <= 256 and self.memory_mb >= 1 and 0 <= self.seed < 2**63):
            raise InputError("threads must be from 1 to 256, the memory limit from 1 MB up, and the seed from 0 up")


def run(job: Job, stop: Event | None = None, on_start: Callable[[], object] = lambda: None) -> Result:
    """Whatever goes wrong in the method becomes a result with the status `error`, except a contradiction."""
    limits = None
    try:
        warm_up(job.method)
        method = _checked(job) if job.method.plugin else job.method.bound_function()
        on_start()
        limits = Limits(job.time_limit, job.threads, job.memory_mb, stop=stop or Event())
        problem = Problem.of(job.instance)
        outcomes = _outcomes(job, method, problem, limits)
        return _judge(job, problem, outcomes, limits.elapsed())
    except _RejectedError as error:
        reason = str(error)
    except (Exception, SystemExit) as error:
        if isinstance(error, ContradictionError) and not job.method.plugin:
            raise ContradictionError(f"{job.instance.name}, {job.method.label}: {error}") from error
        frames = traceback.extract_tb(error.__traceback__)
        users_file = job.method.plugin and job.method.plugin.path
        frame = next((frame for frame in reversed(frames) if frame.filename == users_file), frames[-1])
        reason = f"{type(error).__name__}: {str(error)[:300]} ({Path(frame.filename).name}, line {frame.lineno})"
    return failure(job, reason, limits.elapsed() if limits else 0)


def failure(job: Job, reason: str, seconds: float) -> Result:
    problem = Problem.of(job.instance)
    nothing = dict.fromkeys(station_counts(job.instance), Outcome(None))
    return replace(_judge(job, problem, nothing, seconds), status="error", note=reason)


def warm_up(choice: Choice) -> None:
    """Imports and compilation happen here, before the clock starts."""
    if choice.plugin:
        choice.function()
    elif choice.name not in _warmed_up:
        if own := choice.companion("warm_up"):
            own()
        else:
            line = Instance(
                dict(enumerate([5, 7, 5, 7, 5, 7])), {task: [task - 1] for task in range(1, 6)}, cycle_time=11
            )
            Choice(choice.name).bound_function()(Problem.of(line.replace(line="straight")), Limits(0.01), 0)
        _warmed_up.add(choice.name)


def _checked(job: Job) -> Method:
    """Of a user's method only the balance is taken, and that is checked at once. No bound rests on its word."""
    function = job.method.bound_function()

    def method(problem: Problem, limits: Limits, seed: int) -> Outcome:
        answer: Any = function(problem, limits, seed)
        answer = answer.balance if isinstance(answer, Outcome) else answer
        if answer is None:
            return Outcome(None, note="the method returned no balance")
        try:
            balance = problem.balance(answer) if _lists_task_numbers(answer) else as_balance(answer)
        except InputError as error:
            raise _RejectedError(
                f"returned no balance but {answer!r:.60}; return a list of task numbers per station"
            ) from error
        asked = (
            job.instance if problem.goal is None else job.instance.replace(cycle_time=problem.cycle_time * problem.tick)
        )
        _require_feasible(asked, balance)
        return Outcome(balance)

    return method


def _lists_task_numbers(answer: object) -> bool:
    return isinstance(answer, list | tuple) and all(
        type(station) in (list, tuple, set) and all(isinstance(task, Integral) for task in station)
        for station in answer
    )


def _require_feasible(instance: Instance, balance: Balance) -> None:
    if violations := check(instance, balance):
        more = f" (and {len(violations) - 1} more)" if len(violations) > 1 else ""
        raise _RejectedError(f"infeasible balance: {violations[0]}{more}")


def station_counts(instance: Instance) -> range:
    """The station counts asked about; 0 stands for type 1. More stations than tasks would stand empty."""
    if isinstance(instance.stations, range):
        return range(
            min(instance.stations[0], len(instance.tasks)), min(instance.stations[-1], len(instance.tasks)) + 1
        )
    count = min(instance.stations or 0, len(instance.tasks))
    return range(count, count + 1)


def _outcomes(job: Job, method: Method, problem: Problem, limits: Limits) -> dict[int, Outcome]:
    counts = station_counts(job.instance)
    if job.instance.objective == "stations":
        return {0: method(problem, limits, job.seed)}
    search = job.method.companion("shortest_cycle") or partial(cycle_search.shortest_cycle, method)
    if len(counts) == 1:
        return {counts[0]: search(problem, counts[0], limits, job.seed)}
    return cycle_search.most_efficient(search, problem, counts, limits, job.seed)


@dataclass(frozen=True)
class _Answer:
    """A checked outcome for one station count. Values are in stations (type 1) or in the input's unit."""

    stations: int
    balance: Balance | None
    value: Fraction | None
    lower: Fraction
    proof: Proof
    note: str


def _judge(job: Job, problem: Problem, outcomes: dict[int, Outcome], seconds: float) -> Result:
    instance = job.instance
    answers = [_answer(instance, problem, stations, outcome) for stations, outcome in outcomes.items()]

    def objective(stations: int, value: Fraction) -> Fraction:
        return value * (stations if instance.objective == "capacity" else 1)

    weakest = min(answers, key=lambda answer: objective(answer.stations, answer.lower))
    solved = {objective(a.stations, a.value): a for a in reversed(answers) if a.value is not None}
    best = solved[min(solved)] if solved else weakest
    trace = outcomes[best.stations].trace
    if job.smooth and best.balance and best.value is not None:
        from ualb.heuristics.smoothing import smooth

        tight = problem.at(max(1, problem.longest_load(best.balance))) if best.stations else problem
        even = replace(outcomes[best.stations], balance=smooth(tight, best.balance))
        answers[answers.index(best)] = best = replace(_answer(instance, problem, best.stations, even), note=best.note)
    value = None if best.value is None else objective(best.stations, best.value)
    lower = objective(weakest.stations, weakest.lower)
    status: Status = "unknown" if value is None else "optimal" if value == lower else "feasible"
    cycle_time = best.value if best.stations else instance.cycle_time
    scale = objective(best.stations, problem.tick if best.stations else Fraction(1))
    points = [(round(moment, 6), plain(step * scale)) for moment, step in trace]
    if value is not None and (not points or points[-1][1] != plain(value)):
        points.append((round(seconds, 6), plain(value)))
    return Result(
        instance=instance.name,
        tasks=len(instance.tasks),
        total_time=plain(sum(problem.times) * problem.tick),
        line=instance.line,
        method=job.method.label,
        seed=job.seed,
        status=status,
        stations=len(best.balance) if best.balance else None,
        cycle_time=None if cycle_time is None else plain(cycle_time),
        lower_bound=plain(lower),
        seconds=round(seconds, 6),
        balance=best.balance,
        minimises=instance.objective,
        objective=None if value is None else plain(value),
        proof=weakest.proof,
        unit=instance.unit,
        note=best.note,
        options=tuple(_option(instance, answer) for answer in answers if instance.objective == "capacity"),
        trace=tuple(points),
    )


def _answer(instance: Instance, problem: Problem, stations: int, outcome: Outcome) -> _Answer:
    bound = outcome.bound or (
        cycle_time_bound(problem.times, stations) if stations else simple_bound(problem.times, problem.cycle_time)
    )
    lower = bound.value * (problem.tick if stations else Fraction(1))
    balance, value, note = outcome.balance, None, outcome.note
    if balance is not None:
        if stations and len(balance) < (instance.stations if isinstance(instance.stations, int) else stations):
            note = note or f"this cycle time needs only {len(balance)} station(s)"
            balance = cycle_search.spread_over(problem, balance, stations)
        _require_feasible(instance.replace(stations=stations) if stations else instance, balance)
        value = max(station_loads(instance, balance)) if stations else Fraction(len(balance))
        if lower > value:
            raise ContradictionError(
                f"the lower bound {shown(lower)} from {bound.source} is above its balance with {shown(value)}"
            )
    return _Answer(stations, balance, value, lower, _proof(problem, bound), note)


def _proof(problem: Problem, bound: Bound) -> Proof:
    if bound.certificate is None:
        return Proof(bound.source)
    weights = zip(problem.tasks, bound.certificate.weights, strict=True)
    return Proof(bound.source, bound.certificate.capacity, tuple(pair for pair in weights if pair[1]))


def _option(instance: Instance, answer: _Answer) -> Option:
    if answer.value is None:
        return Option(answer.stations, None, plain(answer.lower), None, answer.proof)
    efficiency = float(instance.total_time / (answer.stations * answer.value)) if answer.value else 1.0
    return Option(answer.stations, plain(answer.value), plain(answer.lower), efficiency, answer.proof)
