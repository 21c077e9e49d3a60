"""Balance U-shaped assembly lines. The names in `__all__`, here and in `ualb.compare`, are the public API."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ualb.version import __version__

if TYPE_CHECKING:
    from ualb.catalogue.generator import generate
    from ualb.catalogue.sources import read, read_all
    from ualb.checking.balances import check
    from ualb.compare.auditing import audit
    from ualb.compare.bound_survey import lower_bounds
    from ualb.core.balance import Balance, Station
    from ualb.core.errors import ContradictionError, InputError
    from ualb.core.instance import Instance
    from ualb.core.method import Limits
    from ualb.core.restrictions import (
        Apart,
        Cap,
        Crew,
        CrossingTime,
        CurrentStations,
        CurrentWorkers,
        FixedStations,
        FloorLength,
        Kinds,
        Lengths,
        MachineTimes,
        MaxMoves,
        MaxWorkers,
        MixedModels,
        Positions,
        Sides,
        Stock,
        Together,
        VariableTimes,
        Walking,
    )
    from ualb.core.result import Result
    from ualb.formats.restrictions.options import RestrictionOptions
    from ualb.formats.tables.options import TableOptions
    from ualb.solving.user_problem import Problem
    from ualb.solving.verifying import verify
    from ualb.views.plans.planned import plans
    from ualb.views.simulated import simulate
    from ualb.views.solved import solve

__all__ = [
    "Apart",
    "Balance",
    "Cap",
    "ContradictionError",
    "Crew",
    "CrossingTime",
    "CurrentStations",
    "CurrentWorkers",
    "FixedStations",
    "FloorLength",
    "InputError",
    "Instance",
    "Kinds",
    "Lengths",
    "Limits",
    "MachineTimes",
    "MaxMoves",
    "MaxWorkers",
    "MixedModels",
    "Positions",
    "Problem",
    "RestrictionOptions",
    "Result",
    "Sides",
    "Station",
    "Stock",
    "TableOptions",
    "Together",
    "VariableTimes",
    "Walking",
    "__version__",
    "audit",
    "check",
    "generate",
    "lower_bounds",
    "plans",
    "read",
    "read_all",
    "simulate",
    "solve",
    "verify",
]

# In a clone, models/, heuristics/ and compare/ lie beside this folder, and Windows has no symlinks that lead there.
if not Path(__file__).with_name("models").is_dir():
    __path__.append(str(Path(__file__).parent.parent))

# Names load on first use, so that the command starts quickly.
_MODULES = {
    "catalogue.generator": ("generate",),
    "catalogue.sources": ("read", "read_all"),
    "checking.balances": ("check",),
    "compare.auditing": ("audit",),
    "compare.bound_survey": ("lower_bounds",),
    "core.balance": ("Balance", "Station"),
    "core.errors": ("ContradictionError", "InputError"),
    "core.instance": ("Instance",),
    "core.method": ("Limits",),
    "core.restrictions": (
        *("MixedModels", "VariableTimes", "CrossingTime", "MaxWorkers", "Kinds", "Cap"),
        *("Together", "Apart", "FixedStations", "Sides", "CurrentStations"),
        *("Stock", "Crew", "CurrentWorkers"),
        *("Lengths", "Positions", "Walking", "FloorLength", "MachineTimes", "MaxMoves"),
    ),
    "core.result": ("Result",),
    "formats.restrictions.options": ("RestrictionOptions",),
    "formats.tables.options": ("TableOptions",),
    "solving.user_problem": ("Problem",),
    "solving.verifying": ("verify",),
    "views.plans.planned": ("plans",),
    "views.simulated": ("simulate",),
    "views.solved": ("solve",),
}


def __getattr__(name: str) -> Any:
    if name == "compare":
        return import_module("ualb.compare")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"ualb.{module}"), name)
    raise AttributeError(f"module 'ualb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
