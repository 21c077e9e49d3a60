"""The cases that get a plan each: head counts, cycle times, or the models of a multi-model line."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ualb.core.errors import InputError
from ualb.core.instance import MAX_STATION_COUNTS, Instance
from ualb.core.restrictions import MixedModels
from ualb.core.restrictions.batch import for_model

NOTHING_VARIES = (
    "plans need one thing that varies: head counts (-m 3..6), demands (--demand 300,400 with --available-time), "
    "or the models of a multi-model line (-c 90 --models Basic,Sport); `ualb solve` gives a single plan"
)
MIXED_MODELS = (
    "a mix or a fit is for models that share one balance, while models that are made in batches have a plan each. "
    "Leave out --mix and --fit, or vary the head count (-m 3..6) or the demand (--demand 300,400)"
)


class Case(NamedTuple):
    varies: Literal["stations", "cycle_time", "demand", "model"]
    value: float | str
    line: Instance
    skipped: frozenset[str] = frozenset()  # A model's. They stay on the line and take no time, but are never a move.

    def is_stricter_than(self, other: "Case") -> bool:
        """Whether each of its balances is one for the other too."""
        own, theirs = self.line.cycle_time or self.line.stations, other.line.cycle_time or other.line.stations
        return self.varies != "model" and own < theirs  # type: ignore[operator]


def cases_of(line: Instance) -> list[Case]:
    """Its range of stations if it has one, and else its models."""
    if isinstance(line.stations, range):
        return [Case("stations", count, line.replace(stations=count)) for count in line.stations]
    models = line.restriction(MixedModels)
    if not models or len(models.times) < 2:
        raise InputError(NOTHING_VARIES)
    if models.mix or models.fit != "each":
        raise InputError(f"{line.name}: {MIXED_MODELS}")
    return [_batch(line, model) for model in models.times]


def require_sound(cases: Sequence[Case]) -> None:
    if not 1 <= len(cases) <= MAX_STATION_COUNTS:
        raise InputError(f"there can be from 1 to {MAX_STATION_COUNTS} plans, not {len(cases)}")
    values = [case.value for case in cases]
    if twice := next((case for case in cases if values.count(case.value) > 1), None):
        raise InputError(f"the {twice.varies.replace('_', ' ')} {twice.value} is given twice; give each once")
    if any(each.name == "max-moves" for each in cases[0].line.restrictions):
        raise InputError("plans are each the best for their case, and take no --max-moves; `ualb solve` does")
    cases[0].line.question  # noqa: B018 (It refuses a line that asks nothing.)
    cases[0].line.binding_arcs()


def _batch(line: Instance, model: str) -> Case:
    own = line.replace(restrictions=for_model(line.restrictions, model))
    return Case(
        "model", model, own, frozenset(task for task, time in zip(own.tasks, own.times, strict=True) if not time)
    )
