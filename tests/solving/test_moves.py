"""The proposal beside today's line, against brute force."""

import random
from fractions import Fraction
from itertools import product

import pytest

import ualb
from tests.restricted_oracle import (
    PEOPLE,
    PLANT,
    TIMES,
    disagreement,
    fewest_moves,
    is_feasible,
    random_case,
    random_people,
    shared_case,
)
from ualb.compare import compare
from ualb.core.method import Limits
from ualb.models.cpsat.moving.neighbourhoods import improved
from ualb.solving.today import today_of
from ualb.views.today_text import today_sections


def with_homes(instance, homes):
    return instance.replace(restrictions=[*instance.restrictions, ualb.CurrentStations(homes)])


def moves_of(balance, homes):
    return sorted(
        (task, homes[int(task)], number)
        for number, station in enumerate(balance, 1)
        for task in station.tasks
        if homes.get(int(task), number) != number
    )


@pytest.mark.parametrize("wanted", ["", *TIMES, *PLANT, *PEOPLE, "mixture", "people"])
def test_no_balance_as_good_has_fewer_moves(wanted):
    for seed in range(12):
        draw = random.Random(seed)
        case = random_people(seed, most_tasks=6) if wanted == "people" else shared_case(wanted, seed)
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
    best = improved(problem, 30, homes, start, Limits(600), 0)
    assert len(moves_of(best, {task: home + 1 for task, home in homes.items()})) < 30


def test_a_study_judges_the_methods_own_balance():
    line = with_homes(ualb.Instance({"a": 6, "b": 6}, cycle_time=10), {"a": 2, "b": 1})
    (run,) = compare([line], ["rpw"], jobs=1).to_dict()["runs"]
    assert "moved" not in run


def with_posts(instance, homes, worker_at):
    workers = ualb.CurrentWorkers({task: worker_at.get(home) for task, home in homes.items()})
    return instance.replace(restrictions=[*instance.restrictions, ualb.CurrentStations(homes), workers])


def fewest_changes(case, homes, worker_at, cycle_time, most):
    """Tasks moved, and then stations with another worker, over every straight balance."""
    found = []
    for places in product(range(1, most + 1), repeat=len(case.tasks)):
        if all(places[a] <= places[b] for a, b in case.arcs):
            loads = [tuple(task for task in case.tasks if places[task] == each) for each in range(1, max(places) + 1)]
            for names in product(*([name for _, name in case.staffings(load, (), cycle_time)] for load in loads)):
                if all(names.count(name) <= copies for name, copies in case.supply()):
                    changed = sum(worker_at.get(number) != name for number, name in enumerate(names, 1))
                    found.append((sum(places[task] != home for task, home in homes.items()), changed))
    return min(found)


@pytest.mark.parametrize("wanted", ["own-times", "skills"])
def test_of_the_balances_with_the_fewest_moves_none_changes_fewer_people(wanted):
    changed = 0
    for seed in range(40):
        draw, case = random.Random(seed), random_case(seed, (wanted,), "straight", most_tasks=5)
        names = draw.sample(list(case.crew), min(3, len(case.crew)))
        homes = {task: draw.randint(1, len(names)) for task in case.tasks}
        worker_at, stations = {home: names[home - 1] for home in homes.values()}, [None, 3][seed % 2]
        instance = case.instance(stations=stations) if stations else case.instance()
        result = ualb.solve(with_posts(instance, homes, worker_at), "cpsat", time_limit=600)
        assert disagreement(case, result, stations) is None, case.name
        if result.balance:
            room = (Fraction(str(result.cycle_time)), stations or result.stations)
            assert (len(result.moved), len(result.reassigned)) == fewest_changes(case, homes, worker_at, *room), (
                case.name
            )
            changed += len(result.reassigned)
    assert changed >= 15


SKILLS = {"W1": {"a": 1, "b": 1}, "W2": {"b": 0.5}, "W3": {"c": 1}, "W4": {"a": 1, "c": 2}}
HOMES = {"a": 1, "b": 2, "c": 3}


def three_stations(absent=()):
    crew = ualb.Crew(efficiencies=SKILLS, absent=absent)
    return ualb.Instance({"a": 8, "b": 5, "c": 8}, cycle_time=10, restrictions=[crew])


def test_people_stay_although_a_faster_one_is_free():
    result = ualb.solve(with_posts(three_stations(), HOMES, {1: "W1", 2: "W2", 3: "W3"}), "cpsat")
    assert [station.worker for station in result.balance] == ["W1", "W2", "W3"]
    assert (result.moved, result.reassigned, result.today["loads"]) == ([], [], [8, 10, 8])


def test_an_absent_worker_is_a_violation_today_and_others_step_in():
    line = with_posts(three_stations("W2"), HOMES, {1: "W1", 2: "W2", 3: "W3"})
    result = ualb.solve(line, "cpsat")
    assert (result.today["violations"], result.today["loads"]) == (["station 2 has 'W2', who is absent"], [8, 10, 8])
    assert (result.moved, result.moves_proven) == ([], True)
    assert result.reassigned == [{"worker": "W4", "from": None, "to": 1}, {"worker": "W1", "from": 1, "to": 2}]
    assert ualb.Result.from_dict(result.to_dict()).reassigned == result.reassigned
    table, _, people = today_sections(line, result)
    assert table.rows[1][1:] == ["10 (W2)", "5 (W1)"]
    assert people.rows == [["W4", "comes in", "1"], ["W1", "1", "2"]]


def test_without_named_workers_today_gets_the_best_matching():
    line = with_homes(three_stations(), HOMES)
    result = ualb.solve(line, "cpsat")
    assert ([station["worker"] for station in result.today["balance"]], result.reassigned) == (["W4", "W1", "W3"], None)
    assert "sides and workers are not given" in today_sections(line, result)[0].notes[0]


def test_a_worker_at_a_station_whose_own_is_not_given_is_no_change():
    result = ualb.solve(with_posts(three_stations(), HOMES, {2: "W2"}), "cpsat")
    assert (result.balance[1].worker, result.reassigned) == ("W2", [])


def test_todays_sides_spare_the_machines():
    stock = ualb.Stock({"a": "press", "c": "press"}, {"press": 1})
    line = ualb.Instance(dict.fromkeys("abc", 1), {"c": "b"}, cycle_time=2, restrictions=[stock])
    today = today_of(with_homes(line, {"a": 1, "b": 2, "c": 1}))
    assert (today.balance[0].front, today.violations) == ((), [])
