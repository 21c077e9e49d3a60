"""The sides that `Problem.balance` and `fits` choose on a line with lengths."""

import random
from itertools import product

import ualb


def random_stations(seed):
    """Of a line that has a balance with them, if time and the floor allow."""
    draw, tasks = random.Random(seed), range(6)
    legs = sorted(draw.randrange(6) for _ in tasks)
    before = {task: [other for other in range(task) if draw.random() < 0.2] for task in tasks}
    floor = [
        ualb.Lengths({task: draw.randint(0, 4) for task in tasks}),
        ualb.Walking(draw.choice([1, 1, None]), aisle=draw.randint(0, 3)),
        ualb.FloorLength(draw.randint(5, 11)),
    ]
    instance = ualb.Instance(dict.fromkeys(tasks, 1), before, cycle_time=draw.randint(14, 24), restrictions=floor)
    stations = [[task for task in tasks if min(legs[task], 5 - legs[task]) == station] for station in range(3)]
    return instance, [own for own in stations if own]


def walk_and_length(problem, balance):
    return sum(problem.workload.walk(*sides) for sides in problem.numbered(balance)), problem.length_of(balance)


def test_the_sides_walk_least_within_the_floor():
    feasible = 0
    for instance, stations in map(random_stations, range(100)):
        problem = ualb.Problem.of(instance)
        station_of = [next(index for index, own in enumerate(stations) if task in own) for task in range(6)]
        every = (problem.balance_from(station_of, on_back) for on_back in product((0, 1), repeat=6))
        if fitting := [each for each in every if problem.allows(each) and not ualb.check(instance, each)]:
            chosen, feasible = problem.balance(stations), feasible + 1
            assert ualb.check(instance, chosen) == []
            assert walk_and_length(problem, chosen) == min(walk_and_length(problem, each) for each in fitting)
    assert feasible > 50


def test_a_station_fits_only_within_the_floor():
    floor = [ualb.Lengths({"a": 3, "b": 3, "c": 1}), ualb.FloorLength(3)]
    instance = ualb.Instance(dict.fromkeys("abc", 1), cycle_time=9, restrictions=floor)
    u, straight = (ualb.Problem.of(instance.replace(line=line)) for line in ("u", "straight"))
    assert [u.fits([0, 1]), u.fits([0, 1, 2]), straight.fits([0]), straight.fits([0, 1])] == [True, False, True, False]
