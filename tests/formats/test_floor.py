"""Lengths, positions, walks and machine times, as tables and options give them."""

import re
import shlex
from fractions import Fraction

import pytest

import ualb
from tests.formats.test_restriction_columns import table
from ualb import InputError

FOOT = Fraction(3048, 10_000)


def timed(title, *cells, time="Time (s)"):
    return table(title, *cells, time=time)


def sheet(titles):
    """Three tasks, with 4, 3, 2 in the first of these columns, 30, 0, 20 in the next, and 2, 1, 3 in the third."""
    count = titles.count(",") + 1
    rows = zip("abc", ((4, 30, 2, 36), (3, 0, 1, 4), (2, 20, 3, 25)), ("", "a", "b"), strict=True)
    return f"Task,{titles},Pred\n" + "".join(f"{a},{','.join(map(str, own[:count]))},{b}\n" for a, own, b in rows)


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        *[(title, "m") for title in ("area_m", "Length in m", "Länge [m]", "长度（米）", "Length, metres")],
        *[(title, "in") for title in ("Length (in)", "length_in", "Length in inches", 'Length (")')],
        *[("Length (cm)", "cm"), ("lengthMm", "mm"), ("Length (in ft)", "ft"), ("Длина, мм", "mm")],
        *[(title, "") for title in ("Length", "M/C length", "Length in line", "Footprint")],
    ],
)
def test_a_header_states_the_unit(restricted, title, unit):
    line = restricted(timed(title, "1,5", "", 0), length_column=title)
    assert line.restrictions == (ualb.Lengths({"a": 1.5}, column=title, unit=unit),)


@pytest.mark.parametrize(
    ("title", "time", "typed", "unit", "expected"),
    [
        ("L (m)", "s", ("150cm", "1m/s", "45 m"), "m", (1.5, 1, 45)),
        ("L (m)", "s", ("1,5", "50 m/min", "4500 cm"), "m", (1.5, "5/6", 45)),
        ("L (m)", "min", (1.5, "3,6 km/h", Fraction(1, 3)), "m", (1.5, 60, "1/3")),
        ("L (mm)", "min", ("1,5 m", "0.5 m / sec", "1ft"), "mm", (1500, 30_000, 304.8)),
        ("L (ft)", "s", ("6in", "1 m/s", "10 yd"), "ft", (0.5, 1 / FOOT, 30)),
        ("L (cm)", "TMU", ("0", "2 ft/s", "9"), "cm", (0, 200 * FOOT * Fraction(36, 1000), 9)),
        ("L", "s", ("1.5", "3.6km/h", "45m"), "m", (1.5, 1, 45)),
        ("L", "s", ("150cm", "5/6", "900"), "cm", (150, "5/6", 900)),
        ("L", "s", ("2", "1", "9"), "", (2, 1, 9)),
    ],
)
def test_options_are_converted_exactly(restricted, title, time, typed, unit, expected):
    options = dict(zip(("aisle", "walking_speed", "floor_length"), typed, strict=True))
    line = restricted(timed(title, 2, time=f"Time ({time})"), length_column="L", **options)
    aisle, speed, most = expected
    assert line.restrictions == (
        ualb.Lengths({"a": 2}, column=title, unit=unit),
        ualb.Walking(speed, aisle=aisle),
        ualb.FloorLength(most),
    )


@pytest.mark.parametrize(
    ("content", "unit", "lengths"),
    [
        (timed("L (m)", "150 cm", "2", "-"), "m", (1.5, 2)),
        (timed("L", "1.5 m", "20cm", "0"), "cm", (150, 20)),
        ("Task,Time,L,Pred\n,s,mm,\na,4,1500,\nb,3,20,a\nc,2,,b\n", "mm", (1500, 20)),
        ("Task,Time (s),Length,Unit,Pred\na,4,1.5,m,\nb,3,20,cm,a\nc,2,,,b\n", "cm", (150, 20)),
    ],
)
def test_cells_may_state_the_unit(restricted, content, unit, lengths):
    line = restricted(content, length_column="Length" if "Length" in content else "L", aisle="1m")
    assert (line.times, line.unit, line.restrictions[0].unit) == ((4, 3, 2), "s", unit)
    assert line.restrictions[0].values == dict(zip("ab", lengths, strict=True))
    assert line.restrictions[1].aisle == {"m": 1, "cm": 100, "mm": 1000}[unit]


def test_a_column_serves_a_cap_and_the_lengths(restricted):
    line = restricted(timed("area_m", 1, 2), cap={"area_m": 2}, length_column="area_m")
    assert [each.values for each in line.restrictions] == [{"a": 1, "b": 2}] * 2


def test_a_position_of_zero_is_a_value(restricted, caplog):
    assert restricted(timed("X", 0, 0, 0), position_column="X").restrictions[0].values == dict.fromkeys("abc", 0)
    assert "no effect" not in caplog.text


def test_machine_times_get_the_unit_of_the_times(restricted, caplog):
    line = restricted(timed("Auto (min)", 1.5, "", "20 s"), machine_time_column="Auto")
    assert (line.times, line.restrictions[0].values) == ((4, 3, 2), {"a": 90, "c": 20})
    restricted(table("Auto (min)", 1), machine_time_column="Auto")
    assert "taken in min like 'Auto (min)'" in caplog.text


LENGTHS, POSITIONS = {"length_column": "X"}, {"position_column": "X"}


@pytest.mark.parametrize(
    ("title", "cells", "options", "fragment"),
    [
        ("X", [1, -1], LENGTHS, "row 3, 'X' of 'b': '-1' is negative"),
        ("X", [0, 1, "-2 m"], POSITIONS, "row 4, 'X' of 'c': '-2 m' is negative"),
        ("X", [0, "", 2], POSITIONS, "row 3, 'X' of 'b': give every task a position"),
        ("X", [-5], {"machine_time_column": "X"}, "row 2, 'X' of 'a': '-5' is negative"),
        *[("X", [cell], LENGTHS, "is not a length") for cell in ("long", "2 s", "1m50", "2x3", "1:30", "1-2")],
        ("X", ["2 m²"], LENGTHS, "'2 m²' is an area"),
        ("X", ["2 m", "3"], LENGTHS, "some cells have a unit and some have none"),
        *[(f"X ({unit})", [1], LENGTHS, "is an area") for unit in ("m²", "m2", "m^2", "sq ft", "sqm")],
        *[(f"X ({unit})", [1], LENGTHS, "is unclear") for unit in ("ft/in", "0.1 m", "100 mm")],
        ("X (s)", [1], LENGTHS, "holds times"),
        ("X", [1], LENGTHS | {"aisle": "-1m"}, "--aisle: '-1m' is negative"),
        ("X", [1], LENGTHS | {"floor_length": -4}, "--floor-length: '-4' is negative"),
        ("X", [1], LENGTHS | {"walking_speed": "0 m/s"}, "--walking-speed: a speed of 0"),
        ("X", [1], LENGTHS | {"walking_speed": -1}, "--walking-speed: '-1' is negative"),
        *[("X", [1], LENGTHS | {"walking_speed": text}, "is not a speed") for text in ("1m", "2 s/m", "1 m/m", "")],
        ("X", [1], LENGTHS | {"aisle": "1,500"}, "--decimal"),
        ("X", [1], LENGTHS | {"aisle": "150cm", "walking_speed": "1m/s"}, "differ in theirs"),
        ("X", [1, 2, 3], LENGTHS | POSITIONS, "lengths and positions cannot be combined"),
        ("X", [1, 2, 3], POSITIONS | {"floor_length": 9}, "positions fix the floor"),
        ("X", [], {"floor_length": "9m"}, "give --length-column"),
        ("X", [], {"aisle": "1m"}, "need distances"),
    ],
)
def test_bad_input_is_named(restricted, title, cells, options, fragment):
    with pytest.raises(InputError, match=re.escape(fragment)):
        restricted(timed(title, *cells), **options)


def test_the_advice_on_a_speed_without_a_unit_of_time_works(restricted):
    with pytest.raises(InputError, match="250/3 if they are seconds, 5000 if minutes"):
        restricted(table("X (cm)", 1), **LENGTHS, walking_speed="3km/h")
    plain = restricted(table("X (cm)", 1), **LENGTHS, walking_speed="250/3")
    assert plain.restrictions == restricted(timed("X (cm)", 1), **LENGTHS, walking_speed="3km/h").restrictions


@pytest.mark.parametrize(
    "titles",
    [
        "Manual,Auto,Walk",
        "Manual (s),Auto (s),Walk (s)",
        "Manual,Machine time,Walk",
        "Manual,Machine,Walking time",
        "Manual time,Auto time,Walk time,Total time",
        "Manual,Auto,Walk,Total time",
        "Time (s),Machine time (s),Walk (s)",
        "Handzeit,Maschinenzeit,Wegzeit",
        "手作業時間,自動送り時間,歩行時間",
    ],
)
def test_the_advice_on_a_standard_work_sheet_leads_to_its_parts(cli, write, titles):
    asked = cli("convert", write("t.csv", sheet(titles)), "t.json")
    if asked.status:
        assert "+" not in asked.err
    else:
        assert "Total" in titles or ualb.read("t.json").times == (4, 3, 2)
    advice = re.search(r'(--(machine-)?time-column ("[^"]*"|\S+) )+', asked.err)[0]
    followed = cli("convert", "t.csv", "t.json", *shlex.split(advice))
    line = ualb.read("t.json")
    assert (line.times, line.restrictions[0].values) == ((4, 3, 2), {"a": 30, "c": 20})
    assert f"{titles.split(',')[2]!r} looks like walking" in followed.err


@pytest.mark.parametrize("titles", ["Manual,Auto,Walk", "Manual (s),Auto (s),Walk (s)", "Work (s),Auto,Walk time"])
def test_beside_named_machine_times_the_manual_time_is_the_time(restricted, titles):
    assert restricted(sheet(titles), machine_time_column="Auto").times == (4, 3, 2)


@pytest.mark.parametrize("titles", ["Work,Machine time", "Work,Walk (s)"])
def test_neither_a_machine_nor_a_walk_is_taken_for_the_time(restricted, titles):
    with pytest.raises(InputError, match="holds the time"):
        restricted(sheet(titles))


def test_a_machine_is_part_of_the_time_only_by_request(cli, read, caplog):
    assert read(sheet("Manual,Auto"), time_column="Manual+Auto").times == (34, 3, 22)
    assert "'Auto' counts as the worker's time" in caplog.text
    twice = cli("convert", "line.txt", "t.json", "--time-column", "Manual+Auto", "--machine-time-column", "Auto")
    assert "'Auto' cannot be both" in twice.err


@pytest.mark.parametrize(
    ("title", "cells", "kind"),
    [
        *[(title, [1, 2, 3], ualb.Lengths) for title in ("Length", "area_m", "Tischlänge", "Bench width (cm)", "长度")],
        *[(title, [1, 2, 3], ualb.Positions) for title in ("Position [mm]", "Pos. (m)", "x_m", "Posición (m)")],
        ("Position", [0, 2, 4], ualb.Positions),
        ("Distance from entry", [0.5, 1, 2], ualb.Positions),
        *[(title, [30, "", 5], ualb.MachineTimes) for title in ("Auto", "M/C time", "Temps machine", "machine_s")],
    ],
)
def test_a_column_is_left_out_until_the_advice_is_followed(cli, write, title, cells, kind):
    (sentence,) = ualb.read(write("t.tsv", timed(title, *cells))).left_out
    advice = shlex.split(sentence.partition("; ")[2].partition(" would")[0])
    converted = cli("convert", "t.tsv", "t.json", "--line", "straight", *advice)
    assert list(map(type, ualb.read("t.json").restrictions)) == [kind]
    assert "left out" not in converted.err


def test_the_advice_on_positions_names_the_sides(restricted):
    left_out = restricted("Task,Time,Pred,Position (m),Side\na,4,,0,front\nb,3,a,1,back\n").left_out
    assert '; --position-column "Position (m)" --side-column Side would' in left_out[0]


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        *[(title, [10, 20, 25]) for title in ("Pos.", "Position", "Machine", "Machine no", "Location", "Area")],
        ("Position", [0, 1, 2]),
        ("Position", ["left", "top"]),
        ("Machine", ["Lathe", "Press"]),
        ("Auto", [1, 0, 1]),
        ("Walk", ["yes", "no"]),
        ("Seam length (cm)", [40, 12]),
        ("Floor area (m²)", [1, 2]),
    ],
)
def test_ordinary_columns_are_not_taken_for_the_floor(restricted, title, cells):
    assert not re.search("length-|position-|machine-time|walking", " ".join(restricted(timed(title, *cells)).left_out))
