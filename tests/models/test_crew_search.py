import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import ualb
from tests.models.test_restricted_search import PITFALLS
from tests.restricted_oracle import disagreement, fewest, is_feasible, random_case, random_people
from ualb.bounds.crew import crew_bound, fitted, pricing, sides_of
from ualb.bounds.crew.line import CrewLine
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.models.crew import beam
from ualb.models.crew.structures import workspace_for
from ualb.models.search import directions

ALONE = [random_case(seed, ("own-times",), most_tasks=6) for seed in range(60)]
MIXED = [case for seed in range(260) if (case := random_people(seed, most_tasks=5)).crew]
FLOORS = [replace(case, crew={"W1": dict.fromkeys(case.tasks, 1)}, copies="any") for case in PITFALLS if case.floor]


def is_gapless(tasks, before):
    return not any(
        before(a, middle) and before(middle, b)
        for a in tasks
        for b in tasks
        for middle in range(9)
        if middle not in tasks
    )


@pytest.mark.parametrize("sides", [pricing.ANY_TASKS, pricing.ONE_SIDE, pricing.TWO_SIDES])
@pytest.mark.parametrize("seed", range(8))
def test_a_capacity_is_the_weight_of_the_heaviest_load(sides, seed):
    draw = random.Random(seed)
    arcs = {task: [other for other in range(task) if draw.random() < 0.4] for task in range(9)}
    times = {task: draw.choice([0, 1, 2, 3, 5, 9, 30]) for task in range(9)}
    problem = Problem.of(ualb.Instance(ualb.Crew({"W": times}), arcs, cycle_time=11))
    line, weights = CrewLine(problem), np.array([float(draw.randrange(20)) for _ in times])

    def before(a, b):
        return problem.precedence.ancestors[b] >> a & 1

    def is_load(front, back):
        if sum(times[task] for task in front + back) > 11:
            return False
        is_ordered = not any(before(behind, ahead) for behind in back for ahead in front)
        return sides == pricing.ANY_TASKS or (is_ordered and is_gapless(front, before) and is_gapless(back, before))

    places = product(range(3 if sides == pricing.TWO_SIDES else 2), repeat=9)
    loads = (([task for task in times if own[task] == 1], [task for task in times if own[task] == 2]) for own in places)
    heaviest = max(weights[front + back].sum() for front, back in loads if is_load(front, back))
    scales, load = pricing.scales_for(line, problem.cycle_time, sides), np.zeros(1, dtype=np.uint64)
    assert pricing.heaviest_load(scales, 0, line.all_tasks, weights[line.original], load) == heaviest


def test_a_search_for_the_heaviest_load_that_is_cut_short_still_gives_a_bound():
    problem = Problem.of(ualb.Instance(ualb.Crew({"W": dict.fromkeys(range(90), 2)}), cycle_time=160))
    line, load = CrewLine(problem), np.zeros(2, dtype=np.uint64)
    scales = pricing.scales_for(line, problem.cycle_time, pricing.ONE_SIDE)
    assert pricing.heaviest_load(scales, 0, line.all_tasks, np.full(90, 3.0), load) == 240


def exhaustive(problem, stations, sides, seed):
    """With weights that were hardly fitted, so that the pass has work to do."""
    line, start = CrewLine(problem), np.random.default_rng(seed).random(len(problem.tasks)) + 0.1
    weights = fitted(line, problem.cycle_time, stations, sides_of(problem), Limits(0), start=start)
    space = workspace_for(line, problem, problem.cycle_time, stations)
    one_pass = beam.Pass(line, problem, space, stations, beam.Plan(weights, sides, 10**6, is_for_a_proof=True))
    list(one_pass.slices)
    return one_pass


@pytest.mark.parametrize("part", range(4))
def test_no_pruning_rule_loses_the_optimum_and_one_station_fewer_is_refuted(part):
    found = refuted = 0
    for seed, case in list(enumerate([*ALONE, *MIXED, *FLOORS]))[part::4]:
        problem, needed = Problem.of(case.instance()), fewest(case)
        ends = [directions.FRONT] if case.fixed else [directions.FRONT, directions.BACK, directions.NARROWER_END]
        for sides in [directions.BOTH] if case.line == "u" else ends:
            if needed is not None:
                balance = exhaustive(problem, needed, sides, seed).balance
                assert balance and len(balance) <= needed and is_feasible(case, balance, case.cycle_time), case.name
                found += 1
            if too_few := problem.most_stations if needed is None else needed - 1:
                assert exhaustive(problem, too_few, sides, seed).refuted, case.name
                refuted += 1
        assert needed is None or crew_bound(problem, Limits(600)).value <= needed, case.name
    assert min(found, refuted) > 25


@pytest.mark.parametrize("part", range(4))
def test_auto_agrees_with_brute_force_on_both_questions(part):
    for seed, case in list(enumerate(MIXED[:120]))[part::4]:
        stations = 1 + seed % 5 if seed % 3 else None
        if case.cv and case.cycle_time > 10**9:  # In type 2 its margins would have more digits than are allowed.
            stations = None
        line = case.instance(**({"stations": stations} if stations else {}))
        assert disagreement(case, ualb.solve(line, time_limit=600), stations) is None, case.name


@pytest.mark.parametrize("part", range(2))
def test_the_search_agrees_with_brute_force_on_a_stock(part):
    cases = [case for seed in range(part, 400, 2) if not (case := random_people(seed, most_tasks=5)).crew]
    for index, case in enumerate(cases):
        stations = 1 + index % 5 if index % 2 else None
        line = case.instance(**({"stations": stations} if stations else {}))
        assert disagreement(case, ualb.solve(line, "search", time_limit=600), stations) is None, case.name


def test_children_that_overflow_their_arrays_are_all_kept(monkeypatch):
    draw = random.Random(1)
    times = {f"W{worker}": {task: draw.randint(3, 9) for task in range(14)} for worker in range(4)}
    line = ualb.Instance(ualb.Crew(times), line="straight")
    best = ualb.solve(line, "cpsat", time_limit=600, smooth=False).objective
    make = beam.empty_children
    monkeypatch.setattr(beam, "empty_children", lambda size, words: make(5 if size == 512 + 3 * 4096 else size, words))
    problem = Problem.of(line)
    assert exhaustive(problem.at(best), 4, directions.FRONT, 0).balance
    assert exhaustive(problem.at(best - 1), 4, directions.FRONT, 0).refuted


def test_threads_share_the_work_and_workers_who_are_not_needed_stay_free():
    crew = ualb.Crew({"W1": {"a": 2, "b": 9}, "W2": {"a": 9, "b": 3}, "W3": {"a": 8, "b": 8}})
    result = ualb.solve(ualb.Instance(crew, {"b": ["a"]}, line="straight"), threads=2)
    assert (result.status, result.cycle_time) == ("optimal", 3)
    assert [station.worker for station in result.balance] == ["W1", "W2"]


@pytest.mark.parametrize("method", ["auto", "cpsat", "mip", "de"])
def test_tasks_that_take_no_time_at_best_may_still_take_some(method):
    line = ualb.Instance(ualb.Crew({"W1": {"b": 0}, "W2": {"a": 0, "b": 7}}), stations=1)
    result = ualb.solve(line, method, time_limit=600, smooth=False)
    assert result.cycle_time == 7
    assert result.status == "optimal" or method == "de"
