"""Solve one instance."""

from collections.abc import Mapping
from contextlib import closing

from ualb.compare.registry import MethodLike, Setting, choose
from ualb.compare.running.run import Job, run
from ualb.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.instance import Instance
from ualb.result import Result
from ualb.sources import Source, read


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
    from ualb.compare.running.worker import Worker

    with closing(Worker()) as worker:
        return worker.run(job)
