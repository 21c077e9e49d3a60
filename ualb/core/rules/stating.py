"""What a restriction has at hand when it states itself for the methods."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ualb.core.exact import common_tick, in_ticks

_Value = TypeVar("_Value")


class Numbering:
    def __init__(
        self, tasks: Sequence[str], *, is_u: bool, most_workers: int = 1, lengths: Mapping[str, Fraction] | None = None
    ) -> None:
        self.tasks, self.is_u, self.most_workers = tasks, is_u, most_workers
        self.number = {task: index for index, task in enumerate(tasks)}
        self.length_tick = common_tick(lengths.values() if lengths else ())
        self.lengths = (
            tuple(in_ticks(each or Fraction(0), self.length_tick) for each in self.row(lengths)) if lengths else ()
        )

    def row(self, values: Mapping[str, _Value]) -> tuple[_Value | None, ...]:
        """By task number, with None for a blank."""
        return tuple(map(values.get, self.tasks))


class LoadTerms(NamedTuple):
    """What goes into a station's load, in the input's unit. It becomes a `Workload`."""

    models: Mapping[str, Sequence[Fraction]]  # Each one's times must fit. The line's own have no name.
    any_order: bool = False  # Whether the front and the back may follow different models.
    squared_margin: Callable[[str, Fraction, str], Fraction] | None = None  # Of a task, its time and its model.
    crossing: Fraction = Fraction(0)
    lengths: Sequence[Fraction] = ()
    positions: Sequence[Fraction] = ()
    time_per_length: Fraction = Fraction(0)
    machine_times: Sequence[Fraction] = ()
