"""Lists of arcs, ranges, a planner's links, and names that hold a list's marks."""

import pytest

from tests.formats.samples import NAMES, TIMES, assert_is_the_line, case_id, workbook
from ualb import InputError
from ualb.formats.tables.cells import Cell
from ualb.formats.tables.references import TaskNames

TASKS = [["Task", "Time"], *zip("abcde", TIMES, strict=True)]
PAIRS = [list(pair) for pair in ("ab", "ac", "bd", "cd", "de")]


def table_of(names):
    return "Task,Time\n" + "\n".join(f"{name},{time}" for name, time in zip(names, TIMES, strict=True))


@pytest.mark.parametrize(
    ("edges", "names"),
    [
        ("a b / a c / b d / c d / d e", "abcde"),
        ("# before, after / 5 / 1,2 / 1,3 / 2,4 / 3,4 / 4,5 / -1,-1", "12345"),
        ("0\t1 / 0\t2 / 1\t3 / 2\t3 / 3\t4", "01234"),
        ("1 2 {} / 1 3 {} / 2 4 {} / 3 4 {} / 4 5 {}", "12345"),
        ("(1, 2) / (1, 3) / (2, 4) / (3, 4) / (4, 5)", "12345"),
        ("a -> b; c -> d; a -> c / b -> d -> e  # the lid", "abcde"),
        ("a b,c / b d / c d / d e", "abcde"),
        ("Precedence of the kettle / a -> b -> d / a->c / c → d; / d --> e", "abcde"),
        ('Cut rod -> Bend rod, Drill / "Bend rod" -> Fit the lid / Drill -> Fit the lid -> Pack', NAMES),
        ("Cut rod,Bend rod / Cut rod,Drill / Bend rod,Fit the lid / Drill,Fit the lid / Fit the lid,Pack", NAMES),
        ("From node,To node / a,b / a,c / b,d / c,d / d,e", "abcde"),
        ("from node to node / a b / a c / b d / c d / d e", "abcde"),
        ("target source weight / b a 1 / c a 1 / d b 1 / d c 1 / e d 1", "abcde"),
        ("Eelnev;Järgnev / a;b / a;c / b;d / c;d / d;e", "abcde"),
        ("i j / 5 4 / 5 3 / 4 2 / 3 2 / 2 1", "54321"),
        ("digraph{a->{b c}->d->e}", "abcde"),
        ("strict digraph { 1 -> 2, 3; 2:s -> 4:n:w; 3 -> 4 -> 5 }", "12345"),
        (
            '/* x -> y */ / digraph "a line" { / rankdir=LR; node [shape=box, label="\\N"] / // e -> a / # e -> b / '
            '"Cut rod" [label=<<b>8</b>>]; "Cut rod" -> subgraph cluster_1 { label="a -> b"; "Bend rod"; Drill } / '
            '{rank=same; "Bend rod" Drill} -> "Fit the" + " lid" [label="];", color=red] / "Fit the lid" -> Pack }',
            NAMES,
        ),
        (workbook(Arcs=PAIRS), "abcde"),
    ],
    ids=case_id,
)
def test_every_list_of_arcs_gives_the_same_line(read, edges, names):
    assert_is_the_line(read(table_of(names), edges=edges), names)


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ("graph { a -- b }", "undirected"),
        ("digraph { / a -- b }", "line 2: an arc written --"),
        ("digraph { a -> b [dir=back] }", "dir=back"),
        ("digraph { a -> b [style=invis] }", "invisible"),
        ("digraph { a [label=b]; b [label=a]; a -> b }", "labelled as another node"),
        ("digraph { a -> b", "the end of the file"),
        ("digraph { a -> x }", "row 1 of arcs.txt, list of arcs: there is no task 'x'"),
        ("digraph { a -> b } digraph { b -> c }", "one graph"),
        ("a -> b / c <- d / b -> c", "row 2: expected an arc"),
        ("a -> b, c -> d", "no task 'b, c'"),
        ("a-b / a c / b d", "row 1 of arcs.txt: the pair stands in one cell"),
        ("a x / a b", "no task 'x'"),
        ("a,b / b c / c,d / d,e", "row 2 of arcs.txt: the pair stands in one cell"),
        ("a b c / b d", "one pair of tasks to a row"),
        ("Task,After / b,a / c,a", "which of 'Task' and 'After' comes first"),
        (workbook(One=PAIRS, Two=PAIRS), "--edges-sheet"),
    ],
    ids=case_id,
)
def test_a_doubtful_list_of_arcs_is_refused(read, edges, cause):
    with pytest.raises(InputError, match=cause):
        read(table_of("abcde"), edges=edges)


@pytest.mark.parametrize(
    "order",
    [PAIRS, [["Kettle"], ["Task 1", "Task 2"], *PAIRS], [["From", "To"], *PAIRS], [[f"{a} -> {b}"] for a, b in PAIRS]],
)
def test_a_sheet_of_arcs_can_be_named(read, caplog, order):
    others = {"Order": order, "Apart": [["From", "To"], ["e", "a"]]}
    assert_is_the_line(read(workbook(Tasks=TASKS, **others), edges_sheet="order"))
    assert_is_the_line(read(table_of("abcde"), edges=workbook(**others), edges_sheet="Order"))
    assert caplog.text.count("the sheet 'Apart'") == 2
    assert "the sheet 'Order'" not in caplog.text


def test_the_question_about_precedence_names_the_other_sheets(read):
    with pytest.raises(InputError, match="--edges-sheet if they are on 'Order'"):
        read(workbook(Tasks=TASKS, Order=PAIRS))
    with pytest.raises(InputError, match="--edges-sheet can be 'Tasks', 'Order'"):
        read(workbook(Tasks=TASKS, Order=PAIRS), edges_sheet="Arcs")
    with pytest.raises(InputError, match="--edges-sheet applies to workbooks only"):
        read(table_of("abcde"), edges_sheet="Arcs")


@pytest.mark.parametrize(
    "options", [{"predecessors_column": "none"}, {"predecessors_column": "row-order"}, {"edges": "a b"}]
)
@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (
            workbook(Tasks=TASKS, Arcs=[["From", "To"], *PAIRS]),
            "the sheet 'Arcs' ('From', 'To') is not used, though it lists",
        ),
        (workbook(Tasks=TASKS, hidden=PAIRS), "the hidden sheet 'hidden' ('a', 'b') is not used"),
        ("Task,Time / a,1 / b,2 /  / From,To / b,a", "the block at row 5"),
        ("a,1 / b,2 /  / From,To / b,a", "the block at row 4"),
        ("Task,Time,,, / a,1,,b,a / b,2,,,", "the untitled column D"),
        ("Task,Time / x,1 / y,2 /  / Task,Name,Time / a,Cut,1 / b,Bend,2", "row 2 and 1 more rows"),
        ('{"times": {"a": 1, "b": 2}, "edges": [["b", "a"]]}', "the key 'edges'"),
    ],
    ids=case_id,
)
def test_all_data_that_is_not_used_is_named(read, caplog, content, notice, options):
    caplog.set_level("INFO", "ualb")
    read(content, **options)
    assert notice in caplog.text


@pytest.mark.parametrize(
    ("tasks", "text", "listed"),
    [
        *(("1 2 3 4 5", text, "1 2 3") for text in ("1-3", "1–3", "1..3", "1 - 3", "1 to 3", "[1...3]", "01-03")),
        *(("1 2 3 4 5", text, "1 2 3 5") for text in ("1-3, 5", "1 to 3 and 5", "1;2-3;5", "1-3 5")),
        ("A B C D", "a-c", "A B C"),
        *(("T1 T2 T3 U2 T10", text, "T1 T2 T3") for text in ("T1-T3", "T1-3")),
        ("OP-1 OP-2 OP-3", "OP-1-OP-3", "OP-1 OP-2 OP-3"),
        ("10 30 20 40 100", "10-30", "10 20 30"),
        ("1.1 1.2 1.3 2.1", "1.1-1.3", "1.1 1.2 1.3"),
        ("1 2 3 1-3", "1-3, 2", "1-3 2"),
        *(
            ("1 2 3", text, "2 3")
            for text in ("2FS;3FS", "2FS+0 days,3", "2FS+0,3FS", "2 fs, 3 FS-0d", "2EA;3EA+0 Tage")
        ),
        ("1 2 1FS BOSS", "1FS, BOSS, 2FS", "1FS BOSS 2"),
        *(("&K1 &K2 K2", text, "&K1 &K2") for text in ("&K1,&K2", "&K1 &K2", "&K1 & &K2", "['&K1', '&K2']")),
        ("C++ R&D +X C", "C++, R&D +X & C", "C++ R&D +X C"),
        ("A B A+", "A+B, A+", "A B A+"),
        ("A B A+B", "A+B, B", "A+B B"),
    ],
)
def test_lists_as_people_write_them(tasks, text, listed):
    assert TaskNames(tasks.split()).listed_in(Cell(text)) == listed.split()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3-1", "does not count upward"),
        ("cut-bend", "does not count upward"),
        ("1-4", "may or may not include '3a'"),
        ("1-2-3", "no task"),
        ("1SS", "start-to-start"),
        ("2FS,1FF+2d", "finish-to-finish"),
        ("cut SF", "start-to-finish"),
        ("1FS+2", "lag of \\+2"),
        ("1FS-3 mins", "lag of -3 mins"),
        ("1FS+0,5 days", "lag of \\+0,5 days"),
        ("1FS+50%", "lag"),
        ("9FS", "no task '9FS'"),
    ],
)
def test_what_a_line_cannot_honour_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        TaskNames(["1", "2", "3", "3a", "4", "5", "cut", "bend"]).listed_in(Cell(text))
