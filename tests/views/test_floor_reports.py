import io
from dataclasses import replace
from fractions import Fraction
from html import unescape
from pathlib import Path

import openpyxl
import pytest

import ualb
from tests.restricted_oracle import random_floor
from tests.views.test_restricted_reports import CROSSED, HOSTILE, judged, mixed
from ualb import Instance, Station
from ualb.checking.loads import loads_of
from ualb.checking.metrics import metrics_of
from ualb.core.bound import Subject
from ualb.core.restrictions import FloorLength, Lengths, MachineTimes, Positions, Walking
from ualb.core.result import Proof
from ualb.solving.job import Job
from ualb.solving.registry import Choice
from ualb.solving.run import run
from ualb.solving.straightening import straightened
from ualb.views.balance_output import content_for
from ualb.views.drawing.canvas import drawing_style, stacked
from ualb.views.drawing.line_layout import layout_panel
from ualb.views.drawing.yamazumi import yamazumi_panel
from ualb.views.output_text import Period, summary_of
from ualb.views.standard_work import work_sheets
from ualb.views.verdict_text import verdict
from ualb.views.versus_text import versus_section

TIMES = {"a": 10, "b": 8, "c": 20, "d": 6}
PLAN = (Station(("a", "b"), ("d",)), Station(("c",)))
LENGTHS = Lengths({"a": 2, "b": 1, "c": 4, "d": 1}, unit="m")
CELL = Positions({"a": 1, "b": 3, "c": 6, "d": 2}, unit="m"), ualb.Sides(dict.fromkeys("abc", "front") | {"d": "back"})
WALKING = Walking(1, aisle=1.5)


def line(*restrictions, **question):
    arcs = {"b": "a", "c": "b", "d": "c"}
    return Instance(TIMES, arcs, unit="s", restrictions=restrictions, **(question or {"cycle_time": 40}))


def test_tables_give_walks_machines_and_the_floor(printed):
    result = judged(laid_out := line(LENGTHS, WALKING, MachineTimes({"b": 28, "c": 5})), PLAN)
    text = printed(laid_out, replace(result, floor_proven=True))
    assert "Walking time (s)" in text and "1 0 3 9 9 2 3 7 8 8 The line is 7 m long. No balance as good" in text
    assert "b 1 8 28 36 c 2 20 5 25" in text and "Crossing" not in text
    assert "machine is 'b'. With its manual work it needs 36 s, so it can make at most 100 units an hour." in text
    assert "Floor length 7 m Cycle time 40 s Longest load 33 s Total walking time 17 s Idle time 19 s" in text
    assert "Efficiency 55.0%" in text
    assert "not proven to be the least" in printed(laid_out, replace(result, floor_proven=False))
    assert "These walks take no time" in printed(line(LENGTHS), judged(line(LENGTHS), PLAN))


def test_the_bottleneck_machine_is_named_where_it_rules_out_the_demand(cli, write):
    table = write("cell.csv", "Task,Time (s),Run (s),Predecessors\na,10,74,\nb,20,,a\n")
    refused = cli("solve", table, "--machine-time-column", "Run", "--demand", 400, "--available-time", "7.5h")
    assert (refused.status, "at most 321 units in 7.5h" in refused.prose) == (2, True)


@pytest.mark.parametrize(
    ("floor", "walks"),
    [
        ((LENGTHS, WALKING), [2, 4.5, 2.5]),
        ((*CELL, WALKING), [2, 2.5, 2.5]),
        ((*CELL, WALKING, ualb.CrossingTime(3)), [2, 4, 4]),
        ((ualb.CrossingTime(3),), [0, 1.5, 1.5]),
        ((), [0, 0, 0]),
    ],
)
def test_a_sheet_has_the_walk_from_each_task_to_the_next(floor, walks):
    sheet = work_sheets(line(*floor), PLAN)[0]
    assert [(step.task, step.manual, step.walk) for step in sheet.steps] == list(
        zip("abd", (10, 8, 6), walks, strict=True)
    )
    assert sheet.wait == 40 - 24 - sum(walks)


def test_every_sheet_adds_up_to_its_station():
    checked = 0
    for seed in range(40):
        instance = random_floor(seed).instance()
        if not (balance := ualb.solve(instance, "rpw", time_limit=0.05, smooth=False).balance):
            continue
        stations = zip(balance, loads_of(instance, balance), metrics_of(instance, balance).capacities, strict=True)
        used = [each for each in stations if each[0].tasks]
        for sheet, (station, loads, capacity) in zip(work_sheets(instance, balance), used, strict=True):
            *_, (_, _, manual, _, walk, wait) = sheet.rows()
            assert sorted(step.task for step in sheet.steps) == sorted(station.tasks)
            assert (walk, manual + walk + wait) == (loads[0].walk, capacity)
            assert min(wait, *(step.walk for step in sheet.steps)) >= 0
            checked += walk > 0
    assert checked > 20


def test_a_machine_wraps_round_at_the_takt_line():
    sheet = work_sheets(line(MachineTimes({"a": 5, "b": 28})), PLAN)[0]
    assert [sheet.runs(step) for step in sheet.steps] == [[(10, 15)], [(18, 40), (0, 6)], []]


def test_sheets_say_how_models_margins_and_shared_stations_are_shown():
    assert work_sheets(mixed(), CROSSED)[1].notes[1:] == ["Times are on average."]
    models = ualb.MixedModels({"A": {"a": 4}, "B": {"a": 16}})
    shared = Instance(models, cycle_time=10, restrictions=[ualb.MaxWorkers(2), ualb.VariableTimes(cv=0.125, z=1)])
    (sheet,) = work_sheets(shared, (Station(("a",), workers=2),))
    assert (sheet.time, sheet.steps[0].manual, sheet.wait) == (20, 16, 4)
    assert sheet.notes[1:] == [
        "For each of 2 workers, who take units in turn and have 20 for one.",
        "Times are for model 'B', which takes longest here.",
        "Times are means. The wait holds a safety margin of 2.",
    ]


def test_the_top_of_the_page_says_what_limits_the_output():
    shift, cell = Period("in 1h", Fraction(3600)), line(*CELL, WALKING)
    top = summary_of(cell, judged(cell, PLAN), shift)
    assert [value for _, value in top.figures] == ["2", "40 s", "90", "55.0%", "6 m"]
    assert top.sentences == [
        "Station 1 limits the output: its worker needs 31 s for a unit, which allows 116 units in 1h.",
        "No plan meets this takt with fewer workers.",
    ]
    slow = line(MachineTimes({"c": 30}), stations=2)
    assert "more workers would not raise it" in summary_of(slow, judged(slow, PLAN)).sentences[0]
    top = summary_of(mixed(), judged(mixed(), CROSSED))
    assert ("one unit every 10" in top.sentences[0], "may make less" in top.warnings[0]) == (True, True)


def test_the_page_and_the_workbook_hold_the_sheets_and_names_stay_text():
    floor = [Lengths({HOSTILE: 2}, unit=HOSTILE), Walking(1), MachineTimes({HOSTILE: 5})]
    named = Instance({HOSTILE: 10, "b": 18}, cycle_time=20, name=HOSTILE, restrictions=floor)
    result = judged(named, (Station((HOSTILE,)), Station(("b",))))
    page = content_for(Path("line.html"), named, result)
    assert ("<b>" in page, page.count("<section")) == (False, 2)
    parts = ["limits the output", "To scale", "Method rpw", "Standard work, station 2"]
    assert sorted(parts, key=unescape(page).index) == parts
    assert 'class="machine" d="M300.0 12H450.0"' in page and 'class="wait" d="M420.0 12H600.0"' in page
    workbook = openpyxl.load_workbook(io.BytesIO(content_for(Path("line.xlsx"), named, result)))
    sheet = workbook["Standard work"]
    assert all(cell.data_type != "f" for row in sheet for cell in row)
    rows = [row for row in sheet.values if row[0] in (HOSTILE, "Wait")]
    assert (rows[0][:5], rows[0].count("-")) == ((HOSTILE, "front", 10, 5, 4), 20)
    assert (rows[1][5], rows[1].count("~"), rows[1].count("=")) == (6, 16, 24)
    assert (len(sheet.row_breaks), len(workbook["Stations"]._charts)) == (2, 1)


def test_a_line_without_any_time_or_length_can_be_saved():
    empty = Instance({"a": 0}, stations=1, restrictions=[Lengths({"a": 0})])
    assert all(content_for(Path(name), empty, judged(empty, (Station(("a",)),))) for name in ("a.html", "a.xlsx"))


def test_the_floor_is_drawn_to_scale():
    (axes,) = stacked([layout_panel(line(LENGTHS, WALKING), PLAN)], titled=False).axes
    boxes = (each for each in axes.collections if each.get_zorder() == 2 and len(each.get_facecolor()))
    (a, b, c), (d,) = (
        sorted((path.get_extents() for path in each.get_paths()), key=lambda box: box.y0) for each in boxes
    )
    measures = [a.height, c.height, d.height, c.y0 - a.y0, d.y0 - a.y0, d.x0 - a.x1]
    assert [each / b.height for each in measures] == pytest.approx([2, 4, 1, 3, 0, 1.5])
    assert "load 33 s, walks 9 m in 9 s" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize("shape", ["u", "straight"])
def test_crowded_names_on_the_floor_do_not_overlap(shape):
    names = [f"task {index} {'with a long name ' * (index % 4)}".strip() for index in range(24)]
    lengths = Lengths({name: index % 3 * (index > 11) for index, name in enumerate(names)})
    crowded = Instance(dict.fromkeys(names, 1), cycle_time=9, line=shape, restrictions=[lengths])
    with drawing_style():
        plan = tuple(Station(tuple(names[start : start + 2])) for start in range(0, 24, 2))
        figure = stacked([layout_panel(crowded, plan)], titled=False)
        figure.draw_without_rendering()
    boxes = [text.get_window_extent().padded(-1) for text in figure.axes[0].texts]
    assert all(box.count_overlaps(boxes) == 1 and figure.bbox.contains(*box.p0) for box in boxes)


def test_the_chart_has_walks_and_machines_that_outlast_the_load():
    panel = yamazumi_panel(line(LENGTHS, WALKING, MachineTimes({"b": 28, "c": 5})), PLAN)
    (chart,) = stacked([panel], titled=False).axes[0].child_axes
    blocks, machines = chart.collections
    assert [tuple(blocks.get_paths()[index].get_extents().intervaly) for index in (3, 5)] == [(24, 33), (20, 28)]
    assert [segment[0][1] for segment in machines.get_segments()] == [36]


def test_a_cell_is_unfolded_for_the_straight_line():
    straight = straightened(cell := line(*CELL, WALKING))
    assert straight.restriction(Positions).values == {"a": 1, "b": 3, "c": 6, "d": 11.5}
    section = versus_section(judged(cell, PLAN), judged(straight, (Station(("a", "b")), Station(("c", "d")))))
    assert {("Floor length", "6 m", "11.5 m"), ("Walked per unit", "7 m", "15 m")} < set(section.rows)
    assert section.notes[:2] == ["The U saves nothing.", "Both shapes are charged for their walks."]
    assert "unfolded" in section.notes[2]


@pytest.mark.parametrize(
    ("floor", "note"),
    [
        ((), "assumes free crossing of the U; --crossing-time"),
        ((LENGTHS, Walking(aisle=2)), "assumes free crossing of the U; --walking-speed"),
        ((LENGTHS, Walking(1)), "assumes free crossing of the U; --aisle"),
        ((LENGTHS, WALKING, FloorLength(7)), "held to the floor length of 7 m; no straight line fits in it."),
        ((ualb.CrossingTime(1),), "The U saves nothing."),
    ],
)
def test_the_comparison_says_what_it_assumes(floor, note):
    straight = judged(straightened(line(*floor)), (Station(("a", "b")), Station(("c", "d"))))
    assert note in versus_section(judged(line(*floor), PLAN), straight).notes[-1]


@pytest.mark.parametrize(
    ("floor", "question", "reason"),
    [
        ((MachineTimes({"b": 28}),), {"stations": 4}, "task 'b' takes that long, counting its machine time"),
        ((LENGTHS, Walking(1), MachineTimes({"c": 1})), {"stations": 4}, "task 'c' takes that long, counting its walk"),
        ((MachineTimes({"b": 1}),), {"stations": 4}, "because the longest task takes that long."),
        ((LENGTHS, Walking(1)), {"cycle_time": 45}, "the total work plus the least walking along the tasks does not"),
        ((LENGTHS,), {"cycle_time": 40}, "the total work does not fit"),
        ((LENGTHS, FloorLength(3)), {"cycle_time": 40}, "lengths do not fit in the floor length"),
        ((MachineTimes({"b": 40}),), {"cycle_time": 40}, "even alone, counting any machine time"),
    ],
)
def test_the_verdict_says_what_a_bound_has_counted(floor, question, reason):
    assert reason in verdict(run(Job(line(*floor, **question), Choice("rpw"), smooth=False)))[0]


def test_a_bound_with_the_aisle_says_so():
    result = replace(judged(line(LENGTHS, WALKING), PLAN), proof=Proof("total-walk", subject=Subject(walk=True)))
    assert "the total work plus the least walking along and across the U does not fit" in verdict(result)[0]
