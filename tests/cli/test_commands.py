import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import ualb
from tests.made_up_studies import made_up
from ualb.compare.reports.question_text import question_sections

TASKS = "Task,Description,Time (min),Predecessors\n=cut,<b>$x^2$ [red],0.5,\nbend,Bend,1.25,=cut\nweld,Weld,0.75,bend\n"


def edit_rows(path, change):
    rows = list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(change(rows))


def edit_json(path, change):
    document = json.loads(Path(path).read_text())
    change(document)
    Path(path).write_text(json.dumps(document))


def test_solve_prints_the_contracts_keys(cli):
    solved = cli("solve", "jackson", "--json")
    expected = {
        "instance": "jackson",
        "tasks": 11,
        "total_time": 46,
        "line": "u",
        "method": "auto",
        "seed": 0,
        "status": "optimal",
        "stations": 5,
        "cycle_time": 10,
        "lower_bound": 5,
    }
    assert solved.status == 0
    assert expected.items() <= solved.json.items()
    assert solved.json["seconds"] > 0
    assert ualb.check(ualb.read("jackson"), solved.json["balance"]) == []


def test_solve_explains_the_balance(cli, write):
    solved = cli("solve", write("t.csv", TASKS), "--demand", 360, "--available-time", "7.5h", "--versus-straight")
    for text in (
        "=cut <b>$x^2$ [red]",
        "Cycle time 1.25 min",
        "Efficiency 100.0%",
        "fewer than 2 stations are not possible",
        "The U saves 1 station.",
    ):
        assert text in solved.prose
    assert "times from 'Time (min)'" in solved.err


@pytest.mark.parametrize("cycle_time", ["1.25", "1,25", "75s", "1:15"])
def test_the_cycle_time_may_have_its_own_unit(cli, write, cycle_time):
    assert cli("solve", write("t.csv", TASKS), "-c", cycle_time, "--json").json["cycle_time"] == 1.25


def test_a_range_of_stations_gives_the_whole_table(cli):
    result = cli("solve", "jackson", "-m", "3..6", "--json").json
    assert [(row["stations"], row["cycle_time"]) for row in result["options"]] == [(3, 16), (4, 12), (5, 10), (6, 9)]
    assert (result["stations"], result["lower_bound"], result["status"]) == (3, 48, "optimal")
    assert "3 16 16 95.8% optimal <- best" in cli("solve", "jackson", "-m", "3..6").prose


def test_loads_are_evened_unless_turned_off(cli):
    even, raw = (cli("solve", "jackson", "-c", 22, *flag).prose for flag in ([], ["--no-smooth"]))
    assert "Longest load 16" in even
    assert "Longest load" not in raw


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve jackson -c 6", "task '4' takes 7"),
        ("solve t.csv -c 1", "t.csv: task 'bend' takes 1.25"),
        ("solve bowman --demand 225 --available-time 7.5", "check its unit"),
        ("solve t.csv", "give one with -c"),
        ("solve jackson -c 5 -m 3", "only one of"),
        ("solve jackson -c nan", "not a time"),
        ("solve jackson -c 10s", "state no unit"),
        ("solve jackson -m 9..4", "rising range"),
        ("solve jackson --demand 5", "go together"),
        ("solve jackson --demand 0 --available-time 5", "above zero"),
        ("solve jackson --time-limit 0", "above zero"),
        ("solve jackson --method rwp", "did you mean 'rpw'"),
        ("solve jackson --method de:size=3", "it has population, generations, f, cr"),
        ("solve jackson --method de:population=3", "population of 6"),
        ("solve jackson --method de:f=high", "must be a number"),
        ("solve jackson --method broken.py:f", "SyntaxError"),
        ("solve jackson --method missing.py:f", "cannot be read"),
        ("solve jackson -o out.pdf", "end the name in"),
        ("solve jackson -o nowhere/out.json", "folder that exists"),
        ("solve t.csv -c 2 -o ./t.csv", "never overwritten"),
        ("convert t.csv t.csv", "never overwritten"),
        ("compare jackson --store s.db --html s.db", "never overwritten"),
        ("compare t.csv -c 2 --store t.csv", "not a ualb store"),
        ("report missing.db", "cannot be read"),
        ("verify jackson t.csv", "columns station, task"),
        ("audit t.csv", "columns instance, method, stations"),
        ("bounds", "name a source"),
        ("generate --order-strength 2", "between 0 and 1"),
    ],
)
def test_bad_input_gets_status_2_and_its_cause(cli, write, arguments, message):
    write("broken.py", "def")
    table = write("t.csv", TASKS)
    refused = cli(*arguments.split())
    assert (refused.status, refused.out, table.read_text()) == (2, "", TASKS)
    assert message in refused.err


def test_every_output_keeps_names_as_text(cli, write):
    outputs = [part for suffix in ("json", "csv", "xlsx", "svg", "png", "html") for part in ("-o", f"out.{suffix}")]
    assert cli("solve", write("t.csv", TASKS), "-c", 1.25, *outputs).status == 0
    assert "'=cut" in Path("out.csv").read_text()
    cells = [cell for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if "cut" in str(cell.value)} == {"s"}
    assert {cell.parent.title for cell in cells if cell.data_type == "f"} == {"Stations"}
    assert "=cut <b>$x^2$ [red]" in "".join(ElementTree.parse("out.svg").getroot().itertext())
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    page = Path("out.html").read_text(encoding="utf-8")
    assert (page.count("<figure"), "<b>" in page) == (3, False)
    for suffix in ("json", "csv", "xlsx"):
        assert "Optimal: no balance is better." in cli("verify", "t.csv", f"out.{suffix}").out


def test_a_failed_write_leaves_the_earlier_file_whole(cli, write, monkeypatch, tmp_path):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    earlier = write("out.json", "earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    failed = cli("solve", "jackson", "-o", earlier)
    assert (failed.status, earlier.read_text(), list(tmp_path.iterdir())) == (2, "earlier", [earlier])
    assert "No space left" in failed.err
    assert "Optimal" in failed.out


@pytest.mark.parametrize("arguments", ["solve", "solve --json", "compare --methods rpw"])
@pytest.mark.parametrize("notices_too", [False, True])
def test_a_closed_pipe_costs_no_file(tmp_path, write, arguments, notices_too):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "ualb", *arguments.split(), write("t.csv", TASKS), "-c", "2", "-o", "out.json"]
    finished = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=writer if notices_too else subprocess.PIPE)
    os.close(writer)
    assert finished.returncode == 0
    assert '"stations": 2' in (tmp_path / "out.json").read_text()
    assert notices_too or finished.stderr.decode().splitlines()[-1] == "Wrote out.json"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_under_the_output_is_named(tmp_path):
    command = [sys.executable, "-m", "ualb", "solve", "jackson", "--method", "rpw", "-o", "out.json"]
    with Path("/dev/full").open("w") as full:
        finished = subprocess.run(command, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (finished.returncode, (tmp_path / "out.json").exists()) == (1, True)
    assert finished.stderr.splitlines()[-1].startswith("Error: the output cannot be written")


def test_verify_names_each_violation_of_an_edited_sheet(cli, write):
    cli("solve", write("t.csv", TASKS), "-c", 1.25, "-o", "out.csv")
    edit_rows(
        "out.csv", lambda rows: [row | {"station": 1, "side": "front"} for row in rows[::-1] if row["task"] != "weld"]
    )
    checked = cli("verify", "t.csv", "out.csv", "--json")
    assert checked.status == 1
    assert [text[:30] for text in checked.json["violations"]] == [
        "station 1 has load 1.75, above",
        "task 'weld' is not assigned",
        "task 'bend' (station 1 front) ",
    ]


def test_verify_says_how_far_a_typed_sheet_is_from_the_optimum(cli, write):
    typed = write("mine.csv", "Station,Task,Time\n1,=cut,9\nStation 2,Bend\n3.0,weld\n")
    checked = cli("verify", write("t.csv", TASKS), typed, "-c", 1.25)
    assert checked.status == 0
    assert "1 station above the optimum of 2" in checked.prose
    assert "times differ" in checked.err


def test_verify_tells_a_certificate_from_a_bare_claim(cli):
    cli("solve", "bowman", "-o", "u.json")
    cli("solve", "bowman", "--line", "straight", "--method", "search", "-o", "straight.json")
    assert "certificate was rechecked in exact arithmetic" in cli("verify", "bowman", "u.json").prose
    assert "search certificate was rechecked" in cli("verify", "bowman", "straight.json").prose
    edit_json("straight.json", lambda result: result["proof"].pop("refutation"))
    assert "rests on an exhaustive search" in cli("verify", "bowman", "straight.json").prose
    assert cli("verify", "bowman", "u.json", "--line", "straight").status == 1
    assert cli("verify", "bowman@19", "u.json").status == 1


@pytest.mark.parametrize(
    ("forge", "message"),
    [
        (lambda result: result.update(status="optimal"), "says optimal, but"),
        (lambda result: result.update(stations=4), "says 4 stations but lists 5"),
        (lambda result: result.update(lower_bound=6), "above the balance's own"),
        (lambda result: result.update(lower_bound=5), "fits in 4 stations"),
        (
            lambda result: (result.update(lower_bound=5), result["proof"]["certificate"].update(capacity=18)),
            "weigh more than its capacity",
        ),
        (lambda result: result.update(lower_bound=5, proof={"source": "search"}), "a checked balance has 4"),
    ],
)
def test_verify_catches_false_claims(cli, forge, message):
    cli("solve", "bowman", "--method", "rpw", "-o", "r.json")
    edit_json("r.json", forge)
    checked = cli("verify", "bowman", "r.json")
    assert checked.status == 1
    assert message in checked.prose


def test_a_newer_result_is_refused(cli):
    cli("solve", "bowman", "-o", "r.json")
    edit_json("r.json", lambda result: result.update(format_version=99))
    assert "upgrade ualb" in cli("verify", "bowman", "r.json").err


def test_bounds_lists_every_bound(cli):
    (found,) = cli("bounds", "bowman", "--line", "straight", "--json").json["instances"]
    assert (found["lower_bound"], found["bounds"]["total-time"], found["bounds"]["search"], found["upper_bound"]) == (
        5,
        4,
        5,
        5,
    )
    assert len(found["bounds"]) == len(found["seconds"]) == 9
    assert cli("bounds", "jackson", "-m", 4, "--json").json["instances"][0]["bounds"]["total-time"] == 12
    assert "on 4 of 4 instances" in cli("bounds", "jackson@7", "jackson@9", "jackson", "bowman").prose


def test_audit_gives_each_verdict(cli, write):
    claims = write("claims.csv", "Instance;Method;Stations\njackson;a;5\njackson;a;7\nbowman;[b];3\n")
    audit = cli("audit", claims, "--json")
    assert (audit.status, [claim["verdict"] for claim in audit.json["claims"]]) == (
        1,
        ["optimal", "suboptimal", "impossible"],
    )
    for text in ("suboptimal by 2", "[b]", "jackson, a: 5 in row 2, but 7 in row 3"):
        assert text in cli("audit", claims).prose
    unproven = cli("audit", write("c.csv", "instance,method,stations\nbowman,a,4"), "--json", "--time-limit", 1e-9)
    assert (unproven.status, unproven.json["claims"][0]["verdict"]) == (0, "undecided")
    assert (
        "row 3: stations must be a whole number"
        in cli("audit", write("d.csv", "instance,method,stations\nx,a,4\nbowman,a,4.5")).err
    )


def test_compare_exports_and_report_repeats(cli):
    first = cli(
        "compare",
        "jackson",
        "bowman",
        "--methods",
        "rpw,de",
        "--store",
        "s.db",
        "--html",
        "r.html",
        "-o",
        "r.tex",
        "-o",
        "r.csv",
    )
    assert (first.status, first.out) == (0, cli("report", "s.db").out)
    assert r"\toprule" in Path("r.tex").read_text()
    assert len(Path("r.csv").read_text().splitlines()) == 5
    assert {"reference", "reference_proven", "gap"} <= cli("report", "s.db", "--json").json["runs"][0].keys()


def test_a_broken_run_gives_status_1_and_its_reason(cli, write):
    write("mine.py", "print('loading')\ndef f(problem, limits, seed): print('noise'); return 1 / 0")
    compared = cli("compare", "jackson", "--methods", "mine.py:f,rpw", "--json")
    assert (compared.status, [run["status"] for run in compared.json["runs"]]) == (1, ["error", "optimal"])
    assert "ZeroDivisionError" in cli("compare", "jackson", "--methods", "mine.py:f").out


def test_the_demonstration_needs_no_data_and_tells_methods_apart(cli, monkeypatch):
    monkeypatch.setenv("UALB_DATA", "nowhere")
    summary = cli("compare", "--methods", "rpw,de,search", "--time-limit", 600, "--json").json["summary"]
    assert [row["method"] for row in summary] == ["search", "de", "rpw"]
    assert len({row["reached"] for row in summary}) == 3


def test_the_bare_comparison_gives_every_method_the_same_time_and_answers_the_papers_question(cli):
    runs = cli("compare", "--json").json["runs"]
    assert {run["method"] for run in runs} == {"rpw", "de", "mmas", "mip", "cpsat"}
    assert {run["settings"]["time_limit"] for run in runs} == {0.25}
    assert all(run["settings"]["full_time"] for run in runs if run["method"] in ("de", "mmas"))
    (section,) = question_sections(made_up({"de": [10, (10, 11)], "rpw": [11, 10]}))
    assert section.notes[0] == "It reaches 1.5 of 2 optima, with a mean gap of 2.5%. Its rivals reach: the RPW rule 1."


def test_generate_convert_and_list(cli, write):
    generated = ualb.read(write("a.alb", cli("generate", "--tasks", 12, "--seed", 4).out))
    assert cli("convert", "a.alb", "a.xlsx").status == cli("convert", "a.xlsx", "b.alb", "-c", 1000).status == 0
    assert ualb.read("b.alb").fingerprint() == generated.fingerprint() == ualb.generate(12, seed=4).fingerprint()
    assert cli("list", "--json").json["collections"]["scholl2"] == 302
    assert cli("list", "scholl2/hahn").out.split()[0] == "scholl2/hahn@3"


def test_the_example_line(cli, root):
    result = cli("solve", root / "examples/coffee-grinder.csv", "-c", 120, "--versus-straight", "--json").json
    assert (result["tasks"], result["stations"], result["straight"]["stations"]) == (37, 8, 9)


@pytest.mark.parametrize("command", [[], ["solve"], ["compare"], ["verify"]])
def test_help_imports_nothing_heavy(command):
    listing = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ualb", *command, "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in listing.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "ortools", "pulp", "scipy", "matplotlib"}
