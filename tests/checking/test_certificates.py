import random
from fractions import Fraction
from itertools import product

import pytest

import ualb
from tests.restricted_oracle import PLANT, TIMES, random_case, random_mixture
from ualb.bounds.counting import halves, over_packings, simple_bound, thirds, total_time
from ualb.bounds.dual_feasible import dual_feasible
from ualb.checking import certificates
from ualb.checking.certificates import UndecidedError, certificate_fault, is_plainly_impossible
from ualb.core.result import Proof


def stations_of(case):
    """Every station that the restrictions allow, whatever the precedence, with the fewest workers that it needs."""
    found = {}
    for places in product(" fb" if case.line == "u" else " f", repeat=len(case.tasks)):
        front, back = (tuple(task for task in case.tasks if places[task] == side) for side in "fb")
        tasks = frozenset(front + back)
        numbers = [set(case.fixed[task]) for task in tasks if task in case.fixed]
        if found.get(tasks) != 1 and case.may_share(front, back) and (not numbers or set.intersection(*numbers)):
            fitting = [k for k in range(1, case.workers + 1) if case.in_time(front, back, k * case.cycle_time)]
            found |= {tasks: min(fitting[0], found.get(tasks, 99))} if fitting else {}
    return found


def assert_exact(case, seed):
    """The least true capacity passes, and one less does not."""
    instance, stations, draw = case.instance(), stations_of(case), random.Random(seed)
    for top in (1, 5, 2**24):
        weights = [draw.randint(0, top) for _ in case.tasks]
        least = max(-(-sum(weights[task] for task in tasks) // workers) for tasks, workers in stations.items())
        for capacity in filter(lambda each: 0 <= each < sum(weights), (least, least - 1)):
            proof = Proof("test", capacity, tuple((str(task), weights[task]) for task in case.tasks))
            holds = capacity == least or case.workers * case.cycle_time < max(instance.times)
            assert (certificate_fault(instance, proof, 1, case.cycle_time) is None) == holds, (case.name, proof)


@pytest.mark.parametrize("wanted", [(), *zip((*TIMES, *PLANT)), ("any-order", "side"), ("side", "crossing")])
def test_each_restriction_agrees_with_brute_force(wanted):
    for seed in range(4):
        assert_exact(random_case(seed, wanted, most_tasks=6), seed)


def test_mixtures_agree_with_brute_force():
    for seed in range(30):
        assert_exact(random_mixture(seed, most_tasks=6), seed)


def large_line(restricted):
    plain, draw = ualb.generate(150, distribution="bottom", seed=2), random.Random(2)
    times = dict(zip(plain.tasks, plain.times, strict=True))
    restrictions = {
        "variable": [
            ualb.VariableTimes(variances={task: draw.randint(0, int(time) ** 2 // 9) for task, time in times.items()})
        ],
        "models": [
            ualb.MixedModels(
                {model: {task: time + draw.randint(0, 60) for task, time in times.items()} for model in "AB"}
            )
        ],
        "plant": [
            ualb.Cap({task: draw.randint(1, 8) for task in times}, 20),
            ualb.Together({task: int(task) // 2 for task in plain.tasks[:20]}),
            ualb.VariableTimes(cv=0.2),
            ualb.MaxWorkers(2),
        ],
    }
    return plain.replace(restrictions=restrictions[restricted])


@pytest.mark.parametrize("restricted", ["variable", "models", "plant"])
def test_our_own_certificates_are_decided(restricted):
    instance = large_line(restricted)
    problem = ualb.Problem.of(instance)
    bounds = [over_packings(problem, rule) for rule in (total_time, halves, thirds, dual_feasible)]
    for bound in (simple_bound(problem), *bounds):
        weights = tuple(zip(problem.tasks, bound.certificate.weights, strict=True))
        proof = Proof(bound.source, bound.certificate.capacity, weights)
        assert certificate_fault(instance, proof, bound.value - 1, instance.cycle_time) is None
    tampered = Proof(
        "test",
        bounds[0].certificate.capacity * 3 // 4,
        tuple(zip(problem.tasks, bounds[0].certificate.weights, strict=True)),
    )
    assert "weigh more than its capacity" in certificate_fault(instance, tampered, 5, instance.cycle_time)


def test_without_enough_work_there_is_no_verdict(monkeypatch):
    instance = large_line("models")
    monkeypatch.setattr(certificates, "_MOST_STEPS", 1000)
    with pytest.raises(UndecidedError):
        certificate_fault(instance, Proof("test", 9, tuple((task, 1) for task in instance.tasks)), 5, Fraction(1000))


def test_numbers_beyond_64_bits_stay_exact():
    instance, weights = ualb.Instance({"a": 3, "b": 4, "c": 5}), (("a", 10**30), ("b", 10**30 + 1), ("c", 10**30))
    assert certificate_fault(instance, Proof("test", 2 * 10**30 + 1, weights), 1, Fraction(8)) is None
    assert certificate_fault(instance, Proof("test", 2 * 10**30, weights), 1, Fraction(8))


def test_a_group_that_fits_nowhere_needs_no_certificate():
    instance = ualb.Instance({"a": 3, "b": 4, "c": 1}, restrictions=[ualb.Together({"a": 1, "b": 1})])
    assert [is_plainly_impossible(instance, 9, Fraction(cycle_time)) for cycle_time in (6, 7)] == [True, False]
