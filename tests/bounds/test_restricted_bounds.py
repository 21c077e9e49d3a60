"""Each bound on restricted lines, against every real load and against the optimum by brute force."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, count

import numpy as np
import pytest

from tests.restricted_oracle import Case, fewest, floor_cases, random_case, small_cases
from tests.restricted_oracle import shortest_floor as least_floor
from ualb import Limits, Problem
from ualb.bounds import pricing, restricted_lp
from ualb.bounds.counting import cycle_time_bound, halves, over_packings, thirds, total_time
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.due_stations import due_stations
from ualb.bounds.packings import packings
from ualb.bounds.precedence import precedence_bound
from ualb.bounds.restricted import lone_misfit, rule_bounds, shortest_floor
from ualb.bounds.restricted_lp import RestrictedLP
from ualb.core import uncompiled

# Each has stations that are exactly full, so that a bound which is a little too bold shows.
TIGHT = [
    Case("margin", "straight", 10, [[2, 2, 2, 2, 7]], [], variances=[1, 1, 1, 1, 9], z=1),
    Case("shared margin", "straight", 8, [[3, 3, 3, 3, 6]], [], variances=[4, 4, 4, 4, 4], z=1, workers=2),
    Case("kinds", "straight", 10, [[5, 5, 5, 5]], [], kinds=dict(enumerate("abcd")), most_kinds=2),
    Case("both sides", "u", 10, [[3, 3, 3, 3]], [], lengths=dict.fromkeys(range(4), 1), aisle=1, speed=1),
    Case("one side", "u", 10, [[3, 3, 3, 3]], [], lengths=dict.fromkeys(range(4), 1), aisle=4, speed=1),
    Case("shared walk", "u", 5, [[3, 3, 3, 3]], [], lengths=dict.fromkeys(range(4), 1), aisle=1, speed=1, workers=2),
    Case("shared chain", "straight", 10, [[6, 7, 7]], [(0, 1), (1, 2)], workers=2),
]


@cache
def lines():
    floors = [case for case in floor_cases()[:120] if not (case.crew or case.owned)]
    problems = ((case, Problem.of(case.instance())) for case in (*TIGHT, *small_cases(), *floors))
    return [(case, problem) for case, problem in problems if not lone_misfit(problem)]


@cache
def loads(case):
    """Every set of tasks that a station can hold if precedence is no matter, with each number of workers."""
    free = replace(case, sides={})

    def fits(tasks, room):
        backs = (
            back for size in range(len(tasks) if case.line == "u" else 1) for back in combinations(tasks[1:], size)
        )
        return any(free.in_time(tuple(task for task in tasks if task not in back), back, room) for back in backs)

    return [
        (list(tasks), workers)
        for size in case.tasks
        for tasks in combinations(case.tasks, size + 1)
        for workers in range(1, case.workers + 1)
        if free.may_share(tasks, ()) and fits(tasks, workers * case.cycle_time)
    ]


def assert_holds(case, weights, per_worker):
    assert min(weights) >= 0, case
    assert all(sum(weights[task] for task in tasks) <= workers * per_worker for tasks, workers in loads(case)), case


def lp_for(problem):
    return RestrictedLP(problem, np.arange(len(problem.tasks)))


@pytest.mark.parametrize("merged", [True, False])
def test_every_load_fits_every_packing(merged):
    for case, problem in lines():
        for packing in packings(problem, merged=merged):
            assert_holds(case, packing.sizes, packing.per_worker)
            assert max(sum(packing.sizes[task] for task in tasks) for tasks, _ in loads(case)) <= packing.capacity


@pytest.mark.parametrize("rule", [total_time, halves, thirds, martello_toth, dual_feasible])
def test_counting_weights_hold_for_every_load(rule):
    for case, problem in lines():
        weighting = over_packings(problem, rule).certificate
        assert_holds(case, weighting.weights, weighting.capacity)


def test_lp_weights_hold_for_every_load():
    for case, problem in lines():
        weighting = lp_for(problem).bound(Limits(100)).certificate
        assert_holds(case, weighting.weights, weighting.capacity)


def test_an_lp_that_is_solved_a_spell_at_a_time_holds_throughout_and_loses_nothing():
    spells = 0
    for case, problem in lines()[::3]:
        lp, reached = lp_for(problem), 0
        while not lp.is_solved:
            weighting, spells = lp.bound(Limits(100), most_work=1.5 * lp.work).certificate, spells + 1
            assert_holds(case, weighting.weights, weighting.capacity)
            assert weighting.fractional_stations >= reached and spells < 1000, case
            reached = weighting.fractional_stations
        assert weighting.stations == lp_for(problem).bound(Limits(100)).value, case
    assert spells > 1.5 * len(lines()[::3])


def test_lp_weights_hold_when_pricing_is_cut_short(monkeypatch):
    # Compiled code has its limits built in, and never reaches them on a line this small.
    monkeypatch.setattr(restricted_lp, "price", lambda *arguments: uncompiled.call(pricing.price.py_func, arguments))
    monkeypatch.setattr(pricing, "_STEPS_PER_SEED", 0)
    monkeypatch.setattr(restricted_lp, "_STEPS_PER_CASE", 1)
    case = Case("short", "u", 10, [[2, 3, 3, 4]], [], apart=[(0, 1)])
    with uncompiled.allowed(600):
        weighting = lp_for(Problem.of(case.instance())).bound(Limits(100)).certificate
    assert_holds(case, weighting.weights, weighting.capacity)


def test_weights_that_refute_some_tasks_hold_for_all():
    refuted = 0
    for case, problem in lines():
        draw = random.Random(case.name)
        is_open = np.array([draw.random() < 0.7 for _ in case.tasks])
        if weighting := lp_for(problem).refute(is_open, 1, Limits(100)):
            refuted += 1
            assert_holds(case, weighting.weights, weighting.capacity)
    assert refuted > 30


def test_lp_weights_hold_whenever_time_runs_out(monkeypatch):
    case = Case("cases", "u", 10, [[9, 2, 2, 3, 3, 12]], [], kinds=dict(enumerate("abbbbc")), workers=2)
    for moment in range(1, 30):
        looks = count(1)
        # Only this one look finds the time up, as can happen while another thread compiles.
        monkeypatch.setattr(Limits, "expired", lambda _, looks=looks, moment=moment: next(looks) == moment)
        weighting = lp_for(Problem.of(case.instance())).bound(Limits(100)).certificate
        assert_holds(case, weighting.weights, weighting.capacity)


def test_the_bounds_of_rules_and_precedence_stay_below_the_optimum_and_often_meet_it():
    met = Counter()
    for case, problem in lines():
        for bound in [*rule_bounds(problem, packings(problem)), precedence_bound(problem)] if fewest(case) else ():
            assert bound.value <= fewest(case), (bound.source, case)
            met[bound.source] += bound.value == fewest(case) > 1
    assert min(met[source] for source in ("kinds", "apart", "fixed-stations", "precedence")) >= 5


def test_a_line_with_a_misfit_has_no_balance():
    misfits = [case for case in (*TIGHT, *small_cases()) if lone_misfit(Problem.of(case.instance()))]
    assert len(misfits) > 10
    assert not any(map(fewest, misfits))


def test_no_shorter_cycle_time_than_the_bound_has_a_balance():
    for index, (case, _) in enumerate(lines()):
        stations = 1 + index % 4
        problem = Problem.of(case.instance(stations=stations))
        if (below := cycle_time_bound(problem, stations).value - 1) > 0:
            assert (fewest(case, below * problem.tick) or np.inf) > stations, case


def test_no_balance_is_shorter_than_the_bound_on_the_floor():
    tight = 0
    for seed in range(40):
        case = random_case(seed, ("lengths", "side"), most_tasks=5)
        problem, least = Problem.of(case.instance()), least_floor(case, 10**12, 5)
        if least is not None:
            bound = shortest_floor(problem) * case.length(case.tasks) / sum(problem.lengths)
            assert bound <= least, case
            tight += bound == least
    assert tight > 20


def test_no_balance_has_a_task_after_its_due_station():
    inherited = 0
    for seed in range(150):
        case = random_case(seed, ("fixed", *[(), ("side",), ("together",), ("workers",)][seed % 4]), most_tasks=5)
        for task, due in enumerate(due_stations(Problem.of(case.instance())).certain):
            if later := [station for station in case.fixed.get(task, range(1, 9)) if station > due + 1]:
                assert fewest(replace(case, fixed=case.fixed | {task: later})) is None, (case, task)
                inherited += fewest(case) is not None
    assert inherited > 30
