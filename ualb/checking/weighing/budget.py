"""A limit on the work of one recheck. It counts steps, not seconds, so a verdict is the same on every machine."""

from dataclasses import dataclass


class UndecidedError(Exception):
    """The certificate may be true or false: the work ran out, unless another reason is given."""

    def __init__(self, reason: str = "takes too much work to recheck") -> None:
        super().__init__(reason)


@dataclass
class Budget:
    """A step is about one number of an array."""

    steps: float
    whole: "Budget | None" = None

    def share(self, part: float) -> "Budget":
        return Budget(part * self.steps, self)

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.whole:
            self.whole.spend(steps)
        if self.steps < 0:
            raise UndecidedError
