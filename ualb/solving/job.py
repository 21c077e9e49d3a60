"""What to run, and with how much effort."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from threading import Event

from ualb.core.budget import Budget
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.restrictions import CurrentStations, MaxMoves
from ualb.core.result import Result
from ualb.solving.programs.command import require_statable
from ualb.solving.registry import Choice


@dataclass(frozen=True)
class Job:
    instance: Instance
    method: Choice
    seed: int = 0
    time_limit: float = DEFAULT_SECONDS
    threads: int = 1
    memory_mb: int = DEFAULT_MEMORY_MB
    smooth: bool = False
    advise: bool = (
        False  # Whether to seek the fewest moves from today's line, or the conflict in a line without balance.
    )
    budget: Budget = field(default_factory=Budget)

    def __post_init__(self) -> None:
        if not self.method.stochastic:
            # A rule or an exact method runs the same under any budget, so its stored runs serve them all.
            object.__setattr__(self, "budget", Budget())
        if limit := self.instance.restriction(MaxMoves):
            limit.require_today(self.instance.restriction(CurrentStations))
            if not self.method.limits_moves:
                raise InputError(f"{self.method.label} cannot honour {limit.label} (--max-moves); use auto or cpsat")
        if self.method.program:
            require_statable(self.instance, self.method.name)
        if not 0 < self.time_limit < 1e9:
            raise InputError(f"the time limit must be a number of seconds above zero, not {self.time_limit}")
        if not (1 <= self.threads <= 256 and self.memory_mb >= 1 and 0 <= self.seed < 2**63):
            raise InputError("threads must be from 1 to 256, the memory limit from 1 MB up, and the seed from 0 up")


@dataclass(frozen=True)
class Effort:
    """The limits and the seed for every run that one command makes."""

    time_limit: float = DEFAULT_SECONDS
    threads: int = 1
    memory_mb: int = DEFAULT_MEMORY_MB
    seed: int = 0

    def job(self, instance: Instance, method: Choice = Choice("auto"), *, smooth: bool = False) -> Job:
        return Job(instance, method, self.seed, self.time_limit, self.threads, self.memory_mb, smooth)


@dataclass
class Progress:
    """Lets another thread ask a run to wind up, and get its result so far if it does not."""

    stop: Event = field(default_factory=Event)
    so_far: Callable[[], Result] | None = None  # None while the run's own result is as quick to come.


def warn_if_unused(budget: Budget, methods: Sequence[Choice]) -> None:
    if budget and not any(method.stochastic for method in methods):
        names = ", ".join(method.name for method in methods)
        log.warning(f"The budget has no effect on {names}; it is for methods that decode vectors or build ants.")
