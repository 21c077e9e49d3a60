"""Studies whose results are simply stated, for the tests of statistics and reports."""

from dataclasses import replace

from ualb.compare import Comparison
from ualb.compare.record import Record
from ualb.core.result import Result

SETTINGS = {"time_limit": 10.0, "threads": 1, "memory_mb": 2048, "method_digest": None}
ENVIRONMENT = {"machine": {"system": "any", "cores": 1}, "versions": {}}
_BASE = Result("", 11, 46, "u", "", 0, "feasible", 10, 10, 10, 0.01, None, "stations", 10)


def record(method, index, count, seed=0, *, name="line{}", graph=None, strength=0.5, settings=None, **changes):
    """A run with `count` stations on an instance with the lower bound 10. By default no two share a graph."""
    values = {
        "instance": name.replace("{}", str(index)),
        "status": "unknown" if count is None else "optimal" if count == 10 else "feasible",
        "trace": ((0.01, count),) if count else (),
    }
    result = replace(_BASE, method=method, seed=seed, stations=count, objective=count, **values | changes)
    about = {"digest": str(index if graph is None else graph), "order_strength": strength}
    return Record("", str(index), False, SETTINGS | (settings or {}), ENVIRONMENT, result, about)


def made_up(stations_by_method, name="line{}", graphs=None):
    """A tuple holds one value per seed; None is a run without a balance."""
    return Comparison(
        record(method, index, count, seed, name=name, graph=graphs and graphs[index])
        for method, column in stations_by_method.items()
        for index, cell in enumerate(column)
        for seed, count in enumerate(cell if isinstance(cell, tuple) else [cell])
    )
