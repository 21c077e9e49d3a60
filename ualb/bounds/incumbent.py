"""What a method keeps while it works: its best balance, and the best lower bound beneath it."""

from ualb.bounds.counting import simple_bound
from ualb.core.balance import Balance
from ualb.core.bound import Bound
from ualb.core.errors import ContradictionError
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem


class Incumbent:
    """The best balance and the best lower bound of a run, for whatever it minimises."""

    def __init__(self, limits: Limits, bound: Bound, goal: int | None = None) -> None:
        self.bound = bound
        self.balance: Balance | None = None
        self.objective: int | None = None
        self._limits = limits
        self._goal = goal
        self._finder = ""
        self._trace: list[tuple[float, int]] = []

    @classmethod
    def for_stations(cls, problem: Problem, limits: Limits) -> "Incumbent":
        return cls(limits, simple_bound(problem.times, problem.cycle_time), problem.goal)

    @property
    def lower(self) -> int:
        return self.bound.value

    @property
    def upper(self) -> int:
        assert self.objective is not None, "no balance has been offered yet"
        return self.objective

    def improved_by(self, objective: int) -> bool:
        return self.objective is None or objective < self.objective

    def offer(self, balance: Balance, finder: str, objective: int | None = None) -> None:
        """Keep the balance if it is the best so far. The objective is its station count unless given."""
        objective = len(balance) if objective is None else objective
        if self.improved_by(objective):
            self.balance, self.objective, self._finder = balance, objective, finder
            self._trace.append((self._limits.elapsed(), objective))
            self._require_consistency()

    def prove(self, bound: Bound) -> None:
        """Keep the bound if it is higher, or as high and the first that can be rechecked."""
        if (bound.value, bound.certificate is not None) > (self.lower, self.bound.certificate is not None):
            self.bound = bound
            self._require_consistency()

    def settled(self) -> bool:
        """Whether the question is answered: the optimum is proven, or the goal is met or out of reach."""
        if self.objective is None:
            return False
        if self._goal is not None and not self.lower <= self._goal < self.objective:
            return True
        return self.objective == self.lower

    def done(self) -> bool:
        return self.settled() or self._limits.expired()

    def outcome(self, note: str = "") -> Outcome:
        return Outcome(self.balance, self.bound, tuple(self._trace), note)

    def _require_consistency(self) -> None:
        if self.objective is not None and self.lower > self.objective:
            raise ContradictionError(
                f"the lower bound {self.lower} from {self.bound.source} is above "
                f"the balance with {self.objective} from {self._finder}"
            )
