"""A script that runs one of PuLP's solvers on the files in its working folder. It must not load ualb or OR-Tools."""

import json
import math
import sys
import time
from pathlib import Path

import pulp


def list_installed() -> None:
    Path("answer.json").write_text(json.dumps(pulp.listSolvers(onlyAvailable=True)))


def solve(name: str, deadline: float, threads: int) -> None:
    _, model = pulp.LpProblem.fromDict(json.loads(Path("model.json").read_text()))
    seconds = max(1, math.ceil(deadline - time.time() - 0.5))  # Some solvers take whole seconds only.
    try:
        solver = pulp.getSolver(name, msg=False, timeLimit=seconds, threads=threads)
    except TypeError:  # This one has no thread setting.
        solver = pulp.getSolver(name, msg=False, timeLimit=seconds)
    solver.tmpDir = "."
    began = time.perf_counter()
    model.solve(solver)
    # `status` reads "Optimal" after a mere time-out too, and a solver that is cut short may misjudge its state.
    in_time = time.perf_counter() - began < seconds
    answer = {
        "optimal": model.sol_status == pulp.LpSolutionOptimal and in_time,
        "infeasible": model.status == pulp.LpStatusInfeasible and in_time,
        "has_solution": model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible),
        "values": {variable.name: variable.varValue for variable in model.variables()},
    }
    Path("answer.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    if len(sys.argv) == 1:
        list_installed()
    else:
        solve(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
