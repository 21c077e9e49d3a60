"""Solve one instance."""

from collections.abc import Mapping
from contextlib import closing

from ualb.catalogue.sources import Source, read
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.solving.registry import MethodLike, Setting, choose
from ualb.solving.run import Job, run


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
    instance.require_question()
    job = Job(instance, choose(method, settings), seed, time_limit, threads, memory_mb, smooth)
    return run_isolated(job) if job.method.plugin else run(job)


def run_isolated(job: Job) -> Result:
    from ualb.solving.worker import Worker

    with closing(Worker()) as worker:
        return worker.run(job)
