"""Equal effort for methods that would otherwise each stop after their own number of generations."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from ualb.core.errors import InputError


@dataclass(frozen=True)
class Budget:
    """So many `evaluations` for a whole run, or its `full_time`. With neither it is false, and the method decides."""

    evaluations: int | None = None
    full_time: bool = False

    def __post_init__(self) -> None:
        if self.evaluations is None:
            return
        if isinstance(self.evaluations, bool) or not isinstance(self.evaluations, Integral) or self.evaluations < 1:
            raise InputError(f"the number of evaluations must be a whole number from 1 up, not {self.evaluations!r}")
        if self.full_time:
            raise InputError("give either a number of evaluations or the full time, not both")

    def __bool__(self) -> bool:
        return self.evaluations is not None or bool(self.full_time)

    def settings(self) -> dict[str, Any]:
        """Empty without a budget, so that runs stored before there were budgets keep their identity."""
        if self.evaluations is not None:
            return {"evaluations": int(self.evaluations)}
        return {"full_time": True} if self.full_time else {}


@dataclass
class Tally:
    """The vectors decoded and the ants built so far. All steps of a run share one."""

    evaluations: int = 0
