import io
import json
from dataclasses import replace
from html import unescape
from itertools import product
from pathlib import Path

import openpyxl
import pytest

import ualb
from tests.restricted_oracle import random_case, random_mixture
from ualb import Instance, Station
from ualb.checking.metrics import metrics_of
from ualb.core.method import Outcome
from ualb.core.problem import Problem
from ualb.core.result import Proof
from ualb.solving.job import Job
from ualb.solving.judging import judge
from ualb.solving.registry import Choice
from ualb.solving.today import today_of
from ualb.views.balance_output import content_for
from ualb.views.drawing.canvas import stacked
from ualb.views.drawing.yamazumi import yamazumi_panel
from ualb.views.verdict_text import verdict
from ualb.views.versus_text import versus_section

HOSTILE = "=[red]<b>$\\a$"
CROSSED = (Station(("a",), ("c",)), Station(("b",)))
TWO_MODELS = {"Basic": {"a": 6, "b": 9, "c": 2}, "Sport": {"a": 3, "b": 13, "c": 5}}


def judged(instance, balance):
    outcomes = {instance.question: Outcome(balance)}
    return judge(Job(instance, Choice("rpw")), Problem.of(instance), outcomes, 0)


def mixed(*restrictions, cycle_time=10):
    return Instance(ualb.MixedModels(TWO_MODELS, mix=[3, 1]), cycle_time=cycle_time, restrictions=restrictions)


def test_an_average_that_fits_still_shows_who_overruns(printed):
    result = judged(line := mixed(), CROSSED)
    assert result.risk == {
        "models": {"Basic": {"overruns": []}, "Sport": {"overruns": [2]}},
        "pair_overruns": [1],
        "stations": [
            {
                "station": 1,
                "capacity": 10,
                "mean": 8,
                "models": {"Basic": {"mean": 8}, "Sport": {"mean": 8}},
                "worst_pair": {"front": "Basic", "back": "Sport", "mean": 11},
            },
            {
                "station": 2,
                "capacity": 10,
                "mean": 10,
                "models": {"Basic": {"mean": 9}, "Sport": {"mean": 13}},
                "worst_pair": None,
            },
        ],
    }
    assert ualb.Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result
    text = printed(line, result)
    assert "1 8 8 *11 2 9 *13" in text
    assert "Model Sport would overrun station 2. Model Basic on the front with Sport on the back would" in text
    assert "models Basic, Sport in the mix 3:1" in text
    assert "Efficiency 90.0%" in text


def test_chances_count_workers_and_the_crossing(printed):
    """Station 1 has 20 for 13 + 1 ± 5, which is 1.2 deviations; station 2 has 10 for 8 ± 1, which is 2."""
    spread = ualb.VariableTimes(deviations={"a": 3, "b": 1, "c": 4}, z=1)
    line = Instance(
        {"a": 6, "b": 8, "c": 7}, cycle_time=10, restrictions=[spread, ualb.CrossingTime(1), ualb.MaxWorkers(2)]
    )
    result = judged(line, CROSSED)
    first, second = result.risk["stations"]
    assert first == pytest.approx(
        {"station": 1, "capacity": 20, "mean": 14, "deviation": 5, "margin": 5, "chance": 0.8849303}
    )
    assert (second["chance"], result.risk["chance"]) == pytest.approx((0.9772499, 0.8849303 * 0.9772499))
    text = printed(line, result)
    assert "1 14 5.00 88.4% 2 8 1.00 97.7% Line 86.4%" in text
    assert "1 a c 2 19 1 " in text
    assert "Workers 3 Cycle time 10 Longest load per worker 9.5 Total crossing time 1 Idle time 8" in text
    assert "Efficiency 70.0%" in text
    assert "fewer than 3 workers" in text


def test_each_model_has_its_own_chance():
    models = ualb.MixedModels({"A": {"a": 8, "b": 5}, "B": {"a": 5, "b": 0}})
    line = Instance(models, cycle_time=10, restrictions=[ualb.VariableTimes(cv=0.25, z=1)])
    risk = judged(line, (Station(("a",)), Station(("b",)))).risk
    one, four = 0.8413447, 0.9999683
    assert [risk["models"][name]["chance"] for name in "AB"] == pytest.approx([one * four, four])


def test_a_margin_is_not_rounded_to_a_whole_step():
    line = Instance({"a": 7}, cycle_time=10, restrictions=[ualb.VariableTimes(variances={"a": 2}, z=1)])
    assert float(*metrics_of(line, (Station(("a",)),)).loads) == 8.415


def test_many_long_model_names_lose_no_figure(printed):
    times = {f"{'車' * 9 * (index % 2)} a long name of model {index}": {"a": 1000 + index} for index in range(30)}
    text = printed(Instance(ualb.MixedModels(times), cycle_time=2000))
    assert all(f" {1000 + index} " in text for index in range(30))


def test_stations_show_kinds_caps_and_emptiness(printed):
    restrictions = [
        ualb.Kinds({"a": "press", "c": "lathe"}, 2, column="Machine"),
        ualb.Cap({"a": 4, "b": 2, "c": 1.5}, 9, column="Strain"),
        ualb.FixedStations({"b": 3}),
    ]
    line = Instance({"a": 3, "b": 4, "c": 5}, cycle_time=10, restrictions=restrictions).leaving_out(["Zone is unused."])
    text = printed(line, judged(line, (CROSSED[0], Station(), CROSSED[1])))
    assert "2 (empty) 0 10" in text
    assert "1 press, lathe 5.5 of 9 2 0 of 9 3 2 of 9" in text
    assert "fewer than 3 stations are not possible, because a task is fixed" in text
    assert "Zone is unused." in text


def test_a_rounded_cycle_time_states_its_step():
    line = Instance({"a": 7}, stations=1, restrictions=[ualb.VariableTimes(variances={"a": 2}, z=1)])
    first, second, _ = verdict(judged(line, (Station(("a",)),)))
    assert "below 8.415 is not possible" in first
    assert "a step of 0.001" in second


@pytest.mark.parametrize("source", ["total-margin", "total-cap", "kinds", "apart", "misfit", "restricted-lp"])
def test_every_bound_has_its_reason(source):
    assert "its lower bound" not in verdict(replace(judged(mixed(), CROSSED), proof=Proof(source)))[0]


def test_infeasible_lines_show_no_bound(printed):
    line = Instance({"a": 3, "b": 4}, stations=range(1, 3), restrictions=[ualb.Apart({"a": "b"})])
    result = ualb.solve(line, "rpw")
    assert "1 - - - infeasible 2 4 4 87.5% optimal <- best" in printed(line, result)
    assert ualb.Result.from_dict(result.to_dict()).options == result.options
    assert "Infeasible: no balance meets the restrictions with so few stations" in printed(line.replace(stations=1))


def test_the_u_beside_a_straight_line_counts_workers_and_survives_infeasibility():
    line = Instance({"a": 15, "b": 8, "c": 5}, {"b": "a", "c": "b"}, cycle_time=10, restrictions=[ualb.MaxWorkers(2)])
    u_line = judged(line, CROSSED)
    straight = judged(line.replace(line="straight"), tuple(Station((task,)) for task in "abc"))
    section = versus_section(u_line, straight)
    assert {("Workers", "3", "4"), ("Efficiency", "93.3%", "70.0%")} < set(section.rows)
    assert section.notes[0].startswith("The U saves 1 worker")
    none = judged(line.replace(line="straight", restrictions=[*line.restrictions, ualb.Sides({"c": "back"})]), None)
    assert versus_section(u_line, none).notes == ["Only the U meets the restrictions: no straight line does."]


def test_today_stands_beside_the_proposal(printed):
    today = ualb.CurrentStations({"a": 1, "b": 3, "c": 1})
    line = Instance({"a": 6, "b": 4, "c": 6, "d": 4}, {"b": "a", "c": "b"}, cycle_time=10, restrictions=[today])
    result = judged(line, (Station(("a", "b")), Station(("c", "d"))))
    assert result.today == {
        "balance": [{"front": ["a"], "back": ["c"]}, {"front": [], "back": []}, {"front": ["b"], "back": []}],
        "loads": [12, 0, 4],
        "bottleneck": 1,
        "cycle_time": 12,
        "efficiency": pytest.approx(16 / 36),
        "violations": ["station 1 has load 12, above the cycle time 10"],
        "unplaced": ["d"],
    }
    moved = [{"task": "b", "from": 3, "to": 1}, {"task": "c", "from": 1, "to": 2}]
    text = printed(line, replace(result, moved=moved, moves_proven=True))
    assert "station 1 *12 10 Load of station 2 empty 10 Load of station 3 4 -" in text
    assert "b 3 1 c 1 2 2 moves. No balance as good as this one has fewer." in text
    assert "not proven to be the least" in printed(line, replace(result, moved=moved, moves_proven=False))
    assert today_of(line.replace(restrictions=[ualb.CurrentStations({})])) is None


@pytest.mark.parametrize("wanted", [("any-order",), ("crossing",), ("side", "crossing"), ("any-order", "side")])
def test_today_has_no_violation_that_other_sides_would_avoid(wanted):
    clean = 0
    for seed in range(32):
        line = random_case(seed, wanted, "u", most_tasks=6).instance()
        station_of = {task: 1 + (seed >> int(task)) % 3 for task in line.tasks}
        today = today_of(line.replace(restrictions=[*line.restrictions, ualb.CurrentStations(station_of)]))
        order = [line.tasks[task] for task in Problem.of(line).precedence.order]
        choices = (dict(zip(order, sides, strict=True)) for sides in product((0, 1), repeat=len(order)))
        balances = (
            [
                Station(*(tuple(t for t in order if (station_of[t], side_of[t]) == (n, side)) for side in (0, 1)))
                for n in (1, 2, 3)
            ]
            for side_of in choices
        )
        assert bool(today.violations) == all(ualb.check(line, balance) for balance in balances), seed
        clean += not today.violations
    assert 3 <= clean <= 29


def test_any_mixture_can_be_reported(printed):
    for seed in range(24):
        line = random_mixture(seed).instance(**[{}, {"stations": 3}, {"stations": range(2, 5)}][seed % 3])
        today = ualb.CurrentStations({task: 1 + int(task) % 3 for task in line.tasks[seed % 2 :]})
        line = line.replace(restrictions=[*line.restrictions, today])
        result = ualb.solve(line, "rpw", time_limit=0.05, smooth=False)
        assert result.status != "error", result.note
        assert "Method rpw" in printed(line, result)


def test_the_chart_puts_models_side_by_side_and_margins_on_the_means():
    models = ualb.MixedModels({"A": {"a": 8}, "B": {"a": 4}})
    line = Instance(models, cycle_time=10, restrictions=[ualb.VariableTimes(cv=0.125, z=2)])
    (chart,) = stacked([yamazumi_panel(line, (Station(("a",)),))], titled=False).axes[0].child_axes
    margins = [(patch.get_x(), patch.get_y(), patch.get_height()) for patch in chart.patches]
    assert margins == [pytest.approx((0.57, 8, 2)), pytest.approx((1, 4, 1))]


def test_pages_and_workbooks_hold_the_risk_and_names_stay_text():
    models = ualb.MixedModels({"Basic": TWO_MODELS["Basic"], HOSTILE: TWO_MODELS["Sport"]}, mix=[3, 1])
    restrictions = [ualb.Kinds({"a": HOSTILE}, 1, column=HOSTILE), ualb.CurrentStations({"a": 1, "b": 1, "c": 3})]
    result = judged(line := Instance(models, cycle_time=10, restrictions=restrictions), CROSSED)
    page, warning = content_for(Path("line.html"), line, result), f"Model {HOSTILE} would overrun station 2."
    assert "<b>" not in page
    assert page.count("<figure") == 5
    assert warning in unescape(page)
    summary = openpyxl.load_workbook(io.BytesIO(content_for(Path("line.xlsx"), line, result)))["Summary"]
    assert all(cell.data_type != "f" for row in summary for cell in row)
    assert {("Station 2", f"Basic: 9; {HOSTILE}: *13"), (None, warning)} < set(summary.values)
