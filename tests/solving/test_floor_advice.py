"""Conflicts, costs, today's line and the shortest floor, on lines with a floor."""

import random
import re
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

import pytest

import ualb
from tests.restricted_oracle import (
    fewest,
    fewest_moves,
    floor_cases,
    is_feasible,
    random_case,
    random_floor,
    shortest_floor,
)
from tests.solving.test_conflicts import as_case, has_balance
from tests.solving.test_costs import told
from tests.solving.test_moves import with_homes
from ualb.core.method import Limits
from ualb.solving.advice.conflict import find_conflict
from ualb.solving.today import today_of

CELL = [
    ualb.Positions({"a": 0, "b": 4, "c": 4, "d": 0}, unit="m"),
    ualb.Sides({"a": "front", "b": "front", "c": "back", "d": "back"}),
    ualb.Walking(1, aisle=1),
]


def line(*restrictions, **question):
    return ualb.Instance(dict.fromkeys("abcd", 4), restrictions=restrictions, **(question or {"cycle_time": 10}))


def conflict_of(instance):
    result = ualb.solve(instance, "cpsat", time_limit=600)
    assert result.status == "infeasible", result.note
    return result.conflict


def question_for(seed):
    first = 1 + seed // 3 % 3
    return [{}, {"stations": first + 1}, {"stations": range(first, first + 3)}][seed % 3]


def rooms_for(case, instance, result):
    """The cycle times and counts that are as good as the result."""
    if instance.stations is None:
        return [(case.cycle_time, result.objective)]
    cycle_time, counts = Fraction(str(result.cycle_time)), instance.question.counts
    capacity = max(counts[0], result.workers or result.stations) * cycle_time
    step = Fraction(str(result.cycle_step or 0.0001))
    return [(capacity / count // step * step, count) for count in counts]


def test_a_machine_slower_than_the_takt_is_told_with_its_sum():
    conflict = conflict_of(line(ualb.MachineTimes({"b": 9, "c": 11.5})))
    assert (
        conflict["reason"] == "task 'b' takes 4 and its machine runs on for 9, which makes 13, above the cycle time 10"
    )
    assert conflict["facts"][1:] == ["'b' takes 4 (13 with its machine)", "the cycle time is 10"]
    assert conflict["remedy"] == (
        "With a cycle time of 15.5, there is a balance. "
        "With --max-workers 2, which lets workers share a station, there is a balance."
    )


def test_a_task_that_its_walk_makes_late_is_told_with_a_cycle_time_that_works():
    conflict = conflict_of(line(ualb.Lengths({"a": 1, "c": 11}), ualb.Walking(3)))
    assert conflict["reason"] == (
        "task 'c' takes 11.3333 (with 7.3333 for walking) even alone in a station, above the cycle time 10"
    )
    assert conflict["remedy"].startswith("With a cycle time of 11.3334, there is a balance.")


def test_a_short_floor_is_told_with_the_least_that_is_needed_and_a_length_that_works():
    conflict = conflict_of(line(ualb.Lengths({"a": 1.5, "b": 1.5, "c": 1.5, "d": 0.5}, unit="m"), ualb.FloorLength(2)))
    assert conflict["reason"] == "tasks that are 5 m long in all need a floor of at least 2.5 m, and it is only 2 m"
    assert (conflict["tasks"], conflict["remedy"]) == (["a", "b", "c"], "With --floor-length 3, there is a balance.")


def test_positions_and_their_sides_stay_whole_in_a_conflict():
    conflict = conflict_of(line(*CELL, ualb.Together({"a": "jig", "c": "jig"})))
    assert (conflict["tasks"], conflict["minimal"], "reason" in conflict) == (["a", "c"], True, False)
    assert (
        "the positions (position) put 'a' at 0 m, 'c' at 4 m, and no two workers' loops may cross" in conflict["facts"]
    )
    assert "'a' takes 4, 'c' takes 4; in one station they take 18 (with 10 for walking)" in conflict["facts"]


def as_floor_case(case, excerpt):
    def cells(kind):
        own = excerpt.restriction(kind)
        return {excerpt.tasks.index(task): value for task, value in own.values.items()} if own else {}

    return replace(
        as_case(case, excerpt),
        lengths=cells(ualb.Lengths),
        positions=cells(ualb.Positions),
        machine_times=cells(ualb.MachineTimes),
        speed=case.speed if excerpt.restriction(ualb.Walking) else None,
        floor=case.floor if excerpt.restriction(ualb.FloorLength) else None,
    )


@pytest.mark.parametrize("stations", [None, 2])
def test_a_conflict_is_true_and_its_remedies_work(stations):
    lacking = (case for case in floor_cases() if not (case.crew or case.owned or has_balance(case, stations)))
    cells = [random_case(seed, ("positions", "together", "fixed"), most_tasks=5) for seed in range(5)]
    for case in [*islice(lacking, 7), *(case for case in cells if not has_balance(case, stations))]:
        instance = case.instance(stations=stations) if stations else case.instance()
        conflict = find_conflict(instance, Limits(600), is_certain=False)
        assert conflict.is_minimal and not has_balance(as_floor_case(case, conflict.line), stations), case.name
        remedy = conflict_of(instance)["remedy"]
        if floor := re.search(r"With --floor-length ([\d.]+)", remedy):
            unlimited, cycle_time = replace(case, floor=None), 10**12 if stations else case.cycle_time
            assert Fraction(floor[1]) == shortest_floor(unlimited, cycle_time, stations or 98), case.name
        if cycle_time := re.search(r"With a cycle time of ([\d.]+)", remedy):
            assert fewest(case, Fraction(cycle_time[1])), case.name


def test_each_part_of_the_floor_has_its_cost_and_lengths_alone_have_none():
    def costs(*restrictions, **question):
        result = ualb.solve(line(*restrictions, **question), "cpsat", time_limit=600, explain=True)
        return [(row["label"], row["saves"]) for row in result.costs], told(result)

    lengths = ualb.Lengths(dict.fromkeys("abcd", 1))
    assert costs(lengths, ualb.Walking(aisle=2))[0] == []
    assert costs(lengths, ualb.Walking(1, aisle=2))[1] == "- Without walking, 2 stations would do (2 fewer)."
    uneven = ualb.Lengths({"a": 3, "b": 1, "c": 1, "d": 1})
    assert costs(uneven, ualb.FloorLength(3))[0] == [("the floor length 3", 1)]
    assert costs(ualb.MachineTimes({"a": 9}), stations=2)[0] == [("the machine times (machine time)", 5)]
    assert costs(*CELL, cycle_time=9)[0] == [
        ("the column 'side' and the positions (position) and walking", 2),
        ("the positions (position) and walking", 2),
        ("walking", 2),
        ("any restriction", 2),
    ]


def test_in_a_cell_todays_sides_are_facts_and_its_loops_may_cross():
    today = today_of(with_homes(line(*CELL), {"a": 2, "b": 1, "c": 1, "d": 2}))
    assert today.balance == (ualb.Station(("b",), ("c",)), ualb.Station(("a",), ("d",)))
    assert [text.split(":")[0] for text in today.violations] == [
        f"the loops of stations 1 and 2 cross on the {side}" for side in ("front", "back")
    ]


def test_todays_sides_are_the_lightest_and_keep_within_the_floor_if_any_do():
    for seed in range(20):
        case = random_case(seed, ("floor-length",), "u", most_tasks=4)
        draw, free = random.Random(seed), replace(case, floor=None)
        for homes in ({task: draw.randint(1, 3) for task in case.tasks} for _ in range(3)):
            works = fewest_moves(case, homes, case.cycle_time, 3) == 0
            assert (not today_of(with_homes(case.instance(), homes)).violations) == works, case.name
        (load,) = today_of(with_homes(free.instance(), dict.fromkeys(case.tasks, 1))).metrics.loads
        assert (fewest(free, load), fewest(free, load - Fraction(1, 1000)) == 1) == (1, False), case.name


def test_the_fewest_moves_come_first_and_then_the_shortest_floor():
    for seed, case in enumerate(random_floor(seed, most_tasks=5) for seed in range(21)):
        draw = random.Random(seed)
        homes = {task: draw.randint(1, 3) for task in case.tasks if not task or draw.random() < 0.9}
        instance = with_homes(case.instance(**question_for(seed)), homes)
        result = ualb.solve(instance, "cpsat", time_limit=600)
        if not result.balance:
            assert result.status == "infeasible", result.note
            continue

        def least(own, rooms=rooms_for(case, instance, result), homes=homes):  # noqa: B008
            return min((moves for room in rooms if (moves := fewest_moves(own, homes, *room)) is not None), default=99)

        assert (len(result.moved), result.moves_proven) == (least(case), True), case.name
        assert result.floor_proven is (True if case.lengths else None), case.name
        if case.lengths:
            assert least(replace(case, floor=Fraction(result.floor["length"]) - Fraction(1, 2))) > least(case), (
                case.name
            )


@pytest.mark.parametrize("others", [(), ("skills",), ("workers",)], ids=str)
def test_solve_reaches_and_proves_the_shortest_floor(others):
    for seed, wanted in product(range(6), ["lengths", "floor-length"]):
        case = random_case(seed, (wanted, *others), "u", most_tasks=4)
        instance = case.instance(**question_for(seed))
        if (result := ualb.solve(instance, time_limit=600)).balance:
            floors = [shortest_floor(case, *room) for room in rooms_for(case, instance, result)]
            assert (result.floor["length"], result.floor_proven) == (min(filter(None, floors)), True), case.name
            assert is_feasible(case, result.balance, Fraction(str(result.cycle_time))), case.name
        else:
            assert result.status == "infeasible", result.note
