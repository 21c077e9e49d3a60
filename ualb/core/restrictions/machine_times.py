"""Machines that run on alone after their task."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from ualb.core.exact import Number, for_json, shown
from ualb.core.phrases import counted, some
from ualb.core.restrictions.base import ColumnRestriction, Columns, Scope
from ualb.core.restrictions.options import Look, Option, Reads
from ualb.core.restrictions.values import amounts
from ualb.core.rules.stating import LoadTerms, Numbering

_LOOK = Look(20, "machine time, auto, auto time, automatic*, maschinenzeit", "machine times")
_HELP = "The time that a machine runs on alone after the task."


class MachineTimes(ColumnRestriction):
    """A task's time plus its machine's must be within the station's time: `MachineTimes({"turn": 70})`.

    The machine's time is no part of the load, and is the same for every worker and model.
    """

    name = "machine-time"
    options = (Option("machine_time_column", "HEADER", _HELP, Reads("durations", "machine times", _LOOK)),)
    scope = Scope.LOAD
    depends_on_sides = False

    def __init__(self, values: Mapping[Any, Number | None], *, column: str = "machine time") -> None:
        self.values, self.column = amounts(values, "the machine time"), column

    def columns(self) -> Columns:
        return {self.column: {task: for_json(value) for task, value in self.values.items()}}

    def shaping(self, terms: LoadTerms, line: Numbering) -> LoadTerms:
        return terms._replace(machine_times=[each or Fraction(0) for each in line.row(self.values)])

    @property
    def label(self) -> str:
        return f"the machine times ({self.column})"

    def phrase(self, unit: str) -> str:
        return f"{counted(len(self.values), 'machine')} running on alone ({self.column})"

    def facts(self) -> Iterator[str]:
        runs = some(f"the machine of {task!r} runs on for {shown(time)}" for task, time in self.values.items())
        yield f"a task and its machine must finish within the station's time ({self.column}): {runs}"
