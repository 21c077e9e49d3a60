from dataclasses import fields, replace

import psutil
import pulp
import pytest

import ualb
from tests.oracle import fewest_stations, random_line
from ualb import Limits, Problem
from ualb.bounds.incumbent import Incumbent
from ualb.models import cpsat, mip, pulp_solvers

DESIGNS = [cpsat.Design(), *(replace(cpsat.Design(), **{item.name: not item.default}) for item in fields(cpsat.Design))]


@pytest.mark.parametrize("design", DESIGNS)
def test_the_cpsat_model_is_feasible_exactly_from_the_optimum_on(design):
    """Asks the model itself, since on small lines the bounds would otherwise answer first."""
    for seed in range(60):
        instance = random_line(seed)
        problem, optimum = Problem.of(instance), fewest_stations(instance)
        best = Incumbent.for_stations(problem, Limits())
        for stations in (optimum, optimum - 1):
            if stations * problem.cycle_time >= max(1, sum(problem.times)):
                assert cpsat._ask(cpsat.StationModel(problem, stations, design), best, Limits(600), 0)
        assert (best.lower, best.upper, ualb.check(instance, best.balance)) == (optimum, optimum, [])


@pytest.mark.parametrize("method", ["mip", "cpsat"])
def test_a_model_too_large_for_the_limit_is_not_attempted(method):
    instance = ualb.generate(600, distribution="middle")
    result = ualb.solve(instance, method, time_limit=1)
    assert (result.status, result.stations, result.balance) == ("unknown", None, None)
    assert "too large" in result.note
    assert instance.total_time / 1000 <= result.lower_bound <= ualb.solve(instance, "rpw").stations


@pytest.mark.parametrize("method", ["mip", "cpsat"])
@pytest.mark.parametrize("seconds", [0.02, 0.15, 0.6])
def test_a_time_out_is_no_proof(method, seconds):
    instance = ualb.generate(60, order_strength=0.7, seed=1)
    optimum = ualb.solve(instance, time_limit=600).stations
    result = ualb.solve(instance, method, time_limit=seconds)
    assert result.lower_bound <= optimum <= result.stations
    assert not [child for child in psutil.Process().children(recursive=True) if "cbc" in child.name()]


def test_the_dual_bound_is_read_from_the_main_search_only(write):
    lines = [
        "Cbc0010I After 9 nodes, 2 on tree, 9 best solution, best possible 7.0000001 (1 seconds)",
        "Cbc0005I Partial search - best objective 9 (best possible 8.5)",
    ]
    assert pulp_solvers._logged_bound(write("a.log", "\n".join(lines))) == 7
    assert pulp_solvers._logged_bound(write("b.log", "Lower bound:      7.250\n")) == 8
    assert pulp_solvers._logged_bound(write("c.log", "Cbc0010I After 0 nodes, best possible 1e+50 (1 seconds)")) == 0


def test_the_written_model_solves_to_the_optimum(tmp_path):
    for line, optimum in (("u", 4), ("straight", 5)):
        problem = Problem.of(ualb.read("bowman", line=line))
        mip.write_model(problem, tmp_path / "model.lp")
        assert ("back_1_1" in (tmp_path / "model.lp").read_text()) == (line == "u")
        mip.write_model(problem, tmp_path / "model.mps")
        _, model = pulp.LpProblem.fromMPS(str(tmp_path / "model.mps"))
        assert pulp_solvers.run_solver(model, "cbc", Limits(600)) == (True, optimum)


@pytest.mark.filterwarnings("ignore:PULP_CBC_CMD is deprecated")
def test_any_installed_pulp_solver_can_be_named():
    assert ualb.solve("bowman", "mip:solver=PULP_CBC_CMD", time_limit=600).stations == 4
    with pytest.raises(ualb.InputError, match="no PuLP solver 'NOPE'"):
        ualb.solve("bowman", "mip:solver=NOPE")


def test_nearly_tied_times_do_not_fool_cbc(monkeypatch, write):
    times = [300000, 150000, 1, 150000, 299999, 300000, 300001, 300000, 150000, 300001]
    instance = ualb.Instance(dict(enumerate(times)), {3: [0], 6: [2, 3], 8: [3], 9: [6]}, cycle_time=600000)
    monkeypatch.setattr(mip, "_LONGEST_TRUSTED_CYCLE", 10**9)
    assert ualb.solve(instance, "mip", time_limit=600).lower_bound == fewest_stations(instance) == 4
    assert pulp_solvers._logged_bound(write("a.log", "Integer solution of 4.75 found\nLower bound: 5.0\n")) == 0
