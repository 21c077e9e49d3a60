"""The restriction options on each command, and the shipped examples."""

import re
import runpy
import shlex
import shutil

import pytest

import ualb
from tests.cli.test_saved_restrictions import PAINT
from tests.restricted_oracle import random_mixture
from ualb.cli.restricting import Restricting

SEWING = ("-c", 0.9, "--kinds", "Machine=2", "--max-workers", 2, "--current-column", "Station")


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("scooters.csv", ("-c", 90, "--models", "Basic,Sport,Tour", "--mix", "5,3,2"), 5),
        ("scooters.csv", ("-c", 90, "--models", "Basic,Sport,Tour"), 6),
        ("water-pump.csv", ("-c", 100), 5),
        ("water-pump.csv", ("-c", 100, "--deviation-column", "SD"), 6),
        ("polo-shirt.csv", SEWING, 10),
    ],
)
def test_the_examples_give_what_the_manual_says(cli, root, name, options, optimum):
    result = cli("solve", root / "examples" / name, *options, "--time-limit", 600, "--json").json
    assert (result["status"], result["objective"]) == ("optimal", optimum)


def test_the_example_heuristic_honours_restrictions(root):
    method = runpy.run_path(str(root / "examples/my_heuristic.py"))["random_longest"]
    found = 0
    for case in map(random_mixture, range(60)):
        line = case.instance()
        if balance := method(ualb.Problem.of(line), ualb.Limits(600), 0, tries=5):
            assert ualb.check(line, balance) == [], case.name
            found += 1
    assert found > 20


@pytest.mark.parametrize("command", ["solve", "compare", "bounds", "verify", "convert"])
def test_help_lists_the_question_first_and_every_restriction_in_its_group(cli, command):
    before, after = cli(command, "--help").out.split("Restrictions:")
    assert "--cycle-time" in before.split("Options:")[0]
    assert [name for name in vars(Restricting()) if f"--{name.replace('_', '-')} " not in after] == []


def test_the_command_line_and_python_offer_the_same():
    assert vars(Restricting()).keys() == vars(ualb.RestrictionOptions()).keys()


def test_compare_and_bounds_apply_the_options(cli, write):
    asked = (write("t.csv", PAINT), "-c", 9, "--cap", "Strain=6", "--json")
    assert [run["stations"] for run in cli("compare", *asked, "--methods", "rpw").json["runs"]] == [2]
    (bounds,) = cli("bounds", *asked).json["instances"]
    assert (bounds["lower_bound"], bounds["infeasible"], bounds["restrictions"][0]["most"]) == (2, False, 6)


def test_every_command_names_the_columns_that_were_left_out(cli, write):
    write("t.csv", PAINT)
    write("claims.csv", "instance,method,stations\nt.csv,theirs,1\n")
    for arguments in [
        ("solve", "t.csv", "-c", 9, "-o", "plan.json"),
        ("verify", "t.csv", "plan.json"),
        ("bounds", "t.csv", "-c", 9),
        ("compare", "t.csv", "-c", 9, "--methods", "rpw", "--store", "runs.db"),
        ("report", "runs.db"),
        ("audit", "claims.csv", "-c", 9),
    ]:
        assert "--cap Strain=N" in cli(*arguments).prose, arguments
        assert '"left_out": ["The column \'Strain\'' in cli(*arguments, "--json").out, arguments
    assert "--cap Strain=N" in cli("convert", "t.csv", "t.json").err


def test_audit_counts_workers_and_knows_a_line_without_a_balance(cli, write):
    cli("convert", write("t.csv", PAINT), "shared.json", "-c", 3, "--max-workers", 3)
    cli("convert", "t.csv", "none.json", "-c", 9, "--cap", "Strain=4")
    rows = "shared.json,a,2\nshared.json,b,3\nshared.json,c,4\nnone.json,d,50\n"
    claims = write("claims.csv", f"instance,method,stations\n{rows}")
    judged = [(each["verdict"], each["upper_bound"]) for each in cli("audit", claims, "--json").json["claims"]]
    assert judged == [("impossible", 3), ("optimal", 3), ("suboptimal", 3), ("impossible", None)]
    assert "d 50 none impossible" in cli("audit", claims).prose


@pytest.mark.parametrize(
    ("options", "name", "kinds"),
    [
        (("--models", 3, "--mix", "3,2,1"), "g.json", [ualb.MixedModels]),
        (("--max-cv", 0.2, "--reliability", "90%"), "g.alb", [ualb.VariableTimes]),
        (("--models", 2, "--cv", 0.1), "g.json", [ualb.MixedModels, ualb.VariableTimes]),
    ],
)
def test_a_generated_line_is_saved_and_printed_with_its_restrictions(cli, write, options, name, kinds):
    cli("generate", "-n", 8, *options, "-o", name)
    saved, printed = ualb.read(name), ualb.read(write("printed.txt", cli("generate", "-n", 8, *options).out))
    assert list(map(type, saved.restrictions)) == kinds
    assert printed.fingerprint() == saved.fingerprint()


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        (("--cap", "Strain"), "as in --cap Strain=2"),
        (("--cap", "Strain=6", "--cap", "strain=7"), "'Strain' twice"),
        (("--cv", 0.1, "--cv", 0.2), "--cv is given twice"),
        (("--cv", 0.1, "--z", 2, "--reliability", 0.9), "--reliability and --z"),
    ],
)
def test_options_that_would_be_lost_are_refused(cli, write, options, fragment):
    refused = cli("solve", write("t.csv", PAINT), "-c", 9, *options)
    assert (refused.status, fragment in refused.err) == (2, True)


def test_the_manuals_examples_run(cli, root, write, tmp_path):
    shutil.copytree(root / "examples", tmp_path / "examples")

    def blocks(page, language):
        return re.findall(rf"```{language}\n(.*?)```", (root / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)

    commands = [shlex.split(line)[1:] for block in blocks("restrictions.md", "sh") for line in block.splitlines()]
    assert {cli(*command).status for command in commands} == {0}
    for code in blocks("python-api.md", "python")[1:]:
        if "pymoo" not in code:  # It is no dependency.
            exec(code, {})
    assert len(ualb.read(write("tasks.json", blocks("input-files.md", "json")[-1])).restrictions) == 2
