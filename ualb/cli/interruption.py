"""Ctrl-C during a single run."""

import signal
from _thread import interrupt_main
from threading import Event, Timer

from ualb.core.result import Result
from ualb.solving.job import Job
from ualb.solving.solve import solve_job

_SECONDS_TO_WIND_UP = 1.4


def solve_until_interrupted(job: Job, stop: Event, *, explain: bool = False) -> Result:
    """Ctrl-C asks the method for its best balance so far. If that does not come at once, it stops the program."""
    impatience = Timer(_SECONDS_TO_WIND_UP, interrupt_main)

    def wind_up(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()
        impatience.start()

    try:
        return solve_job(job, stop, on_start=lambda: signal.signal(signal.SIGINT, wind_up), explain=explain)
    finally:
        impatience.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)
