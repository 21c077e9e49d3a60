import random
import shutil
from dataclasses import replace

import pytest

from tests.made_up_studies import made_up, record
from ualb.cli.study_output import StudyOutput
from ualb.compare import Comparison, report
from ualb.compare.breakdown import differing_instances
from ualb.compare.reports import exports
from ualb.compare.reports.overview_text import breakdown_sections, difference_sections, failure_sections


@pytest.fixture(scope="module")
def large():
    """As large as Scholl's set, with every kind of note that two methods can get."""
    draw = random.Random(0)
    return Comparison(
        record(
            method,
            index,
            draw.randint(10, 13),
            seed,
            name="scholl/barthol2@{}",
            graph=index % 23,
            strength=(0.2, 0.6, 0.9)[index % 3],
            tasks=(20, 50, 100, 1000)[index % 4],
            evaluations=count,
            seconds=seconds,
        )
        for method, count, seconds in (("de", 900, 0.01), ("de-hybrid", 200, 10))
        for index in range(269)
        for seed in range(2)
    )


def test_a_large_study_fits_on_a_screen_unless_all_rows_are_asked_for(large, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    StudyOutput().present(large)
    brief = capsys.readouterr().out
    assert len(brief.splitlines()) <= 52
    assert brief.count("scholl/barthol2@") == 5
    for part in (
        "Summary of 269",
        "1000 tasks",
        "strength 0.90",
        "95% CI",
        "Unequal effort",
        "--by-graph",
        "--all-rows",
    ):
        assert part in brief
    StudyOutput(all_rows=True).present(large)
    assert capsys.readouterr().out.count("scholl/barthol2@") == 5 + 269


def test_an_export_has_the_overview_and_every_row(large):
    text = exports.as_markdown(large, by_graph=True)
    assert text.count("| scholl/barthol2@") == 10 + 2 * 269
    assert "by size and order strength" in text
    assert "Ranking by gap on 23 precedence graphs" in text


def test_each_class_is_scored_on_its_own_instances():
    lines = [(7, 0.2, 10), (25, 0.4, 12), (26, 0.39, 10), (297, 0.75, 15)]
    records = [
        record("a", index, count, tasks=tasks, strength=strength)
        for index, (tasks, strength, count) in enumerate(lines)
    ]
    (section,) = breakdown_sections(Comparison(records), 80)
    assert list(map(tuple, section.rows)) == [
        ("7-25 tasks", "2", "<=10.0% (1)"),
        ("26 tasks", "1", "0.0% (1)"),
        ("297 tasks", "1", "<=50.0% (0)"),
        ("strength 0.20-0.39", "2", "0.0% (2)"),
        ("strength 0.40", "1", "<=20.0% (0)"),
        ("strength 0.75", "1", "<=50.0% (0)"),
    ]
    sizes, strengths = breakdown_sections(Comparison(records), 30)
    assert sizes.header == ["Method", "7-25", "26", "297"]
    assert strengths.rows == [["a", "0.0%", "<=20.0%", "<=50.0%"], ["(instances)", "2", "1", "1"]]
    (section,) = breakdown_sections(Comparison(replace(each, graph=None) for each in records), 80)
    assert len(section.rows) == 3
    assert "lacks the order strength of 4 instances" in section.notes[0]


def test_the_widest_differences_come_first_and_a_failure_is_the_widest():
    study = made_up({"a": [10, 10, 12, 10, 10], "b": [11, 10, 12, (13, 14), (10, None)]})
    assert differing_instances(study) == ["line4", "line3", "line0"]
    (section,) = difference_sections(study, 2, 80)
    assert list(map(tuple, section.rows)) == [("line4", "10", "10", "10 (1 failed)"), ("line3", "10", "10", "13.5")]
    (narrow,) = difference_sections(study, 2, 30)
    assert narrow.rows[1] == ["line3", "a, b", "10", "10", "13.5"]


def test_the_reason_for_an_error_outlives_the_rows():
    records = [record("a", index, None, note=f"reason {index % 4}") for index in range(20)]
    (section,) = failure_sections(Comparison([*records, record("b", 7, None, status="error", note="KeyError: 3")]))
    assert section.notes[0] == "b, 1 run, first on line7: KeyError: 3"
    assert section.notes[-1] == "And 10 other runs."


def test_a_store_keeps_the_graphs_for_its_report(cli):
    sources = [f"jackson@{time}" for time in range(7, 13)] + [f"bowman@{time}" for time in range(20, 25)]
    printed = cli("compare", *sources, "--methods", "rpw,longest-task", "--store", "s.db").out
    assert cli("report", "s.db").out == printed
    assert "strength 0.58" in printed
    assert "bowman@24: 8 tasks" in cli("report", "s.db", "--all-rows").out
    assert "6 or more precedence graphs" in cli("report", "s.db", "--by-graph", "-o", "s.tex").prose
    assert "With -{}-by-graph" in exports.as_latex(made_up({"a": [10] * 7, "b": [11] * 7}, graphs=[*range(6), 0]))
    assert len({run["graph"]["digest"] for run in cli("report", "s.db", "--json").json["runs"]}) == 2


def test_a_store_of_the_first_release_still_makes_a_page(root, tmp_path):
    study = report(shutil.copy(root / "tests/data/release-1/study.db", tmp_path))
    assert {run.graph for run in study.runs} == {None}
    page = exports.as_html(study)
    assert "Convergence by time" in page
    assert "by evaluations" not in page
