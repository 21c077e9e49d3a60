"""The paper's model as a file."""

from pathlib import Path

from ualb.core.errors import InputError
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.formats.files import write_file
from ualb.heuristics.priorities import start_from_rpw
from ualb.models.mip.program import IntegerProgram
from ualb.models.mip.solvers import numbers_in
from ualb.models.scratch import scratch_folder
from ualb.models.size import WITH_OWN_VARIABLES, refusal

_DIGITS_WRITTEN = 12


def write_model(problem: Problem, path: Path) -> None:
    """Save the program, with its exact times, as .lp or .mps. Tasks and workers present count from 1, in order."""
    best = start_from_rpw(problem, Limits())
    if best.lower > best.ceiling:
        raise InputError(f"{path}: the line has no balance, so there is no model to write; `ualb solve` says why")
    stations = min(best.upper, best.ceiling)
    if refusal(problem, stations, 0, Limits(), WITH_OWN_VARIABLES):
        raise InputError(f"{path}: the model for {len(problem.times):,} tasks is too large to write")
    try:
        model = IntegerProgram(problem, stations, best.lower, plain=True, rounded=False).model
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not problem.is_plain and max(numbers_in(model)) >= 10**_DIGITS_WRITTEN:
        culprit = "variable times" if problem.workload.variances else "times, caps and lengths"
        raise InputError(f"{path}: the {culprit} need more than the file's {_DIGITS_WRITTEN} digits; round them")
    with scratch_folder() as folder:
        draft = folder / "model"
        (model.writeLP if path.suffix.lower() == ".lp" else model.writeMPS)(str(draft))
        write_file(path, draft.read_bytes())
