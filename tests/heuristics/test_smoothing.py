import subprocess
import sys
from functools import cache
from itertools import product

import pytest

import ualb
from tests.oracle import random_line
from tests.planted import planted_line
from tests.restricted_oracle import PLANT, TIMES, _stations, disagreement, random_case, random_mixture
from ualb.checking.metrics import metrics_of
from ualb.heuristics import smoothing
from ualb.heuristics.priorities import balance_by_priority
from ualb.heuristics.smoothing import smooth
from ualb.heuristics.smoothing.legs import lead_of


def crossings(balance):
    return sum(bool(front and back) for front, back in balance)


def shared(balance):
    return sum(station.workers > 1 for station in balance)


def raw_and_even(instance):
    return [ualb.solve(instance, "rpw", time_limit=600, smooth=flag) for flag in (False, True)]


def fewest_shared(case, workers):
    """By brute force, among the balances with at most that many workers."""

    @cache
    def rest(done, left):
        if len(done) == len(case.tasks):
            return 0
        counts = [
            (own > 1) + rest(done.union(front, back), left - own)
            for front, back in _stations(case, done)
            for own in range(1, min(left, case.workers) + 1)
            if (front or back) and case.in_time(front, back, own * case.cycle_time)
        ]
        return min(counts, default=float("inf"))

    return rest(frozenset(), workers)


def test_the_most_even_balance_of_small_lines_is_found():
    for seed in range(40):
        instance = random_line(seed, most_tasks=6)
        problem = ualb.Problem.of(instance)
        start = balance_by_priority(problem)
        even = smooth(problem, start)
        assert (ualb.check(instance, even), len(even)) == ([], len(start))
        if len(start) <= 3:
            every = (problem.balance_from(choice) for choice in product(range(len(start)), repeat=len(problem.times)))
            feasible = [
                balance for balance in every if len(balance) == len(start) and not ualb.check(instance, balance)
            ]
            assert metrics_of(instance, even).smoothness_index == min(
                metrics_of(instance, balance).smoothness_index for balance in feasible
            )


@pytest.mark.parametrize("wanted", [*TIMES, *PLANT, "mixture"])
def test_every_restriction_holds_and_the_answer_is_no_worse(wanted):
    for seed in range(40 if wanted == "mixture" else 12):
        case = random_mixture(seed) if wanted == "mixture" else random_case(seed, (wanted,))
        stations = (None, 2 + seed % 4, None, range(2, 5))[seed % 4]
        raw, even = raw_and_even(case.instance(stations=stations) if stations else case.instance())
        assert even.status != "error", (case.name, even.note)
        assert raw.balance is None or even.objective <= raw.objective, case.name
        if not isinstance(stations, range):
            assert disagreement(case, even, stations, exact=False) is None, case.name


@pytest.mark.parametrize("line", ["u", "straight"])
def test_a_restricted_line_gets_more_even_and_always_alike(line):
    instance = planted_line(30, ("kinds", "cap", "together", "apart", "side", "crossing"), 1, line).instance
    raw, even = raw_and_even(instance)
    assert ualb.check(instance, even.balance) == []
    before, after = (metrics_of(instance, result.balance).smoothness_index for result in (raw, even))
    assert after < 0.7 * before
    assert raw_and_even(instance)[1].balance == even.balance


def test_a_chain_of_equal_tasks_does_not_cross():
    chain = ualb.Instance(dict.fromkeys(range(12), 5), {task: [task - 1] for task in range(1, 12)}, cycle_time=10)
    tangled = tuple(ualb.Station((str(task),), (str(11 - task),)) for task in range(6))
    assert crossings(smooth(ualb.Problem.of(chain), tangled)) == 0


def legs(balance):
    return [sum(len(station[side]) for station in balance) for side in (0, 1)]


def test_a_straight_balance_is_folded_in_the_middle():
    chain = ualb.Instance(dict.fromkeys(range(4), 5), {task: [task - 1] for task in range(1, 4)}, cycle_time=5)
    even = smooth(ualb.Problem.of(chain), tuple(ualb.Station((str(task),)) for task in range(4)))
    assert even == ((("0",), ()), ((), ("3",)), (("1",), ()), ((), ("2",)))


@pytest.mark.parametrize(
    ("restriction", "expected"),
    [
        (ualb.Sides({"3": "front"}), [4, 2]),
        (ualb.FixedStations({"4": 5, "5": 6}), [5, 1]),
        (ualb.CrossingTime(1), [3, 3]),
    ],
)
def test_the_turn_moves_as_far_as_restrictions_allow(restriction, expected):
    before = {task: [task - 1] for task in range(1, 6)}
    chain = ualb.Instance(dict.fromkeys(range(6), 5), before, cycle_time=5, restrictions=[restriction])
    even = smooth(ualb.Problem.of(chain), tuple(ualb.Station((str(task),)) for task in range(6)))
    assert (ualb.check(chain, even), legs(even)) == ([], expected)


def test_fixed_stations_change_sides():
    fixed = ualb.FixedStations({task: task + 1 for task in range(6)})
    line = ualb.Instance(dict.fromkeys(range(6), 5), cycle_time=5, restrictions=[fixed])
    even = smooth(ualb.Problem.of(line), tuple(ualb.Station((str(task),)) for task in range(6)))
    assert ([station.tasks for station in even], legs(even)) == ([(str(task),) for task in range(6)], [3, 3])


def test_similar_legs_cost_no_station_and_no_evenness(monkeypatch):
    lines = [random_line(seed, most_tasks=14).replace(line="u") for seed in range(25)]
    starts = [(problem := ualb.Problem.of(line), balance_by_priority(problem)) for line in lines]
    similar = [smooth(*start) for start in starts]
    monkeypatch.setattr(smoothing, "_with_similar_legs", lambda problem, balance, turns: balance)
    others = [smooth(*start) for start in starts]
    for line, own, other in zip(lines, similar, others, strict=True):
        assert (ualb.check(line, own), len(own)) == ([], len(other))
        assert metrics_of(line, own).smoothness_index <= metrics_of(line, other).smoothness_index
    assert sum(abs(lead_of(each)) for each in similar) < 0.5 * sum(abs(lead_of(each)) for each in others)


def test_subassemblies_are_brought_together():
    times = {f"{part}{step}": 5 for part in "abcd" for step in range(3)}
    before = {f"{part}{step}": [f"{part}{step - 1}"] for part in "abcd" for step in (1, 2)}
    order = sorted(times, key=lambda task: task[::-1])
    scattered = tuple(ualb.Station(tuple(order[first : first + 3])) for first in range(0, 12, 3))
    even = smooth(ualb.Problem.of(ualb.Instance(times, before, cycle_time=15, line="straight")), scattered)
    assert [len({task[0] for task in station.tasks}) for station in even] == [1] * 4


@pytest.mark.slow
def test_small_lines_share_as_few_stations_as_possible():
    spared = 0
    for seed in range(60):
        case = random_case(seed, ("workers",))
        raw, even = raw_and_even(case.instance())
        if even.balance:
            assert shared(even.balance) == fewest_shared(case, even.objective), case.name
            spared += shared(raw.balance) - shared(even.balance)
    assert spared > 0


def test_two_pairs_of_workers_become_a_single_and_a_three():
    instance = ualb.Instance({"a": 12, "b": 8, "c": 15}, {}, cycle_time=10, restrictions=[ualb.MaxWorkers(3)])
    even = smooth(ualb.Problem.of(instance), (ualb.Station(("a", "b")), ualb.Station(("c",))))
    assert sorted(sorted(station.tasks) for station in even) == [["a", "c"], ["b"]]


def test_a_plain_line_compiles_nothing_for_restrictions():
    program = """
import ualb
ualb.solve("jackson", "rpw")
from ualb.heuristics.smoothing.annealing import anneal
print([str(signature[1]) for signature in anneal.signatures])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "['none']"
