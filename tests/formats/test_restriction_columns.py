"""Restrictions from a table's columns, as people fill them in."""

import re
import shlex
from fractions import Fraction

import pytest

import ualb
from ualb import InputError


def table(title, *cells, time="Time"):
    rows = zip("abc", (4, 3, 2), ("", "a", "b"), [*cells, "", "", ""], strict=False)
    return f"Task\t{time}\tPred\t{title}\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["Press", "ｐress ", "-"], {"kinds": {"X": 1}}, ualb.Kinds({"a": "Press", "b": "Press"}, 1, column="X")),
        (["1,5", "", "0"], {"cap": {"x": "2,5"}}, ualb.Cap({"a": 1.5}, 2.5, column="X")),
        (["1", "n/a", "1.0"], {"together_column": "X"}, ualb.Together({"a": 1, "c": 1}, column="X")),
        (["B, c", "", "none"], {"apart_column": "X"}, ualb.Apart({"a": ["b", "c"]}, column="X")),
        (
            ["WS 3", "2 to 4", "1, 3"],
            {"fixed_column": "X"},
            ualb.FixedStations({"a": 3, "b": "2-4", "c": [1, 3]}, column="X"),
        ),
        (["Front", "any", "B"], {"side_column": "X"}, ualb.Sides({"a": "front", "c": "back"}, column="X")),
        (["Station 2", "", "1.0"], {"current_column": "X"}, ualb.CurrentStations({"a": 2, "c": 1}, column="X")),
        (
            ["0.5", "", "0"],
            {"deviation_column": "X", "z": 2},
            ualb.VariableTimes(deviations={"a": 0.5}, z=2, column="X"),
        ),
        (
            ["2"],
            {"variance_column": "X", "reliability": "90%"},
            ualb.VariableTimes(variances={"a": 2}, reliability=0.9, column="X"),
        ),
        (
            ["5", "", "0"],
            {"models": "Time,X", "mix": "3:1"},
            ualb.MixedModels({"Time": {"a": 4, "b": 3, "c": 2}, "X": {"a": 5}}, mix=[3, 1]),
        ),
        ([], {"cap": {"X": 1}}, ualb.Cap({}, 1, column="X")),
    ],
)
def test_a_named_column_is_read_and_a_blank_restricts_nothing(restricted, cells, options, expected):
    assert restricted(table("X", *cells), **options).restrictions == (expected,)


def test_spreads_and_models_are_converted_to_the_unit_of_the_times(restricted):
    deviations = restricted(table("SD (s)", 30, time="Time (min)"), deviation_column="SD")
    variances = restricted(table("Variance (s²)", 900, time="Time (min)"), variance_column="Variance")
    wide = restricted(table("SD（s）", 30, time="Time（min）"), deviation_column="SD")
    for line in (deviations, variances, wide):
        assert line.restriction(ualb.VariableTimes).variance_of("a", Fraction(4)) == Fraction(1, 4)
    models = restricted(table("Sport (s)", 30, time="Basic (min)"), models=["Basic", "Sport"])
    times = models.restriction(ualb.MixedModels).times
    assert times["Basic"]["a"] == 8 * times["Sport"]["a"]


@pytest.mark.parametrize(
    ("cells", "options", "fragment"),
    [
        (["1", "-1"], {"deviation_column": "X"}, "row 3, 'X' of 'b': '-1' is negative"),
        (["-1"], {"variance_column": "X"}, "row 2, 'X' of 'a': '-1' is not a number from zero up"),
        ([], {"cv": -0.1}, "the cv is -0.1"),
        ([], {"cv": 0.1, "reliability": 95}, "such as 0.95, not 95"),
        ([], {"reliability": 0.9}, "--reliability has no effect without variable times"),
        (["1"], {"models": "Time,X", "mix": "1,2,3"}, "3 demand(s) for the 2 model(s)"),
        (["1"], {"models": "Time,Tour"}, "--models 'Tour' names no column"),
        (["1"], {"models": "Time,X", "mix": [1, 1], "cv": 0.1}, "only with --fit each or --fit any-order"),
        ([], {"mix": [1, 2]}, "--mix has no effect without mixed models"),
        (["z"], {"apart_column": "X"}, "row 2, 'X' of 'a': there is no task 'z'"),
        (["a"], {"apart_column": "X"}, "apart from itself"),
        (["heavy"], {"cap": {"X": 3}}, "'heavy' is not a number"),
        (["2-Apr"], {"fixed_column": "X"}, "looks like a date"),
        (["1.3"], {"fixed_column": "X"}, "if a spreadsheet made it of 1, 3"),
        (["4-2"], {"fixed_column": "X"}, "'4-2' names no stations"),
        (["1-2"], {"current_column": "X"}, "names several stations"),
        (["left"], {"side_column": "X"}, "'left' is no side"),
        ([], {"max_workers": 0}, "--max-workers must be a whole number"),
    ],
)
def test_bad_input_is_named(restricted, cells, options, fragment):
    with pytest.raises(InputError, match=re.escape(fragment)):
        restricted(table("X", *cells), **options)


@pytest.mark.parametrize(
    ("title", "cells", "kind"),
    [
        ("SD (s)", [1, 2], ualb.VariableTimes),
        ("Variance", [1, 2], ualb.VariableTimes),
        ("Machine type", ["press", "saw"], ualb.Kinds),
        ("Floor area (m²)", [1, 2], ualb.Cap),
        ("Same station", ["x", "x"], ualb.Together),
        ("Not with", ["c"], ualb.Apart),
        ("Fixed station", ["1-2"], ualb.FixedStations),
        ("Side", ["front"], ualb.Sides),
        ("Station", [1, 2], ualb.CurrentStations),
        ("Model B", [1, 2], ualb.MixedModels),
    ],
)
def test_a_column_is_left_out_until_the_advice_is_followed(cli, write, title, cells, kind):
    line = ualb.read(write("t.tsv", table(title, *cells, time="Time (s)")))
    assert (line.restrictions, line.times) == ((), (4, 3, 2))
    (sentence,) = line.left_out
    advice = shlex.split(sentence.partition("; ")[2].partition(" would")[0].replace("=N", "=5"))
    converted = cli("convert", "t.tsv", "t.json", *advice)
    assert list(map(type, ualb.read("t.json").restrictions)) == [kind]
    assert "left out" not in converted.err


@pytest.mark.parametrize("title", ["Notes", "Cost", "Part number"])
def test_other_columns_pass_without_remark(restricted, title):
    assert restricted(table(title, 1, 2, 3)).left_out == ()


@pytest.mark.parametrize("time", ["HD (s)", "Mean"])
def test_a_spread_is_never_taken_for_the_time(restricted, time):
    with pytest.raises(InputError, match="--time-column"):
        restricted(table("SD (s)", 1, 1, 1, time=time))


def test_options_adjust_what_a_file_holds(cli, write):
    cli("convert", write("t.tsv", table("X", 8)), "t.json", "--models", "Time,X", "--mix", "1,1", "--max-workers", 2)
    line = ualb.read("t.json", restrictions=ualb.RestrictionOptions(mix=[3, 1]))
    assert (line.times[0], line.most_workers) == (5, 2)


@pytest.mark.parametrize(
    ("old", "new", "fragment"),
    [
        ('"max-workers"', '"robots"', "'robots' is not one that this ualb knows"),
        ('"restrictions"', '"restriktions"', "may restrict the line"),
        ('"format_version": 2', '"format_version": "2"', "a number without quotes"),
        ('"time": 6', '"time": 7', "task 'a' takes 7, but its models average 6"),
    ],
)
def test_task_json_with_a_doubtful_restriction_is_refused(cli, write, tmp_path, old, new, fragment):
    cli("convert", write("t.tsv", table("X", 8)), "t.json", "--models", "Time,X", "--max-workers", 2)
    with pytest.raises(InputError, match=fragment):
        ualb.read(write("edited.json", (tmp_path / "t.json").read_text().replace(old, new)))


def test_a_source_without_columns_takes_only_the_options_that_name_none():
    assert ualb.read("jackson", restrictions=ualb.RestrictionOptions(cv=0.1)).restrictions == (
        ualb.VariableTimes(cv=0.1),
    )
    with pytest.raises(InputError, match="--kinds names a column, but this source has none"):
        ualb.read("jackson", restrictions=ualb.RestrictionOptions(kinds={"Zone": 1}))


@pytest.mark.parametrize(
    ("other", "kinds", "notice"),
    [
        *[(text, 1, f"read {text!r} as 'Press'") for text in ("Press.", "PRESS ;", "pre ss", "Press:")],
        *[(text, 2, f"'Press' and {text!r} count as different") for text in ("Press?", "press *", "Press-")],
        ("Press 2", 2, ""),
    ],
)
def test_kinds_that_are_spelt_nearly_alike_get_a_notice(cli, write, other, kinds, notice):
    solved = cli(
        "solve", write("t.tsv", table("X", "Press", other)), "-c", 9, "--kinds", "X=1", "--method", "rpw", "--json"
    )
    assert len(set(solved.json["restrictions"][0]["columns"]["X"].values())) == kinds
    assert notice in solved.err if notice else "Press" not in solved.err


def test_task_json_keeps_its_kinds_as_written_with_a_warning(cli, write, tmp_path):
    cli("convert", write("t.tsv", table("X", "Press", "Saw")), "t.json", "--kinds", "X=1")
    edited = write("edited.json", (tmp_path / "t.json").read_text().replace("Saw", "press."))
    assert cli("convert", edited, "again.json").err.count("'Press' and 'press.' count as different") == 1
