"""`ualb plans`: its cases, reports and files."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

import ualb

EXAMPLES = Path(__file__).parent.parent.parent / "examples"
SCOOTERS = EXAMPLES / "scooters.csv"
CELL = [
    *(EXAMPLES / "machining-cell.csv", "--time-column", "Manual", "--machine-time-column", "Machine"),
    *("--position-column", "Position", "--side-column", "Side", "--aisle", 1.5, "--walking-speed", 1),
]
CHAIN = "Task,Time (s),Predecessors,Today\na,30,,1\nb,30,a,1\nc,30,b,2\nd,30,c,2\ne,30,d,3\nf,30,e,3\n"
SHIFT = ["--available-time", "1h", "--line", "straight"]
MODELS = "Task,A (s),<b>=B (s),SD A,SD B,Predecessors\n=a,4,4,0,2,\nb,,4,3,0,=a\nc,4,4,0,0,b\nd,4,,0,9,c\n"


def test_head_counts_of_a_cell(cli):
    done = cli("plans", *CELL, "-m", "2..6", "-o", "all.json", "--save-each", "plan.json")
    saved = json.loads(Path("all.json").read_text())
    assert done.status == 0
    assert [plan["cycle_time"] for plan in saved["plans"]] == [174, 118, 91, 84, 84]
    assert (sum(saved["moves"]), saved["moves"][-1], saved["moves_proven"]) == (17, 0, True)
    assert [len(each["moved"]) for each in saved["hand_overs"]] == saved["moves"]
    assert not any("today" in plan or "moved" in plan for plan in saved["plans"])
    assert "4 stations 4 91 39.5 88.5% optimal" in done.prose
    assert "17 moves in all. No equally good plans have fewer." in done.prose
    assert "6 stations. Nothing is gained over 5 stations, because task '30' takes that long" in done.prose
    for count in (3, 6):
        checked = cli("verify", CELL[0], f"plan-{count}.json", "--time-column", "Manual", "--json").json
        assert (checked["passed"], checked["optimal"], checked["proof"]) == (True, True, "rechecked")


def test_a_demand_without_a_balance_costs_no_other(cli, write):
    done = cli("plans", write("line.csv", CHAIN), "--demand", "40,60,200", *SHIFT, "--json", "--save-each", "p.csv")
    assert [(plan["status"], plan["stations"]) for plan in done.json["plans"]] == [
        ("optimal", 2),
        ("optimal", 3),
        ("infeasible", None),
    ]
    assert (done.json["moves"], done.json["cases"][1]) == ([3, None], {"demand": 60})
    assert done.status == 2
    assert "Error: 200 units: " in done.err and "task 'a' takes 30, longer than the cycle time" in done.err
    assert sorted(path.name for path in Path().glob("p-*")) == ["p-40.csv", "p-60.csv"]


def test_a_conflict_is_shown_in_every_report(cli, write):
    line = write("line.csv", "Task,Time,Zone,Predecessors\na,1,x,\nb,2,y,a\nc,2,y,a\n")
    done = cli("plans", line, "-m", "1..3", "--kinds", "Zone=1", "-o", "p.html", "-o", "p.xlsx", "-o", "p.csv")
    assert done.status == 2
    assert "1 station: conflict These cannot all hold: - Zone=1" in done.prose
    assert "These cannot all hold" in Path("p.html").read_text(encoding="utf-8")
    assert [row[1] for row in openpyxl.load_workbook("p.xlsx")["Overview"].values][1:4] == ["-", 2, 3]


def test_the_plan_nearest_to_today_starts_from_it(cli, write):
    done = cli("plans", write("line.csv", CHAIN), "-m", "2..4", "--current-column", "Today", "--json").json
    assert (done["from_today"], done["moves"]) == (1, [2, 0])
    assert (done["plans"][1]["moved"], done["plans"][1]["moves_proven"]) == ([], True)


def test_batch_models_have_their_own_times_and_spreads(cli, write):
    line, spreads = write("line.csv", MODELS), ["--deviation-column", "SD A,SD B", "--z", 1]
    files = ["-o", "p.html", "-o", "p.xlsx", "-o", "p.csv", "--save-each", "p.xlsx", "--save-each", "p.json"]
    done = cli("plans", line, "-c", 12, "--models", "A,<b>=B", *spreads, "--json", *files)
    assert ([plan["stations"] for plan in done.json["plans"]], done.json["moves"]) == ([1, 2], [0])
    for name in sorted(map(str, Path().glob("p-*"))):
        assert cli("verify", line, name, "--json").json["optimal"], name
    assert cli("verify", line, "p-A.json", "--models", "A", "--json").json["proof"] == "rechecked"
    assert "<b>=B" not in Path("p.html").read_text(encoding="utf-8")
    header, *rows = csv.reader(Path("p.csv").read_text(encoding="utf-8").splitlines())
    assert header[:4] == ["task", "description", "station for A", "station for <b>=B"]
    assert [(row[0], *row[2:4]) for row in rows] == [("'=a", "1", "1"), ("b", "", "2"), ("c", "1", "1"), ("d", "1", "")]
    assert openpyxl.load_workbook("p.xlsx")["Each task"]["A2"].data_type == "s"


def test_the_workbook_marks_and_lists_the_moves(cli, write):
    cli("plans", line := write("line.csv", CHAIN), "--demand", "40,60", *SHIFT, "-o", "p.xlsx", "-o", "p.csv")
    book = openpyxl.load_workbook("p.xlsx")
    assert book.sheetnames == ["Overview", "Each task", "Hand-overs", "Plan 1 - 40 units", "Plan 2 - 60 units"]
    assert list(book["Overview"].values)[1] == ("40 units", 2, 90, 40, 40, 100, "optimal", 3)
    assert [cell.value for cell in book["Each task"]["D"][1:] if cell.font.b] == [2, 3, 3]
    assert [row[2:] for row in book["Hand-overs"].values][1:] == [(1, 2, "c"), (2, 3, "e"), (2, 3, "f")]
    assert [cli("verify", line, name).status for name in ("p.xlsx", "p.csv")] == [2, 2]


def test_head_counts_of_a_mixed_model_line(cli):
    done = cli("plans", SCOOTERS, "-m", "1..2", "--models", "Basic,Sport", "--mix", "1,1", "--json").json
    assert [plan["cycle_time"] for plan in done["plans"]] == [408, 204]


@pytest.mark.parametrize(
    ("given", "demands"),
    [
        (["60,40,100"], [60, 40, 100]),
        (["37,5;40"], [37.5, 40]),
        (["37.5, 40"], [37.5, 40]),
        (["900;1,200", "--decimal", "."], [900, 1200]),
        (["1.000,1.200", "--decimal", ","], [1000, 1200]),
    ],
)
def test_lists_of_demands(cli, write, given, demands):
    done = cli("plans", write("line.csv", CHAIN), "--available-time", "100h", "--json", "--demand", *given).json
    assert [case["demand"] for case in done["cases"]] == demands
    assert [plan["cycle_time"] for plan in done["plans"]] == [360_000 / each for each in demands]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-c", 90, "--time-column", "Tour"], "one thing that varies"),
        (["-m", 3, "--models", "Basic"], "one thing that varies"),
        (["--models", "Basic,Sport"], "no cycle time"),
        (["-c", 90, "--models", "Basic,Sport", "--mix", "1,1"], "made in batches"),
        (["-m", 4, "--models", "Basic,Sport", "--fit", "each"], "made in batches"),
        (["-m", "3..4", "--demand", "30,40", *SHIFT], "only one of"),
        (["--demand", "30,40"], "go together"),
        (["--demand", "30,,40", *SHIFT], "takes numbers of units"),
        (["--demand", "900,1,200", *SHIFT], "a comma may part two demands"),
        (["--demand", "37,5,40", *SHIFT], "a comma may part two demands"),
        (["--demand", "1.000,1.200", *SHIFT], "give --decimal"),
        (["--demand", "30;0", *SHIFT, "--models", "Basic"], "above zero"),
        (["--demand", "30,30", *SHIFT, "--models", "Basic"], "the demand 30 is given twice"),
        (["-m", "3..4", "--models", "Basic", "-o", "p.png"], "cannot write all plans as .png"),
        (["-m", "3..4", "--models", "Basic", "-o", SCOOTERS], "this is an input"),
    ],
)
def test_bad_input_is_named(cli, arguments, words):
    done = cli("plans", SCOOTERS, *arguments)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_python_gives_what_the_command_prints(cli, tmp_path):
    printed, found = cli("plans", "bowman", "-m", "3..5", "--json").json, ualb.plans("bowman", stations=range(3, 6))
    assert (
        [each.cycle_time for each in found.plans] == [plan["cycle_time"] for plan in printed["plans"]] == [26, 20, 17]
    )
    assert sum(found.moves) == sum(printed["moves"])
    found.save(tmp_path / "all.json")
    found.plans[0].save(tmp_path / "first.csv")
    assert json.loads((tmp_path / "all.json").read_text()) == found.to_dict()
    assert "<td" in found._repr_html_()
