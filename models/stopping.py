"""Run a solver that works inside this process, and stop it with the run."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from ualb.core.method import Limits

_Answer = TypeVar("_Answer")


def run_stoppably(solve: Callable[[], _Answer], stop: Callable[[], object], limits: Limits) -> _Answer:
    """Solve in a second thread, so that this one can still see Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solve)
        try:
            while not (wait([running], timeout=0.05).done or limits.expired()):
                pass
        finally:
            while not running.done():
                stop()
                wait([running], timeout=0.05)
    return running.result()
