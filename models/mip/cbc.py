"""CBC, with a warm start and the bound from its log.

PuLP writes and reads the files, but does not start CBC: it splits the command line at spaces, and names the warm
start by a full path, which CBC on Windows does not find.
"""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ualb.core.method import Limits
from ualb.models.mip.library import pulp
from ualb.models.mip.process import PROVEN_INFEASIBLE, Answer, Effort, run_in_time

_LOGGED_BOUND = re.compile(r"^(?:Cbc0010I.* best possible|Lower bound:) +(\d+(?:\.\d+)?)(?![\d.e])", re.MULTILINE)
_LOGGED_OBJECTIVE = re.compile(r"Integer solution of (\d+(?:\.\d+)?) ")


class Findings(NamedTuple):
    bound: int
    numerical_trouble: bool


def bundled_cbc() -> str:
    """Only the class attribute has Windows' `.exe`."""
    return str(pulp.PULP_CBC_CMD.pulp_cbc_path)


def run_cbc(program: str, model: Any, folder: Path, limits: Limits, effort: Effort) -> Answer:
    files = pulp.COIN_CMD(path=program, msg=False)
    names = model.writeMPS(str(folder / "model.mps"), rename=True)[:3]
    if has_start := any(variable.varValue for variable in names[0]):
        files.writesol(str(folder / "start.mst"), model, *names)
    ended = run_in_time([program, *_arguments(limits, has_start, effort.nodes)], folder, limits)
    findings = read_log(ended.log)
    if ended.status == 0:
        with suppress(OSError, IndexError, ValueError):  # The solution file is missing or half written.
            verdict, values, *_, status = files.readsol_MPS(str(folder / "solution.txt"), model, *names)
            model.assignVarsVals(values)
            # A solver that is cut short may misjudge its state.
            is_believed = not (limits.expired() or findings.numerical_trouble)
            if status == pulp.LpSolutionOptimal and is_believed:
                return Answer(True, round(model.objective.value()))
            if verdict == pulp.LpStatusInfeasible and is_believed:
                return PROVEN_INFEASIBLE
            return Answer(status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible), findings.bound)
    if not limits.expired():
        raise ended.error("CBC")
    return Answer(False, findings.bound)


def read_log(log: str) -> Findings:
    """The dual bound is only in the log. Lines from sub-searches (Cbc0010I aside) bound other problems."""
    objectives = map(float, _LOGGED_OBJECTIVE.findall(log))
    if "tolerance issue" in log or any(abs(value - round(value)) > 1e-5 for value in objectives):
        return Findings(0, numerical_trouble=True)
    bounds = _LOGGED_BOUND.findall(log)
    return Findings(math.ceil(float(bounds[-1]) - 0.01) if bounds else 0, numerical_trouble=False)


def _arguments(limits: Limits, has_start: bool, nodes: int | None) -> list[str]:
    return [
        *("model.mps", *(("-mips", "start.mst") if has_start else ())),
        *("-sec", f"{max(limits.remaining(), 0.001):.3f}", "-timeMode", "elapsed"),
        *(("-threads", str(limits.threads)) if limits.threads > 1 else ()),
        *(("-maxNodes", str(nodes)) if nodes else ()),
        # With nearly tied times its preprocessing accepts fractional solutions, which then cut off the optimum.
        *("-preprocess", "off", "-integerTolerance", "1e-9"),
        # Its cut generators derive rows in floating point, and can remove the optimum even from a model of small
        # numbers. All are off, and not only those seen to fail, so a bound rests on our own rows and on branching.
        *("-cuts", "off"),
        *("-solve", "-printingOptions", "all", "-solution", "solution.txt"),
    ]
