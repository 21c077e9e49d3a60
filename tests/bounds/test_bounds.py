import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.oracle import fewest_stations, random_line, shortest_cycle
from ualb import ContradictionError, Instance, Limits, Problem, Station
from ualb.bounds.counting import cycle_time_bound, halves, thirds, total_time
from ualb.bounds.dual_feasible import dual_feasible, martello_toth
from ualb.bounds.incumbent import Incumbent
from ualb.bounds.packing_lp import PackingLP
from ualb.bounds.precedence import precedence_bound
from ualb.checking.certificates import certificate_fault
from ualb.core.bound import Bound
from ualb.core.result import Proof


def packing_lp(times, cycle_time):
    return PackingLP(times, cycle_time).bound(Limits(100))


def heaviest_load(times, weights, cycle_time):
    loads = (load for size in range(len(times) + 1) for load in combinations(range(len(times)), size))
    return max(sum(weights[task] for task in load) for load in loads if sum(times[task] for task in load) <= cycle_time)


@pytest.mark.parametrize("rule", [total_time, halves, thirds, martello_toth, dual_feasible, packing_lp])
def test_weightings_hold_for_every_load_and_stay_below_the_optimum(rule):
    for seed in range(150):
        instance = random_line(seed)
        problem = Problem.of(instance)
        bound = rule(problem.times, problem.cycle_time)
        assert heaviest_load(problem.times, bound.certificate.weights, problem.cycle_time) <= bound.certificate.capacity
        assert 1 <= bound.value <= fewest_stations(instance)


def test_precedence_and_cycle_time_bounds_stay_below_the_optimum():
    for seed in range(400):
        instance = random_line(seed)
        problem, stations = Problem.of(instance), seed % 4 + 1
        assert precedence_bound(problem).value <= fewest_stations(instance)
        assert cycle_time_bound(problem, stations).value * problem.tick <= shortest_cycle(instance, stations)


@pytest.mark.parametrize(
    ("rule", "times", "cycle_time", "expected"),
    [
        (halves, [6, 6, 5], 10, 3),
        (thirds, [4] * 5, 10, 3),
        (martello_toth, [8, 8, 3, 3, 3, 3], 10, 4),
        (dual_feasible, [3] * 7, 11, 3),
        (packing_lp, [6, 6, 6, 5, 5, 5, 3, 3, 3, 3], 10, 5),
        (packing_lp, [400_000_001] * 5, 10**9, 3),
    ],
)
def test_each_bound_reaches_its_known_value(rule, times, cycle_time, expected):
    assert rule(times, cycle_time).value == expected


def test_precedence_bound_sees_a_chain():
    chain = Instance({"a": 3, "b": 8, "c": 3}, {"b": ["a"], "c": ["b"]}, cycle_time=10)
    assert [precedence_bound(Problem.of(chain.replace(line=line))).value for line in ("straight", "u")] == [3, 2]


def test_lifted_lp_weightings_hold_for_all_tasks():
    refuted = 0
    for seed in range(120):
        problem, draw = Problem.of(random_line(seed)), random.Random(seed)
        is_open = np.array([draw.random() < 0.7 for _ in problem.times])
        for stations in (1, 2):
            if weighting := PackingLP(problem.times, problem.cycle_time).refute(is_open, stations, Limits(100)):
                refuted += 1
                assert np.array(weighting.weights)[is_open].sum() > stations * weighting.capacity
                assert heaviest_load(problem.times, weighting.weights, problem.cycle_time) <= weighting.capacity
    assert refuted > 50


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 9)), min_size=2, max_size=8), st.integers(12, 30))
def test_a_certificate_passes_exactly_when_no_load_outweighs_it(items, cycle_time):
    times, weights = zip(*items, strict=True)
    instance = Instance(dict(enumerate(times)), cycle_time=cycle_time)
    heaviest = heaviest_load(times, weights, cycle_time)
    proof = Proof("test", heaviest, tuple(zip(instance.tasks, weights, strict=True)))
    assert (certificate_fault(instance, proof, 1, instance.cycle_time) is None) == (sum(weights) > heaviest)
    assert certificate_fault(instance, replace(proof, capacity=heaviest - 1), 1, instance.cycle_time)


def test_a_bound_above_a_balance_stops_and_names_both():
    best = Incumbent(Limits(), Bound(1, "total-time"), len, ceiling=1)
    best.offer((Station(("a",)),), "rpw")
    with pytest.raises(ContradictionError, match=r"2 from faulty .* 1 from rpw"):
        best.prove(Bound(2, "faulty"))
