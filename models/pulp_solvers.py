"""Run a PuLP solver within a hard time limit, and believe no more than it has shown."""

import math
import re
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from time import perf_counter
from typing import Any

import psutil
import pulp

from ualb.core.errors import InputError, suggestion
from ualb.core.method import Limits

BUNDLED_CBC = "cbc"

_SECONDS_BEFORE_INTERRUPT = 0.3
_SECONDS_BEFORE_KILL = 0.9
_LOGGED_BOUND = re.compile(r"(?:best possible|Lower bound:) +(\d+(?:\.\d+)?)(?![\d.e])")


def require_solver(name: str) -> None:
    if name != BUNDLED_CBC and name not in (available := [BUNDLED_CBC, *pulp.listSolvers(onlyAvailable=True)]):
        raise InputError(f"no PuLP solver {name!r}{suggestion(name, available)}; installed are {', '.join(available)}")


def run_solver(model: Any, name: str, limits: Limits) -> tuple[bool, int]:
    """Return whether the variables hold a solution, and a lower bound on the whole-number objective."""
    if (seconds := limits.remaining()) <= 0:
        return False, 0
    with TemporaryDirectory(prefix="ualb-") as folder:
        log = Path(folder) / "cbc.log"
        solver = _solver(name, seconds, limits.threads, log)
        solver.tmpDir = folder
        try:
            with _stopped_in_time(folder, limits):
                model.solve(solver)
        except (pulp.PulpSolverError, IndexError, ValueError):  # The latter two from a half-written solution file.
            if not limits.expired():
                raise
            return False, _logged_bound(log)
        # `status` reads "Optimal" after a mere time-out too, and a solver that is cut short may misjudge its state.
        if model.sol_status == pulp.LpSolutionOptimal and not (limits.expired() or _shows_numerical_trouble(log)):
            return True, round(model.objective.value())
        return model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible), _logged_bound(log)


def _solver(name: str, seconds: float, threads: int, log: Path) -> Any:
    if name == BUNDLED_CBC:
        return pulp.COIN_CMD(
            path=pulp.apis.coin_api.pulp_cbc_path,
            msg=False,
            timeLimit=seconds,
            threads=threads if threads > 1 else None,
            warmStart=True,
            # With nearly tied times its preprocessing accepts fractional solutions, which then cut off the optimum.
            options=["preprocess off", "integerTolerance 1e-9"],
            logPath=str(log),
        )
    try:
        return pulp.getSolver(name, msg=False, timeLimit=math.ceil(seconds), threads=threads)
    except TypeError:  # This one has no thread setting.
        return pulp.getSolver(name, msg=False, timeLimit=math.ceil(seconds))


def _shows_numerical_trouble(log: Path) -> bool:
    text = log.read_text(errors="replace") if log.exists() else ""
    objectives = map(float, re.findall(r"Integer solution of (\d+(?:\.\d+)?) ", text))
    return "tolerance issue" in text or any(abs(value - round(value)) > 1e-5 for value in objectives)


def _logged_bound(log: Path) -> int:
    """CBC's dual bound is only in its log. Lines from its sub-searches (Cbc0010I aside) bound other problems."""
    lines = log.read_text(errors="replace").splitlines() if log.exists() and not _shows_numerical_trouble(log) else []
    found = [
        match[1]
        for line in lines
        if line.startswith(("Cbc0010I", "Lower bound:")) and (match := _LOGGED_BOUND.search(line))
    ]
    return math.ceil(float(found[-1]) - 0.01) if found else 0


@contextmanager
def _stopped_in_time(folder: str, limits: Limits) -> Iterator[None]:
    """A solver's own limit is soft. Interrupt its process, so that it saves its best solution, and then kill it."""
    finished = Event()

    def send(number: int) -> None:
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error, ValueError):
                if any(folder in word for word in child.cmdline()):
                    child.send_signal(number)

    def watch() -> None:
        in_time, interrupted = perf_counter(), False
        while not finished.wait(0.05):
            if not limits.expired():
                in_time = perf_counter()
            elif perf_counter() - in_time > _SECONDS_BEFORE_KILL:
                send(signal.SIGTERM)
            elif perf_counter() - in_time > _SECONDS_BEFORE_INTERRUPT and not interrupted:
                send(signal.SIGINT)
                interrupted = True

    Thread(target=watch, daemon=True).start()
    try:
        yield
    except BaseException:
        send(signal.SIGTERM)
        raise
    finally:
        finished.set()
