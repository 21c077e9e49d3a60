import csv
import io
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

import ualb
from ualb.compare import Comparison, compare
from ualb.compare.bound_survey import Survey
from ualb.compare.record import Record
from ualb.compare.reports import exports
from ualb.compare.reports.bounds_text import bounds_sections
from ualb.compare.reports.comparison_text import instance_sections
from ualb.compare.significance import mean_gaps
from ualb.core.errors import ContradictionError

SETTINGS = {"time_limit": 10.0, "threads": 1, "memory_mb": 2048, "method_digest": None}
ENVIRONMENT = {"machine": {"system": "any", "cores": 1}, "versions": {}}
LINE = ualb.Instance({"a": 6, "b": 9}, cycle_time=10)
TOO_TIGHT = LINE.replace(name="tight", restrictions=[ualb.VariableTimes(cv=0.2)])


def record(instance, **changes):
    result = replace(ualb.solve(instance, "rpw", smooth=False), **changes)
    return Record("", instance.fingerprint(), False, SETTINGS, ENVIRONMENT, result)


@pytest.fixture
def study():
    gives_up = record(TOO_TIGHT, method="other", status="unknown", lower_bound=2)
    return Comparison([record(LINE), record(LINE, method="other"), record(TOO_TIGHT), gives_up])


def test_a_proof_that_no_balance_exists_is_no_failure(study):
    assert [(row.method, row.reached, row.proven, row.failed, row.gaps_exact) for row in study.summary()] == [
        ("rpw", 2, 2, 0, True),
        ("other", 1, 1, 1, True),
    ]
    assert [(run["gap"], run["proven_infeasible"], run["reference_proven"]) for run in study.to_dict()["runs"]] == [
        *[(0, False, True)] * 2,
        *[(None, True, False)] * 2,
    ]
    assert mean_gaps(study) == {"rpw": [0], "other": [0]}


def test_reports_name_no_optimum_where_there_is_none(study):
    assert instance_sections(study)[1].title == "tight: 2 tasks, no balance exists"
    assert "| tight | rpw | none | - | - | infeasible |" in exports.as_markdown(study)
    assert "not proven" not in exports.as_latex(study)
    assert exports.as_html(study).count("<svg") == 4
    *_, last = csv.DictReader(io.StringIO(exports.as_csv(study).decode()))
    assert (last["proven_infeasible"].lower(), last["restrictions"]) == ("true", "cv=0.2, reliability=0.95")
    (bounds,) = bounds_sections([Survey({"search": 3}, {"search": 0}, study.runs[2], ("search",))])
    assert bounds.notes[0].startswith("Infeasible")


def test_such_a_proof_beside_a_balance_is_a_contradiction():
    with pytest.raises(ContradictionError, match=r"from wrong \(.*no balance exists.*balance with 2 from rpw"):
        Comparison([record(LINE), record(LINE, method="wrong", status="infeasible", objective=None, balance=None)])


def test_namesakes_are_labelled_by_the_restrictions_that_differ():
    def labels(*variants):
        return list(Comparison(record(LINE.replace(restrictions=each)) for each in variants).by_instance())

    low, high, cap = ualb.VariableTimes(cv=0.01), ualb.VariableTimes(cv=0.02), ualb.Cap({"a": 1}, 2, column="Strain")
    assert labels([low, cap], [high, cap]) == ["line (cv=0.01)", "line (cv=0.02)"]
    assert labels([], [cap, ualb.MaxWorkers(2)]) == ["line (unrestricted)", "line (max-workers=2, cap Strain=2)"]
    assert len(set(labels([cap], [ualb.Cap({"b": 1}, 2, column="Strain")]))) == 2


def test_a_store_rises_to_version_2_with_its_first_restricted_run(tmp_path):
    def stored(instance):
        (run,) = compare(instance, ["rpw"], store=tmp_path / "study.db").runs
        with closing(sqlite3.connect(tmp_path / "study.db")) as database:
            return run.status, run.left_out, *database.execute("PRAGMA user_version").fetchone()

    assert stored(LINE.leaving_out(["Zone is unused."])) == ("optimal", ("Zone is unused.",), 1)
    assert stored(TOO_TIGHT) == ("infeasible", (), 2)
    assert stored(LINE) == ("optimal", (), 2)


@pytest.mark.parametrize("export", [exports.as_html, exports.as_markdown, exports.as_latex, exports.as_csv])
def test_every_export_names_the_columns_that_were_left_out(export):
    text = str(export(Comparison([record(LINE.leaving_out(["Zone is unused."]))])))
    assert "Zone is unused." in text
    assert "Left out" in text or ",left_out" in text
    assert not re.search("Left out|left_out", str(export(Comparison([record(LINE)]))))
