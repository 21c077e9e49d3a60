"""Run CP-SAT within a run's limits."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from ualb.core.method import Limits


def run_solver(solver: cp_model.CpSolver, model: cp_model.CpModel, limits: Limits, seed: int) -> Any:
    """Solve in a second thread, so that this one can still see Ctrl-C."""
    if limits.expired():
        return cp_model.UNKNOWN
    solver.parameters.max_time_in_seconds = limits.remaining()
    solver.parameters.num_workers = limits.threads
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while not (wait([running], timeout=0.05).done or limits.expired()):
                pass
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], timeout=0.05)
    return running.result()
