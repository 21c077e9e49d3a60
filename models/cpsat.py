"""The problem in CP-SAT, as a series of questions: do m stations suffice?"""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.incumbent import Incumbent
from ualb.bounds.precedence import earliest_backs, earliest_fronts, precedence_bound
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.heuristics.rules import start_from_rpw
from ualb.models.size import refusal

_SECONDS_PER_VARIABLE = 3e-5
_SHARE_FOR_THE_BOUND = 0.7


@dataclass(frozen=True)
class Design:
    """The modelling choices. benchmarks/cpsat_design.py measures each."""

    earliest_stations: bool = True
    idle_budget: bool = True
    station_by_station: bool = True
    upward: bool = True
    hint: bool = False


class StationModel:
    """Whether the tasks fit in a fixed number of stations.

    A leg is one side of a station, numbered in the order of passing. The last station's back follows its front
    directly, so the two are one leg.
    """

    def __init__(self, problem: Problem, stations: int, design: Design) -> None:
        self.problem, self.stations, self.design = problem, stations, design
        self.model = cp_model.CpModel()
        self.on_leg = [{leg: self.model.new_bool_var("") for leg in legs} for legs in self._legs_within_reach()]
        self.members: list[list[tuple[int, cp_model.IntVar]]] = [[] for _ in range(stations)]
        for time, options in zip(problem.times, self.on_leg, strict=True):
            for leg, chosen in options.items():
                self.members[self._station(leg)].append((time, chosen))
        self._assign_each_task_once()
        self._respect_precedence()
        self._limit_loads()
        if design.station_by_station:
            self._branch_station_by_station()

    def _station(self, leg: int) -> int:
        return min(leg, 2 * self.stations - 2 - leg)

    def _legs_within_reach(self) -> list[list[int]]:
        """A task's head limits only its earliest front, and its tail only its earliest back."""
        fronts = backs = [1] * len(self.problem.times)
        if self.design.earliest_stations:
            fronts, backs = earliest_fronts(self.problem), earliest_backs(self.problem)
        depths, turn = list(zip(fronts, backs, strict=True)), self.stations - 1
        if self.problem.line == "straight":
            return [list(range(front - 1, self.stations - back + 1)) for front, back in depths]
        return [[*range(front - 1, turn), turn, *range(turn + 1, 2 * turn - back + 2)] for front, back in depths]

    def _assign_each_task_once(self) -> None:
        for options in self.on_leg:
            self.model.add_exactly_one(options.values())

    def _respect_precedence(self) -> None:
        """Each task's leg is also one integer, which no predecessor's may exceed."""
        legs = []
        for options in self.on_leg:
            legs.append(self.model.new_int_var(min(options, default=0), max(options, default=0), ""))
            self.model.add_map_domain(legs[-1], options.values(), min(options, default=0))
        for before, after in self.problem.precedence.direct_arcs:
            self.model.add(legs[before] <= legs[after])

    def _limit_loads(self) -> None:
        """Idle times add up to the line's slack, so what one station wastes tightens all the others."""
        cycle_time = self.problem.cycle_time
        slack = self.stations * cycle_time - sum(self.problem.times)
        idle_times = []
        for members in self.members:
            load = cp_model.LinearExpr.weighted_sum([chosen for _, chosen in members], [time for time, _ in members])
            idle_times.append(
                self.model.new_int_var(0, min(slack, cycle_time) if self.design.idle_budget else cycle_time, "")
            )
            self.model.add(load + idle_times[-1] == cycle_time)
        if self.design.idle_budget:
            self.model.add(sum(idle_times) == slack)

    def _branch_station_by_station(self) -> None:
        longest_first = [chosen for members in self.members for _, chosen in sorted(members, key=lambda pair: -pair[0])]
        self.model.add_decision_strategy(longest_first, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)

    def hint(self, balance: Balance) -> None:
        options_of = dict(zip(self.problem.tasks, self.on_leg, strict=True))
        for index, station in enumerate(balance[: self.stations]):
            for leg, tasks in ((index, station.front), (2 * self.stations - 2 - index, station.back)):
                for task in tasks:
                    if leg in options_of[task]:
                        self.model.add_hint(options_of[task][leg], True)

    def balance(self, solver: cp_model.CpSolver) -> Balance:
        return self.problem.balance_from(
            next(self._station(leg) for leg, chosen in options.items() if solver.boolean_value(chosen))
            for options in self.on_leg
        )


def solve(problem: Problem, limits: Limits, seed: int, design: Design = Design()) -> Outcome:
    best = start_from_rpw(problem, limits)
    for rule in (martello_toth, dual_feasible):
        if not best.settled():
            best.prove(rule(problem.times, problem.cycle_time))
    if not best.settled():
        if refused := refusal(problem, best.upper - 1, _SECONDS_PER_VARIABLE, best.bound, limits):
            return refused
        best.prove(precedence_bound(problem))
    upward = design.upward
    while not best.done():
        stations = problem.goal or (best.lower if upward else best.upper - 1)
        # A hard question at the bound must leave some time for improving the balance from above.
        share = _SHARE_FOR_THE_BOUND if stations < best.upper - 1 and not problem.goal else 1
        if not _ask(StationModel(problem, stations, design), best, limits.within(share * limits.remaining()), seed):
            if share == 1:
                break
            upward = False
    return best.outcome()


def _ask(question: StationModel, best: Incumbent, limits: Limits, seed: int) -> bool:
    """Record the answer, and return whether there was one."""
    if question.design.hint and best.balance:
        question.hint(best.balance)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    # Presolve, probing and the LP relaxation cost more here than they gain.
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = parameters.symmetry_level = parameters.linearization_level = 0
    if question.design.station_by_station:
        parameters.search_branching = cp_model.FIXED_SEARCH
        if limits.threads > 1:
            parameters.subsolvers.extend(["fixed", "quick_restart_no_lp", "no_lp", "default_lp"])
            parameters.num_full_subsolvers = min(4, limits.threads)
    status = run_solver(solver, question.model, limits, seed)
    if status == cp_model.INFEASIBLE:
        best.prove(Bound(question.stations + 1, "cpsat"))
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        best.offer(question.balance(solver), "cpsat")
    elif status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {question.model.validate()[:200]}")
    return bool(status != cp_model.UNKNOWN)


def run_solver(solver: cp_model.CpSolver, model: cp_model.CpModel, limits: Limits, seed: int) -> Any:
    """Solve in a second thread, so that this one can still see Ctrl-C."""
    if limits.expired():
        return cp_model.UNKNOWN
    solver.parameters.max_time_in_seconds = limits.remaining()
    solver.parameters.num_workers = limits.threads
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while not (wait([running], timeout=0.05).done or limits.expired()):
                pass
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], timeout=0.05)
    return running.result()
