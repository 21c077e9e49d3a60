import tracemalloc
from functools import partial

import numpy as np
import pytest

import ualb
from tests.oracle import fewest_stations, random_line
from ualb import Limits, Problem
from ualb.bounds.precedence import earliest_backs, earliest_fronts
from ualb.models.search import driver
from ualb.models.search.beam import BACK, BOTH, FRONT, NARROWER_END, Plan, run_pass
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels import rules as pruning
from ualb.models.search.kernels.structures import Question
from ualb.models.search.weightings import Weightings, largest_load

RULES = {
    name: getattr(pruning, name)
    for name in ("MAXIMAL", "DOMINANCE", "SUBSET_SUM", "IDLE", "WEIGHTS", "DEADLINES", "PACKING", "MEMORY")
}
EXHAUSTIVE = Plan(BOTH, width=100_000, steps_per_state=10**7)


def one_pass(
    instance, stations, rules, sides, *, width=EXHAUSTIVE.width, steps=10**7, value=1.0, colliding=False, memory=2**30
):
    problem = Problem.of(instance)
    graph = SearchGraph(problem)
    if colliding:
        graph.arrays = graph.arrays._replace(mixer=np.uint64(0))
    weightings = Weightings(graph, problem.cycle_time)
    if rules & pruning.WEIGHTS:
        weightings.add_counting_bounds()
        weightings.add_lp_bound(Limits(100))
    needed = np.array([graph.renumbered(depths(problem)) for depths in (earliest_backs, earliest_fronts)])
    if instance.line == "u":
        rules, sides = rules & ~pruning.DEADLINES, BOTH
    question = Question(
        weightings.cycle_time, rules, *weightings.arrays(), weightings.grid_shift, needed, value * graph.arrays.times
    )
    result = run_pass(graph, question, stations, Plan(sides, width, steps), Limits(100), memory)
    if result.station_of:
        balance = problem.balance_from(result.station_of)
        assert ualb.check(instance, balance) == []
        assert len(balance) <= stations
    return result


def assert_exact(instance, rules, sides, **options):
    optimum = fewest_stations(instance)
    assert one_pass(instance, optimum, rules, sides, **options).station_of, instance.name
    assert optimum == 1 or one_pass(instance, optimum - 1, rules, sides, **options).refuted, instance.name


@pytest.mark.parametrize("rule", ["none", *RULES])
def test_each_rule_alone_agrees_with_brute_force(rule):
    for seed in range(150):
        assert_exact(random_line(seed, most_tasks=7), RULES.get(rule, 0), (FRONT, BACK, NARROWER_END)[seed % 3])


def test_all_rules_together_agree_with_brute_force():
    for seed in range(300):
        assert_exact(random_line(seed, most_tasks=11), pruning.ALL_RULES, (FRONT, BACK, NARROWER_END)[seed % 3])


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_saves_work(rule):
    base = pruning.IDLE if rule == "SUBSET_SUM" else 0
    lines = [random_line(seed, "straight", most_tasks=7) for seed in range(40)]
    work = [
        sum(one_pass(line, fewest_stations(line), rules, FRONT).steps for line in lines)
        for rules in (base | RULES[rule], base)
    ]
    assert work[0] < work[1]


def test_colliding_hashes_change_nothing():
    for seed in range(100):
        assert_exact(random_line(seed), pruning.ALL_RULES, FRONT, colliding=True)


@pytest.mark.parametrize(
    "shortage", [{"width": 1}, {"width": 1, "steps": 3}, {"memory": 200}, {"width": 2, "value": np.nan}]
)
def test_a_pass_that_dropped_anything_proves_nothing(shortage):
    results = [
        one_pass(line, fewest_stations(line), pruning.IDLE, FRONT, **shortage) for line in map(random_line, range(250))
    ]
    assert not any(result.refuted for result in results)
    assert any(result.station_of is None for result in results)


def test_tasks_beyond_the_first_word_of_a_bit_set():
    # Tasks that fill a whole station push the others to high numbers, and add one station each.
    for seed in range(40):
        small = random_line(seed)
        padding = {f"full{index}": small.cycle_time for index in range(58 + seed % 10)}
        chain = {f"full{index}": [f"full{index - 1}"] for index in range(1, len(padding))}
        chain |= {task: [*earlier, list(padding)[-1]] for task, earlier in small.predecessors().items()}
        times = padding | dict(zip(small.tasks, small.times, strict=True))
        large = ualb.Instance(times, chain, cycle_time=small.cycle_time, line=small.line)
        if small.total_time:
            optimum, attempt = (
                len(padding) + fewest_stations(small),
                partial(one_pass, large, rules=pruning.ALL_RULES, sides=FRONT),
            )
            if 0 not in small.times:
                assert attempt(optimum - 1).refuted
            assert attempt(optimum).station_of


def test_the_cycle_time_drops_to_the_largest_load():
    assert [largest_load([4, 6, 6], cycle_time) for cycle_time in (9, 10, 11, 15)] == [6, 10, 10, 12]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.slow
def test_agrees_with_cpsat_on_larger_lines(threads):
    for seed in range(12):
        instance = ualb.generate(18, order_strength=0.7, distribution="middle", cycle_time=100, seed=seed)
        instance = instance.replace(line=("u", "straight")[seed % 2])
        ours, theirs = (ualb.solve(instance, method, threads=threads, time_limit=600) for method in ("search", "cpsat"))
        assert (ours.status, ours.stations) == (theirs.status, theirs.stations)
        assert ours.status == "optimal"


def test_a_wide_pass_stays_within_its_memory():
    instance = ualb.generate(60, order_strength=0.1, distribution="middle", cycle_time=100)
    one_pass(instance, 1, 0, BOTH)
    tracemalloc.start()
    result = one_pass(instance, 60, pruning.MAXIMAL, BOTH, width=10**8, steps=50, memory=2**21)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.station_of
    assert peak < 2**21 + 2**20


def test_a_stopped_run_returns_its_best_without_a_proof():
    limits = Limits(600)
    limits.stop.set()
    outcome = driver.solve(Problem.of(ualb.read("bowman")), limits, 0)
    assert (len(outcome.balance), outcome.bound.value) == (5, 4)
