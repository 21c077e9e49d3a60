"""Restrictions as the user states them: by task name and in exact numbers, each in a module of its own."""

from collections.abc import Iterable, Mapping
from typing import Any

from ualb.core.errors import InputError
from ualb.core.restrictions.apart import Apart
from ualb.core.restrictions.base import Restriction
from ualb.core.restrictions.cap import Cap
from ualb.core.restrictions.crew import Crew
from ualb.core.restrictions.crossing_time import CrossingTime
from ualb.core.restrictions.current_stations import CurrentStations, CurrentWorkers
from ualb.core.restrictions.distances import Lengths, Positions
from ualb.core.restrictions.fixed_stations import FixedStations
from ualb.core.restrictions.floor_length import FloorLength
from ualb.core.restrictions.kinds import Kinds
from ualb.core.restrictions.machine_times import MachineTimes
from ualb.core.restrictions.max_moves import MaxMoves
from ualb.core.restrictions.max_workers import MaxWorkers
from ualb.core.restrictions.mixed_models import MixedModels
from ualb.core.restrictions.sides import Sides
from ualb.core.restrictions.stock import Stock
from ualb.core.restrictions.together import Together
from ualb.core.restrictions.variable_times import VariableTimes
from ualb.core.restrictions.walking import Walking

__all__ = [
    "OPTIONS",
    "TYPES",
    "Apart",
    "Cap",
    "Crew",
    "CrossingTime",
    "CurrentStations",
    "CurrentWorkers",
    "FixedStations",
    "FloorLength",
    "Kinds",
    "Lengths",
    "MachineTimes",
    "MaxMoves",
    "MaxWorkers",
    "MixedModels",
    "Positions",
    "Restriction",
    "Sides",
    "Stock",
    "Together",
    "VariableTimes",
    "Walking",
    "in_order",
    "restrictions_from",
]

# Those that shape a station's load do so in this order. Saved files have it too, so add new ones at the end.
TYPES: dict[str, type[Restriction]] = {
    each.name: each
    for each in (
        *(MixedModels, VariableTimes, CrossingTime, MaxWorkers),
        *(Kinds, Cap, Together, Apart, FixedStations, Sides, CurrentStations),
        *(Stock, Crew, CurrentWorkers),
        *(Lengths, Positions, Walking, FloorLength, MachineTimes),
        MaxMoves,
    )
}
OPTIONS = {option.name: option for each in TYPES.values() for option in each.options}


def in_order(restrictions: Iterable[Restriction]) -> tuple[Restriction, ...]:
    """One order for the same restrictions, however they were given."""
    found = list(restrictions)
    if strangers := [each for each in found if type(each) not in TYPES.values()]:
        raise InputError(f"{strangers[0]!r:.60} is not a restriction; use one such as ualb.VariableTimes")
    return tuple(sorted(found, key=lambda each: (list(TYPES).index(each.name), each.key)))


def restrictions_from(records: Iterable[Mapping[str, Any]]) -> tuple[Restriction, ...]:
    """The reverse of `Restriction.to_dict`. Whatever is not understood is refused, since it may restrict the line."""
    if not isinstance(records, list | tuple):
        raise InputError("the restrictions must be a list, as ualb saves them")
    return tuple(map(_restriction_from, records))


def _restriction_from(record: Mapping[str, Any]) -> Restriction:
    try:
        settings = dict(record)
        name, columns = settings.pop("restriction"), settings.pop("columns", {})
        if name not in TYPES:
            raise InputError(f"the restriction {name!r} is not one that this ualb knows; upgrade ualb")
        return TYPES[name].from_parts(columns, **settings)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"the restriction {record!r:.80} is not in the form that ualb saves ({error})") from error
