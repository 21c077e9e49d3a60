import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest

import ualb
from ualb import InputError, Instance, Problem


def test_decimal_times_are_exact():
    result = ualb.solve(Instance({"a": 0.1, "b": 0.2}, cycle_time=0.3))
    assert (result.stations, result.cycle_time, result.total_time) == (1, 0.3, 0.3)
    assert ualb.solve(Instance({"a": 0.1, "b": 0.2}, cycle_time="0.29999999999999999999")).stations == 2


def test_times_are_divided_by_their_common_tick():
    problem = Problem.of(Instance({"a": 0.5, "b": 1.5, "c": 1}, cycle_time=2.4))
    assert (problem.times, problem.cycle_time, problem.tick) == ((1, 3, 2), 4, Fraction(1, 2))


def test_instances_are_immutable_values():
    instance = ualb.read("jackson")
    with pytest.raises(FrozenInstanceError):
        instance.cycle_time = 3
    assert pickle.loads(pickle.dumps(instance)) == instance
    assert (instance.replace(stations=3).cycle_time, instance.cycle_time) == (None, 10)


def test_fingerprint_follows_content_and_not_the_name():
    base = Instance({"a": 1, "b": 2}, {"b": ["a"]}, cycle_time=3)
    others = [
        base.replace(cycle_time=4),
        base.replace(stations=3),
        base.replace(line="straight"),
        Instance({"a": 1, "b": 3}, {"b": ["a"]}, cycle_time=3),
        Instance({"a": 1, "b": 2}, {"a": ["b"]}, cycle_time=3),
    ]
    assert base.replace(name="other").fingerprint() == base.fingerprint()
    assert len({instance.fingerprint() for instance in [base, *others]}) == 6


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (({},), {}, "no tasks"),
        (({"a": -1},), {}, "'a' has the negative time -1"),
        (({"a": float("nan")},), {}, "time of task a must be a number"),
        (({"a": "1e999999999"},), {}, "must be a number"),
        (({"a": True},), {}, "must be a number"),
        (({1: 1, "1": 2},), {}, "name of its own"),
        (({"a": 1 / 3, "b": 1},), {}, "too many digits"),
        (({"cut": 1}, {"cut": ["cutt"]}), {}, "unknown task 'cutt' .did you mean 'cut'"),
        (({"a": 1, "b": 1, "c": 1}, {"a": ["c"], "b": ["a"], "c": ["b"]}), {}, "a -> b -> c -> a"),
        (({"a": 1}, {"a": ["a"]}), {}, "a -> a"),
        (({"a": 1},), {"cycle_time": 0}, "above zero"),
        (({"a": 1},), {"stations": 0}, "from 1 up"),
        (({"a": 1},), {"stations": range(5, 3)}, "rising range"),
        (({"a": 1},), {"stations": 1, "cycle_time": 1}, "not both"),
        (({"a": 1},), {"stations": range(1, 202)}, "200 station counts"),
        (({"a": 1},), {"line": "v"}, "'u' or 'straight'"),
        ((dict.fromkeys(range(10_001), 1),), {}, "limit of 10,000"),
    ],
)
def test_bad_instances_are_refused(arguments, options, message):
    with pytest.raises(InputError, match=message):
        Instance(*arguments, **options)


def test_every_public_name_loads():
    for package in (ualb, ualb.compare):
        assert all(getattr(package, name) is not None for name in package.__all__)
