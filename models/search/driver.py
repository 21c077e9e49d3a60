"""Close the gap between the best balance and the best bound: run each thread's schedule, and pool what they find."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Lock

import numpy as np

from ualb.bounds.incumbent import Incumbent
from ualb.core import clock
from ualb.core.balance import Balance
from ualb.core.bound import Bound, Refutation
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.priorities import balance_by_priority, start_for_stations
from ualb.heuristics.regrouping import Regrouping
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.parameters import Parameters
from ualb.models.search.schedule import Schedule
from ualb.models.search.series import Role
from ualb.models.search.weightings import Weightings

_INTERPRETER_MB = 300


def solve(problem: Problem, limits: Limits, seed: int) -> Outcome:
    """The fewest stations."""
    best = start_for_stations(problem, limits)
    Search(problem, best).run(limits, seed)
    return best.outcome()


def shortest_cycle(problem: Problem, stations: int, limits: Limits, seed: int) -> Outcome:
    """The shortest cycle time for a number of stations."""
    best = start_for_cycle_time(problem, stations, limits)
    Search(problem, best, stations).run(limits, seed)
    return best.outcome()


def start_for_cycle_time(problem: Problem, stations: int, limits: Limits) -> Incumbent:
    best = Incumbent.for_cycle_time(problem, stations, limits)
    if not problem.crew:
        _offer_rpw(problem, stations, best)
    return best


def _offer_rpw(problem: Problem, stations: int | None, best: Incumbent) -> None:
    """With `stations`, at ever longer cycle times until it needs no more than those."""
    if stations is None:
        if balance := balance_by_priority(problem):
            best.offer(balance, "rpw")
        return
    cycle_time, stride = best.lower, 1 + best.lower // Parameters.first_stride_divisor
    while cycle_time <= problem.roomiest:
        probe = problem.at(max(1, cycle_time))
        if (balance := balance_by_priority(probe)) and probe.count(balance) <= stations:
            best.offer(balance, "rpw")
        if best.balance or cycle_time == problem.roomiest:
            break
        cycle_time, stride = min(problem.roomiest, cycle_time + stride), 2 * stride


class Search:
    """Minimises the cycle time if `stations` is given, else the stations.

    `if_stuck` gets part of the time, once, if the first part of the search has brought no balance.
    """

    def __init__(
        self,
        problem: Problem,
        best: Incumbent,
        stations: int | None = None,
        if_stuck: Callable[[Limits], Outcome] | None = None,
    ) -> None:
        self._problem, self._best, self._stations, self._if_stuck = problem, best, stations, if_stuck
        self._lock = Lock()

    def run(self, limits: Limits, seed: int) -> None:
        # A crew's search falls back on RPW, even with no time at all.
        if self._best.settled() or (limits.expired() and not self._problem.crew):
            return
        graph = SearchGraph(self._problem) if self._problem.is_plain else None
        work = self._work_with_crew if self._problem.crew else partial(self._work, graph)
        memory = max(limits.memory_mb - _INTERPRETER_MB, limits.memory_mb // 4) * 2**20
        if limits.threads == 1:
            work(Role.RESTART | Role.WIDEN, limits, seed, memory)
            return
        team = limits.with_own_stop()
        restarter = Role.RESTART, memory // 2 // limits.threads
        shares = [(Role.WIDEN, memory // 2), *[restarter] * (limits.threads - 1)]
        with ThreadPoolExecutor(limits.threads) as pool:
            try:
                jobs = [pool.submit(work, role, team, seed + n, share) for n, (role, share) in enumerate(shares)]
                wait(jobs, return_when=FIRST_COMPLETED)
            finally:
                team.stop.set()
        for job in jobs:
            job.result()

    def _work(self, graph: SearchGraph | None, roles: Role, limits: Limits, seed: int, memory: int) -> None:
        random = np.random.default_rng(seed)
        schedule = Schedule(self._problem, self._stations, graph, roles, random)
        regrouping = Regrouping(self._problem, random) if schedule.may_regroup(self._best.lower) else None
        patience = limits.within(Parameters.time_before_stuck * limits.remaining())
        if Role.WIDEN in roles and schedule.has_few_states():
            self._bisect(schedule, patience, memory)
        while not limits.expired():
            if Role.WIDEN in roles and not self._best.balance and patience.expired():
                self._call_for_help(limits.within(Parameters.time_if_stuck * limits.remaining()))
            with self._lock:
                if self._best.settled():
                    return
                lower, upper = self._best.lower, self._best.upper
            if regrouping and schedule.is_time_to_regroup(regrouping.steps):
                self._regroup(regrouping, schedule.weightings[self._problem.cycle_time], limits)
                continue
            turn = schedule.next(lower, upper, has_balance=bool(self._best.balance))
            if turn.is_repair:
                balance, refutation = turn.target.repair(self._best.balance), None
            else:
                balance, refutation = turn.target.attack(limits, memory)
            schedule.record(turn, found_balance=bool(balance))
            with self._lock:
                self._record(turn.value, balance, refutation, turn.target.weightings.bound)

    def _bisect(self, schedule: Schedule, limits: Limits, memory: int) -> None:
        """For as long as one pass settles each question."""
        is_answered = True
        while is_answered and not self._best.settled():
            value, target = schedule.halving(self._best.lower, self._best.upper)
            balance, refutation = target.exhaust(limits, memory)
            is_answered = bool(balance or refutation)
            with self._lock:
                self._record(value, balance, refutation, target.weightings.bound)

    def _work_with_crew(self, roles: Role, limits: Limits, seed: int, memory: int) -> None:
        with clock.stopped():
            from ualb.bounds.crew.line import CrewLine
            from ualb.models.crew.schedule import CrewSchedule
        line, random = CrewLine(self._problem), np.random.default_rng(seed)
        slices = CrewSchedule(line, self._stations, self._best, random, limits, memory).slices(
            proves=Role.WIDEN in roles
        )
        patience = limits.within(Parameters.time_before_stuck * limits.remaining())
        rpw_due: Limits | None = limits.within(Parameters.time_before_rpw * limits.remaining())
        while not self._best.settled() and (rpw_due or not limits.expired()):
            if rpw_due and rpw_due.expired():
                rpw_due = None
                with self._lock:
                    if not self._best.balance:
                        _offer_rpw(self._problem, self._stations, self._best)
                continue
            found = next(slices)
            with self._lock:
                if found.bound:
                    self._best.prove(found.bound)
                if found.balance:
                    self._best.offer(found.balance, "search")
            if Role.WIDEN in roles and not self._best.balance and patience.expired():
                self._call_for_help(limits.within(Parameters.time_if_stuck * limits.remaining()))

    def _regroup(self, regrouping: Regrouping, weightings: Weightings, limits: Limits) -> None:
        assert self._best.balance
        weightings.add_counting_bounds()
        weightings.add_affordable_lps(self._best.upper - 1, limits)
        before = regrouping.steps
        balance = regrouping.improve(self._best.balance, weightings.strongest())
        weightings.effort += regrouping.steps - before
        with self._lock:
            self._record(self._best.upper - 1, balance, None, weightings.bound)

    def _call_for_help(self, limits: Limits) -> None:
        if self._if_stuck and not self._best.settled():
            outcome, self._if_stuck = self._if_stuck(limits), None
            with self._lock:
                if outcome.bound:
                    self._best.prove(outcome.bound)
                if outcome.balance:
                    self._best.offer(outcome.balance, "cpsat")

    def _record(self, value: int, balance: Balance | None, refutation: Refutation | None, counted: Bound) -> None:
        """Take in what a pass at the objective `value` has shown, and the best counting bound at its cycle time."""
        if not self._stations:
            self._best.prove(counted)
        elif counted.value > self._stations:
            self._best.prove(replace(counted, value=value + 1))
        if refutation:
            self._best.prove(Bound(value + 1, "search", refutation=refutation))
        if balance:
            self._best.offer(balance, "search")
