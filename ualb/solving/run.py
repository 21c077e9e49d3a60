"""Make one run: time a method on the instance's question, and hand what it claims to the judge."""

import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event

from ualb.bounds.restricted import lone_misfit
from ualb.core.errors import ContradictionError, InputError, RejectedError
from ualb.core.method import Limits, Method, Outcome
from ualb.core.problem import Problem
from ualb.core.question import FewestStations, ShortestCycle
from ualb.core.result import Result
from ualb.solving import cycle_search
from ualb.solving.job import Job
from ualb.solving.judging import Outcomes, failure, judge, require_feasible


def run(job: Job, stop: Event | None = None, on_start: Callable[[], object] = lambda: None) -> Result:
    """Whatever goes wrong in the method becomes a result with the status `error`, except a contradiction."""
    limits = None
    try:
        method = _refereed(job) if job.method.plugin else job.method.bound_function()
        on_start()
        limits = Limits(job.time_limit, job.threads, job.memory_mb, stop=stop or Event(), budget=job.budget)
        problem = Problem.of(job.instance)
        outcomes = _outcomes(job, method, problem, limits)
        if limits.stop.is_set():  # After Ctrl-C there is no time to even out the loads.
            job = replace(job, smooth=False)
        if job.advise and job.instance.restrictions:
            if job.method.plugin:
                on_start()  # The watch for a method that hangs begins anew.
            from ualb.solving.advice.advising import advised

            return _with_evaluations(advised(job, problem, outcomes, limits), limits)
        return _with_evaluations(judge(job, problem, outcomes, limits.elapsed()), limits)
    except RejectedError as error:
        reason = str(error)
    except (Exception, SystemExit) as error:
        if isinstance(error, ContradictionError) and not job.method.plugin:
            raise ContradictionError(f"{job.instance.name}, {job.method.label}: {error}") from error
        frames = traceback.extract_tb(error.__traceback__)
        users_file = job.method.plugin and job.method.plugin.path
        frame = next((frame for frame in reversed(frames) if frame.filename == users_file), frames[-1])
        # SciPy wraps our word on bad keys in an error of its own that names no cause.
        cause = error.__cause__ if isinstance(error.__cause__, InputError) else error
        reason = f"{type(cause).__name__}: {str(cause)[:300]} ({Path(frame.filename).name}, line {frame.lineno})"
    return _with_evaluations(failure(job, reason, limits.elapsed()), limits) if limits else failure(job, reason, 0)


def _with_evaluations(result: Result, limits: Limits) -> Result:
    if not (count := limits.tally.evaluations):
        return replace(result, evaluation_trace=())
    trace = result.evaluation_trace
    if result.objective is not None and (not trace or trace[-1][1] != result.objective):
        trace += ((count, result.objective),)
    return replace(result, evaluations=count, evaluation_trace=trace)


def _refereed(job: Job) -> Method:
    from ualb.solving import user_problem
    from ualb.solving.referee import Referee

    function = job.method.bound_function()

    def method(problem: Problem, limits: Limits, seed: int) -> Outcome:
        if not problem.is_plain and lone_misfit(problem):
            return Outcome(None)
        asked = (
            job.instance if problem.goal is None else job.instance.replace(cycle_time=problem.cycle_time * problem.tick)
        )
        referee = Referee(problem, limits, partial(require_feasible, asked))
        return referee.outcome_of(partial(function, user_problem.Problem.watched(referee), limits, seed))

    return method


def _outcomes(job: Job, method: Method, problem: Problem, limits: Limits) -> Outcomes:
    question = job.instance.question
    if isinstance(question, FewestStations):
        return {question: method(problem, limits, job.seed)}
    search = job.method.companion("shortest_cycle") or partial(cycle_search.shortest_cycle, method)
    if isinstance(question, ShortestCycle):
        return {question: search(problem, question.stations, limits, job.seed)}
    found = cycle_search.most_efficient(search, problem, question.counts, limits, job.seed)
    return {ShortestCycle(stations): outcome for stations, outcome in found.items()}
