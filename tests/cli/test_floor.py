"""The floor's options in every command, and in every saved form."""

from fractions import Fraction
from pathlib import Path

import pytest

import ualb

LINE = (
    "Task,Time (s),Pred,Length (m),At (m),Side,Auto (s)\n"
    "saw,8,,1.5,0,front,20\nturn,9,saw,2,2,front,\nwash,7,turn,,1.5,back,12.5\npack,6,wash,1/3,0,back,\n"
)
WALKS = ("--aisle", "150cm", "--walking-speed", "50m/min", "--machine-time-column", "Auto")
LAID_OUT = ("--length-column", "Length", "--floor-length", "4m", *WALKS)
STANDING = ("--position-column", "At", "--side-column", "Side", *WALKS)


@pytest.mark.parametrize("options", [LAID_OUT, STANDING])
def test_every_saved_form_holds_the_floor(cli, write, options):
    cli("convert", write("t.csv", LINE), "t.json", "-c", 30, *options)
    line = ualb.read("t.json")
    assert line.restriction(ualb.Walking) == ualb.Walking(Fraction(5, 6), aisle=1.5)
    saved = [each.to_dict() for each in line.restrictions]
    assert cli("solve", "t.json", "-o", "p.json", "-o", "p.csv", "-o", "p.xlsx").status == 0
    write("bare.csv", "".join(",".join(row.split(",")[:3]) + "\n" for row in LINE.splitlines()))
    for source, file in [("t.json", "p.json"), ("t.csv", "p.csv"), ("t.csv", "p.xlsx"), ("bare.csv", "p.csv")]:
        verified = cli("verify", source, file, "--json")
        assert (verified.json["passed"], verified.json["restrictions"]) == (True, saved)
        assert "differ" not in verified.err
    cli("compare", "t.json", "--methods", "rpw", "--store", "s.db")
    assert cli("report", "s.db", "--json").json["runs"][0]["restrictions"] == saved
    for name in ("t.alb", "t.xlsx"):
        assert "would lose" in cli("convert", "t.json", name).err


@pytest.mark.parametrize("title", ["Length (m)", "Length"])
def test_recorded_lengths_follow_the_unit_of_the_source(cli, write, title):
    cli(
        "solve",
        write("t.csv", LINE.replace("Length (m)", title)),
        "-c",
        30,
        *LAID_OUT[:4],
        "--aisle",
        "1.5m",
        "-o",
        "p.json",
    )
    write("cm.csv", "Task,Time (s),Pred,Length (cm)\nsaw,8,,150\nturn,9,saw,200\nwash,7,turn,\npack,6,wash,100/3\n")

    def checked(*arguments):
        verified = cli("verify", *arguments, "--json").json
        lengths, walking, limit = verified["restrictions"]
        return verified["passed"], lengths["unit"], walking["aisle"], limit["most"]

    assert checked("cm.csv", "p.json", "--length-column", "Length") == (True, "cm", 150, 400)
    assert checked("cm.csv", "p.json", "--length-column", "Length", "--floor-length", 100) == (False, "cm", 150, 100)
    assert checked("t.csv", "p.json", "--length-column", "Length", "--aisle", "90cm") == (True, "m", 0.9, 4)


@pytest.mark.parametrize("command", ["solve", "compare", "bounds", "convert", "audit"])
def test_every_command_refuses_positions_that_cannot_be(cli, write, command):
    write("t.csv", LINE)
    write("claims.csv", "instance,method,stations\nt.csv,GA,2\n")
    start = {"convert": ("t.csv", "t.json"), "audit": ("claims.csv",)}.get(command, ("t.csv",))
    for shape, fragment in [("u", "positions need each task's leg"), ("straight", "contradict the precedence")]:
        refused = cli(command, *start, "-c", 30, "--position-column", "At", "--line", shape)
        assert (refused.status, fragment in refused.err) == (2, True)
    assert not Path("t.json").exists()


@pytest.mark.parametrize(
    ("options", "notices"),
    [
        ((), ["taken as 0"]),
        (("--walking-speed", 1, "--crossing-time", 2), ["taken as 0"]),
        (("--aisle", 0), []),
        (("--line", "straight"), []),
        (("--aisle", 1, "--crossing-time", 2), []),
        (("--aisle", 1, "--crossing-time", 2, "--walking-speed", 1), ["and also the walk"]),
    ],
)
def test_the_aisle_gets_its_notices(cli, write, options, notices):
    converted = cli("convert", write("t.csv", LINE), "t.json", "--length-column", "Length", *options)
    assert [each for each in ("taken as 0", "and also the walk") if each in converted.err] == notices


def test_an_audit_takes_the_floor_from_options_and_columns(cli, write):
    write("t.csv", LINE)
    claims = "instance,method,stations,walking_speed\nt.csv,GA,1,\nt.csv,SA,1,1 m/s\n"
    options = ("-c", 30, "--length-column", "Length")
    audited = cli("audit", write("claims.csv", claims), *options, "--json")
    assert [each["verdict"] for each in audited.json["claims"]] == ["optimal", "impossible"]
    assert audited.err.count("taken as 0") == 1
    for title in ("Aisle (m)", "Walking speed (m/s)"):
        write("claims.csv", claims.replace("walking_speed", title))
        assert "may change the question" in cli("audit", "claims.csv", *options).err
