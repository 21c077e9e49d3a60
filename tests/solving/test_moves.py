"""The proposal beside today's line, against brute force."""

import random
from fractions import Fraction

import pytest

import ualb
from tests.restricted_oracle import (
    PLANT,
    TIMES,
    disagreement,
    fewest_moves,
    is_feasible,
    shared_case,
)
from ualb.compare import compare
from ualb.core.method import Limits
from ualb.models.cpsat import rearranging


def with_homes(instance, homes):
    return instance.replace(restrictions=[*instance.restrictions, ualb.CurrentStations(homes)])


def moves_of(balance, homes):
    return sorted(
        (task, homes[int(task)], number)
        for number, station in enumerate(balance, 1)
        for task in station.tasks
        if homes.get(int(task), number) != number
    )


@pytest.mark.parametrize("wanted", ["", *TIMES, *PLANT, "mixture"])
def test_no_balance_as_good_has_fewer_moves(wanted):
    for seed in range(12):
        draw = random.Random(seed)
        case = shared_case(wanted, seed)
        homes = {task: draw.randint(1, 4) for task in case.tasks if not task or draw.random() < 0.9}
        first, method = draw.randint(1, 4), draw.choice(["cpsat", "rpw"])
        stations = [None, first, range(first, first + 3)][seed % 3]
        instance = with_homes(case.instance(stations=stations) if stations else case.instance(), homes)
        result = ualb.solve(instance, method, time_limit=600)
        if not isinstance(stations, range):
            assert disagreement(case, result, stations, exact=method == "cpsat") is None, case.name
        if not result.balance:
            assert result.status != "error" and result.moved is None, result.note
            continue
        cycle_time = Fraction(str(result.cycle_time)) if stations else case.cycle_time
        assert is_feasible(case, result.balance, cycle_time), case.name
        assert sorted((move["task"], move["from"], move["to"]) for move in result.moved) == moves_of(
            result.balance, homes
        )
        if isinstance(stations, range):
            counts, step = instance.question.counts, Fraction(str(result.cycle_step or 0.001))
            capacity = max(counts[0], result.workers or result.stations) * cycle_time
            assert result.objective == pytest.approx(float(capacity)), case.name
            rooms = [(capacity / count // step * step, count) for count in counts]
        else:
            rooms = [(cycle_time, stations or result.objective)]
        least = min(moves for room in rooms if (moves := fewest_moves(case, homes, *room)) is not None)
        assert (len(result.moved), result.moves_proven) == (least, True), (case.name, method, stations)


def test_evening_out_moves_nothing_more():
    line = ualb.Instance(dict.fromkeys("abcdef", 2), cycle_time=10)
    result = ualb.solve(with_homes(line, dict.fromkeys("abcde", 1) | {"f": 2}), "cpsat")
    assert [len(station.tasks) for station in result.balance] == [5, 1]
    assert (result.to_dict()["moved"], result.to_dict()["moves_proven"]) == ([], True)


def test_of_two_station_counts_that_are_as_efficient_todays_wins():
    line = ualb.Instance(dict.fromkeys("abcd", 5), stations=range(2, 5))
    result = ualb.solve(with_homes(line, {"a": 1, "b": 2, "c": 3, "d": 3}), "cpsat")
    assert (result.status, result.stations, result.cycle_time, len(result.moved)) == ("optimal", 4, 5, 1)


def test_with_no_move_to_spare_as_few_stations_as_possible_are_shared():
    line = ualb.Instance({"a": 15, "b": 5, "c": 9, "d": 9}, cycle_time=10, restrictions=[ualb.MaxWorkers(2)])
    result = ualb.solve(with_homes(line, {"a": 1, "b": 1, "c": 2}), "cpsat")
    assert ([station.workers for station in result.balance], result.moved) == ([2, 1, 1], [])


def test_moves_are_not_called_least_where_the_model_is_too_large():
    line = ualb.generate(150, seed=1)
    result = ualb.solve(with_homes(line, dict.fromkeys(line.tasks, 1)), "rpw", time_limit=0.01, memory_mb=1)
    assert result.moved and result.moves_proven is False


def test_neighbourhoods_alone_undo_a_shuffle():
    problem = ualb.Problem.of(ualb.Instance(dict.fromkeys(range(60), 5), cycle_time=10))
    homes = {task: task // 2 for task in range(60)}
    start = problem.balance_from(random.Random(1).sample(list(homes.values()), 60))
    best = rearranging._improved(problem, 30, homes, start, Limits(600), 0)
    assert len(moves_of(best, {task: home + 1 for task, home in homes.items()})) < 30


def test_a_study_judges_the_methods_own_balance():
    line = with_homes(ualb.Instance({"a": 6, "b": 6}, cycle_time=10), {"a": 2, "b": 1})
    (run,) = compare([line], ["rpw"], jobs=1).to_dict()["runs"]
    assert "moved" not in run
