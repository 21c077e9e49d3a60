"""Save a solved line in the form that the file's extension asks for."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.notices import quiet
from ualb.core.restrictions import FixedStations
from ualb.core.result import Result
from ualb.formats.balance_files import Reviewed, balance_csv, balance_workbook
from ualb.formats.files import require_writable, write_file
from ualb.records.table import record_of
from ualb.solving.advice.moves import homes_of
from ualb.views.advice_text import cost_sections
from ualb.views.balance_text import figures_section, headline, load_meaning
from ualb.views.output_text import Period
from ualb.views.people_text import people_sections
from ualb.views.plant_text import restriction_phrases
from ualb.views.result_text import station_details
from ualb.views.sections import Section
from ualb.views.today_text import today_sections
from ualb.views.verdict_text import verdict

MAX_TASKS_DRAWN = 1500

_MOST_WORK_SHEETS = 1000  # Excel allows 1,026 page breaks.
_DRAWN = (".svg", ".png", ".html")
_SUFFIXES = (".json", ".csv", ".xlsx", *_DRAWN)
_MOST_EMPTY_STATIONS = {".xlsx": 2000} | dict.fromkeys(_DRAWN, 200)


def is_drawn(path: Path) -> bool:
    return path.suffix.lower() in _DRAWN


def save(path: Path, instance: Instance, result: Result) -> None:
    require_no_input(path, instance)
    require_supported(path, instance)
    write_file(path, content_for(path, instance, result))


def require_no_input(path: Path, instance: Instance) -> None:
    require_writable(path, [path] if _may_be_input(path, instance) else [])


def _may_be_input(path: Path, instance: Instance) -> bool:
    """An instance keeps only the stem of its file. A file of that name is spared, unless it is a saved result."""
    if path.stem.casefold() != instance.name.casefold() or is_drawn(path) or not path.is_file():
        return False
    from ualb.formats.saved.opening import open_balance

    try:
        with quiet():
            return open_balance(path).question(instance).line is None
    except InputError:
        return True


def require_drawable(instance: Instance, result: Result) -> None:
    require_supported(picture := Path(f"{instance.name}.svg"), instance)
    require_few_empty(picture, sum(not station.tasks for station in result.balance or ()))


def require_supported(path: Path, instance: Instance) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        models = "; `ualb convert` writes the model" if path.suffix.lower() in (".lp", ".mps") else ""
        raise InputError(f"{path}: cannot write this type; end the name in {', '.join(_SUFFIXES)}{models}")
    if is_drawn(path) and len(instance.tasks) > MAX_TASKS_DRAWN:
        raise InputError(f"{path}: pictures are limited to {MAX_TASKS_DRAWN:,} tasks; save as .xlsx or .csv")
    fixed = instance.restriction(FixedStations)
    furthest = max((own.first for own in fixed.values.values()), default=0) if fixed else 0
    today = set(homes_of(instance).values())
    require_few_empty(path, max(furthest - len(instance.tasks), max(today, default=0) - len(today)))


def require_few_empty(path: Path, empty_stations: int) -> None:
    if empty_stations > (most := _MOST_EMPTY_STATIONS.get(path.suffix.lower(), empty_stations)):
        raise InputError(
            f"{path}: the stations' numbers leave {empty_stations:,} of them empty, and this type of file shows "
            f"at most {most:,}; number the stations from 1 without gaps, or save as .csv or .json"
        )


def content_for(
    path: Path, instance: Instance, result: Result, extra: Sequence[Section] = (), period: Period | None = None
) -> str | bytes:
    """`extra` holds further tables for the page. Output is stated for the `period`, or else for an hour."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        return json.dumps(result.to_dict()) + "\n"
    assert result.balance
    require_few_empty(path, sum(not station.tasks for station in result.balance))
    if suffix == ".csv":
        return balance_csv(instance, result)
    if suffix == ".xlsx":
        return workbook(instance, result, _summary(instance, result, period))
    from ualb.views.drawing.sheet import balance_page, balance_picture

    if suffix == ".html":
        return balance_page(instance, result, extra, period)
    return balance_picture(instance, result, suffix[1:])


def workbook(instance: Instance, result: Result | Reviewed, summary: list[tuple[str, str]]) -> bytes:
    from ualb.views.standard_work.workbook import add_work_sheets

    assert result.balance
    if isinstance(result, Reviewed) and result.violations:
        why_not = "The sheets are made only for a feasible balance."
    elif len(instance.tasks) > MAX_TASKS_DRAWN or len(result.balance) > _MOST_WORK_SHEETS:
        why_not = f"The sheets are made for up to {MAX_TASKS_DRAWN:,} tasks and {_MOST_WORK_SHEETS:,} stations."
    else:
        work = partial(add_work_sheets, instance=instance, balance=result.balance)
        return balance_workbook(instance, result, summary, load_meaning(instance), work)
    return balance_workbook(instance, result, [*summary, ("Standard work", why_not)], load_meaning(instance))


def _summary(instance: Instance, result: Result, period: Period | None) -> list[tuple[str, str]]:
    assert result.balance
    figures = figures_section(instance, result.balance)
    details = [
        *people_sections(instance, result.balance),
        *station_details(instance, result, period),
        *today_sections(instance, result),
        *cost_sections(result),
    ]
    return [
        ("Line", headline(instance)),
        *(("Restriction", phrase) for phrase in restriction_phrases(instance)),
        *_table_as_pairs(figures),
        ("Result", " ".join(verdict(result, record_of(instance)))),
        *as_pairs(details),
    ]


def as_pairs(sections: Sequence[Section]) -> list[tuple[str, str]]:
    return [pair for section in sections for pair in [("", ""), (section.title, ""), *_table_as_pairs(section)]]


def _table_as_pairs(section: Section) -> Iterator[tuple[str, str]]:
    """A table in two columns: the first cell of each row, and the others with their titles."""
    titles = [title.replace("\n", " ") for title in section.header]
    for first, *cells in section.rows:
        named = (f"{title}: {cell}" if title else cell for title, cell in zip(titles[1:], cells, strict=True) if cell)
        yield f"Station {first}" if titles[0] == "No." and first.isdecimal() else first, "; ".join(named)
    yield from (("", note) for note in section.notes)
