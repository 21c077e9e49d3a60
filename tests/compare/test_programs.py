"""`--program`: an executable as a method."""

import os
import re
import shlex
import sys
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

import ualb
from tests.oracle import random_line
from ualb.compare import compare, report
from ualb.formats.alb import format_whole_alb, parse_alb
from ualb.solving.job import Job
from ualb.solving.programs import command
from ualb.solving.registry import choose
from ualb.solving.run import run

PYTHON = shlex.quote(sys.executable)
# Balances of Jackson's line. The best has 5 stations, and needs the back of the U.
ELEVEN = "".join(f"{task}\n" for task in range(1, 12))
SIX, FIVE = "1 2 5\n6 8\n3 10\n4 7\n9\n11\n", "1 11\n2 4 5\n6 7 9\n3 10\n8\n"


@pytest.fixture
def lab(write, tmp_path, monkeypatch):
    """The command for a script, in which `say` prints and flushes."""
    monkeypatch.chdir(tmp_path)

    def program(code, arguments="{instance}"):
        write("lab.py", f"import os, sys, time\nsay = lambda text: print(text, end='', flush=True)\n{code}")
        return f"lab={PYTHON} -S lab.py {arguments}"

    return program


def ran(program, line=None, seconds=600):
    return run(Job(line or ualb.read("jackson"), choose(program), seed=7, time_limit=seconds))


def test_sides_are_found_and_improvements_traced(lab):
    result = ran(lab(f"say({ELEVEN + chr(10) + SIX + chr(10) + ELEVEN + chr(10) + FIVE!r})"))
    assert (result.status, result.method, result.balance_by) == ("optimal", "lab", "lab")
    assert [count for _, count in result.trace] == [11, 6, 5]
    assert result.balance[0] == ualb.Station(("1",), ("11",))


def test_the_placeholders_are_filled(lab):
    code = f"assert sys.argv[2:] == ['--seed=7', '600', 'u', 'a b', '$HOME']\nsay({SIX.rstrip()!r})"
    assert ran(lab(code, "{instance} --seed={seed} {seconds} {line} 'a b' $HOME")).stations == 6


@pytest.mark.parametrize("rest", ["", "\n1 11\n2 4 5\n", "\n" + FIVE.rstrip()])
def test_at_the_limit_the_last_complete_balance_stands(lab, rest, monkeypatch):
    """The clock runs out once the program has printed everything."""
    monkeypatch.setattr(ualb.Limits, "elapsed", lambda _: 601 * Path("printed").exists())
    result = ran(lab(f"say({SIX + rest!r}); open('printed', 'w'); time.sleep(600)"))
    assert (result.status, result.stations) == ("feasible", 6)


def test_silence_is_no_error(lab):
    late, mute = ran(lab("time.sleep(600)"), seconds=0.05), ran(lab(""))
    assert (late.status, mute.status) == ("unknown", "unknown")
    assert ("flush" in late.note, mute.note) == (True, "the program printed no balance")


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        (f"say({SIX!r}); sys.exit('no licence')", "crashed (exit status 1): no licence"),
        ("while True: say('1' * 99999)", "more than 16 MB"),
        (f"say({SIX + chr(10)!r} * 10001)", "over 10,000 balances"),
        ("say('Reading...\\n')", "'Reading...' where task numbers from 1 to 11 belong"),
        ("say('0 1 2\\n')", "from 1 to 11"),
        ("say('1 2\\n')", "without task 3"),
        (f"say({SIX * 2!r})", "task 1 twice in one balance; an empty line"),
        ("say('1 2 3 4 5 6 7 8 9 10 11')", "load 46, above the cycle time 10"),
        (f"say({'7' + chr(10) + ELEVEN.replace('7' + chr(10), '')!r})", "before its predecessor"),
    ],
)
def test_a_fault_is_the_runs_error(lab, code, reason):
    result = ran(lab(code))
    assert (result.status, result.balance) == ("error", None)
    assert reason in result.note


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_a_child_that_outlives_the_program_is_ended(lab):
    code = f"if not (child := os.fork()): time.sleep(600)\nopen('child', 'w').write(str(child)); say({SIX!r})"
    assert ran(lab(code)).stations == 6
    child = int(Path("child").read_text())
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE


def test_a_straight_line_has_no_back(lab, caplog):
    (result,) = compare(ualb.read("jackson", line="straight"), lab(f"say({FIVE!r})")).runs
    assert (result.status, "{line}" in caplog.text) == ("error", True)


def test_decimal_times_arrive_whole_and_keep_their_margins():
    spread = ualb.VariableTimes(deviations={"cut": 0.1}, z=2)
    line = ualb.Instance({"cut": 0.5, "bend": 1.25}, {"bend": ["cut"]}, cycle_time=1.3)
    plain = parse_alb(format_whole_alb(line), "")
    assert (plain.tasks, plain.times, plain.cycle_time, plain.arcs) == (("1", "2"), (2, 5), 5, (("1", "2"),))
    variable = parse_alb(format_whole_alb(line.replace(restrictions=[spread])), "")
    assert (variable.times, variable.cycle_time) == ((10, 25), 26)
    assert variable.restrictions[0].variance_of("1", Fraction(10)) == 4


@pytest.mark.parametrize(
    ("question", "optimum"), [({"cycle_time": 1.0}, 4), ({"stations": 3}, 1.25), ({"stations": range(2, 5)}, 3)]
)
def test_the_example_answers_every_type_in_the_lines_unit(root, question, optimum):
    times = {"d": 0.25, "a": 0.5, "b": 0.75, "c": 0.5, "e": 1.0}
    line = ualb.Instance(times, {"b": ["a"], "c": ["b"], "d": ["c"], "e": ["d"]}, **question)
    result = ran(f"mine={PYTHON} {shlex.quote(str(root / 'examples/my_program.py'))} {{instance}} {{seed}}", line)
    assert (result.objective, ualb.check(line, result.balance)) == (optimum, [])


def test_any_feasible_balance_is_accepted_without_its_sides(lab):
    for seed in range(8):
        best = ualb.solve(line := random_line(seed), "rpw")
        text = "\n".join(" ".join(str(line.tasks.index(task) + 1) for task in s.tasks[::-1]) for s in best.balance)
        assert ran(lab(f"say({text!r})"), line).stations == best.stations


def test_restrictions_are_stated_or_refused_by_name(lab):
    jackson, program = (
        ualb.read("jackson"),
        lab(f"assert '1,2' in open(sys.argv[1]).read().split('<inc')[1]\nsay({SIX!r})"),
    )
    assert "infeasible balance" in ran(program, jackson.replace(restrictions=[ualb.Apart({"1": ["2"]})])).note
    with pytest.raises(ualb.InputError, match=r"program lab gets an \.alb file, which cannot hold .*crossing"):
        compare(jackson.replace(restrictions=[ualb.CrossingTime(1)]), [program])


@pytest.mark.parametrize(
    "floor",
    [
        [ualb.Lengths({"1": 1}), ualb.Walking(1)],
        [ualb.Lengths({"1": 1}), ualb.FloorLength(5)],
        [ualb.Positions({task: task for task in range(1, 12)}), ualb.Walking(1)],
        [ualb.Positions({task: task for task in range(1, 12)})],
        [ualb.MachineTimes({"1": 1})],
    ],
)
def test_the_floor_is_refused_by_name(lab, floor):
    line = ualb.read("jackson", line="straight").replace(restrictions=floor)
    with pytest.raises(ualb.InputError, match=f"cannot hold .*{re.escape(floor[-1].label)}"):
        compare(line, [lab("")])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["./lab {instance}"], "must begin with a one-word name"),
        (["lab=./gone {instance}"], "./gone is no file"),
        (["lab=./lab.py {instance}"], "not executable"),
        ([f"lab={PYTHON} gone.py {{instance}}"], "gone.py is no file"),
        ([f"lab={PYTHON} lab.py"], "needs {instance}"),
        (["lab="], "needs {instance}"),
        ([f"lab={PYTHON} lab.py {{instance}} {{second}}"], "did you mean '{seconds}'"),
        ([f"lab={PYTHON} 'lab.py {{instance}}"], "no closing quotation"),
        ([f"lab={PYTHON} lab.py < {{instance}}"], "without a shell"),
        ([f"RPW={PYTHON} lab.py {{instance}}"], "another method has this name"),
        ([f"lab={PYTHON} {{instance}}", "--program", f"lab={PYTHON} {{instance}} 2"], "another method has this name"),
        ([f"lab={PYTHON} {{instance}}", "--methods", "own.py:lab"], "another method has this name"),
        ([f"lab={PYTHON} {{instance}}", "--scheduler", "tcp://127.0.0.1:1"], "cannot travel to a cluster"),
    ],
)
def test_a_bad_command_is_refused_before_any_run(cli, lab, write, arguments, message):
    lab("")
    write("own.py", "def lab(problem, limits, seed): pass")
    refused = cli("compare", "jackson", "--store", "s.db", "--program", *arguments)
    assert (refused.status, Path("s.db").exists()) == (2, False)
    assert message in refused.err


def test_on_windows_a_backslash_belongs_to_the_path(monkeypatch):
    monkeypatch.setattr(command, "_ON_WINDOWS", True)
    assert command._words(r'"C:\my lab\a.exe" .\b {instance}') == (r"C:\my lab\a.exe", r".\b", "{instance}")


def test_the_store_serves_a_program_until_one_of_its_files_changes(cli, lab, write):
    program = lab("open('calls', 'a').write('x'); say(open('answer').read())", "{instance} --from=answer")

    def study():
        runs = cli("compare", "jackson", "--program", program, "--seeds", 2, "--store", "s.db", "--json").json["runs"]
        return [(run["method"], run["stations"]) for run in runs], len(Path("calls").read_text())

    write("answer", SIX)
    assert study() == study() == ([("lab", 6)] * 2, 2)
    write("answer", FIVE)
    assert study() == ([("lab", 5)] * 2, 4)
    assert [row.method[:9] for row in report("s.db").summary()] == ["lab (code"] * 2


def test_runs_are_not_stored_once_the_program_has_changed(lab, caplog):
    assert compare("jackson", [lab(f"open('lab.py', 'a').write('#'); say({FIVE!r})")], store="s.db").runs
    assert (report("s.db").runs, "lab.py changed during the study" in caplog.text) == ((), True)


def test_a_wrapped_binary_is_pointed_to_the_option(cli, write):
    write("own.py", "import subprocess\ndef f(problem, limits, seed): return [[task] for task in range(11)]")
    errors = [cli("compare", "jackson", "--methods", "own.py:f", "--store", "s.db").err for _ in range(2)]
    assert ["--program" in each for each in errors] == [False, True]
