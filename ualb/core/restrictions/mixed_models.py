"""Several models of a product on one line."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, Self, get_args

from ualb.core.balance import Station
from ualb.core.errors import InputError
from ualb.core.exact import Number, for_json
from ualb.core.load import Load
from ualb.core.restrictions.base import Columns, Restriction, amount, amounts, listed

Fit = Literal["average", "each", "any-order"]

MAX_MODELS = 200


class MixedModels(Restriction):
    """Each model's task times: `MixedModels({"Basic": {"a": 3}, "Sport": {"a": 4, "b": 2}}, mix=[5, 3])`.

    A model skips the tasks for which it has no time. `fit` is "average" with a `mix` and "each" without, unless given.
    """

    name = "mixed-models"

    def __init__(
        self,
        times: Mapping[str, Mapping[Any, Number | None]],
        *,
        mix: Sequence[Number] | None = None,
        fit: Fit | None = None,
    ) -> None:
        if not 1 <= len(times) <= MAX_MODELS:
            raise InputError(f"a line can have from 1 to {MAX_MODELS} models, not {len(times)}")
        self.times = {str(model): amounts(own, f"model {model!r}: the time") for model, own in times.items()}
        self._tasks = list(dict.fromkeys(str(task) for own in times.values() for task in own))
        self.mix = None if mix is None else tuple(amount(demand, "a demand in the mix") for demand in mix)
        self.fit: Fit = fit or ("each" if mix is None else "average")
        if self.fit not in get_args(Fit):
            raise InputError(f"the fit must be average, each or any-order, not {fit!r}")
        if self.mix is not None and len(self.mix) != len(times):
            raise InputError(
                f"the mix has {len(self.mix)} demand(s) for the {len(times)} model(s) {listed(self.times)}; "
                "give one for each"
            )
        if self.mix is not None and not any(self.mix):
            raise InputError("the mix needs a demand above zero")

    @property
    def shares(self) -> dict[str, Fraction]:
        """Without a mix, the models count alike."""
        demands = self.mix or [Fraction(1)] * len(self.times)
        return {model: demand / sum(demands) for model, demand in zip(self.times, demands, strict=True)}

    def average_times(self) -> dict[str, Fraction]:
        """These are the line's own times. Under every fit, their load must be within the cycle time."""
        shares = self.shares
        return {
            task: sum((shares[model] * own.get(task, 0) for model, own in self.times.items()), Fraction(0))
            for task in self._tasks
        }

    def times_of(self, model: str, tasks: Iterable[str]) -> tuple[Fraction, ...]:
        return tuple(self.times[model].get(task, Fraction(0)) for task in tasks)

    def slowest_for(self, tasks: Sequence[str]) -> str:
        return max(self.times, key=lambda model: sum(self.times_of(model, tasks)))

    def worst_pair(self, station: Station) -> Load:
        """The front and the back work on different units, which may be the slowest model for each."""
        first, second = map(self.slowest_for, station)
        whose = f"for model {(first if station.front else second)!r}"
        if station.front and station.back and first != second:
            whose = f"for model {first!r} on the front and {second!r} on the back"
        return Load(self.times_of(first, station.front) + self.times_of(second, station.back), whose)

    def loads(self, station: Station, loads: list[Load]) -> list[Load]:
        if self.fit == "average":
            return [replace(load, whose="on average") for load in loads]
        if self.fit == "any-order":
            return [self.worst_pair(station)]
        return [Load(self.times_of(model, station.tasks), f"for model {model!r}") for model in self.times]

    @property
    def label(self) -> str:
        return f"the fit {self.fit!r} of the models {listed(self.times)}"

    def settings(self) -> dict[str, Any]:
        # The mix follows the order of the models, which a JSON object need not keep.
        return {"fit": self.fit, "models": list(self.times), "mix": self.mix and list(map(for_json, self.mix))}

    def columns(self) -> Columns:
        return {model: {task: for_json(time) for task, time in own.items()} for model, own in self.times.items()}

    @classmethod
    def from_parts(cls, columns: Columns, /, **settings: Any) -> Self:
        if sorted(models := settings.pop("models", columns)) != sorted(columns):
            raise InputError(f"the models are {listed(models)}, but there are times for {listed(columns)}")
        return cls({model: columns[model] for model in models}, **settings)
