"""The balance sheet: the user's columns, edits that do not count, and formulas that give the checker's loads."""

import csv
import datetime
import io
import random
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import ualb
from tests.cli.test_commands import edit_rows
from tests.restricted_oracle import TIMES, random_case, random_floor, random_mixture, random_people
from ualb.checking.loads import loads_of, staffed
from ualb.formats.balance_files import Reviewed, balance_workbook
from ualb.formats.saved.opening import open_balance
from ualb.formats.tables.grid import workbook as reader

TABLE = (
    "Task,Time,Pred,Booth,Station,pinned,Code,Kg,=1+1,Note,Note\n"
    "weld,4,,hot,7,no,007,1.5,=1+1,<r><t>a</t></r>,one\n"
    "paint,3,weld,wet,8,yes,1.10,2,,,two\n"
    "pack,2,weld;paint,,9,,12,-3,@x,,\n"
)
BOOTHS = ("-c", 9, "--kinds", "Booth=1")


def rows_of(data, sheet):
    titles, *rows = openpyxl.load_workbook(io.BytesIO(data), data_only=True)[sheet].values
    return [dict(zip(titles, row, strict=True)) for row in rows]


def drawn_lines():
    """Each with any balance that its workers can do."""
    cases = [random_case(seed, (wanted,)) for seed, wanted in enumerate(TIMES)]
    cases += [draw(seed) for draw in (random_mixture, random_people, random_floor) for seed in range(12)]
    for case in cases:
        line, draw = case.instance(), random.Random(case.name)
        crew, stations = line.restriction(ualb.Crew), [([], []) for _ in range(3)]
        names = [draw.choice(crew.present) if crew else None for _ in stations]
        for task in line.tasks:
            able = [own for own, name in zip(stations, names, strict=True) if not crew or crew.can_do(name, task)]
            if able:
                draw.choice(able)[draw.randint(0, line.line == "u")].append(task)
        balance = tuple(ualb.Station(*map(tuple, own), worker=name) for own, name in zip(stations, names, strict=True))
        if any(station.tasks for station in balance):
            yield line, staffed(line, balance)


def checkers_loads(line, balance):
    return [max(float(load.mean) + load.margin for load in loads) for loads in loads_of(line, balance)]


def test_the_stored_loads_are_the_checkers():
    for line, balance in drawn_lines():
        stations = rows_of(balance_workbook(line, Reviewed(balance, [], {}), []), "Stations")
        assert [row["load"] for row in stations[:3]] == pytest.approx(checkers_loads(line, balance)), line.name
        assert [row["station"] or None for row in stations] == [1, 2, 3, None, None]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_follows_an_edit_as_the_checker_does(tmp_path):
    lines = {}
    for index, (line, balance) in enumerate(drawn_lines()):
        book = openpyxl.load_workbook(io.BytesIO(balance_workbook(line, Reviewed(balance, [], {}), [])))
        row = next(row for row in book["Balance"].iter_rows(min_row=2) if row[2].value)
        row[0].value, row[1].value = 2 + index % 3, "B" if line.line == "u" and index % 2 else "f"
        book.save(path := tmp_path / f"{index}.xlsx")
        lines[path] = line
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out", *lines]
    subprocess.run(command, check=True, capture_output=True)
    for path, line in lines.items():
        saved = tmp_path / "out" / path.name
        balance, stations = open_balance(saved).balance(line), rows_of(saved.read_bytes(), "Stations")
        for station, row, load in zip(balance, stations, checkers_loads(line, balance), strict=False):
            listed = [set(filter(None, (row[side] or "").split("; "))) for side in ("front", "back")]
            assert listed == list(map(set, station)), line.name
            if not ("worker" in row and "worker" in (row["check"] or "")):
                assert row["load"] == pytest.approx(load), line.name
                assert bool(row["overloaded"]) == (load > row["available"] + 1e-9), line.name


def test_loads_that_no_one_could_follow_are_labelled():
    models = ualb.MixedModels({f"M{index}": {"a": index, "b": 1} for index in range(1, 7)}, fit="any-order")
    line = ualb.Instance(models, cycle_time=9, restrictions=[ualb.VariableTimes(cv=0.1, z=1)])
    (row,) = rows_of(balance_workbook(line, Reviewed((ualb.Station(("a",), ("b",)),), [], {}), []), "Stations")
    assert (row["load"], row["check"]) == (7.609, "The load is as saved; edits are not followed.")


def test_the_users_columns_are_kept_as_they_were(cli, write):
    assert cli("solve", write("t.csv", TABLE), *BOOTHS, "-o", "p.xlsx", "-o", "p.csv").status == 0
    rows = {row["task"]: row for row in rows_of(Path("p.xlsx").read_bytes(), "Balance")}
    titles = ["pinned", "predecessors", "Booth", "source: Station", "source: pinned", "Code", "Kg", "=1+1", "Note"]
    assert [[rows[task][title] for title in [*titles, "Note (column K)"]] for task in ("weld", "pack")] == [
        [None, None, "hot", 7, "no", "007", 1.5, "=1+1", "<r><t>a</t></r>", "one"],
        [None, "weld; paint", None, 9, None, "12", -3, "@x", None, None],
    ]
    assert rows["paint"]["setting: kinds Booth most"] == 1
    assert all(cell.data_type != "f" for row in openpyxl.load_workbook("p.xlsx")["Balance"] for cell in row)
    assert sorted(pd.read_excel("p.xlsx", "Stations", engine="openpyxl")["load"].dropna()) in ([3, 6], [4, 5])
    plain = {row["task"]: row for row in csv.DictReader(Path("p.csv").read_text().splitlines())}
    assert [plain["weld"][title] for title in ("pinned", "Code", "'=1+1")] == ["", "007", "'=1+1"]
    for name in ("p.csv", "p.xlsx"):
        verified = cli("verify", "t.csv", name)
        assert (verified.status, "is what counts" in verified.err) == (0, False)


def test_a_workbooks_cells_keep_their_types(cli):
    book = openpyxl.Workbook()
    book.active.append(["Task", "Time", "Predecessors", "Text", "Number", "Due"])
    book.active.append(["a", 3, None, "12", 12, datetime.date(2030, 1, 2)])
    book.save("t.xlsx")
    cli("solve", "t.xlsx", "-c", 3, "-o", "p.xlsx")
    (row,) = rows_of(Path("p.xlsx").read_bytes(), "Balance")
    assert (row["Text"], row["Number"], row["Due"]) == ("12", 12, "2030-01-02")


def test_the_users_columns_are_no_part_of_a_lines_identity(write):
    one, other = (ualb.read(write(f"{text}/t.csv", TABLE.replace("one", text)), cycle_time=9) for text in "xy")
    assert one.user_columns != other.user_columns
    assert (one, hash(one), one.fingerprint()) == (other, hash(other), other.fingerprint())


@pytest.mark.parametrize("source", ["t.csv", "t.json"])
@pytest.mark.parametrize(("title", "was"), [("Booth", "'wet'"), ("predecessors", "'weld'")])
def test_an_edit_of_the_line_is_named(cli, write, source, title, was):
    cli("convert", write("t.csv", TABLE), "t.json", *BOOTHS)
    cli("solve", source, *BOOTHS[: 4 if source == "t.csv" else 0], "-o", "p.csv")
    edit_rows("p.csv", lambda rows: [row | ({title: "hot"} if row["task"] == "paint" else {}) for row in rows])
    assert f"under {title!r}, 'paint' has 'hot', but the line's own {was}" in cli("verify", source, "p.csv").err


def test_an_edit_is_named_where_the_source_has_no_table(cli, write):
    asked = (write("t.csv", "Task,A (s),B (s),Pred\na,2,3,\n"), "-c", 4, "--models", "A,B")
    assert cli("solve", *asked, "-o", "p.csv").status == cli("convert", asked[0], "t.json", *asked[1:]).status == 0
    edit_rows("p.csv", lambda rows: [row | {"B (s)": 5} for row in rows])
    assert "under 'B (s)', 'a' has '5', but the line's own 3" in cli("verify", "t.json", "p.csv").err


def test_an_edited_setting_stops_until_an_option_says_the_same(cli, write):
    cli("solve", write("t.csv", TABLE), *BOOTHS, "-o", "p.csv")
    edit_rows("p.csv", lambda rows: [row | {"setting: kinds Booth most": 2, "cycle time": 10} for row in rows])
    refused = cli("verify", "t.csv", "p.csv")
    assert (refused.status, "was changed from 1 to '2'" in refused.err) == (2, True)
    assert cli("verify", "t.csv", "p.csv", "--kinds", "Booth=2", "--json").json["cycle_time"] == 10


def test_only_the_balance_is_loaded(cli, monkeypatch):
    cli("solve", "jackson", "-o", "p.xlsx")
    loaded, load = [], reader._sheet
    monkeypatch.setattr(reader, "_sheet", lambda sheet, *rest: loaded.append(sheet.title) or load(sheet, *rest))
    assert (cli("verify", "jackson", "p.xlsx").status, loaded) == (0, ["Balance"])
