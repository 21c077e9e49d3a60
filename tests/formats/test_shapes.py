"""Tables without a header, set off by spaces, side by side or turned round."""

from fractions import Fraction

import pytest

from tests.formats.samples import ARCS, NAMES, assert_is_the_line, case_id, patched, workbook
from ualb import InputError

NUMBERS = "12345"
ACROSS = [["Task", *"abcde"], ["Time", 8, 13, 11, 2, 17], ["Predecessors", None, "a", "a", "b, c", "d"]]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("a,8, / b,13,a / c,11,a / d,2,b c / e,17,d", "abcde"),
        ("1,8 / 2,13,1 / 3,11,1 / 4,2,2,3 / 5,17,4", NUMBERS),
        ("1\t8\t0 / 2\t13\t1 / 3\t11\t1 / 4\t2\t2,3 / 5\t17\t4", NUMBERS),
        ("1;Cut rod;8,0;- / 2;Bend;13,0;1 / 3;Drill;11,0;1 / 4;Fit;2,0;2,3 / 5;Pack;17,0;4", NUMBERS),
        ("1 8 / 2 13 1 / 3 11 1 / 4 2 2 3 / 5 17 4", NUMBERS),
        ("1 8 0 / 2 13 1 / 3 11 1 / 4 2 2 3 / 5 17 4", NUMBERS),
        ("1 8 0 / 2 13 1 1 / 3 11 1 1 / 4 2 2 2 3 / 5 17 1 4", NUMBERS),
        ("1 8,0 - / 2 13,0 1 / 3 11,0 1 / 4 2,0 2,3 / 5 17,0 4", NUMBERS),
        ("a 8 b,c / b 13 d / c 11 d / d 2 e / e 17", "abcde"),
        ("# Kettle, line 4 / 5 / a 8 # first / b 13 a / // half / c 11 a / d 2 b c / e 17 d / Total 51", "abcde"),
        ("# name, seconds / a,8, / b,13,a / c,11,a / # x,1,a / d,2,b c / e,17,d", "abcde"),
        ("A Cut rod 8 / B Bend 13 A / C Drill the rod 11 A / D Fit 2 B C / E Pack 17 D", "ABCDE"),
        (
            "Cut rod 8 / Bend rod 13 Cut rod / Drill 11 Cut rod / Fit the lid 2 Bend rod, Drill / Pack 17 Fit the lid",
            NAMES,
        ),
        (
            "1  Cut 2 rods   8 / 2  Bend        13  1 / 3  Drill       11  1 / "
            "4  Fit          2  2 3 / 5  Pack        17  4",
            NUMBERS,
        ),
        ("a 8 / b 13 / c 11 / d 2 / e 17 /  / from to / a b / a c / b d / c d / d e", "abcde"),
        (
            workbook(Line=[[], *([None, *row[1:]] for row in zip(range(5), *(r[1:] for r in ACROSS), strict=True))]),
            "abcde",
        ),
        ("task time predecessors / 1 8 / 2 13 1 / 3 11 1 / 4 2 2 3 / 5 17 4", NUMBERS),
        ("task time predecessors / 1 8 - / 2 13 1 / 3 11 1 / 4 2 2;3 / 5 17 4", NUMBERS),
        ("task time pred / 1 8 [] / 2 13 [1] / 3 11 [1] / 4 2 [2, 3] / 5 17 [4]", NUMBERS),
        ("# task time pred / 1 8 0 / 2 13 1 / 3 11 1 / 4 2 2 3 / 5 17 4", NUMBERS),
        ("# time pred / 1 8 0 / 2 13 1 / 3 11 1 / 4 2 2,3 / 5 17 4", NUMBERS),
        ("Task ID Task time (s) Immediate predecessors / 1 8 0 / 2 13 1 / 3 11 1 / 4 2 2, 3 / 5 17 4", NUMBERS),
        ("Task times of the kettle / task pred time / a 8 / b a 13 / c a 11 / d b c 2 / e d 17", "abcde"),
        (
            "id name time pred / 1 Cut rod 8 s - / 2 Bend 13 s 1 / 3 Drill it 11 s 1 / 4 Fit 2 s 2,3 / 5 Pack 17 s 4",
            NUMBERS,
        ),
        (
            'task time pred / "Cut rod" 8 / "Bend rod" 13 "Cut rod" / Drill 11 "Cut rod" / '
            '"Fit the lid" 2 "Bend rod" Drill / Pack 17 "Fit the lid"',
            NAMES,
        ),
        (
            "Task  Depends on  Task time  Notes / ----  ----------  ---------  ----- / "
            "1                         8  by hand / "
            "2     1                  13 / 3     1                  11  2 jigs / 4     2 3                 2 / "
            "5     4                  17",
            NUMBERS,
        ),
        ("Task,Time,Pred,Task,Time,Pred,Task,Time,Pred / a,8,,c,11,a,e,17,d / b,13,a,d,2,b c", "abcde"),
        (
            "Task,Time,Pred,Unnamed: 3,Task.1,Time.1,Pred.1 / a,8,,,d,2,b c / b,13,a,,e,17,d / c,11,a,,Total,51,",
            "abcde",
        ),
        ("Kettle /  / ,Task,Time,,,Task,Time,Pred / ,a,8,,,b,13,a / ,,,,,c,11,a / ,,,,,d,2,b c / ,,,,,e,17,d", "abcde"),
        ("Task,Time,Pred,,Op,Duration,Depends on / a,8,,,d,2,b c / b,13,a,,e,17,d / c,11,a", "abcde"),
        ("Task Time Pred Task Time Pred / a 8 - d 2 b,c / b 13 a e 17 d / c 11 a", "abcde"),
        ("Task,Time,,Predecessor,Successor / a,8,,d,e / b,13,,a,b / c,11,,a,c / d,2,,b,d / e,17,,c,d", "abcde"),
        ("Task,Time,,Task,Predecessor / a,8,,e,d / b,13,,b,a / c,11,,c,a / d,2,,d,b c / e,17", "abcde"),
        ("Task,Time,,Predecessors,Successors / a,8,,,b c / b,13,,a,d / c,11,,a,d / d,2,,b c,e / e,17,,d,", "abcde"),
        (
            "Task times / Cycle time,60 /  / No,1,2,3,4,5,Total / Time (s),8,13,11,2,17,51 / "
            "Pred,,1,1,2 3,4 / Total time,51",
            NUMBERS,
        ),
        (
            "Task,a,b / Time,8,13 / Pred,,a /  / Task,c,d / Time,11,2 / Pred,a,b c / Task (cont.),e / Time,17 / Pred,d",
            "abcde",
        ),
        (",a,b,c,d,e / Time,8,13,11,2,17 / Pred 1,,a,a,b,d / Pred 2,,,,c,", "abcde"),
        ("Task a b c d e / Time (s) 8 13 11 2 17 / Pred - a a b,c d", "abcde"),
        ("Task,a,b,c,d,e / Time,8,13,11,2,17 /  / From,To / a,b c / b c,d / d,e", "abcde"),
        (
            "Op,a,b,c,d,e / Name,Set time,Fit label,x,y,z / Machine,m,m,n,n,m / SMV,8,13,11,2,17 / Next,b c,d,d,e,",
            "abcde",
        ),
        (workbook(Notes=[["May"]], Line=[["Kettle"], [], *([None, *row] for row in ACROSS)]), "abcde"),
        (
            patched(
                workbook(Line=[*ACROSS[:2], ["Pred", None, "a", None, "b c", "d"]]),
                b"</sheetData>",
                b'</sheetData><mergeCells><mergeCell ref="C3:D3"/></mergeCells>',
            ),
            "abcde",
        ),
        ("Kood,Time,Pred,Tila / a,8,,x / b,13,a,y / c,11,a,z / d,2,b c,x / e,17,d,x", "abcde"),
        ("İş Öğesi;Süre;Öncül / 1;8 / 2;13;1 / 3;11;1 / 4;2;2,3 / 5;17;4", NUMBERS),
    ],
    ids=case_id,
)
def test_every_shape_gives_the_same_line(read, content, names):
    assert_is_the_line(read(content), names)


@pytest.mark.parametrize("separator", [" ", "   ", ",", ", ", ";", "\t"])
@pytest.mark.parametrize(
    "names",
    [
        "abcde",
        NUMBERS,
        "01234",
        ["OP10", "OP20", "OP30", "OP40", "OP50"],
        [f"Task {n}" for n in NUMBERS],
        NAMES,
        ["DA", "DB", "DC", "DD", "DE"],
        [f"Task {letter}" for letter in "ABCDE"],
    ],
)
def test_the_first_row_of_a_table_without_a_header_is_a_task(read, caplog, names, separator):
    content = "\n".join(f"{name}{separator}{time}" for name, time in zip(names, (8, 13, 11, 2, 17), strict=True))
    with pytest.raises(InputError, match=r"no header row.*--predecessors-column"):
        read(content)
    assert_is_the_line(read(content, predecessors_column="none"), names, arcs=())
    assert "row 1 is the first task" in caplog.text


@pytest.mark.parametrize(
    ("content", "asked", "options"),
    [
        ("a,8,9, / b,13,9,a / c,11,9,a / d,2,9,b c / e,17,9,d", "--time-column", {"time_column": "column 2"}),
        (
            "a,9,8, / b,9,13,a / c,9,11,a / d,9,2,b c / e,9,17,d",
            "--time-column",
            {"id_column": "a", "time_column": "8"},
        ),
        ("d,2,b c / a,8, / e,17,d / b,13,a / c,11,a", "--predecessors-column", {"predecessors_column": "3"}),
        (
            "8,a, / 13,b,a / 11,c,a / 2,d,b c / 17,e,d",
            "--time-column",
            {"time_column": "column 1", "id_column": "column 2"},
        ),
        (
            "Task,2023,2024,Pred / a,9,8, / b,9,13,a / c,9,11,a / d,9,2,b c / e,9,17,d",
            "--time-column",
            {"time_column": "2024"},
        ),
        (
            "0,1,2 / a,8, / b,13,a / c,11,a / d,2,b c / e,17,d",
            "--id-column",
            {"id_column": "0", "time_column": "1", "predecessors_column": "2"},
        ),
        (
            "kood kestus eelneb / a 8 / b 13 a / c 11 a / d 2 b c / e 17 d",
            "'kood', 'kestus', 'eelneb'",
            {"id_column": "kood", "time_column": "kestus", "predecessors_column": "eelneb"},
        ),
        (
            "Kood,Kestus,Eelneb,Kood,Kestus,Eelneb / a,8,,d,2,b c / b,13,a,e,17,d / c,11,a",
            "--time-column",
            {"id_column": "Kood", "time_column": "Kestus", "predecessors_column": "Eelneb"},
        ),
        (
            "Kood,a,b,c,d,e / Kestus,8,13,11,2,17 / Eelneb,,a,a,b c,d",
            "name the rows instead: 'Kood', 'Kestus', 'Eelneb'",
            {"id_column": "Kood", "time_column": "Kestus", "predecessors_column": "Eelneb"},
        ),
        (
            "Task,a,b,c,d,e / Basic,8,13,11,2,17 / Sport,1,1,1,1,1 / Pred,,a,a,b c,d",
            "--time-column",
            {"time_column": "Basic"},
        ),
        (
            "Task,Basic,Sport,Pred / a,8,1, / b,13,1,a / c,11,1,a / d,2,1,b c / e,17,1,d",
            "--time-column",
            {"time_column": "Basic"},
        ),
        (
            "Task,Load+fix time,Walk time,Pred / a,8,, / b,3,10,a / c,-,11,a / d,1,1,b c / e,17,0,d / Total,29,22,",
            r'"Load\+fix time\+Walk time"',
            {"time_column": "Load+fix time + Walk time"},
        ),
    ],
    ids=case_id,
)
def test_following_the_advice_gives_the_line(read, content, asked, options):
    with pytest.raises(InputError, match=asked):
        read(content)
    assert_is_the_line(read(content, **options), arcs=ARCS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("task time pred station / 1 8 1 / 2 13 1 1 / 3 11 1 2", "row 2: cannot tell which cell is empty"),
        ("id name time pred / 1 Cut rod 8 - / 2 Fit screw 2 7 1", "row 3: cannot tell which number is the time"),
        ("task time pred notes / 1 8 - x / 2 13 1 y / 3 11 1 2 z", "5 cells under 4 headers"),
        ("Task a b c / Time 8 13 11 / Pred a a", "write - in every empty cell"),
        ("Task,a,b / Time,8,13 / Pred,,a / ,c,d / ,11,2", "row 4 has no label"),
        ("Task,a,b,c / Time,8,x,11 / Pred,,a,a", "column C, rows 1 to 3, time of 'b'"),
        ("Task,Time,Pred,Task,Time,Pred / a,8,,b,,a", "row 2, columns D to F, time of 'b'"),
        ("Task,Time,Pred,Task,Time,Pred / a,8,,a,9,", "'a' is already in"),
        ("Task,Time,Pred,Task,Time,Pred / a,8,,c,1,a,b / b,1,,d,1,a", "7 cells under 6 headers"),
        ("Task,Time (s),Pred,,Task,Time (min),Pred / a,8,,,b,1,a", "different units"),
        ("Task,Time,Pred,,,, / a,8,,,Task,Time,Pred / b,1,a,,c,1,a", "row 2: another block starts in column E"),
        (",,,,Task,Time,Pred / Task,Time,Pred,,c,1, / a,8,,,d,1,c", "row 2: another block starts in column A"),
        ("Task,Time,Pred,Type / a,8,, / b,1,a,FS / c,2,a,SS", "'Type' has a start-to-start link"),
        ("Task,Time,Pred,Lag (min) / a,8,,0 / b,1,a,2", "has a lag"),
        ("Line 4 / a 8 / b 13 a / c 11 a", "whether row 1"),
        ("Demand,400 / 1,8, / 2,13,1 / 3,11,1", "whether row 1"),
        ("a / b,13,a / c,11,a", "time of 'a'"),
        ("Kood,Time,Pred / a,8, / b,13,x", "--id-column"),
    ],
    ids=case_id,
)
def test_what_cannot_be_told_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_an_option_chooses_between_blocks_that_list_the_same_tasks(read):
    content = "Task 1,Time 1,Task 2,Time 2 / a,1,a,3 / b,2,b,4"
    for number, times in ((1, (1, 2)), (2, (3, 4))):
        options = {"id_column": f"Task {number}", "time_column": f"Time {number}", "predecessors_column": "none"}
        assert read(content, **options).times == times


def test_tasks_that_are_named_like_headers_do_not_turn_the_table(read):
    assert read("Task,Time,Pred / 1,2, / Set time,4,1 / Next step,5,1").tasks == ("1", "Set time", "Next step")


def test_parts_of_a_time_may_have_different_units(read):
    options = {"time_column": "Machine+Manual", "predecessors_column": "row-order"}
    instance = read("Op,Machine (min),Manual (s) / a,0.5,3 / b,,1.5 / c,1,", **options)
    assert (instance.times, instance.unit, instance.arcs) == ((33, Fraction(3, 2), 60), "s", (("a", "b"), ("b", "c")))
    with pytest.raises(InputError, match=r"time of 'b'.*empty"):
        read("Op,Machine,Manual / a,1,3 / b,,", **options)
    with pytest.raises(InputError, match="'Manual' names no column"):
        read("Op,Machine,Hand / a,1,3", **options)


def test_in_row_order_an_operation_may_come_twice(read):
    instance = read("Seq,Operation,Time / 1,Sew,4 / 2,Trim,6 / 3,Sew,5", predecessors_column="row-order")
    assert (instance.arcs, instance.descriptions) == ((("1", "2"), ("2", "3")), ("Sew", "Trim", "Sew"))


def test_columns_of_link_types_and_lags_are_refused_only_if_they_change_a_link(read):
    assert read("Task,Time,Pred,Type,Lag / a,8,,, / b,1,a,FS,0 days").arcs == (("a", "b"),)
    assert read("Task,Time,Pred,Type / a,8,,SS / b,1,a,Brass").arcs == (("a", "b"),)
    with pytest.raises(InputError, match="'Link' has a finish-to-finish link"):
        read("Task,Time / a,8 / b,1", edges="From,To,Link / a,b,FF")
