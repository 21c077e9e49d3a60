"""One exhaustive pass over a restricted line, with each pruning rule alone and with all, against brute force."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import ualb
from tests.restricted_oracle import PLANT, TIMES, Case, fewest, random_case, random_mixture
from ualb import Limits, Problem
from ualb.bounds.precedence import earliest_backs, earliest_fronts
from ualb.bounds.restricted import lone_misfit
from ualb.models.search.beam import BACK, BOTH, FRONT, NARROWER_END, Plan, run_pass
from ualb.models.search.graphs import RestrictedGraph
from ualb.models.search.kernels import rules as pruning
from ualb.models.search.kernels.structures import Question
from ualb.models.search.weightings import RestrictedWeightings

RULES = {
    name: getattr(pruning, name)
    for name in ("MAXIMAL", "DOMINANCE", "IDLE", "WEIGHTS", "DEADLINES", "DUE_DATES", "MEMORY")
}
RULES |= {"SUBSET_SUM": pruning.IDLE | pruning.SUBSET_SUM, "none": 0, "all": pruning.ALL_RULES}


@cache
def random_lines():
    alone = [random_case(seed, (wanted,), most_tasks=6) for wanted in (*TIMES, *PLANT) for seed in range(8)]
    mixed = [random_mixture(seed, most_tasks=6) for seed in range(100)]
    return [case for case in alone + mixed if not lone_misfit(Problem.of(case.instance()))]


@cache
def prepared(case, with_weights):
    problem = Problem.of(case.instance())
    graph = RestrictedGraph(problem)
    weightings = RestrictedWeightings(graph)
    if with_weights:
        weightings.add_counting_bounds()
        weightings.add_lp_bound(Limits(100))
    needed = np.array([graph.renumbered(depths(problem)) for depths in (earliest_backs, earliest_fronts)])
    values = 1.0 + graph.arrays.times
    return graph, Question(weightings.cycle_time, 0, *weightings.arrays(), weightings.grid_shift, needed, values)


def passes(case, stations, rules):
    """One in each direction that the search may take."""
    graph, question = prepared(case, bool(rules & pruning.WEIGHTS))
    if case.line == "u" or case.workers > 1:
        rules &= ~pruning.DEADLINES
    for sides in (BOTH,) if case.line == "u" else (FRONT,) if case.fixed else (FRONT, BACK, NARROWER_END):
        yield run_pass(graph, question._replace(rules=rules), stations, Plan(sides, 5000, 10**7), Limits(100), 2**30)


def assert_exact(case, rules):
    optimum, instance = fewest(case), case.instance()
    problem = Problem.of(instance)
    for result in passes(case, optimum, rules) if optimum else ():
        assert result.station_of, case
        balance = problem.balance_from(result.station_of, result.on_back)
        assert (ualb.check(instance, balance), problem.count(balance)) == ([], optimum), case
    if too_few := optimum - 1 if optimum else problem.most_stations:
        assert all(result.refuted for result in passes(case, too_few, rules)), case


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_agrees_with_brute_force(rule):
    for case in random_lines():
        assert_exact(case, RULES[rule])


def test_a_state_is_built_on_at_one_end_for_every_number_of_workers():
    # The first station needs two workers and the last needs one, and the narrower end changes after one worker.
    case = Case("ends", "straight", 10, [[9, 11, 3, 3, 4, 11, 8, 10]], list(pairwise(range(8))), workers=2)
    assert_exact(case, pruning.IDLE)


def test_a_load_that_fits_only_with_rounded_variances_rules_out_no_other():
    times = [[time * 10**9 for time in (5, 1, 4, 5, 1)]]
    arcs, variances = [(0, 1), (1, 4), (2, 3), (2, 4)], [10_000, 10_000, 0, 10_000, 1]
    case = Case("rounded", "straight", 10**10 + 1, times, arcs, variances=variances, z=1)
    assert not any(result.refuted for result in passes(case, fewest(case), pruning.ALL_RULES))


@pytest.mark.parametrize(("apart", "cycle_time"), [({"a": "b"}, 3), ({}, 0)])
def test_tasks_that_take_no_time_may_still_have_to_cross(apart, cycle_time):
    restrictions = [ualb.Together({"a": 1, "c": 1}), ualb.Apart(apart), ualb.CrossingTime(3)]
    instance = ualb.Instance(dict.fromkeys("abc", 0), {"b": "a", "c": "b"}, stations=2, restrictions=restrictions)
    result = ualb.solve(instance, "search")
    assert (result.status, result.cycle_time) == ("optimal", cycle_time)
