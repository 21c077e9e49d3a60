import csv
import io

import pytest

from tests.made_up_studies import record
from ualb.compare import Comparison
from ualb.compare.reports import exports
from ualb.compare.reports.charts.progress import EVALUATIONS, TIME, mean_curve
from ualb.compare.reports.effort_text import budget_sentence, effort_section, effort_warnings

COUNTED, FULL, OWN = {"evaluations": 900}, {"full_time": True}, {"method_digest": "abc"}


def pair(first, second):
    """Each is (stations, evaluations, seconds, settings). The time limit is 10 s, and 10 stations meet the bound."""
    return Comparison(
        record(method, 0, count, evaluations=evaluations, seconds=seconds, settings=settings)
        for method, (count, evaluations, seconds, settings) in zip("ab", (first, second), strict=True)
    )


@pytest.mark.parametrize(
    ("first", "second", "fragment"),
    [
        (
            (11, 900, 0.01, {}),
            (11, 200, 10, {}),
            "a stopped after about 900 evaluations in 10 ms, while b took 200 eval",
        ),
        ((11, 900, 0.01, {}), (10, 5000, 0.01, {}), "give --evaluations N or --full-time."),
        ((11, 900, 0.01, COUNTED), (11, None, 10, {}), "while b took 10.0 s. For a fair ranking, give --full-time."),
        ((11, 900, 0.01, COUNTED), (11, 5000, 0.05, {"evaluations": 5000}), "the same budget"),
        ((11, 90, 1, FULL | {"time_limit": 1}), (11, 900, 10, FULL), "the same budget"),
        ((11, 900, 0.01, COUNTED), (11, 200, 10, COUNTED), "the time limit ended 1 run of b before the evaluations"),
        ((11, None, 0.2, FULL | OWN), (11, 900, 10, FULL), "calling problem.evaluate"),
    ],
)
def test_unequal_effort_gets_a_warning(first, second, fragment):
    (warning,) = effort_warnings(study := pair(first, second))
    assert fragment in warning
    assert study.to_dict()["effort"]["equal"] is False


@pytest.mark.parametrize(
    ("first", "second"),
    [
        pytest.param((11, 900, 0.01, COUNTED), (11, 900, 8, COUNTED), id="equal evaluations"),
        pytest.param((11, 900, 0.01, COUNTED), (10, 300, 3, COUNTED), id="a budget that one did not need"),
        pytest.param((11, 900, 0.01, {}), (11, 930, 0.5, {}), id="nearly equal by their own rules"),
        pytest.param((11, 90000, 10, FULL), (11, 200, 10.1, FULL), id="equal time"),
        pytest.param((10, 3, 0.01, {}), (11, 900, 10, {}), id="stopped at its bound"),
        pytest.param((11, None, 0.001, {}), (11, 900, 10, {}), id="a rule"),
    ],
)
def test_equal_effort_gets_none(first, second):
    assert effort_warnings(study := pair(first, second)) == []
    assert study.to_dict()["effort"]["equal"] is True


@pytest.mark.parametrize(
    ("evaluations", "settings", "budget"),
    [
        (900, COUNTED, "900 evaluations, within "),
        (900, FULL, "the full time, within "),
        (900, {}, "each method's own stopping rule, within "),
        (None, {}, ""),
    ],
)
def test_the_budget_is_stated(evaluations, settings, budget):
    study = pair((11, evaluations, 1, settings), (11, None, 1, {}))
    assert budget_sentence(study) == f"Budget of a run: {budget}10 s and 1 thread."


def test_a_method_that_counts_nothing_is_not_said_to_keep_the_budget():
    notes = effort_section(pair((11, 900, 0.01, COUNTED), (11, None, 0.01, COUNTED | OWN))).notes
    assert notes[1].startswith("That budget did not hold b:")
    assert len(effort_section(pair((11, 900, 0.01, COUNTED), (11, None, 0.01, {}))).notes) == 1


def test_a_dear_evaluation_is_shown_as_such():
    section = effort_section(pair((11, 900, 0.018, COUNTED), (11, 900, 9, COUNTED | {"method": "de-hybrid"})))
    assert section.rows == [["a", "900", "900", "0.02 ms", "1.0x"], ["b", "900", "900", "10 ms", "500x"]]
    assert section.notes[1].startswith("An evaluation of b, whose decoder searches, took 500 times as long as one of a")


def test_every_export_states_the_budget_and_the_warning():
    study = pair((11, 900, 0.01, COUNTED), (11, 200, 10, COUNTED))
    page = exports.as_html(study)
    for text in (page, exports.as_markdown(study), exports.as_latex(study)):
        assert "Budget of a run: 900 evaluations" in text
        assert "Unequal effort" in text
    assert "Convergence by evaluations" in page
    rows = csv.DictReader(io.StringIO(exports.as_csv(study).decode()))
    assert [(row["budget"], row["evaluations"]) for row in rows] == [
        ("900 evaluations", "900"),
        ("900 evaluations", "200"),
    ]


def test_the_mean_curve_weighs_instances_alike_and_ends_at_the_mean_gap():
    def run(index, seed, *trace):
        timed = tuple((count / 100, value) for count, value in trace)
        return record("a", index, trace[-1][1], seed, evaluations=900, seconds=9, evaluation_trace=trace, trace=timed)

    study = Comparison([run(0, 0, (0, 14), (10, 12)), run(0, 1, (3, 16)), run(1, 0, (1, 12), (100, 11))])
    for measure, scale in ((EVALUATIONS, 1), (TIME, 100)):
        efforts, gaps = mean_curve([row["a"] for row in study.by_instance().values()], measure)
        assert (scale * efforts[0], scale * efforts[-1]) == pytest.approx((3, 900))
        assert gaps == pytest.approx([0.35 if each < 10 else 0.3 if each < 100 else 0.25 for each in scale * efforts])
    assert study.summary()[0].mean_gap == pytest.approx(0.25)
