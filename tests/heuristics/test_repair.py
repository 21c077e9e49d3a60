import numpy as np
import pytest

import ualb
from tests.planted import planted_line
from tests.restricted_oracle import PLANT, TIMES, fewest, shared_case
from ualb.heuristics.repair import Repair


def repaired(instance, count, calls):
    repair = Repair(ualb.Problem.of(instance), count, np.random.default_rng(0))
    return next(filter(None, (repair.work_on(None) for _ in range(calls))), None)


@pytest.mark.parametrize("wanted", [*TIMES, *PLANT, "mixture"])
def test_repair_meets_the_optimum_of_small_lines(wanted):
    cases = [shared_case(wanted, seed) for seed in range(25)]
    solvable = [case for case in cases if fewest(case)]
    balances = [repaired(case.instance(), fewest(case), 12) for case in solvable]
    for case, balance in zip(solvable, balances, strict=True):
        assert balance is None or ualb.check(case.instance(), balance) == [], case.name
    assert balances.count(None) <= len(solvable) // 8


@pytest.mark.parametrize("line", ["u", "straight"])
def test_repair_comes_within_one_station_of_a_known_balance_under_seven_restrictions(line):
    for seed in range(4):
        instance, count = planted_line(50, PLANT[:7], seed, line)
        assert ualb.check(instance, repaired(instance, count + 1, 200)) == []
