"""The columns of a balance sheet that show the line. They come from the source, so an edit does not count."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ualb.core.exact import exact
from ualb.core.instance import Instance, UserColumns
from ualb.core.restrictions import Crew, CurrentStations, CurrentWorkers, Restriction
from ualb.formats.saved.records import SETTINGS, VALUES
from ualb.formats.tables.headers import named_by, without_unit, words

PINNED, PREDECESSORS, MOVED, VIOLATIONS = "pinned", "predecessors", "moved from", "violations"
SETTING, FIGURE, SOURCE = "setting: ", "for loads: ", "source: "  # These begin a title.

READ = {"station", "side", "task", "worker", "workers", PINNED, "cycle time", "station limit", "line"}

_OURS = {*READ, "description", "time", PREDECESSORS, MOVED, VIOLATIONS, "format version", SETTINGS, VALUES}
_IN_COLUMNS = ("efficiencies", "workers", "models")  # Settings that the columns and their titles show.


def is_ours(title: str) -> bool:
    return bool({words(title), words(without_unit(title))} & _OURS) or title.startswith((SETTING, FIGURE))


def task_columns(instance: Instance) -> UserColumns:
    """The precedence, the user's own columns, and whatever else restricts single tasks."""
    columns = dict(instance.user_columns)
    for each in instance.restrictions:
        for title, values in _restricting(each, instance):
            if title not in columns and not any(named_by(title, own) for own in instance.user_columns):
                columns[title] = {task: _plain(value) for task, value in values.items()}
    found: dict[str, Mapping[str, str | Fraction]] = {
        PREDECESSORS: {task: "; ".join(earlier) for task, earlier in instance.predecessors().items()}
    }
    for title, values in columns.items():
        while is_ours(title) or title in found:
            title = SOURCE + title
        found[title] = values
    return found


def matched(titles: Sequence[str], columns: UserColumns) -> dict[int, Mapping[str, str | Fraction]]:
    """Those of the line's `columns` that a sheet has, by their place. Its title for one may add a unit."""
    absent = {title: values for title, values in columns.items() if title not in titles}
    found = {at: columns.get(title, absent.get(without_unit(title))) for at, title in enumerate(titles)}
    return {at: values for at, values in found.items() if values is not None}


def setting_columns(restrictions: tuple[Restriction, ...]) -> dict[str, str | Fraction]:
    return {
        SETTING + " ".join(filter(None, [*each.key, name])): _plain(value)
        for each in restrictions
        for name, value in each.settings().items()
        if name not in _IN_COLUMNS and value is not None
    }


def _restricting(restriction: Restriction, instance: Instance) -> Iterator[tuple[str, Mapping[str, Any]]]:
    if not isinstance(restriction, CurrentStations | CurrentWorkers):
        yield from restriction.columns().items()
    if isinstance(crew := restriction, Crew) and not crew.has_own_times:
        for worker in crew.figures:
            yield f"efficiency of {worker}", {task: crew.figure(worker, task) or 0 for task in instance.tasks}


def _plain(value: Any) -> str | Fraction:
    if isinstance(value, Mapping):
        return "; ".join(f"{key}={each}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    return value if isinstance(value, str) else exact(value)
