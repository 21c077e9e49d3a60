import json
import random
from copy import deepcopy
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import ualb
from tests.checking.test_certificates import stations_of
from tests.oracle import fewest_stations, fits_wherever, random_line, straight_loads, tight_line
from tests.restricted_oracle import PLANT, TIMES, Case, fewest, random_case, random_mixture
from ualb.bounds.conflict_lp import conflict_bound
from ualb.bounds.packings import packings
from ualb.bounds.precedence import precedence_bound
from ualb.bounds.restricted import rule_bounds
from ualb.checking.refutations import levels, maximal_loads, refutation_fault, restricted_levels, siblings
from ualb.checking.refutations.claim import Claim
from ualb.checking.refutations.straight_loads import StraightLoads
from ualb.checking.watch import OutOfTimeError, Watch
from ualb.checking.weighing.budget import UndecidedError


def refutation(instance, kind, weightings=(), ends=""):
    listed = [{"capacity": capacity, "weights": weights} for weights, capacity in weightings]
    return {"version": 1, "kind": kind, "tasks": list(instance.tasks), "weightings": listed, "ends": ends}


def fault(instance, document, stations, cycle_time=None, watch=None):
    return refutation_fault(instance, document, stations, cycle_time or instance.cycle_time, watch or Watch())


def true_weightings(instance, draw):
    """Random weights, with the least capacity that is true."""
    tasks, times = range(len(instance.tasks)), list(map(int, instance.times))
    every = (load for size in tasks for load in combinations(tasks, size + 1))
    loads = [load for load in every if sum(times[task] for task in load) <= int(instance.cycle_time)]
    if instance.line == "straight":
        loads = list(straight_loads(ualb.Problem.of(instance)))
    drawn = [[draw.randint(0, top) for _ in tasks] for top in draw.sample([1, 3, 2**40], draw.randint(0, 2))]
    return [(weights, max(1, *(sum(weights[task] for task in load) for load in loads))) for weights in drawn]


def test_levels_hold_exactly_when_brute_force_finds_no_balance():
    for seed in range(300):
        instance, draw = random_line(seed), random.Random(seed)
        weightings, ends = true_weightings(instance, draw), "".join(draw.choices("fb", k=draw.randint(0, 5)))
        optimum = fewest_stations(instance)
        assert fault(instance, refutation(instance, "levels", weightings, ends), optimum - 1) is None, seed
        assert "do fit" in fault(instance, refutation(instance, "levels", weightings, ends), optimum), seed
        assert "leave room" in fault(instance, refutation(instance, "windows", weightings), optimum), seed
        for weights, capacity in weightings:
            too_low = refutation(instance, "windows", [(weights, capacity - 1)])
            assert capacity == 1 or "weigh more" in fault(instance, too_low, optimum), seed


@pytest.mark.parametrize("smallest_with_siblings", [1, 10**9])
def test_no_planted_balance_is_missed(monkeypatch, smallest_with_siblings):
    monkeypatch.setattr(levels, "_LARGE_LEVEL", smallest_with_siblings)
    for seed in range(600):
        instance, stations = tight_line(seed)
        assert fault(instance, refutation(instance, "levels", ends=["f", "b", "bffb"][seed % 3]), stations), seed


def test_a_state_is_dropped_only_for_a_sibling_that_needs_no_more_stations():
    dropped = 0
    for seed in range(60):
        instance, draw = random_line(seed, most_tasks=6), random.Random(seed)
        claim = Claim(instance, refutation(instance, "levels"), 1, instance.cycle_time, Watch())
        for _ in range(12):
            first = {task for task in range(len(claim.tasks)) if draw.random() < 0.7}
            second = first ^ set(draw.choices(range(len(claim.tasks)), k=2))
            states = np.array([claim.packed(sum(1 << task for task in tasks)) for tasks in (first, second)])
            kept = siblings.without_harder_states(levels._line(claim), states, Watch())
            assert len(kept)
            if len(kept) == 1:
                easier, harder = (first, second) if (kept[0] == states[0]).all() else (second, first)
                assert fits_wherever(claim.times, claim.followers[0], easier, harder), seed
                dropped += 1
    assert dropped > 50


def test_the_kernel_goes_on_where_it_stopped(monkeypatch):
    monkeypatch.setattr(levels, "_BATCH", 3)
    monkeypatch.setattr(maximal_loads, "_LONGEST_TABULATED_CYCLE", 0)
    for seed in range(100):
        instance, stations = tight_line(seed)
        assert fault(instance, refutation(instance, "levels"), stations), seed


def assert_restricted_levels_are_exact(case, seed):
    instance, optimum, draw = case.instance(), fewest(case), random.Random(seed)
    weights = [draw.randint(0, 5) for _ in case.tasks]
    least = max(-(-sum(weights[task] for task in tasks) // workers) for tasks, workers in stations_of(case).items())
    document = refutation(instance, "levels", [(weights, max(1, least))], "".join(draw.choices("fb", k=3)))
    assert fault(instance, document, instance.most_stations if optimum is None else optimum - 1) is None, case.name
    for kind in ("levels", "kinds") if optimum else ():
        assert fault(instance, document | {"kind": kind}, optimum), case.name
    if optimum:
        whole = max(sum(weights[task] for task in tasks) for tasks in stations_of(case))
        assert fault(instance, refutation(instance, "windows", [(weights, max(1, whole))]), optimum), case.name


@pytest.mark.parametrize("wanted", [*zip((*TIMES, *PLANT)), ("side", "crossing"), ("fixed", "workers", "together")])
def test_each_restriction_agrees_with_brute_force(wanted):
    for seed in range(8):
        assert_restricted_levels_are_exact(random_case(seed, wanted, most_tasks=5), seed)


def test_mixtures_agree_with_brute_force():
    for seed in range(40):
        assert_restricted_levels_are_exact(random_mixture(seed, most_tasks=5), seed)


@pytest.mark.parametrize("other", ["together", "workers", "own-times"])
def test_a_lack_of_places_for_kinds_rules_out_states_but_no_balance(monkeypatch, other):
    verdicts, has_places = [], restricted_levels._Builder.has_places
    monkeypatch.setattr(
        restricted_levels._Builder, "has_places", lambda *given: verdicts.append(has_places(*given)) or verdicts[-1]
    )
    crew = {"W1": dict.fromkeys(range(4), 3), "W2": {3: 10}}
    unlike = Case("unlike", "u", 10, [[3] * 4], [], kinds=dict(enumerate("aaab")), crew=crew, has_own_times=True)
    drawn = (random_case(seed, ("kinds", other), most_tasks=5) for seed in range(30))
    for case in filter(fewest, (*drawn, *([unlike] if other == "own-times" else []))):
        instance, draw = case.instance(), random.Random(case.name)
        document = refutation(instance, "crew" if case.crew else "levels")
        # A named worker's capacity must hold whatever the kinds.
        every = [load for size in case.tasks for load in combinations(case.tasks, size + 1)]
        loads = {
            name: {load: 1 for load in every if case.in_time(load, (), case.cycle_time, name)} for name in case.crew
        } or {"": stations_of(case)}
        for weights in ([1 for _ in case.tasks], [draw.randint(0, 5) for _ in case.tasks]):
            held = {
                name: max((-(-sum(weights[task] for task in load) // heads) for load, heads in own.items()), default=0)
                for name, own in loads.items()
            }
            document["weightings"].append({"weights": weights, "capacity": max(1, *held.values()), "capacities": held})
        assert "do fit" in fault(instance, document, fewest(case)), case.name
        assert fault(instance, document, fewest(case) - 1) is None, case.name
    assert not all(verdicts)


def test_our_bounds_are_rechecked():
    lines = [random_line(seed, most_tasks=30) for seed in range(150)]
    for instance in lines + [random_mixture(seed).instance() for seed in range(60)]:
        problem = ualb.Problem.of(instance)
        for bound in (precedence_bound(problem), *rule_bounds(problem, packings(problem))):
            if bound.refutation:
                document = bound.refutation.to_dict(problem.tasks)
                assert fault(instance, document, bound.value - 1) is None, (instance.name, bound)


def test_conflicts_count_on_a_straight_line_only():
    refused = 0
    for seed in range(40):
        problem = ualb.Problem.of(instance := random_line(seed, "straight", most_tasks=16))
        bound = conflict_bound(problem, ualb.Limits())
        document = bound.refutation.to_dict(problem.tasks)
        assert fault(instance, document, bound.value - 1) is None, seed
        refused += "weigh more" in str(fault(instance.replace(line="u"), document, bound.value - 1))
    assert refused


def test_gaps_count_also_under_a_restriction():
    chain = ualb.Instance({"a": 4, "b": 7, "c": 4}, {"b": ["a"], "c": ["b"]}, cycle_time=10, line="straight")
    for line in (chain, chain.replace(restrictions=[ualb.Cap({"a": 1}, most=5)])):
        assert fault(line, refutation(line, "windows", [([1, 1, 1], 1)]), 2) is None
    shared = chain.replace(restrictions=[ualb.MaxWorkers(2)])
    assert "weigh more" in fault(shared, refutation(shared, "windows", [([1, 1, 1], 1)]), 2)


def test_a_weighting_that_holds_without_precedence_needs_no_search_for_gaps(monkeypatch):
    """That search rounds long times, and would branch for ever on a weighting as tight as the times themselves."""
    monkeypatch.delattr(StraightLoads, "some_is_heavier")
    line = ualb.generate(40, distribution="bottom", cycle_time=10**6).replace(line="straight")
    assert fault(line, refutation(line, "windows", [(list(map(int, line.times)), 10**6)]), 1) is None


@pytest.fixture(scope="module", params=["search", "auto"])
def bowman(request):
    """Five stations on a straight line, though the times would fit in four."""
    instance = ualb.read("bowman", line="straight")
    result = ualb.solve(instance, request.param, smooth=False)
    assert (result.lower_bound, result.proof.source) == (5, {"search": "search", "auto": "precedence"}[request.param])
    assert fault(instance, result.proof.refutation, 4) is None
    return instance, result


def test_a_changed_weight_is_refused(bowman):
    instance, result = bowman
    for number in range(len(result.proof.refutation["weightings"])):
        changed = deepcopy(result.proof.refutation)
        changed["weightings"][number]["weights"][3] += changed["weightings"][number]["capacity"]
        assert f"weigh more than weighting {number + 1} allows" in fault(instance, changed, 4)


def test_dropped_arcs_a_longer_cycle_and_one_more_station_are_refused(bowman):
    instance, result = bowman
    times, before = dict(zip(instance.tasks, instance.times, strict=True)), instance.predecessors()
    loose = [
        ualb.Instance(
            times, before | {task: [each for each in before[task] if each != dropped]}, cycle_time=20, line="straight"
        )
        for dropped, task in instance.arcs
    ]
    easier = [line for line in (*loose, instance.replace(line="u")) if fewest_stations(line) == 4]
    assert len(easier) > 1
    assert all(fault(line, result.proof.refutation, 4) for line in easier)
    assert fewest_stations(instance, 22) == 4
    assert fault(instance, result.proof.refutation, 4, Fraction(22))
    assert fault(instance, result.proof.refutation, 5)


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (lambda proof: None, 0, "certificate was rechecked in exact arithmetic"),
        (lambda proof: proof.update(version=2), 0, "only a newer ualb can recheck"),
        (lambda proof: proof.update(kind="oracle"), 0, "only a newer ualb can recheck"),
        (lambda proof: proof["weightings"][0].update(capacity=10**30), 0, "too large to recheck"),
        (lambda proof: proof["weightings"][0].update(capacity=16), 1, "weigh more than weighting 1"),
        (lambda proof: proof["weightings"][0].update(capacity=0), 1, "a whole capacity from 1 up"),
        (lambda proof: proof["weightings"][0].update(weights=[-1] * 8), 1, "a whole weight from 0 up"),
        (lambda proof: proof["weightings"][0].update(weights=[0.5] * 8), 1, "a whole weight from 0 up"),
        (lambda proof: proof["weightings"][0]["weights"].pop(), 1, "for each task"),
        (lambda proof: proof["tasks"].pop(), 1, "does not list the tasks of this line"),
        (lambda proof: proof.pop("weightings"), 2, "not in the form that ualb writes"),
    ],
)
def test_verify_says_what_became_of_the_certificate(bowman, cli, write, change, status, words):
    document = deepcopy(bowman[1].to_dict())
    change(document["proof"]["refutation"])
    assert ualb.Result.from_dict(document).to_dict() == document
    checked = cli("verify", "bowman", write("r.json", json.dumps(document)))
    assert checked.status == status
    assert words in " ".join((checked.out + checked.err).split())


def test_limits_give_no_verdict_and_progress_is_told(bowman, cli, write):
    instance, told = bowman[0].replace(line="u"), []
    document = refutation(instance, "levels")
    assert fault(instance, document, 4, watch=Watch(progress=lambda *step: told.append(step)))
    assert (0, 1, "station 1 of 4") in told
    with pytest.raises(OutOfTimeError):
        fault(instance, document, 4, watch=Watch(seconds=0))
    with pytest.raises(UndecidedError, match="memory-limit"):
        fault(instance, document, 4, watch=Watch(memory_mb=0))
    verdict = cli("verify", "bowman", write("r.json", json.dumps(bowman[1].to_dict())), "--time-limit", 1e-9, "--json")
    assert verdict.json["proof"] == "not-recheckable"
    assert "longer --time-limit" in verdict.json["proof_note"]
