"""A plan that was edited in a meeting: `verify -o` draws it, and `solve --from` goes on from it."""

import csv
import json
from html import unescape
from pathlib import Path

import openpyxl
import pytest

import ualb
from tests.cli.test_commands import edit_rows

CHAIN = "Task,Time,Pred,Fixed,Size\na,4,,,3\nb,4,a,,3\nc,2,b,1-2,1\nd,2,c,,1\n"
RELEASES = Path(__file__).parent.parent / "data"


def plan(*rows, more=""):
    Path("plan.csv").write_text("\n".join([f"station,side,task,pinned{more}", *rows]), encoding="utf-8")
    return "plan.csv"


def rows_in(name):
    return {row["task"]: row for row in csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines())}


def stations_in(result):
    return {task: at for at, each in enumerate(result["balance"], 1) for task in each["front"] + each["back"]}


@pytest.fixture(autouse=True)
def _chain(write):
    write("t.csv", CHAIN)


def test_today_is_the_plan_as_it_stands(cli):
    crossed = plan("1,front,a,,2", "1,back,d,,2", "2,front,b,,1", "2,back,c,,1", more=",workers")
    asked = ("solve", "t.csv", "-c", 6, "--crossing-time", 1, "--max-workers", 2, "--from", crossed)
    today = cli(*asked, "--json").json["today"]
    assert today["balance"] == [
        {"front": ["a"], "back": ["d"], "workers": 2},
        {"front": ["b"], "back": ["c"], "workers": 1},
    ]
    assert (today["loads"], len(today["violations"])) == ([7, 7], 1)
    assert "assumed" not in cli(*asked).prose
    plan("1,,a,", "1,,d,", "2,,b,", "2,,c,")
    assert "Today's sides and workers are not given" in cli(*asked).prose


def test_named_workers_come_from_the_plan(cli, write):
    write("w.csv", "Task,W1,W2,Pred\na,4,5,\nb,5,4,a\n")
    asked = ("solve", "w.csv", "--worker-columns", "W1,W2", "--from", plan("1,f,a,,W2", "2,f,b,,W1", more=",worker"))
    result = cli(*asked, "--json").json
    assert (result["today"]["loads"], result["cycle_time"], result["moved"]) == ([5, 5], 4, [])
    assert [each["worker"] for each in result["reassigned"]] == ["W1", "W2"]


@pytest.mark.parametrize(
    ("mark", "stations"),
    [
        *((mark, 3) for mark in ("x", "X", "yes", "1", "1.0", "TRUE", "✓")),
        *((mark, 2) for mark in ("no", "0", "FALSE", "")),
    ],
)
def test_a_pin_keeps_the_station(cli, mark, stations):
    result = cli(
        "solve", "t.csv", "-c", 6, "--from", plan("1,f,a,", "2,f,b,", f"3,f,c,{mark}", "4,f,d,"), "--json"
    ).json
    assert (result["stations"], stations_in(result)["c"], result["status"]) == (stations, stations, "optimal")


def test_a_pin_leaves_the_side_free(cli):
    result = cli("solve", "t.csv", "-c", 6, "--from", plan("1,f,a,x", "2,f,b,", "3,f,c,", "1,f,d,x"), "--json").json
    assert result["balance"][0] == {"front": ["a"], "back": ["d"]}


@pytest.mark.parametrize("between", ["next.json", "next.xlsx", "next.csv", "checked.json", "checked.xlsx"])
def test_a_pin_survives_beside_fixed_stations_and_can_be_removed(cli, between):
    first = plan("1,f,a,", "2,f,b,", "2,f,c,", "3,f,d,x")
    command = ("verify", "t.csv", first) if "checked" in between else ("solve", "t.csv", "--from", first)
    assert cli(*command, "-c", 6, "--fixed-column", "Fixed", "-o", between).status == 0
    assert cli("verify", "t.csv", between, "--json").json["optimal"] == (between == "next.json")
    assert cli("solve", "t.csv", "--from", between, "-o", "last.csv", "--json").json["stations"] == 3
    assert {task: row["pinned"] for task, row in rows_in("last.csv").items() if row["pinned"]} == {"d": "x"}
    edit_rows("last.csv", lambda rows: [row | {"pinned": ""} for row in rows])
    freed = cli("solve", "t.csv", "--from", "last.csv", "--json").json
    assert (freed["stations"], freed["restrictions"][0]["columns"]) == (2, {"Fixed": {"c": "1-2"}})


def test_a_plain_plan_stays_one_that_every_release_reads(cli):
    cli("solve", "t.csv", "-c", 6, "--from", plan("1,f,a,x", "2,f,b,", "2,f,c,", "3,f,d,"), "-o", "next.csv")
    row = rows_in("next.csv")["d"]
    assert (row["format version"], row["station"], row["moved from"]) == ("1", "1", "3")


def test_a_column_that_was_added_in_the_meeting_is_kept(cli):
    cli("solve", "t.csv", "-c", 6, "-o", "p.csv")
    header, *rows = Path("p.csv").read_text().splitlines()
    Path("p.csv").write_text("\n".join([f"{header},Remark", *(f"{row},ask" for row in rows)]))
    cli("solve", "t.csv", "--from", "p.csv", "-o", "next.csv")
    assert rows_in("next.csv")["a"]["Remark"] == "ask"


def test_new_tasks_have_no_station_and_those_that_are_gone_get_a_notice(cli):
    solved = cli("solve", "t.csv", "-c", 6, "--from", plan("1,,b,", "2,,c,", "2,,d,", "2,,old,x"), "--json")
    assert (solved.json["today"]["unplaced"], solved.json["today"]["violations"]) == (["a"], [])
    assert "t.csv no longer has 'old'" in solved.err


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("1,f,a,maybe 2,f,b, 2,f,c,", "", "under 'pinned', 'a' has 'maybe'"),
        ("1,f,a, 2,f,p, 2,f,q,", "", "plan.csv is a plan of another line: 2 of its 3 tasks"),
        ("1,f,a,", "", "plan.csv is a plan of another line: it lacks 3 of the 4"),
        ("1,f,a, 2,f,b, 3,f,b,", "", "places 'b' more than once"),
        ("1,f,a, 2,f,b, none,,c,x", "", "'c' cannot be pinned without a station"),
        ("1,f,a,x 1,f,b,x", "", "the column 'pinned' fixes 'a' to station 1, 'b' to station 1"),
        ("1,f,a, 2,f,b, 3,f,c,x", "--fixed-column Fixed", "the column 'pinned' fixes 'c' to station 3"),
        ("1,f,a, 2,f,b,", "--current-column Fixed", "--from and --current-column"),
        ("1,f,a, 2,f,b,", "-o plan.csv", "never overwritten"),
    ],
)
def test_a_bad_plan_is_refused_by_name(cli, rows, options, message):
    refused = cli("solve", "t.csv", "-c", 6, "--from", plan(*rows.split()), *options.split())
    assert (refused.status, message in refused.err + refused.prose) == (2, True), refused


@pytest.mark.parametrize(
    ("source", "name"),
    [
        *(("release-1/lamp.csv", name) for name in ("sheet.csv", "sheet.xlsx", "type-1.json")),
        *(("release-2/kettle.csv", name) for name in ("plant.csv", "plant.xlsx", "plant.json")),
    ],
)
def test_a_plan_of_any_release_is_a_start(cli, source, name):
    result = cli("solve", RELEASES / source, "--from", (RELEASES / source).with_name(name), "--json").json
    assert (result["moved"], result["today"]["violations"]) == ([], [])


def test_python_starts_from_a_file_or_a_result(cli):
    line = ualb.read("t.csv", cycle_time=6)
    pinned = ualb.solve(line, from_plan=plan("1,f,a,", "2,f,b,", "3,f,c,x", "4,f,d,"))
    again = ualb.solve("t.csv", from_plan=pinned)
    assert (pinned.stations, len(pinned.moved), again.stations, again.moved) == (3, 1, 3, [])


@pytest.mark.parametrize("options", ["--line straight --cv 0.1", "--length-column Size --floor-length 5"])
def test_verify_draws_whatever_is_wrong(cli, options):
    broken = plan("1,front,b,", "1,front,<ghost>,", "2,front,a,x", "2,back,b,", "3,back,c,")
    files = [f"out.{suffix}" for suffix in ("json", "csv", "xlsx", "svg", "html")]
    outputs = [part for file in files for part in ("-o", file)]
    verified = cli("verify", "t.csv", broken, "-c", 6, *options.split(), *outputs, "--json")
    violations = verified.json["violations"]
    assert (verified.status, len(violations) >= 6) == (1, True)
    for name in files[:3]:
        assert cli("verify", "t.csv", name, "--json").json["violations"] == violations
    assert [rows_in("out.csv")["d"][key] for key in ("station", "violations")] == ["none", "task 'd' is not assigned"]
    assert [row[0] for row in openpyxl.load_workbook("out.xlsx")["Summary"].values].count("Check") > len(violations)
    for name in files[3:]:
        text = Path(name).read_text(encoding="utf-8")
        assert ("<ghost>" in text, "ptimal" in text, "Standard work" in text) == (False, False, False)
        missing = 1 + violations.index("task 'd' is not assigned")
        assert f"⚠{missing} task 'd' is not assigned" in unescape(text) and f"nowhere ⚠{missing}" in text


def test_verify_repeats_no_claim_of_the_file(cli):
    cli("solve", "t.csv", "-c", 4, "-o", "p.json")
    assert cli("verify", "t.csv", "p.json", "-c", 6, "-o", "v.html", "-o", "v.json").status == 0
    page, document = Path("v.html").read_text(encoding="utf-8"), json.loads(Path("v.json").read_text())
    assert ("Not optimal" in page, "Optimal" in page, "Standard work, station 3" in page) == (True, False, True)
    assert (document["optimal"], document["lower_bound"], "status" in document) == (False, 2, False)
    for target in ("p.json", "t.csv"):
        assert "never overwritten" in cli("verify", "t.csv", "p.json", "-o", target).err


@pytest.mark.parametrize("stations", ["3", "2..3"])
def test_a_checked_json_keeps_its_question(cli, stations):
    first = cli(
        "verify", "t.csv", plan("1,f,a,", "2,f,b,", "2,f,c,", "2,f,d,"), "-m", stations, "-o", "v.json", "--json"
    )
    assert cli("verify", "t.csv", "v.json", "--json").json == first.json


def test_verify_gives_the_rate_where_a_model_would_overrun(cli, write):
    asked = (write("m.csv", "Task,A,B,Pred\na,2,6,\n"), "-c", 4, "--models", "A,B", "--mix", "1,1")
    assert cli("solve", *asked, "-o", "p.csv").status == 0
    prose = cli("verify", "m.csv", "p.csv").prose
    assert "Model B would overrun station 1. Launched in a level order" in prose
