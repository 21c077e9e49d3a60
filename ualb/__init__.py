"""Balance U-shaped assembly lines. The names in `__all__`, here and in `ualb.compare`, are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ualb.version import __version__

if TYPE_CHECKING:
    from ualb.balance import Balance, Station
    from ualb.checker import check
    from ualb.compare.solving import solve
    from ualb.errors import ContradictionError, InputError
    from ualb.formats.tables.options import TableOptions
    from ualb.generator import generate
    from ualb.instance import Instance
    from ualb.method import Limits
    from ualb.problem import Problem
    from ualb.result import Result
    from ualb.sources import read, read_all

__all__ = [
    "Balance",
    "ContradictionError",
    "InputError",
    "Instance",
    "Limits",
    "Problem",
    "Result",
    "Station",
    "TableOptions",
    "__version__",
    "check",
    "generate",
    "read",
    "read_all",
    "solve",
]

# Names load on first use, so that the command starts quickly.
_MODULES = {
    "balance": ("Balance", "Station"),
    "checker": ("check",),
    "compare.solving": ("solve",),
    "errors": ("ContradictionError", "InputError"),
    "formats.tables.options": ("TableOptions",),
    "generator": ("generate",),
    "instance": ("Instance",),
    "method": ("Limits",),
    "problem": ("Problem",),
    "result": ("Result",),
    "sources": ("read", "read_all"),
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
