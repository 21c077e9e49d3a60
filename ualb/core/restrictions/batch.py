"""One model of a multi-model line, which makes them in batches."""

from collections.abc import Iterable

from ualb.core.restrictions.base import Restriction
from ualb.core.restrictions.mixed_models import MixedModels
from ualb.core.restrictions.variable_times import VariableTimes


def for_model(restrictions: Iterable[Restriction], model: str) -> list[Restriction]:
    """As --models would read them with this model alone."""

    def own(each: Restriction) -> Restriction:
        if isinstance(each, VariableTimes) and (title := each.title_of.get(model)):
            return each.from_parts({title: each.columns()[title]}, **each.settings() | {"models": None})
        return MixedModels({model: each.times[model]}) if isinstance(each, MixedModels) else each

    return list(map(own, restrictions))
