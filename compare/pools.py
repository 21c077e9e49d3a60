"""Where jobs run: in workers on this machine, or on a Dask cluster."""

import asyncio
import logging
import os
import platform
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from ualb.core.errors import BrokenRunError, InputError
from ualb.core.notices import log
from ualb.core.result import Result
from ualb.solving.job import Job
from ualb.solving.judging import failure
from ualb.solving.library_clash import worker_group
from ualb.solving.worker import Worker
from ualb.version import __version__

Finished = tuple[Result, dict[str, Any]]  # A result, and the environment in which it was found.

_LIBRARIES = ("numpy", "numba", "ortools", "pulp")
_CONNECT_SECONDS = 10


class Pool(Protocol):
    def slots(self) -> int:
        """How many jobs run at once."""

    def submit(self, job: Job, when_done: Callable[[Callable[[], Finished]], None]) -> None:
        """Start a job. `when_done` is called from another thread, with a function that fetches the result."""

    def close(self) -> None:
        """Stop every job at once."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def environment() -> dict[str, Any]:
    versions = {"ualb": __version__, "python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
    return {
        "versions": versions,
        "machine": {"host": platform.node(), "system": platform.platform(), "cores": available_cores()},
    }


class _Workers:
    """As many workers as are busy at once, in each group of methods."""

    def __init__(self) -> None:
        self._idle: dict[str, SimpleQueue[Worker]] = {}
        self._all: list[Worker] = []
        self._closed = False

    def run(self, job: Job) -> Finished:
        idle = self._idle.setdefault(worker_group(job.method), SimpleQueue())
        try:
            worker = idle.get_nowait()
        except Empty:
            self._all.append(worker := Worker())
        try:
            if self._closed:
                raise RuntimeError("the pool is closed")
            return worker.run(job), environment()
        finally:
            idle.put(worker)

    def close(self) -> None:
        self._closed = True
        for worker in self._all:
            worker.close()


class LocalPool:
    def __init__(self, jobs: int, threads: int) -> None:
        _warn_if_crowded(jobs, threads, available_cores(), "this machine")
        self._jobs, self._workers, self._threads = jobs, _Workers(), ThreadPoolExecutor(jobs)

    def slots(self) -> int:
        return self._jobs

    def submit(self, job: Job, when_done: Callable[[Callable[[], Finished]], None]) -> None:
        self._threads.submit(self._workers.run, job).add_done_callback(lambda future: when_done(future.result))

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.close()
        self._threads.shutdown()


_on_this_node = _Workers()


def _run_on_node(job: Job) -> Finished:
    """Jobs run in our own workers on a cluster too, so a method that hangs or crashes cannot harm Dask's."""
    return _on_this_node.run(job)


class DaskPool:
    """Jobs carry their instance and any user's method, so the cluster needs ualb and no files."""

    def __init__(self, address: str, threads: int) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError(
                '--scheduler needs Dask; install ualb with its extra, as in pip install ".[dask]"'
            ) from error
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address} ({error}); check the address") from error
        self._address = address
        self._futures: set[Any] = set()
        slots_by_worker = self._client.nthreads()
        self._slots = sum(slots_by_worker.values())
        if not self._slots:
            log.warning(f"The cluster at {address} has no workers yet; waiting for some.")
        with suppress(Exception):  # Only a warning depends on this.
            hosts: dict[tuple[str, int], int] = {}
            for worker, found in self._client.run(environment).items():
                host = (found["machine"]["host"], found["machine"]["cores"])
                hosts[host] = hosts.get(host, 0) + slots_by_worker[worker]
            for (name, cores), jobs in hosts.items():
                _warn_if_crowded(jobs, threads, cores, name)

    def slots(self) -> int:
        return max(self._slots, 64)  # Leaves work for workers that join later.

    def submit(self, job: Job, when_done: Callable[[Callable[[], Finished]], None]) -> None:
        from distributed import KilledWorker

        if self._client.status != "running":
            raise self._broken()
        future = self._client.submit(_run_on_node, job, pure=False)
        self._futures.add(future)

        def fetch() -> Finished:
            try:
                finished: Finished = future.result()
            except KilledWorker:
                return failure(job, "the cluster's workers kept dying on this run", 0), environment()
            except (OSError, CancelledError, ImportError) as error:
                raise self._broken(error) from error
            finally:
                self._futures.discard(future)
            return finished

        future.add_done_callback(lambda _: when_done(fetch))

    def close(self) -> None:
        # Closing cancels the client's attempts to reconnect, which Dask would log with a traceback.
        def is_news(record: logging.LogRecord) -> bool:
            return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError | OSError))

        dask_log = logging.getLogger("distributed.client")
        dask_log.addFilter(is_news)
        try:
            self._client.close()
        finally:
            dask_log.removeFilter(is_news)

    def _broken(self, error: BaseException | None = None) -> BrokenRunError:
        lost = self._client.status != "running"
        cause = f"the connection to the scheduler at {self._address} was lost" if lost else repr(error)
        return BrokenRunError(f"the Dask cluster failed ({cause}); with a store, the same command resumes")


def _warn_if_crowded(jobs: int, threads: int, cores: int, machine: str) -> None:
    if jobs * threads > cores:
        log.warning(
            f"{jobs} job(s) times {threads} thread(s) exceed the {cores} cores of {machine}, so timings are unfair."
        )
