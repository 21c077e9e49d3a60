import pytest

import ualb
from ualb import Station

PAPER_BALANCE = [
    Station(("1",), ("11",)),
    Station(("2", "4", "5")),
    Station(("6",), ("7", "9")),
    Station(("3",), ("10",)),
    Station(("8",)),
]


def test_the_papers_jackson_balance_is_feasible():
    assert ualb.check(ualb.read("jackson"), PAPER_BALANCE) == []


def test_the_papers_bowman_balance_is_infeasible_on_either_side():
    for second in ({"front": [1, 3]}, {"front": [1], "back": [3]}):
        balance = [{"back": [6, 8]}, second, {"front": [2]}, {"front": [4, 5]}, {"front": [7]}]
        (violation,) = ualb.check(ualb.read("bowman"), balance)
        assert "'3'" in violation


@pytest.mark.parametrize(
    ("index", "station", "violation"),
    [
        (4, Station(), "task '8' is not assigned"),
        (4, Station(("8", "5")), "task '5' is assigned twice: station 2 front and station 5 front"),
        (4, Station(("8", "x")), "station 5 front holds the unknown task 'x'"),
        (
            2,
            Station(("6",), ("9", "7")),
            "task '9' (station 3 back) is done before its predecessor '7' (station 3 back)",
        ),
    ],
)
def test_each_violation_is_named(index, station, violation):
    assert ualb.check(ualb.read("jackson"), [*PAPER_BALANCE[:index], station, *PAPER_BALANCE[index + 1 :]]) == [
        violation
    ]


def test_the_question_is_checked():
    jackson = ualb.read("jackson")
    assert "station 1 has load 10, above the cycle time 9.99" in ualb.check(
        jackson.replace(cycle_time=9.99), PAPER_BALANCE
    )
    assert "only 4 are allowed" in ualb.check(jackson.replace(stations=4), PAPER_BALANCE)[0]
    assert len(ualb.check(jackson.replace(line="straight"), PAPER_BALANCE)) == 3


@pytest.mark.parametrize("balance", [None, "12", [["1"]], [{"front": "12"}], [{"tasks": ["1"]}]])
def test_what_is_no_balance_is_refused(balance):
    with pytest.raises(ualb.InputError):
        ualb.check(ualb.read("jackson"), balance)
