"""Solve one instance."""

from collections.abc import Callable, Mapping
from contextlib import closing
from threading import Event

from ualb.catalogue.sources import Source, read
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.solving.job import Job
from ualb.solving.library_clash import blocked_here
from ualb.solving.registry import MethodLike, Setting, choose
from ualb.solving.run import run
from ualb.solving.worker import Worker


def solve(
    instance: Instance | Source,
    method: MethodLike = "auto",
    *,
    time_limit: float = DEFAULT_SECONDS,
    threads: int = 1,
    memory_mb: int = DEFAULT_MEMORY_MB,
    seed: int = 0,
    smooth: bool = True,
    settings: Mapping[str, Setting] | None = None,
) -> Result:
    """Answer the instance's question. With `smooth`, the loads are then evened out, which never worsens the answer."""
    instance = instance if isinstance(instance, Instance) else read(instance)
    return solve_job(Job(instance, choose(method, settings), seed, time_limit, threads, memory_mb, smooth))


def solve_job(job: Job, stop: Event | None = None, on_start: Callable[[], object] = lambda: None) -> Result:
    """Our own methods run in this process, and wind up once `stop` is set. A user's gets a process of its own."""
    job.instance.require_question()
    if not (job.method.plugin or blocked_here(job.method)):
        return run(job, stop, on_start)
    with closing(Worker()) as worker:
        return worker.run(job)
