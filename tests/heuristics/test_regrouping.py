import numpy as np
import pytest

import ualb
from ualb.core.bound import Weighting
from ualb.heuristics import regrouping


@pytest.mark.parametrize("line", ["u", "straight"])
def test_every_state_is_a_balance_and_the_last_is_mostly_optimal(line, monkeypatch):
    monkeypatch.setattr(regrouping, "_MOVES_PER_CALL", 3000)
    excess = []
    for seed in range(12):
        shape, strength = ("middle", "uniform", "bimodal")[seed % 3], (0.0, 0.2, 0.6, 0.9)[seed % 4]
        instance = ualb.generate(20, distribution=shape, order_strength=strength, seed=seed).replace(line=line)
        problem, optimum = ualb.Problem.of(instance), ualb.solve(instance, "search", smooth=False).stations
        alone = problem.balance([task] for task in problem.precedence.order)
        search, best = regrouping.Regrouping(problem, np.random.default_rng(seed)), alone
        for _ in range(40):
            best = search.improve(alone, Weighting(problem.times, problem.cycle_time))
            assert ualb.check(instance, best) == []
        excess.append(len(best) - optimum)
    assert min(excess) == 0
    assert sum(excess) <= 3
