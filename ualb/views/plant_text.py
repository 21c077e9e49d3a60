"""The restrictions of a line in words, and what each station holds of the things that they limit."""

from ualb.checking.loads import loads_of
from ualb.core.balance import Balance, Station
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.restrictions import FloorLength, Walking
from ualb.core.restrictions.base import Scope
from ualb.core.restrictions.distances import distances_among
from ualb.formats.tables.writing import with_unit
from ualb.views.sections import Column, Section, side_by_side, station_column


def restriction_sections(instance: Instance) -> list[Section]:
    phrases = restriction_phrases(instance)
    return [Section("Restrictions", notes=[f"- {phrase}" for phrase in phrases])] if phrases else []


def restriction_phrases(instance: Instance) -> list[str]:
    units = instance.unit, distances.unit if (distances := distances_among(instance.restrictions)) else ""
    return [
        each.phrase(*units) if isinstance(each, Walking | FloorLength) else each.phrase(instance.unit)
        for each in instance.restrictions
        if each.scope is not Scope.NOTHING
    ]


def contents_columns(instance: Instance, balance: Balance) -> list[Column]:
    """What restrictions limit, such as kinds, cap totals and crossing time, with a cell per station."""
    columns = []
    for each in instance.restrictions:
        if each.holding(Station()) is not None:
            cells = [each.holding(station) or "" for station in balance]
            align = "r" if any(each.limited_sums()) else "l"
            columns.append(Column(next(iter(each.columns()), each.label), cells, align))
    if any(walks := [loads[0].crossing for loads in loads_of(instance, balance)]):
        columns.append(Column(with_unit("Crossing", instance.unit), [shown(walk) if walk else "" for walk in walks]))
    return columns


def contents_sections(instance: Instance, balance: Balance) -> list[Section]:
    columns = contents_columns(instance, balance)
    return side_by_side("What each station holds", station_column(len(balance)), columns, [])
