"""The restrictions of a line in words, and what each station holds of the things that they limit."""

from ualb.checking.loads import loads_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.restrictions import (
    Apart,
    Cap,
    CrossingTime,
    CurrentStations,
    FixedStations,
    Kinds,
    MixedModels,
    Restriction,
    Sides,
    Together,
    VariableTimes,
)
from ualb.formats.tables.writing import with_unit
from ualb.views.balance_text import time_text
from ualb.views.sections import Column, Section, counted, side_by_side, station_column

_FITS = {"average": "their average fits", "each": "each fits", "any-order": "they fit in any launch order"}


def restriction_sections(instance: Instance) -> list[Section]:
    phrases = restriction_phrases(instance)
    return [Section("Restrictions", notes=[f"- {phrase}" for phrase in phrases])] if phrases else []


def restriction_phrases(instance: Instance) -> list[str]:
    return [_phrase(each, instance) for each in instance.restrictions if not isinstance(each, CurrentStations)]


def _phrase(restriction: Restriction, instance: Instance) -> str:
    phrase = restriction.label
    match restriction:
        case MixedModels(times=times, mix=mix, fit=fit):
            demands = f" in the mix {':'.join(map(shown, mix))}" if mix else ""
            phrase = f"models {', '.join(times)}{demands}: {_FITS[fit]}"
        case VariableTimes(cv=cv, column=column, spread=spread, reliability=reliability, z=z):
            source = f"{spread}s from {column!r}" if cv is None else f"cv {shown(cv)}"
            level = "" if reliability is None else f"reliability {shown(reliability)} per station, "
            phrase = f"variable times ({source}): {level}z = {shown(z)}"
        case CrossingTime(time=time):
            phrase = f"{time_text(time, instance)} for crossing, in a station with tasks on both sides"
        case Kinds(most=most, column=column):
            phrase = f"at most {counted(most, 'kind')} of {column} in a station"
        case Cap(most=most, column=column):
            phrase = f"{column} adds up to at most {shown(most)} in a station"
        case Together(column=column):
            phrase = f"{counted(len(restriction.groups()), 'group')} of tasks kept together ({column})"
        case Apart(column=column):
            phrase = f"{counted(len(restriction.pairs()), 'pair')} of tasks kept apart ({column})"
        case FixedStations(values=values, column=column):
            phrase = f"{counted(len(values), 'task')} fixed to certain stations ({column})"
        case Sides(values=values, column=column):
            phrase = f"{counted(len(values), 'task')} fixed to a side ({column})"
    return phrase


def contents_columns(instance: Instance, balance: Balance) -> list[Column]:
    """Kinds, cap totals and crossing time, with a cell per station."""
    columns = []
    for each in instance.restrictions:
        if isinstance(each, Kinds):
            columns.append(Column(each.column, [", ".join(each.kinds_in(station)) for station in balance], "l"))
        elif isinstance(each, Cap):
            columns.append(Column(each.column, [f"{shown(each.total(one))} of {shown(each.most)}" for one in balance]))
    if any(walks := [loads[0].walk for loads in loads_of(instance, balance)]):
        columns.append(Column(with_unit("Crossing", instance.unit), [shown(walk) if walk else "" for walk in walks]))
    return columns


def contents_sections(instance: Instance, balance: Balance) -> list[Section]:
    columns = contents_columns(instance, balance)
    return side_by_side("What each station holds", station_column(len(balance)), columns, [])
