"""The repair of today's line. Small lines would get every leg at once, so here they must earn each."""

import random

import pytest

import ualb
from tests.disturbed import DISTURBANCES, FAMILIES, disturbed_line
from tests.restricted_oracle import fewest_moves, is_feasible, random_floor, random_people, shared_case
from ualb.checking.loads import staffed
from ualb.core.method import Limits
from ualb.core.move_limit import numbered_homes
from ualb.core.problem import Problem
from ualb.models.cpsat.moving import listing, repair
from ualb.models.cpsat.moving.model import moved_in
from ualb.models.cpsat.moving.neighbourhoods import improved


@pytest.mark.parametrize("kind", ["", "together", "kinds", "mixture", "people", "floor"])
def test_no_bound_on_the_way_is_above_the_fewest_moves(kind, monkeypatch):
    for name in ("_ALL_LEGS_UP_TO", "_FIRST_LEGS", "_MORE_LEGS"):
        monkeypatch.setattr(repair, name, 1)
    monkeypatch.setattr(listing, "_LEGS_PER_HOMELESS", 1)
    for seed in range(30):
        draw, people_or_floor = random.Random(seed), {"people": random_people, "floor": random_floor}.get(kind)
        case = people_or_floor(seed, most_tasks=6) if people_or_floor else shared_case(kind, seed, most_tasks=6)
        homes, line = {task: draw.randint(1, 4) for task in case.tasks if draw.random() < 0.9}, case.instance()
        count = min(draw.randint(3, 5), line.most_stations)
        found = repair.Repair(Problem.of(line), count, {task: home - 1 for task, home in homes.items()}, 9, seed)
        if crew := Problem.of(line).crew:
            found.hold({station: draw.choice(crew.workers).name for station in range(count)})
        found.run(Limits(600))
        least = fewest_moves(case, homes, case.cycle_time, count)
        assert (found.lower, found.to_beat) == (9 if least is None else least,) * 2, case.name
        assert least is None or is_feasible(case, staffed(line, found.best), case.cycle_time), case.name


@pytest.mark.parametrize(
    ("family", "disturbance"), [*zip(FAMILIES, DISTURBANCES, strict=False), ("plain", "one-fewer")]
)
def test_a_disturbed_line_is_repaired_with_a_proof(family, disturbance):
    line, stations, moves = disturbed_line(150, family, disturbance, 0, moves=4)
    found = repair.Repair(Problem.of(line), stations, numbered_homes(line), 150, 0)
    found.run(Limits(600))
    assert found.is_settled and found.to_beat <= moves
    assert len(found.best) <= stations and not ualb.check(line, found.best)


@pytest.mark.parametrize("is_type_2", [False, True])
def test_the_repaired_line_beats_a_search_that_got_nowhere_and_gets_the_credit(is_type_2, monkeypatch):
    monkeypatch.setattr("ualb.models.search.driver.Search.run", lambda *given: None)
    line, stations, moves = disturbed_line(40, "plant", "far", 1, moves=3, idle=0)
    result = ualb.solve(line.replace(stations=stations) if is_type_2 else line, time_limit=600, smooth=False)
    assert result.objective <= (1000 if is_type_2 else stations)
    assert (result.balance_by, result.moves_proven) == ("fewest-moves", True)
    assert is_type_2 or len(result.moved) <= moves


def test_todays_workers_are_tried_at_their_stations_first():
    line, stations, moves = disturbed_line(100, "posted", "near", 0, moves=4)
    result = ualb.solve(line, time_limit=600, smooth=False)
    assert (result.objective, result.moves_proven, result.reassigned) == (stations, True, [])
    assert len(result.moved) <= moves


def test_neighbourhoods_keep_a_crew_feasible_and_gain_moves():
    line, stations, _ = disturbed_line(40, "crew", "near", 0, moves=2)
    problem, homes, start = Problem.of(line), numbered_homes(line), ualb.solve(line, time_limit=600).balance
    turned = {task: stations - 1 - home if task % 2 else home for task, home in homes.items()}
    better = improved(problem, stations + 1, turned, start, Limits(600), 0)
    assert len(moved_in(problem, turned, better)) < len(moved_in(problem, turned, start))
    assert not ualb.check(line, better)


def test_a_model_that_would_take_too_long_to_build_is_not_begun_and_proves_nothing():
    line, stations, _ = disturbed_line(150, "plain", "far", 0, moves=4)
    found = repair.Repair(Problem.of(line), stations, numbered_homes(line), 150, 0)
    found._seconds_per_leg = 600
    found.run(Limits(600))
    assert (found.steps, found.lower, found.best) == (1, 0, None)
