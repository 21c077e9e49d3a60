"""Run CP-SAT within a run's limits."""

from typing import Any

from ortools.sat.python import cp_model

from ualb.core.method import Limits
from ualb.models.stopping import run_stoppably


def run_solver(solver: cp_model.CpSolver, model: cp_model.CpModel, limits: Limits, seed: int) -> Any:
    if limits.expired():
        return cp_model.UNKNOWN
    solver.parameters.max_time_in_seconds = limits.remaining()
    solver.parameters.num_workers = limits.threads
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    return run_stoppably(lambda: solver.solve(model), solver.stop_search, limits)
