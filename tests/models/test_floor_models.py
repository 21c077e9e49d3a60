"""`cpsat` and `mip` with lengths, positions, walking and machine times, against brute force."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

import ualb
from tests.models.test_restricted_models import ask_cpsat, ask_mip, knowing_nothing, minimise_with_cbc, require_optimum
from tests.restricted_oracle import FLOOR, disagreement, fewest, floor_cases, random_case, shortest_floor
from ualb import Limits, Problem
from ualb.models.cpsat import textbook
from ualb.models.cpsat.existence import any_balance
from ualb.models.mip import capacity, write_model
from ualb.models.mip.library import pulp
from ualb.models.mip.program import IntegerProgram
from ualb.models.mip.solvers import run_solver

OTHERS = ("workers", "any-order", "variable", "skills")


def binding(wanted, count, line=None):
    """Lines with a balance, on which the floor costs a station. Walks are slow, so that it often does."""
    drawn = (random_case(seed, wanted, line, most_tasks=5) for seed in range(60))
    slow = (replace(case, speed=Fraction(16, round(case.cycle_time))) if case.speed else case for case in drawn)
    free = {"speed": None, "floor": None, "machine_times": {}}
    cases = (case for case in slow if fewest(case) != fewest(replace(case, **free)) and fewest(case))
    return [case for _, case in zip(range(count), cases, strict=False)]


def on_the_edge(count):
    """U-lines on the shortest floor that their fewest stations allow, and on one that is just shorter."""
    for seed in range(count):
        case = random_case(seed, ("lengths",), "u", most_tasks=5)
        if stations := fewest(case):
            floor = shortest_floor(case, case.cycle_time, stations)
            yield from (replace(case, floor=floor - less) for less in (0, Fraction(1, 2)))


def test_the_cpsat_model_is_feasible_exactly_from_the_optimum_on():
    for case in [*floor_cases()[:60], *on_the_edge(12)]:
        ask_cpsat(case)


@pytest.mark.parametrize("wanted", list(product(FLOOR, OTHERS)), ids="+".join)
def test_both_models_honour_the_floor_with_each_kind_of_load(wanted):
    for index, case in enumerate(binding(wanted, 4)):
        ask_cpsat(case)
        if index < 2:
            (minimise_with_cbc if index else ask_mip)(case)


def test_the_textbook_model_is_exact():
    for case in floor_cases()[:25]:
        problem = Problem.of(case.instance())
        textbook.minimise(problem, best := knowing_nothing(problem), Limits(600), 0)
        require_optimum(case, best)


def test_the_integer_program_finds_and_proves_the_optimum():
    for index, case in enumerate([*floor_cases()[:24], *on_the_edge(8)]):
        (ask_mip if index % 3 else minimise_with_cbc)(case)


def test_the_integer_program_stays_exact_on_a_coarse_grid(monkeypatch):
    monkeypatch.setattr(capacity, "GRID", 3)
    shapes = [("positions", "straight"), ("positions", "u"), ("lengths", "u")]
    for case in [*on_the_edge(3), *(case for wanted, line in shapes for case in binding((wanted,), 2, line))]:
        ask_mip(case)


@pytest.mark.parametrize(
    ("method", "count"), [("cpsat", 20), ("cpsat:plain=true", 8), ("mip", 12), ("mip:solver=cbc:plain=true", 6)]
)
def test_whole_runs_agree_with_brute_force(method, count):
    for seed, case in enumerate(floor_cases()[120 : 120 + count]):
        stations = 1 + seed % 5 if seed % 2 else None
        instance = case.instance(stations=stations) if stations else case.instance()
        result = ualb.solve(instance, method, time_limit=600, smooth=False)
        assert disagreement(case, result, stations) is None, (case.name, stations)


def test_a_warm_start_meets_every_row():
    for case in floor_cases()[:30]:
        problem = Problem.of(case.instance())
        if balance := any_balance(problem, problem.most_stations, Limits(600), 0).balance:
            program = IntegerProgram(problem, len(balance) + 1, 1)
            program.start_from(balance)
            assert (program.model.valid(), program.model.objective.value()) == (True, problem.count(balance)), case.name


def test_the_written_model_is_exact(tmp_path):
    for case in [*on_the_edge(4), *(case for wanted in FLOOR for case in binding((wanted, "workers"), 2))]:
        if optimum := fewest(case):
            write_model(Problem.of(case.instance()), tmp_path / "model.mps")
            _, model = pulp.LpProblem.fromMPS(str(tmp_path / "model.mps"))
            assert run_solver(model, "cbc", Limits(600)).has_solution
            assert round(model.objective.value()) == optimum, case.name
