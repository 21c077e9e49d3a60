"""The decoder and evening out, on lines with lengths, positions or machine times."""

import numpy as np
import pytest

import ualb
from tests.heuristics.test_people import METHODS, problem_of
from tests.planted import planted_line
from tests.restricted_oracle import disagreement, fewest, floor_cases, is_feasible
from ualb import Station
from ualb.checking.loads import staffed
from ualb.checking.metrics import metrics_of
from ualb.heuristics.priorities import balance_by_priority
from ualb.heuristics.smoothing import smooth
from ualb.solving.spreading import spread_over


def stations(*texts):
    """From "ab|c" for a and b on the front, and c on the back."""
    return tuple(Station(*map(tuple, text.split("|"))) for text in texts)


def task_sets(balance):
    return sorted("".join(sorted(station.tasks)) for station in balance)


@pytest.mark.parametrize("method", METHODS)
def test_heuristics_agree_with_brute_force_and_find_a_balance_where_there_is_one(method):
    for seed, case in list(enumerate(floor_cases()))[METHODS.index(method) % 4 :: 4]:
        count = 1 + seed % 5 if seed % 3 == 0 else None
        needed = fewest(case, 10**12) if count else fewest(case)
        if needed and needed <= (count or needed):
            instance = case.instance(stations=count) if count else case.instance()
            result = ualb.solve(
                instance, method, evaluations=None if method == "rpw" else 60, smooth=False, time_limit=600
            )
            assert disagreement(case, result, count, exact=False) is None, (case.name, count)
            assert result.balance or method == "rpw", (case.name, count)


def test_most_vectors_keep_within_a_tight_floor():
    problem = ualb.Problem.of(planted_line(60, ("walking", "floor"), 3).instance)
    scores = problem.evaluate(np.random.default_rng(0).random((100, 60)))
    assert sum(scores < problem.most_stations) >= 90


def test_a_dead_end_scores_by_the_tasks_that_the_floor_has_no_room_for():
    lengths = {"a": 4, "b": 1, "c": 1, "d": 1, "e": 1}
    problem = problem_of(dict.fromkeys(lengths, 1), ualb.Lengths(lengths), ualb.FloorLength(4))
    assert problem.most_stations < problem.evaluate([4, 0, 1, 2, 3]) < problem.evaluate([0, 1, 2, 3, 4])


def test_a_station_that_crosses_fills_its_shorter_side():
    floor = ualb.Lengths(dict.fromkeys("abcd", 1)), ualb.Walking(1), ualb.Sides({"b": "back"})
    problem = problem_of(dict.fromkeys("abcd", 1), *floor, cycle_time=8, line="u")
    assert [(len(front), len(back)) for front, back in problem.decode([0, 1, 2, 3])] == [(2, 2)]


def test_evening_out_keeps_the_rules_and_takes_no_more_floor():
    for case in floor_cases():
        problem = ualb.Problem.of(instance := case.instance())
        if start := balance_by_priority(problem):
            even = smooth(problem, start)
            assert is_feasible(case, staffed(instance, even), case.cycle_time), case.name
            assert problem.length_of(even) <= problem.length_of(start), case.name


def test_loads_are_evened_on_a_floor_that_cannot_be_shorter():
    times, lengths = {"a": 5, "b": 5, "c": 1, "d": 1, "e": 6}, {"a": 1, "b": 1, "c": 3, "d": 1, "e": 2}
    problem = problem_of(times, ualb.Lengths(lengths), line="u")
    even = smooth(problem, stations("ab|", "|cd", "e|"))
    assert (task_sets(even) in (["ac", "bd", "e"], ["ad", "bc", "e"]), problem.length_of(even)) == (True, 4)


def test_a_shorter_line_comes_before_even_loads():
    lengths = ualb.Lengths({"a": 3, "b": 1, "c": 1, "d": 1})
    problem = problem_of({"a": 5, "b": 1, "c": 3, "d": 3}, lengths, cycle_time=7, line="u")
    even = smooth(problem, stations("ab|", "|cd"))
    assert (task_sets(even), problem.length_of(even)) == (["a", "bcd"], 3)


@pytest.mark.parametrize("start", ["a|b", "ab|"])
def test_a_station_keeps_both_sides_where_that_is_shorter(start):
    problem = problem_of({"a": 1, "b": 1}, ualb.Lengths({"a": 2, "b": 2}), before={"b": ["a"]}, line="u")
    assert smooth(problem, stations(start)) == stations("a|b")


def test_a_long_line_gets_shorter_and_more_even():
    problem = ualb.Problem.of(instance := planted_line(60, ("walking",), 1).instance)
    even = smooth(problem, start := balance_by_priority(problem))
    assert problem.length_of(even) < 0.8 * problem.length_of(start)
    assert metrics_of(instance, even).smoothness_index < 0.7 * metrics_of(instance, start).smoothness_index
    assert metrics_of(instance, even).walking_time < metrics_of(instance, start).walking_time


def test_a_slow_machine_stays_with_the_worker_who_loads_it_in_time():
    crew = ualb.Crew({"W1": {"a": 1, "b": 4, "c": 4, "d": 1}, "W2": {"a": 5, "b": 4, "c": 4, "d": 1}})
    problem = problem_of(crew.fastest_times(), crew, ualb.MachineTimes({"a": 8}))
    start = Station(("a", "b", "c"), worker="W1"), Station(("d",), worker="W2")
    assert task_sets(smooth(problem, start)) in (["ab", "cd"], ["ac", "bd"])


def test_a_station_stays_shared_for_its_slow_machine():
    problem = problem_of({"a": 4, "b": 9, "c": 9, "d": 1}, ualb.MaxWorkers(2), ualb.MachineTimes({"a": 14}))
    even = smooth(problem, stations("a|", "bd|", "c|"))
    assert (task_sets(even), problem.count(even)) == (["ad", "b", "c"], 4)


def test_of_equal_loads_a_cell_gets_those_with_less_walking():
    cell = ualb.Positions({"a": 0, "b": 0, "c": 1, "d": 5, "e": 5}), ualb.Walking(1)
    problem = problem_of({"a": 10, "b": 10, "c": 0, "d": 20, "e": 40}, *cell, ualb.Apart({"d": ["e"]}), cycle_time=40)
    assert task_sets(smooth(problem, stations("ab|", "cd|", "e|"))) == ["abc", "d", "e"]


def test_spreading_takes_no_more_floor():
    problem = problem_of(dict.fromkeys("abcd", 1), ualb.Lengths({"a": 2, "b": 1, "c": 1, "d": 2}), line="u")
    assert spread_over(problem, stations("ab|cd"), 2) == stations("ab|", "|cd")
