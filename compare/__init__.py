"""Score methods against proven optima: `compare` runs a study, and `report` reopens a stored one."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ualb.compare.comparison import Comparison, Run
    from ualb.compare.study import compare, report
    from ualb.compare.summary import Summary

__all__ = ["Comparison", "Run", "Summary", "compare", "report"]


def __getattr__(name: str) -> Any:
    # Names load on first use, so that the command starts quickly.
    if name in __all__:
        return getattr(import_module(f"{__name__}.{'study' if name.islower() else 'comparison'}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
