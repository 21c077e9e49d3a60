import os
import sqlite3
from dataclasses import replace
from pathlib import PureWindowsPath

import pytest

import ualb
from ualb.compare import Comparison, compare, report
from ualb.compare.store import Store, sqlite_uri

UNRULY = """
import os, time
from pathlib import Path
def fine(problem, limits, seed, spare=0):
    print("chatter")
    with Path(__file__).with_suffix(".log").open("a") as log:
        log.write("run\\n")
    return [[task] for task in problem.precedence.order]
def raises(problem, limits, seed): raise KeyError("oops")
def exits(problem, limits, seed): raise SystemExit(3)
def hangs(problem, limits, seed): time.sleep(600)
def crashes(problem, limits, seed): os.kill(os.getpid(), 9)
def overloads(problem, limits, seed): return [list(range(len(problem.times)))]
def misuses(problem, limits, seed): return problem.balance(None)
def rambles(problem, limits, seed): return 42
def boasts(problem, limits, seed):
    from ualb.core.bound import Bound
    from ualb.core.method import Outcome
    return Outcome(problem.balance(fine(problem, limits, seed)), Bound(len(problem.times), "boast"))
"""


def test_gaps_are_measured_against_an_extra_run_that_is_not_listed():
    (run,) = compare(ualb.read("bowman", line="straight"), ["rpw"]).runs
    assert (run.status, run.lower_bound, run.reference, run.reference_proven, run.gap) == ("feasible", 4, 5, True, 0)
    assert compare("bowman", ["rpw"]).runs[0].gap == 0.25


def test_the_extra_run_is_skipped_when_the_methods_settle_it(tmp_path):
    compare(["jackson", "bowman"], ["rpw"], store=tmp_path / "s.db")
    records = Store(tmp_path / "s.db", create=False).records
    assert [record.result.instance for record in records if record.is_reference] == ["bowman"]


def test_only_stochastic_methods_get_seeds_and_settings_tell_runs_apart():
    runs = compare("bowman", "rpw,de,de:F=0.5:population=8", seeds=2, seed=5, jobs=2).runs
    assert [(run.method, run.seed) for run in runs] == [
        ("rpw", 5),
        ("de", 5),
        ("de", 6),
        ("de:f=0.5:population=8", 5),
        ("de:f=0.5:population=8", 6),
    ]


def test_an_unruly_method_costs_only_its_own_run(write):
    file = write("mine.py", UNRULY)
    reasons = {
        "raises": "KeyError: 'oops' (mine.py",
        "exits": "SystemExit",
        "hangs": "hung",
        "crashes": "crashed",
        "overloads": "above the cycle time",
        "rambles": "returned no balance but 42",
        "misuses": "(mine.py, line",
    }
    *broken, boastful, fine = compare(
        "jackson", [f"{file}:{name}" for name in (*reasons, "boasts", "fine")], time_limit=0.5
    ).runs
    for run, reason in zip(broken, reasons.values(), strict=True):
        assert (run.status, run.gap, run.balance) == ("error", None, None)
        assert reason in run.note
    assert (boastful.status, boastful.reference, fine.stations) == ("feasible", 5, 11)


def test_a_closure_is_a_method_for_every_type_of_question():
    size = 1

    def in_order(problem, limits, seed):
        order = problem.precedence.order
        return problem.balance(order[start : start + size] for start in range(0, len(order), size))

    assert [(run.method, run.stations) for run in compare("jackson", {"mine": in_order}).runs] == [("mine", 11)]
    assert ualb.solve(ualb.read("jackson", stations=11), in_order).cycle_time == 7


def test_an_installed_package_offers_methods_by_entry_point(write, tmp_path, monkeypatch):
    write("my_package.py", UNRULY)
    write("my_package-1.dist-info/METADATA", "Name: my-package\nVersion: 1\n")
    write("my_package-1.dist-info/entry_points.txt", "[ualb.methods]\none-each = my_package:fine\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert [(run.method, run.stations) for run in compare("bowman", ["one-each"]).runs] == [("one-each", 8)]


def test_the_example_method_works(root):
    runs = compare(
        [ualb.read("jackson"), ualb.read("bowman", stations=4)],
        [f"{root}/examples/my_heuristic.py:random_longest:tries=80"],
    ).runs
    assert [(run.objective, run.reference) for run in runs] == [(5, 5), (21, 20)]


def test_a_store_answers_only_the_very_same_run(write, tmp_path):
    method, store, line = (
        f"{write('mine.py', UNRULY)}:fine",
        tmp_path / "s.db",
        write("line.in2", "2\n3\n4\n1,2\n-1,-1"),
    )

    def runs_made(source=line, name=method, **options):
        (tmp_path / "mine.log").write_text("")
        compare(ualb.read(source, cycle_time=7), [name], store=store, **options)
        return len((tmp_path / "mine.log").read_text().split())

    assert [runs_made(), runs_made(), runs_made(seeds=3), runs_made(write("renamed.in2", line.read_text()))] == [
        1,
        0,
        2,
        0,
    ]
    assert [runs_made(time_limit=9), runs_made(name=method + ":spare=1")] == [1, 1]
    write("line.in2", "2\n3\n5\n1,2\n-1,-1")
    assert runs_made() == 1
    write("mine.py", UNRULY + "# edited")
    assert runs_made() == 1
    table = report(store).by_instance()
    assert (len(table), sum(len(methods) for methods in table.values())) == (3, 6)


def test_a_report_repeats_the_comparison(tmp_path):
    first = compare(["jackson", "bowman"], ["rpw", "de"], seeds=2, store=tmp_path / "s.db", jobs=2)
    before = (tmp_path / "s.db").read_bytes()
    assert report(tmp_path / "s.db").to_dict() == first.to_dict()
    assert (tmp_path / "s.db").read_bytes() == before
    assert first.runs[0].environment["versions"]["ualb"] == ualb.__version__


def execute(path, statement):
    database = sqlite3.connect(path)
    database.executescript(statement)
    database.close()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("id,time\n"), "not a ualb store"),
        (lambda path: (path.unlink(), execute(path, "CREATE TABLE runs (x)")), "not a ualb store"),
        (lambda path: execute(path, "PRAGMA user_version = 99"), "version 99"),
        (lambda path: execute(path, "DROP TABLE runs"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b'"stations":5', b'"stations":4')), "checksum"),
    ],
)
def test_a_foreign_newer_or_damaged_store_is_left_untouched(tmp_path, spoil, message):
    store = tmp_path / "s.db"
    compare("jackson", ["rpw"], store=store)
    spoil(store)
    before = store.read_bytes()
    for attempt in (lambda: compare("bowman", ["rpw"], store=store), lambda: report(store)):
        with pytest.raises(ualb.InputError, match=message):
            attempt()
    assert (store.read_bytes(), list(tmp_path.iterdir())) == (before, [store])


def test_a_store_of_format_1_opens(root, tmp_path):
    execute(tmp_path / "s.db", (root / "tests/data/store-1.sql").read_text())
    runs = report(tmp_path / "s.db").runs
    assert [(run.instance, run.method, run.objective, run.reference) for run in runs] == [
        ("bowman", "rpw", 5, 4),
        ("jackson", "rpw", 48, 48),
    ]


def test_contradicting_runs_stop_the_comparison(tmp_path):
    compare("bowman", ["rpw", "search"], store=tmp_path / "s.db")
    rpw, search = Store(tmp_path / "s.db", create=False).records
    with pytest.raises(ualb.ContradictionError, match=r"5 from rpw .* 4 from search"):
        Comparison([replace(rpw, result=replace(rpw.result, lower_bound=5)), search])


def test_crowded_cores_get_a_warning(caplog):
    compare("jackson", ["rpw"], jobs=2, threads=256)
    assert "timings are unfair" in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="lets the root folder play the server")
def test_a_store_on_a_windows_share_opens(tmp_path):
    assert sqlite_uri(PureWindowsPath(r"C:\my runs\s.db")) == "file:///C:/my%20runs/s.db"
    assert sqlite_uri(PureWindowsPath(r"\\server\share\s.db")) == "file:////server/share/s.db"
    sqlite3.connect(sqlite_uri(PureWindowsPath(f"/{tmp_path}/a #1.db")), uri=True).close()
    assert (tmp_path / "a #1.db").exists()
