import tracemalloc
from functools import partial
from itertools import count

import numpy as np
import pytest

import ualb
from tests.oracle import fewest_stations, fits_wherever, random_line, tight_line
from ualb import Limits, Problem
from ualb.bounds.precedence import depths_of
from ualb.checking.refutations import refutation_fault
from ualb.checking.watch import Watch
from ualb.models.search import beam, driver, scratch
from ualb.models.search.beam import Pass, Plan
from ualb.models.search.directions import BACK, BOTH, FRONT, NARROWER_END
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.kernels import pruning
from ualb.models.search.kernels.structures import Question
from ualb.models.search.series import Role
from ualb.models.search.target import Target
from ualb.models.search.weightings import Weightings, largest_load

RULES = {
    name: getattr(pruning, name)
    for name in ("MAXIMAL", "DOMINANCE", "SUBSET_SUM", "IDLE", "WEIGHTS", "DEADLINES", "PACKING", "MEMORY", "SIBLINGS")
}
EXHAUSTIVE = Plan(BOTH, width=100_000, steps_per_state=10**7)


def one_pass(instance, stations, rules, sides, *, width=EXHAUSTIVE.width, steps=10**7, value=1.0, **options):
    colliding, memory, stretch = options.get("colliding"), options.get("memory", 2**30), options.get("stretch", 1)
    problem = Problem.of(instance)
    graph = SearchGraph(problem)
    if colliding:
        graph.arrays = graph.arrays._replace(mixer=np.uint64(0))
    weightings = Weightings(graph, problem.cycle_time)
    if rules & pruning.WEIGHTS:
        weightings.add_counting_bounds()
        weightings.add_lp_bound(Limits(100))
    fronts, backs, _ = depths_of(problem)
    needed = np.array([graph.renumbered(backs), graph.renumbered(fronts)])
    if instance.line == "u":
        rules, sides = rules & ~pruning.DEADLINES, BOTH
    question = Question(
        weightings.cycle_time,
        rules,
        *weightings.arrays(),
        weightings.grid_shift,
        needed,
        options.get("values", value * graph.arrays.times),
    )
    result = Pass(graph, question, stations, Plan(sides, width, steps, stretch), memory).run(
        Limits(100), options.get("start")
    )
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
        assert_exact(random_line(seed, most_tasks=11), pruning.ALL_PRUNING, (FRONT, BACK, NARROWER_END)[seed % 3])


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_saves_work(rule):
    base = pruning.IDLE if rule == "SUBSET_SUM" else 0
    lines = [random_line(seed, "straight", most_tasks=7) for seed in range(40)]
    results = [
        [one_pass(line, fewest_stations(line), rules, FRONT) for line in lines] for rules in (base | RULES[rule], base)
    ]
    work = [sum(sum(map(len, each.levels)) if rule == "SIBLINGS" else each.steps for each in some) for some in results]
    assert work[0] < work[1]


@pytest.mark.parametrize("rules", [pruning.IDLE | pruning.MEMORY | pruning.SIBLINGS, pruning.ALL_PRUNING])
def test_no_planted_balance_is_missed(rules):
    for seed in range(300):
        instance, stations = tight_line(seed)
        assert one_pass(instance, stations, rules, (FRONT, BACK, NARROWER_END)[seed % 3]).station_of, seed


def test_a_state_is_dropped_only_if_a_sibling_stays_whose_rest_fits_wherever_its_own_does():
    dropped = 0
    for seed in range(200):
        problem = Problem.of(instance := random_line(seed, most_tasks=7))
        graph, rules = SearchGraph(problem), pruning.MAXIMAL | pruning.MEMORY
        every, kept = (
            {
                tuple(graph.original[graph.members(state) == 0].tolist())
                for level in one_pass(instance, 7, rules | extra, (FRONT, BACK)[seed % 2]).levels[1:2]
                for state in level
            }
            for extra in (0, pruning.SIBLINGS)
        )
        for rest in every - kept:
            assert any(fits_wherever(problem.times, problem.precedence.descendants, other, rest) for other in kept), (
                seed
            )
            dropped += 1
    assert dropped > 100


@pytest.mark.parametrize("extra", [0, pruning.SIBLINGS | pruning.DEADLINES])
def test_wider_passes_go_on_from_the_exact_levels_of_narrower_ones(monkeypatch, extra):
    monkeypatch.setattr(beam, "_NARROWEST_WITH_SIBLINGS", 1)
    resumed, rules = 0, pruning.MAXIMAL | pruning.MEMORY | extra
    for seed in range(120):
        instance, draw = random_line(seed, most_tasks=10), np.random.default_rng(seed)
        optimum, sides = fewest_stations(instance), (FRONT, BACK, NARROWER_END)[seed % 3]
        for stations in range(max(1, optimum - 1), optimum + 1):
            start = None
            for width in range(1, 1000):
                options = {
                    "width": width,
                    "stretch": 2,
                    "start": start,
                    "values": draw.normal(size=len(instance.tasks)),
                }
                result = one_pass(instance, stations, rules, sides, **options)
                if result.station_of or result.refuted:
                    break
                start, resumed = result.exact_part, resumed + (result.exact_levels > 0)
            assert (bool(result.station_of), result.refuted) == (stations == optimum, stations < optimum), seed
    assert resumed > 50


def test_the_table_of_gains_saves_steps_and_loses_no_place_in_the_beam(monkeypatch):
    def results():
        for seed in range(12):
            instance = ualb.generate(30, order_strength=0.3, distribution="bottom", cycle_time=200, seed=seed)
            values, stations = np.random.default_rng(seed).normal(size=30), 1 + instance.total_time // 200
            yield one_pass(instance, stations, pruning.IDLE | pruning.MEMORY, BOTH, width=3, values=values)

    with_table = list(results())
    monkeypatch.setattr(scratch, "_GAIN_TABLE_CELLS", 0)
    without = list(results())
    for one, other in zip(with_table, without, strict=True):
        assert [level.tolist() for level in one.levels] == [level.tolist() for level in other.levels]
    assert 5 * sum(each.steps for each in with_table) < sum(each.steps for each in without)


def test_weightings_learnt_within_a_pass_keep_the_optimum_and_are_rechecked(monkeypatch):
    monkeypatch.setattr(beam, "_LARGE_LEVEL", 1)
    monkeypatch.setattr(Target, "_learning_share", 10**3)
    learnt = 0
    for seed in range(12):
        instance = ualb.generate(24, order_strength=0.6, distribution="uniform", cycle_time=60, seed=seed)
        problem = Problem.of(instance := instance.replace(line="straight"))
        weightings = Weightings(SearchGraph(problem), problem.cycle_time)
        weightings.add_lp_bound(Limits())
        for stations in count(weightings.bound.value):
            target = Target(problem, weightings, stations, np.random.default_rng(seed), Role.WIDEN)
            while not any(answer := target.attack(Limits(), 2**30)) and weightings.bound.value <= stations:
                pass
            if answer[0]:
                break
            document = (answer[1] or weightings.bound.refutation).to_dict(problem.tasks)
            for offered in (document, document | {"kind": "levels", "weightings": []}):
                assert refutation_fault(instance, offered, stations, instance.cycle_time, Watch()) is None, seed
        learnt += weightings.learnt
    assert learnt > 5


def test_colliding_hashes_change_nothing():
    for seed in range(100):
        assert_exact(random_line(seed), pruning.ALL_PRUNING, FRONT, colliding=True)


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
                partial(one_pass, large, rules=pruning.ALL_PRUNING, sides=FRONT),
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


def test_no_state_gets_more_steps_than_can_be_waited_for(monkeypatch):
    monkeypatch.setattr(beam, "_MOST_STEPS_PER_STATE", 1000)
    monkeypatch.setattr(beam.Pass, "_strike_out_siblings", lambda *_: False)  # The pass ends after one level.
    instance = ualb.generate(60, order_strength=0.1, distribution="bottom", cycle_time=10**6)
    assert one_pass(instance, 60, 0, BOTH, width=10_000, steps=100).steps < 2000


def test_a_stopped_run_returns_its_best_without_a_proof():
    limits = Limits(600)
    limits.stop.set()
    outcome = driver.solve(Problem.of(ualb.read("bowman")), limits, 0)
    assert (len(outcome.balance), outcome.bound.value) == (5, 4)
