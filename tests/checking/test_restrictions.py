import json
import pickle
import random
from fractions import Fraction

import pytest

import ualb
from tests.restricted_oracle import PLANT, TIMES, is_feasible, random_case, random_mixture
from ualb import Instance, Station
from ualb.checking.loads import staffed
from ualb.core.load import Load
from ualb.core.restrictions import restrictions_from
from ualb.solving.advice.relaxing import without

TIMES_OF = {"a": 4, "b": 5, "c": 3}
TWO_STATIONS = [Station(("a",), ("c",)), Station(("b",))]
MODELS = {"Basic": {"a": 7, "b": 5, "c": 1}, "Sport": {"a": 2, "b": 11, "c": 6}}


@pytest.mark.parametrize(
    ("restriction", "words"),
    [
        (ualb.MixedModels(MODELS), "station 2 has load 11 for model 'Sport', above the cycle time 10"),
        (ualb.MixedModels(MODELS, mix=[1, 11]), "station 2 has load 10.5 on average, above the cycle time 10"),
        (
            ualb.MixedModels(MODELS | {"Sport": {"c": 6}}, fit="any-order"),
            "station 1 has load 13 for model 'Basic' on the front and 'Sport' on the back, above the cycle time 10",
        ),
        (
            ualb.VariableTimes(deviations={"a": 1.2, "c": 1.6}, z=1.6),
            "station 1 has load 10.2 (with a safety margin of 3.2), above the cycle time 10",
        ),
        (ualb.CrossingTime(4), "station 1 has load 11 (with 4 for crossing), above the cycle time 10"),
        (
            ualb.Kinds({"a": "press", "c": "lathe"}, 1, column="Machine"),
            "station 1 has 2 kinds of Machine ('press', 'lathe'), above Machine=1",
        ),
        (ualb.Cap({"a": 0.1, "c": 0.21}, 0.3, column="Strain"), "station 1 has Strain 0.31, above the cap Strain=0.3"),
        (
            ualb.Together({"a": "jig", "b": "jig"}, column="Group"),
            "the tasks with Group 'jig' belong together, but have different stations: 'a' in 1, 'b' in 2",
        ),
        (ualb.Apart({"a": ["c"], "c": ["a"]}), "tasks 'a' and 'c' must be kept apart, but share station 1"),
        (ualb.FixedStations({"b": "1, 3-5"}), "task 'b' is in station 2, but is fixed to 1, 3-5"),
        (ualb.Sides({"c": "Front"}), "task 'c' is in station 1 back, but must be on the front"),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_each_restriction_has_its_words(restriction, words):
    assert ualb.check(Instance(TIMES_OF, cycle_time=10, restrictions=[restriction]), TWO_STATIONS) == [words]


def test_a_load_that_fits_exactly_passes():
    def violations(deviation):
        variable = ualb.VariableTimes(deviations={"a": 1.2, "c": deviation}, z=1.5)
        return ualb.check(Instance(TIMES_OF, cycle_time=10, restrictions=[variable]), TWO_STATIONS)

    assert (len(violations("1.6")), len(violations("1.60000000000000000000001"))) == (0, 1)


def test_stated_workers_are_checked_and_others_supplied():
    line = Instance({"a": 25}, cycle_time=10, restrictions=[ualb.MaxWorkers(3)])
    assert staffed(line, (Station(("a",)),))[0].workers == 3
    assert pickle.loads(pickle.dumps(staffed(line, (Station(("a",)),))))[0].workers == 3
    assert ualb.check(line, [{"front": ["a"], "workers": 2}]) == [
        "station 1 has load 25, above 2 times the cycle time 10"
    ]
    assert ualb.check(line, [{"front": ["a"], "workers": 4}]) == ["station 1 has 4 workers, but may have only 3"]
    assert ualb.check(line.replace(stations=2), [{"front": ["a"], "workers": 3}]) == [
        "the balance has 3 workers, but only 2 are allowed"
    ]


@pytest.mark.parametrize("wanted", [*TIMES, *PLANT, "mixture"])
def test_the_checker_and_the_rules_judge_random_balances_like_the_oracle(wanted):
    verdicts = set()
    for seed in range(150):
        case = random_mixture(seed, most_tasks=4) if wanted == "mixture" else random_case(seed, (wanted,), most_tasks=4)
        instance, draw = case.instance(), random.Random(seed)
        problem = ualb.Problem.of(instance)
        for _ in range(4):
            station_of, on_back = ([draw.randrange(most) for _ in case.tasks] for most in (3, 2))
            balance = staffed(instance, problem.balance_from(station_of, on_back))
            expected = is_feasible(case, balance, case.cycle_time)
            violations = ualb.check(instance, balance)
            assert (not violations) == expected, case.name
            assert any("predecessor" in text for text in violations) or problem.allows(balance) == expected, case.name
            verdicts.add(expected)
    assert verdicts == {True, False}


def test_restrictions_come_back_from_json_and_set_the_identity():
    for seed in range(100):
        instance = random_mixture(seed).instance()
        saved = json.loads(json.dumps([each.to_dict() for each in instance.restrictions], sort_keys=True))
        again = instance.replace(restrictions=reversed(restrictions_from(saved)))
        assert (again, again.fingerprint()) == (instance, instance.fingerprint())
        assert not saved or without(instance, instance.restrictions[:1]).fingerprint() != again.fingerprint()


@pytest.mark.parametrize(("reliability", "z"), [(0.5, "0"), (0.9, "1.2816"), (None, "1.6449"), (0.975, "1.96")])
def test_the_reliability_sets_z_rounded_up(reliability, z):
    assert ualb.VariableTimes(cv=0.1, reliability=reliability).z == Fraction(z)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: [ualb.VariableTimes(deviations={"a": -1})], "deviation of task 'a' is -1"),
        (lambda: [ualb.VariableTimes(cv=0.1, reliability=95)], "from 0.5 up and below 1"),
        (lambda: [ualb.VariableTimes(cv=0.1, reliability=0.9, z=2)], "only one of the two"),
        (lambda: [ualb.VariableTimes()], "in one way"),
        (lambda: [ualb.VariableTimes(deviations={"A": {"a": 1}})], "spreads for the models 'A', but no times"),
        (lambda: [ualb.MixedModels(MODELS), ualb.VariableTimes(deviations={"X": {"a": 1}})], "spreads for 'X'"),
        (lambda: [ualb.VariableTimes(deviations={"A": {"a": 3}, "B": {}}, column={"A": "S", "B": "S"})], "different"),
        (lambda: [ualb.MixedModels(MODELS, mix=[1])], r"1 demand\(s\) for the 2 model"),
        (lambda: [ualb.MixedModels(MODELS, mix=[0, 0])], "a demand above zero"),
        (
            lambda: [ualb.MixedModels(MODELS, mix=[1, 1]), ualb.VariableTimes(cv=0.1)],
            "only with --fit each or --fit any-order",
        ),
        (lambda: [ualb.Cap({"aa": 1}, 3)], "unknown task 'aa'"),
        (lambda: [ualb.Cap({}, 3), ualb.Cap({}, 4)], "the same restriction"),
        (lambda: [ualb.Apart({"a": ["a"]})], "from itself"),
        (lambda: [ualb.FixedStations({"a": "4-2"})], "like 3, 2-4"),
        (lambda: [ualb.FixedStations({"a": 0})], "whole number from 1"),
        (lambda: [ualb.Sides({"a": "left"})], "front, back or blank"),
        (lambda: [ualb.MaxWorkers(1.5)], "whole number from 1"),
        (lambda: ["cap"], "not a restriction"),
        (lambda: restrictions_from([{"restriction": "setups"}]), "upgrade ualb"),
        (lambda: restrictions_from([{"restriction": "max-workers", "most": 2, "least": 2}]), "not in the form"),
    ],
)
def test_a_faulty_restriction_is_refused_with_the_cause(make, message):
    with pytest.raises(ualb.InputError, match=message):
        Instance(TIMES_OF, restrictions=make())


def test_a_huge_margin_is_rounded_exactly():
    load = Load((Fraction(1, 3),), variance=Fraction(10**50 + 1), z=Fraction(2))
    assert load.need(Fraction(1, 3)) == 2 * 10**25 + Fraction(2, 3)
