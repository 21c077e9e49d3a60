"""Reports on lines with named workers or machines. The balances are given, so no method is under test."""

import io
import json
import warnings
from dataclasses import replace
from html import unescape
from pathlib import Path
from statistics import NormalDist

import openpyxl
import pytest

import ualb
from ualb import Crew, Instance, Station, Stock
from ualb.checking.machines import machines_to_dict
from ualb.checking.risk import risk_of
from ualb.compare.labels import instance_labels
from ualb.core.method import Outcome
from ualb.core.problem import Problem
from ualb.core.question import ShortestCycle
from ualb.core.result import Proof, Result
from ualb.solving.job import Job
from ualb.solving.judging import judge
from ualb.solving.registry import Choice
from ualb.solving.verification import Verification
from ualb.views.balance_output import content_for
from ualb.views.balance_tables import station_table, task_table
from ualb.views.drawing.canvas import drawing_style, stacked
from ualb.views.drawing.line_layout import layout_panel
from ualb.views.drawing.yamazumi import yamazumi_panel
from ualb.views.notebook import fragment
from ualb.views.result_text import option_sections, result_sections
from ualb.views.verdict_text import verdict
from ualb.views.verification_text import verification_sections
from ualb.views.versus_text import versus_section

HOSTILE = "=[red]<b>$\\a$"
TIMES = {"a": 4, "b": 10, "c": 1}
MACHINE = {"a": "Press", "b": "Iron", "c": "Press"}
STOCK = Stock(MACHINE, {"Press": 2, "Saw": 1}, column="Machine")
PLAN = (Station(("a",), ("c",), worker="W2"), Station(("b",), worker="W1"))  # They take 8 + 2, and 8.


def crew(first="W1", iron=1.25, absent=("W4",)):
    efficiencies = {first: {"Iron": iron}, "W2": {"Press": 0.5}, "W3": {"Iron": 0.5}, "W4": {"Press": 1}}
    return Crew(efficiencies=efficiencies, skills=MACHINE, column="Machine", absent=absent)


def sewing(*restrictions, times=TIMES, **question):
    restrictions = restrictions or (crew(), STOCK)
    return Instance(times, {"b": ["a"], "c": ["b"]}, unit="s", restrictions=restrictions, **question)


def judged(line, balance=PLAN):
    job = Job(line, Choice("rpw"), smooth=False)
    return judge(job, Problem.of(line), {line.question: Outcome(balance)}, 0)


def said(result, source, **changes):
    return verdict(replace(result, proof=Proof(source), **changes))[0]


def test_the_report_says_who_stands_where_who_is_free_and_what_machines_it_takes(printed):
    text = printed(line := sewing(cycle_time=10), judged(line))
    assert "3 tasks, standard time 15 s" in text
    assert "1 W2 a c 10 0" in text and "2 W1 b 8 2" in text
    assert "W1 2 10 8 W2 1 5 10 Free: W3. Absent: W4." in text
    assert "Press 2 2 1 (x2) Iron 1 - 2 Saw 0 1" in text
    assert "Efficiency 90.0%" in text


def test_the_json_has_the_free_the_machines_and_the_work():
    result = judged(sewing(cycle_time=10))
    document = json.loads(json.dumps(result.to_dict()))
    assert (document["free"], document["work"], document["total_time"]) == (["W3"], 18, 15)
    assert document["machines"] == {
        "Machine": {
            "Press": {"needed": 2, "owned": 2},
            "Iron": {"needed": 1, "owned": None},
            "Saw": {"needed": 0, "owned": 1},
        }
    }
    assert Result.from_dict(document) == result
    assert judged(sewing(crew(absent=["W3", "W4"]), cycle_time=10)).to_dict()["free"] == []
    plain = judged(Instance(TIMES, cycle_time=15), (Station(("a", "b", "c")),))
    assert not {"free", "machines", "work"} & plain.to_dict().keys()


def test_kinds_alone_count_a_machine_for_each_side_and_worker(printed):
    line = sewing(ualb.Kinds(MACHINE, 1, column="Machine"), ualb.MaxWorkers(2), cycle_time=5)
    result = judged(line, (Station(("a",), ("c",)), Station(("b",))))
    assert result.machines == {"Machine": {"Press": {"needed": 2, "owned": None}, "Iron": {"needed": 2, "owned": None}}}
    text = printed(line, result)
    assert "Press 2 1 (x2) Iron 2 2 (x2)" in text and "Owned" not in text and "ree" not in text


def test_one_title_over_different_values_is_counted_for_each():
    line = sewing(Stock(MACHINE, {"Press": 2}), ualb.Kinds({"a": "Wet"}, 1), cycle_time=10)
    assert {title: list(kinds) for title, kinds in machines_to_dict(line, PLAN).items()} == {
        "kind": ["Press", "Iron"],
        "kind (kinds)": ["Wet"],
    }


def test_tables_and_bars_are_in_the_workers_times():
    line = sewing(cycle_time=10)
    assert [(row["task"], row["time"], row["worker"]) for row in task_table(line, PLAN)] == [
        ("a", 8, "W2"),
        ("c", 2, "W2"),
        ("b", 8, "W1"),
    ]
    assert [(row["worker"], row["load"]) for row in station_table(line, PLAN)] == [("W2", 10), ("W1", 8)]
    (chart,) = stacked([yamazumi_panel(line, PLAN)], titled=False).axes[0].child_axes
    assert [path.get_extents().height for path in chart.collections[0].get_paths()] == [8, 2, 8]
    assert [label.get_text() for label in chart.get_xticklabels()] == ["1\nW2", "2\nW1"]


def test_each_model_takes_its_workers_time():
    models = ualb.MixedModels({"Basic": TIMES, "Sport": {"a": 3, "b": 15, "c": 3}}, mix=[1, 1])
    first, second = risk_of(sewing(crew(), times=models, cycle_time=12), PLAN).stations
    assert {model: load.mean for model, load in first.models.items()} == {"Basic": 10, "Sport": 12}
    assert (first.pair.front, first.pair.back, first.pair.load.mean) == ("Basic", "Sport", 14)
    assert (second.load.mean, second.models["Sport"].mean) == (10, 12)


@pytest.mark.parametrize("spread", [{"deviations": {"b": 2.5}}, {"variances": {"b": 6.25}}, {"cv": 0.25}])
def test_a_spread_follows_the_workers_pace(spread):
    line = sewing(crew(), ualb.VariableTimes(**spread, z=1), cycle_time=14)
    station = risk_of(line, PLAN).to_dict()["stations"][1]
    assert (station["mean"], station["deviation"], station["chance"]) == (8, 2, NormalDist().cdf(3))


def test_beside_the_straight_line_each_has_its_own_work():
    straight = (Station(("a",), worker="W4"), Station(("b",), worker="W1"), Station(("c",), worker="W2"))
    line = sewing(crew(absent=()), cycle_time=10)
    section = versus_section(judged(line), judged(line.replace(line="straight"), straight))
    assert section.rows[:3] == [
        ("Stations", "2", "3"),
        ("Cycle time", "10 s", "10 s"),
        ("Efficiency", "90.0%", "46.7%"),
    ]
    assert section.notes[0].startswith("The U saves 1 worker")


def test_the_result_says_when_times_were_rounded():
    assert judged(sewing(cycle_time=10)).note == ""
    line = sewing(crew(iron=1.1), cycle_time=10)
    result = judged(line)
    assert "rounded up by at most 0.1%" in result.to_dict()["note"] and result.work == 19.091
    assert b"rounded up" in content_for(Path("plan.svg"), line, result)
    # The average of 11 divides evenly, but neither model's time does.
    models = ualb.MixedModels({"Basic": TIMES, "Sport": TIMES | {"b": 12}})
    assert "rounded up" in judged(sewing(crew(iron=1.1), times=models, cycle_time=12)).note


def test_verdicts_speak_of_the_workers_present():
    fewest, fastest = judged(sewing(cycle_time=10)), judged(sewing())
    assert said(fewest, "total-time") == (
        "Optimal: it takes 2 of the 3 workers present. Fewer are not possible, because the total work does not fit, "
        "even if each task had its fastest worker."
    )
    pair = crew(absent=["W3", "W4"])
    assert said(judged(sewing(pair, cycle_time=10)), "search").startswith("Optimal: it takes all of the 2 workers")
    assert judged(sewing(pair, stations=4)).note == ""
    assert said(fewest, "crew-lp").endswith("the tasks outweigh what the workers can do (LP bound).")
    assert said(fewest, "stock", status="infeasible") == (
        "Infeasible: no balance meets the restrictions at this cycle time with the 3 workers present, because the "
        "stock has too few machines of some kind for the work on it."
    )
    assert said(fastest, "longest-task", status="optimal", lower_bound=10) == (
        "Optimal: with the 3 workers present a cycle time below 10 s is not possible, because the longest task takes "
        "that long even for its fastest worker."
    )
    assert fastest.note == "this cycle time needs only 2 worker(s)"
    assert "with at most 2 of the 3 workers present" in said(judged(sewing(stations=2)), "search", status="optimal")
    assert verdict(judged(sewing(crew(absent=["W2", "W4"])), None))[0] == (
        "Infeasible: no balance meets the restrictions with the 2 workers present, at any cycle time, because no one "
        "present can do the tasks with Machine 'Press'."
    )


def test_copies_of_a_type_are_counted_as_stations(printed):
    line = Instance(Crew({"R1": {"a": 4, "b": 4}, "R2": {"a": 9}}, copies="any"), cycle_time=5)
    text = printed(line, judged(line, (Station(("a",), worker="R1"), Station(("b",), worker="R1"))))
    assert "least total time 8" in text and "R1 1, 2 Free: R2." in text and "fewer than 2 stations" in text


def test_type_e_does_not_call_the_least_capacity_the_highest_efficiency():
    line = sewing(stations=range(2, 4))
    outcomes = {ShortestCycle(count): Outcome(PLAN) for count in (2, 3)}
    result = judge(Job(line, Choice("rpw"), smooth=False), Problem.of(line), outcomes, 0)
    assert "takes less worker time per unit than 2 workers" in said(result, "search", status="optimal")
    assert "18 s of worker time per unit may be" in said(result, "search", status="feasible", lower_bound=18)
    assert option_sections(result)[0].rows[0][3] == "90.0%"


def test_verify_shows_people_and_machines_even_of_a_balance_that_is_wrong():
    line = sewing(crew(), Stock(MACHINE, {"Press": 1}, column="Machine"), cycle_time=10)
    balance = (Station(("a",), ("c",), worker="W9"), Station(("b", "unknown")))
    _, roster, machines = verification_sections(Verification(line, None, balance, ["something"]))
    assert (roster.rows, roster.notes) == ([["W9", "1", "5", "-"]], ["Free: W1, W2, W3.", "Absent: W4."])
    assert machines.warnings == ["Press: 1 more than the plant owns."]


def test_the_layout_tells_who_comes_from_another_station():
    today = ualb.CurrentStations({"a": 1, "b": 2, "c": 3}), ualb.CurrentWorkers({"a": "W4", "b": "W1", "c": "W2"})
    line = sewing(crew(), *today, cycle_time=10)

    def texts(balance):
        return {text.get_text() for text in stacked([layout_panel(line, balance)], titled=False).axes[0].texts}

    assert {"W2 (from 3)", "W1", "Machine: Press"} <= texts(PLAN)
    assert "W4 (absent)" in texts((PLAN[0]._replace(worker="W4"), PLAN[1]))


@pytest.mark.parametrize("name", ["W" * 90, "工" * 40, "W1 " * 30])
def test_a_long_name_stays_within_its_badge_and_on_the_page(name):
    line, balance = sewing(crew(name), cycle_time=10), (PLAN[0], PLAN[1]._replace(worker=name))
    with drawing_style(), warnings.catch_warnings(action="ignore"):
        figure = stacked([layout_panel(line, balance), yamazumi_panel(line, balance)], titled=False)
        figure.draw_without_rendering()
        widths = [text.get_window_extent().width for text in figure.axes[0].texts if name[0] in text.get_text()]
        assert len(widths) > 3 and max(widths) / figure.dpi < 1.5
        assert figure.axes[1].child_axes[0].get_tightbbox().y0 >= 0


def test_a_workers_name_stays_text_everywhere(printed):
    line = sewing(crew(HOSTILE), STOCK, cycle_time=10)
    result = judged(line, (PLAN[0], PLAN[1]._replace(worker=HOSTILE)))
    assert f"2 {HOSTILE} b 8" in printed(line, result)
    for markup in (content_for(Path("plan.html"), line, result), fragment(result_sections(line, result))):
        assert "<b>$" not in markup and HOSTILE in unescape(markup) and "Free: W3." in markup and "Owned" in markup
    picture = unescape(content_for(Path("plan.svg"), line, result).decode())
    assert picture.count(HOSTILE) == 2 and "Free: W3. Absent: W4." in picture
    assert "Machines needed (Machine): Press 2 of 2 owned, Iron 1, Saw 0 of 1 owned." in picture
    summary = openpyxl.load_workbook(io.BytesIO(content_for(Path("plan.xlsx"), line, result)))["Summary"]
    assert all(cell.data_type != "f" for row in summary for cell in row)
    rows = dict(summary.values)
    assert rows[HOSTILE] == "Station: 2; Standard time (s): 10; Own time (s): 8"
    assert rows["Press"] == "Needed: 2; Owned: 2; At stations: 1 (x2)"


def test_labels_tell_apart_absences_and_stocks():
    lines = [
        sewing(crew(absent=["W3"]), STOCK, stations=3),
        sewing(crew(), STOCK, stations=3),
        sewing(crew(), Stock(MACHINE, {"Press": 3, "Saw": 1}, column="Machine"), stations=3),
    ]
    runs = [judged(line) for line in lines]
    for run, line in zip(runs, lines, strict=True):
        vars(run)["fingerprint"] = line.fingerprint()
    assert list(instance_labels(runs).values()) == [
        "line (stock Press=2, absent=W3)",
        "line (stock Press=2, absent=W4)",
        "line (stock Press=3, absent=W4)",
    ]
    vars(other := judged(line := sewing(stations=2)))["fingerprint"] = line.fingerprint()
    assert list(instance_labels([runs[1], other]).values()) == ["line (m=3)", "line (m=2)"]
