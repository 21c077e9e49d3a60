import random

import numpy as np

import ualb
from ualb.core.problem import Problem
from ualb.core.rules.arrays import rule_arrays
from ualb.core.spans import Spans
from ualb.core.uncompiled import arrays_in


def test_spans_behave_as_sets():
    draw = random.Random(0)
    for _ in range(300):
        runs = [[sorted(draw.choices(range(15), k=2)) for _ in range(draw.randint(1, 4))] for _ in range(2)]
        sets = [{number for first, last in own for number in range(first, last + 1)} for own in runs]
        one, other = (Spans.of(map(tuple, own)) for own in runs)
        assert one == Spans.of((number, number) for number in sets[0])
        assert (one.first, one.last) == (min(sets[0]), max(sets[0]))
        assert {number for number in range(15) if number in one & other} == sets[0] & sets[1]


def test_a_long_range_costs_no_more_than_a_short_one():
    def costs(last):
        fixed = ualb.FixedStations({task: f"5-{last - task}" for task in range(30)})
        problem = Problem.of(ualb.Instance(dict.fromkeys(range(30), 1), cycle_time=4, restrictions=[fixed]))
        rules = rule_arrays(problem)
        return problem.most_stations, rules.horizon, np.sum([array.size for array in arrays_in(rules)])

    assert costs(9999) == costs(99)
    assert costs(9999)[:2] == (34, 5)
