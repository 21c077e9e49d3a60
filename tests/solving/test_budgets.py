"""Equal effort: a number of evaluations, or the full time."""

import json

import pytest

import ualb
from ualb.compare import compare, report
from ualb.core import clock
from ualb.core.budget import Budget
from ualb.solving.registry import choose

METHODS = ["de:generations=1", "de-hybrid:generations=1:steps=5", "mmas:iterations=1"]
METHODS += ["ga:generations=1", "pso:iterations=1", "sa:moves=1", "random:samples=1:steps=5"]
# No heuristic can stop early here: the simple bounds say 5 stations, and 6 are needed.
CHAIN = ualb.Instance(
    dict(enumerate([6, 5, 6, 5, 6, 3, 3, 6])),
    {task: [task - 1] for task in range(1, 8)},
    cycle_time=10,
    line="straight",
)


@pytest.mark.parametrize("question", [{}, {"stations": 5}, {"stations": range(3, 7)}])
@pytest.mark.parametrize("method", METHODS)
def test_a_run_gets_exactly_its_evaluations(method, question):
    line = CHAIN.replace(**question)
    for count in (1, 2, 7, 100, 211):
        result = ualb.solve(line, method, evaluations=count, time_limit=600, smooth=False)
        assert (result.status, result.evaluations) == ("feasible", count)
        counts, values = zip(*result.evaluation_trace, strict=True)
        assert list(values) == [value for _, value in result.trace]
        assert list(counts) == sorted(counts) and 1 <= counts[0] <= counts[-1] <= count


def test_the_trace_names_the_very_evaluation_that_improved():
    line = ualb.generate(100, distribution="middle", seed=2)
    trace = ualb.solve(line, "de", evaluations=300, time_limit=600, smooth=False).evaluation_trace
    (_, before), (count, after) = trace[-2:]
    found = [ualb.solve(line, "de", evaluations=n, time_limit=600, smooth=False).stations for n in (count - 1, count)]
    assert found == [before, after]


@pytest.mark.parametrize("method", METHODS)
def test_the_full_time_outlasts_the_methods_own_count(method, monkeypatch):
    problem, limits = ualb.Problem.of(CHAIN), ualb.Limits(600, budget=Budget(full_time=True))
    real = clock.now
    monkeypatch.setattr(clock, "now", lambda: real() + limits.tally.evaluations)
    choose(method).bound_function()(problem, limits, 0)
    assert limits.expired() and limits.tally.evaluations > 300


def test_a_run_still_stops_at_its_bound_or_its_time_limit():
    solved = ualb.solve("jackson", "de", evaluations=10**9, time_limit=600)
    assert (solved.status, solved.evaluations) == ("optimal", solved.evaluation_trace[-1][0])
    assert ualb.solve(CHAIN, "de", evaluations=10**9, time_limit=1e-9).evaluations == 1


def test_evaluations_are_reported_without_a_budget_and_survive_saving():
    result = ualb.solve(CHAIN, "de", time_limit=600)
    assert result.evaluations == 30 * 31
    assert ualb.Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result


def test_a_rule_has_no_evaluations_and_says_so(cli):
    shown = cli("solve", "jackson", "--method", "rpw", "--evaluations", 5, "--json")
    assert (shown.json["evaluations"], shown.json["evaluation_trace"]) == (None, [])
    assert "no effect on rpw" in shown.err


def test_the_budget_is_part_of_the_identity_of_the_runs_that_it_changes(tmp_path):
    store = tmp_path / "study.db"
    for budget in ({}, {"evaluations": 5}, {"full_time": True}, {"evaluations": 5}):
        compare("jackson", ["rpw", "de"], store=store, **budget)
    stored = report(store)
    assert len(stored.runs) == 4
    assert set(stored.by_instance()["jackson"]) == {"rpw", "de (no budget)", "de (5 evaluations)", "de (full time)"}


@pytest.mark.parametrize(
    ("budget", "cause"),
    [
        ({"evaluations": 0}, "from 1 up"),
        ({"evaluations": 2.5}, "whole number"),
        ({"evaluations": 5, "full_time": True}, "not both"),
    ],
)
def test_a_bad_budget_is_refused(budget, cause):
    with pytest.raises(ualb.InputError, match=cause):
        ualb.solve("jackson", "de", **budget)
