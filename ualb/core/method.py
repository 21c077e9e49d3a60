"""The one protocol for methods: problem, limits and seed in; an outcome out."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event
from time import perf_counter

from ualb.core import clock
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.problem import Problem


@dataclass(frozen=True)
class Limits:
    """What one run may use. The clock starts when the limits are made, and stands still while ualb compiles."""

    seconds: float = DEFAULT_SECONDS
    threads: int = 1
    memory_mb: int = DEFAULT_MEMORY_MB
    started: float = field(default_factory=perf_counter, compare=False)
    stop: Event = field(default_factory=Event, compare=False, repr=False)
    _outer_stops: tuple[Event, ...] = field(default=(), compare=False, repr=False)
    _stopped_before: float = field(default_factory=clock.seconds_stopped, compare=False, repr=False)

    def elapsed(self) -> float:
        return max(0.0, clock.now() + self._stopped_before - self.started)

    def remaining(self) -> float:
        stopped = self.stop.is_set() or any(stop.is_set() for stop in self._outer_stops)
        return 0.0 if stopped else max(0.0, self.seconds - self.elapsed())

    def expired(self) -> bool:
        """Whether time is up, or the user has pressed Ctrl-C."""
        return self.remaining() <= 0

    def within(self, seconds: float) -> "Limits":
        """Limits for one step, which ends after `seconds` or with the run."""
        return replace(self, seconds=min(self.seconds, self.elapsed() + seconds))

    def with_own_stop(self) -> "Limits":
        """Limits for helpers that can be stopped without stopping the run."""
        return replace(self, stop=Event(), _outer_stops=(*self._outer_stops, self.stop))


@dataclass(frozen=True)
class Outcome:
    """What a method claims, before the checker has seen it. `trace` holds (seconds, objective) of each improvement."""

    balance: Balance | None
    bound: Bound | None = None
    trace: tuple[tuple[float, int], ...] = ()
    note: str = ""


Method = Callable[[Problem, Limits, int], Outcome]
