"""`auto` asks CP-SAT where the search finds no balance."""

import pytest

import ualb
from tests import restricted_oracle as oracle
from tests.planted import planted_line
from ualb.models import auto
from ualb.models.search import driver


@pytest.mark.parametrize("seed", range(60))
def test_the_answer_of_cpsat_is_taken_over_rightly(seed, monkeypatch):
    monkeypatch.setattr(driver.Parameters, "time_before_stuck", 0)
    monkeypatch.setattr(driver, "balance_by_priority", lambda problem: None)
    monkeypatch.setattr("ualb.models.auto.start_for_stations", driver.Incumbent.for_stations)
    case, stations = oracle.shared_case("mixture", seed), 1 + seed % 4 if seed % 3 == 0 else None
    result = ualb.solve(case.instance(stations=stations) if stations else case.instance(), time_limit=60, smooth=False)
    assert not oracle.disagreement(case, result, stations, exact=True)


def test_a_clash_deep_in_a_long_line_is_proven(monkeypatch):
    """On a straight line, a task between two that share a station is in that station too."""
    monkeypatch.setattr(driver.Parameters, "time_before_stuck", 0)
    line = planted_line(60, (), 0, "straight").instance
    times = dict(zip(line.tasks, line.times, strict=True)) | dict.fromkeys("abc", 10)
    predecessors = line.predecessors() | {"a": line.tasks[::2], "b": ["a"], "c": ["b"]}
    clash = [ualb.Together({"a": 1, "c": 1}), ualb.Apart({"a": ["b"]})]
    instance = ualb.Instance(times, predecessors, cycle_time=1000, line="straight", restrictions=clash)
    problem = ualb.Problem.of(instance)
    bound = auto.solve(problem, ualb.Limits(60), 0).bound
    assert (bound.source, bound.value) == ("cpsat", problem.most_stations + 1)
