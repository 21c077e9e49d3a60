"""The decoder, the descent, evening out and the repair, on lines with a crew or a stock."""

import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

import ualb
from tests.restricted_oracle import disagreement, fewest, is_feasible, people_cases
from ualb.core.budget import Budget
from ualb.heuristics.decoding import decoder_for
from ualb.heuristics.priorities import balance_by_priority
from ualb.heuristics.repair import Repair
from ualb.heuristics.smoothing import smooth
from ualb.solving.cycle_search import shortest_cycle
from ualb.solving.registry import choose

METHODS = ("rpw", "de", "de-hybrid", "mmas", "ga:steps=60", "pso", "sa", "random")


def problem_of(times, *restrictions, before=None, cycle_time=10, line="straight"):
    return ualb.Problem.of(ualb.Instance(times, before, cycle_time=cycle_time, line=line, restrictions=restrictions))


def crew_problem(crew, **options):
    return problem_of(ualb.Crew(crew).fastest_times(), ualb.Crew(crew), **options)


@cache
def crew_line(tasks=30, workers=6):
    draw, line = random.Random(1), ualb.generate(tasks, seed=1)
    crew = ualb.Crew(
        {
            f"W{number}": {task: draw.randint(1, 40) for task in line.tasks if number == 1 or draw.random() < 0.9}
            for number in range(1, workers + 1)
        }
    )
    return ualb.Instance(crew.fastest_times(), line.predecessors(), stations=workers, restrictions=[crew])


def machines_in(problem, balance):
    return sum(
        len(stock.kinds_in(side)) for stock in problem.stocks for sides in problem.numbered(balance) for side in sides
    )


@pytest.mark.parametrize("method", METHODS)
def test_heuristics_agree_with_brute_force_and_find_a_balance_where_there_is_one(method):
    for seed, case in list(enumerate(people_cases()))[METHODS.index(method) % 2 :: 2]:
        stations = 1 + seed % 5 if seed % 3 == 0 else None
        needed = fewest(case, 10**12) if stations else fewest(case)
        if needed and needed <= (stations or needed):
            instance = case.instance(stations=stations) if stations else case.instance()
            evaluations = None if method == "rpw" else 60
            result = ualb.solve(instance, method, evaluations=evaluations, time_limit=600, smooth=method == "rpw")
            assert disagreement(case, result, stations, exact=False) is None, (case.name, stations)
            assert result.balance, (case.name, stations)


def test_no_vector_gives_a_balance_where_there_is_none():
    for case in (case for case in people_cases() if not fewest(case)):
        problem = ualb.Problem.of(case.instance())
        assert problem.decode(np.random.default_rng(0).random(problem.key_count)) is None, case.name


def test_the_only_worker_who_can_do_a_later_task_is_kept_for_it():
    crew = {"W1": {"a": 1, "b": 9, "c": 9}, "W2": {"a": 5, "b": 5}}
    balance = balance_by_priority(crew_problem(crew, before={"b": ["a"], "c": ["b"]}))
    assert [(station.worker, station.tasks) for station in balance] == [("W2", ("a", "b")), ("W1", ("c",))]


def test_the_workers_keys_order_those_who_do_equally_well():
    problem = crew_problem({name: {"a": 8, "b": 8, "c": 8} for name in ("W1", "W2", "W3")})
    assert [station.worker for station in problem.decode([0, 1, 2, 0.9, -5, 0.2])] == ["W2", "W3", "W1"]


def test_a_dead_end_scores_by_the_work_that_it_leaves():
    problem = crew_problem({"W1": {"a": 9, "b": 6}, "W2": {"a": 9, "b": 6}}, cycle_time=9)
    lone = problem_of({"a": 9, "b": 6, "c": 7}, ualb.Crew({name: {"a": 9, "b": 6, "c": 7} for name in ("W1", "W2")}))
    assert problem.evaluate([0, 1]) < 3 < lone.evaluate([0, 2, 1]) < lone.evaluate([0, 1, 2]) < lone.evaluate([2, 0, 1])
    assert decoder_for(lone).without_tie_break(np.array([2.5, 3.5])).tolist() == [2, 3.5]


@pytest.mark.parametrize("line", ["u", "straight"])
def test_a_lone_machine_is_not_opened_in_a_gap_that_is_too_short_for_its_work(line):
    stock = ualb.Stock({"p": "Press", "q": "Press"}, {"Press": 1})
    problem = problem_of({"a": 6, "p": 4, "b": 4, "q": 4}, stock, line=line)
    assert [set(station.tasks) for station in problem.decode([0, 1, 2, 3])] == [{"a", "b"}, {"p", "q"}]


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_descent_uses_its_whole_budget_and_beats_the_rule(method):
    rule = ualb.solve(crew_line(), "rpw", time_limit=600, smooth=False)
    for count in (1, 2, 300):
        result = ualb.solve(crew_line(), method, evaluations=count, time_limit=600, smooth=False)
        assert (result.status, result.evaluations, result.balance_by) == ("feasible", count, method.partition(":")[0])
        assert [value for _, value in result.evaluation_trace] == [value for _, value in result.trace]
    assert result.objective < rule.objective


def test_a_descent_is_one_search_after_one_look():
    calls = []

    def method(problem, limits, seed):
        calls.append(limits.tally.evaluations)
        return choose("sa").bound_function()(problem, limits, seed)

    outcome = shortest_cycle(method, ualb.Problem.of(crew_line()), 6, ualb.Limits(600, budget=Budget(300)), 0)
    assert calls == [0, 1] and len(outcome.trace) > 2


@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"time_limit": 600, "evaluations": 90}])
def test_type_e_gets_a_balance_under_any_limit(limit):
    line = crew_line().replace(stations=range(3, 7))
    assert ualb.check(line, ualb.solve(line, "ga", smooth=False, **limit).balance) == []


def test_evening_out_keeps_the_workers_and_adds_no_machine():
    for case in people_cases():
        problem = ualb.Problem.of(case.instance())
        if fewest(case) and case.workers == 1 and (start := balance_by_priority(problem)):
            even = smooth(problem, start)
            assert is_feasible(case, even, case.cycle_time), case.name
            assert Counter(each.worker for each in even) == Counter(each.worker for each in start), case.name
            assert machines_in(problem, even) <= machines_in(problem, start), case.name


def test_loads_are_evened_in_the_workers_own_times():
    crew = {"W1": dict.fromkeys("abcdef", 2), "W2": dict.fromkeys("abf", 4)}
    start = (ualb.Station(tuple("abcde"), worker="W1"), ualb.Station(("f",), worker="W2"))
    even = smooth(crew_problem(crew), start)
    assert [(each.worker, len(each.tasks)) for each in even] == [("W1", 4), ("W2", 2)]
    assert set(even[1].tasks) <= set("abf")


def test_loads_are_evened_as_far_as_the_machines_in_use_allow():
    stock = ualb.Stock(dict.fromkeys("pqrs", "Press"), {"Press": 2})
    problem = problem_of(dict.fromkeys("pqrsab", 2), stock)
    even = smooth(problem, (ualb.Station(tuple("pqrsa")), ualb.Station(("b",))))
    assert sorted("".join(sorted(each.tasks)) for each in even) == ["ab", "pqrs"]


def test_repair_meets_the_optimum_of_small_lines_with_a_stock():
    cases = [case for case in people_cases() if not case.crew and fewest(case)]
    for case in cases:
        repair = Repair(ualb.Problem.of(case.instance()), fewest(case), np.random.default_rng(0))
        balance = next(filter(None, (repair.work_on(None) for _ in range(12))), None)
        assert balance and ualb.check(case.instance(), balance) == [], case.name


def test_repair_gathers_each_kind_at_its_one_machine():
    kinds = {task: task % 8 for task in range(32)}
    problem = problem_of(dict.fromkeys(kinds, 2), ualb.Stock(kinds, dict.fromkeys(range(8), 1)), line="u")
    repair = Repair(problem, 8, np.random.default_rng(0))
    assert machines_in(problem, next(filter(None, (repair.work_on(None) for _ in range(12))))) == 8
