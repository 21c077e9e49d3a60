"""Word of the unused columns that look like restrictions, each with the option that would use it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.notices import quiet
from ualb.core.restrictions import (
    OPTIONS,
    Cap,
    Crew,
    CurrentStations,
    CurrentWorkers,
    Lengths,
    MachineTimes,
    MixedModels,
    Positions,
    Sides,
    VariableTimes,
    Walking,
)
from ualb.core.restrictions.current_stations import WORKER_HEADERS
from ualb.core.restrictions.distances import distances_among
from ualb.core.restrictions.options import Cells, Look, Option, spelt_as
from ualb.formats.restrictions.cells import is_nothing, label
from ualb.formats.restrictions.columns import READERS, claim_for, read_column
from ualb.formats.restrictions.distances import holds_distances
from ualb.formats.tables.claims import MODELS, WORKERS
from ualb.formats.tables.headers import Meaning, is_plain_title, meaning, vocabulary, words
from ualb.formats.tables.report import description_column
from ualb.formats.tables.task_table import TaskTable
from ualb.formats.tables.time_columns import as_option, holds_worker_times, readings, workers_columns
from ualb.formats.tables.times import looks_like_time
from ualb.formats.tables.work_parts import Part, work_parts


class _Look(NamedTuple):
    option: Option
    look: Look
    cells: Cells
    headers: re.Pattern[str]


_LOOKS = sorted(
    (
        _Look(option, option.reads.look, option.reads.cells, vocabulary(option.reads.look.headers))
        for option in OPTIONS.values()
        if option.reads and option.reads.look
    ),
    key=lambda each: each.look.rank,
)
_SPREADS = [each for each in _LOOKS if each.option in VariableTimes.options]
_MODEL = vocabulary(
    "model*, modèle, variant*, product, produkt, produit, producto, produto, style, sku, модель, *型号*"
)
_WORKER = vocabulary(WORKER_HEADERS)
_COUNT = vocabulary("number of, no of, nr of, count, qty, quantity, anzahl, nombre de, cantidad, numero de, numero di")
_NUMBERED_KIND = vocabulary(
    "id, no, nr, number, *nummer, numéro, code, type, *typ, tipo, class, level, zone*, zoning, zona, area, side, "
    "bereich, strefa, bölge, зона, *区域*, *编号*, *番号*"
)
_PART_OF_TIME = vocabulary(
    "machine, manual, auto*, walk*, wait*, setup, set up, total, sum, average, avg, mean, weighted, max*, minimum, "
    "observed, normal, basic time, standard, std, allowance*, cycle, takt*, optimistic, pessimistic, gesamt*, "
    "mittel*, rüst*, maschinen*, promedio, moyen*"
)


def left_out(table: TaskTable, instance: Instance) -> list[str]:
    unused, parts = _unused(table), work_parts(table.table)
    with quiet():
        sentences = {column: _about(table, column, instance, parts) for column in unused}
        observed = readings(table.table)
        others = [at for at in unused if not sentences[at] and at not in observed]
        workers = _workers_among(table, others)
        models = [at for at in others if at not in workers and _is_model(table, at)]
    return [*_about_models(table, models), *_about_workers(table, workers), *filter(None, sentences.values())]


def todays_workers(table: TaskTable, instance: Instance) -> str | None:
    """The title of the one unused column that can only say who is at each of today's stations."""
    crew, current = instance.restriction(Crew), instance.restriction(CurrentStations)
    if not (crew and current) or instance.restriction(CurrentWorkers):
        return None

    def fits(column: int) -> bool:
        try:
            texts = {task.name: label(task.row.cell(column).filled()) for task in table.reading.tasks}
        except InputError:
            return False
        today = CurrentWorkers({task: text and spelt_as(text, crew.figures) for task, text in texts.items()})
        stations = Counter(today.by_station(current).values())
        # Where workers have numbers, a column of ones may rather count them.
        return not any(today.faults_among([crew, current])) and all(
            (most := crew.copies[worker]) == "any" or count <= most for worker, count in stations.items()
        )

    titles = table.table.titles
    titled = [at for at in _unused(table) if _WORKER.search(words(titles[at])) and not meaning(titles[at])]
    found = [at for at in titled if not _COUNT.search(words(titles[at])) and fits(at)]
    return titles[found[0]] if len(found) == 1 else None


def _unused(table: TaskTable) -> list[int]:
    used = {
        *table.columns.taken,
        table.reading.id_column,
        description_column(table.table, table.columns, table.reading),
    }
    return [
        column
        for column, title in enumerate(table.table.titles)
        if column not in used
        and not table.table.is_headerless
        and table.table.matching(title) == [column]
        and not all(is_nothing(task.row.cell(column)) for task in table.reading.tasks)
    ]


def _about(table: TaskTable, column: int, instance: Instance, parts: dict[int, Part]) -> str:
    title = table.table.titles[column]
    if parts.get(column) == "walk":
        return f"The column {title!r} looks like walking and was left out; {_how_walks_count(instance)}."
    looks = [each for each in _LOOKS if each.headers.search(words(title))]
    if not (looks := [each for each in looks if _fits(table, column, each, parts)]):
        return ""
    readable = next((each for each in looks if _can_read(table, column, each.option)), None)
    option, look, cells, _ = found = readable or looks[0]
    companions = _companions(table, instance, option, parts)
    advice = look.advice.format(" ".join([_typed(option, title), *companions]))
    if option in Lengths.options and (cap := next((each for each in looks if each.option in Cap.options), None)):
        advice += f", and {cap.look.advice.format(_typed(cap.option, title))}"
    if option in Positions.options and not (companions or instance.restriction(Sides)):
        advice += ", on a U once --side-column gives each task's leg"
    if cells == "distances" and (present := distances_among(instance.restrictions)):
        advice += f", in place of {present.label}"
    if found in _SPREADS and instance.restriction(VariableTimes):
        advice += " in place of the present spread"
    if found in _SPREADS and instance.restriction(MixedModels):
        advice += " for every model, with --fit each; it also takes one column for each model"
    condition = "" if readable else f", once its cells hold {READERS[cells].needs}"
    return f"The column {title!r} looks like {look.what} and was left out; {advice}{condition}."


def _fits(table: TaskTable, column: int, look: _Look, parts: dict[int, Part]) -> bool:
    """Whether the cells bear out what the header suggests."""
    if look.cells == "durations":
        return parts.get(column) == "machine"
    # "Machine time" is no machine, though "Time SD" is a deviation.
    if meaning(table.table.titles[column]) is Meaning.TIME:
        return look in _SPREADS
    if look.cells == "distances":
        return holds_distances(table, column, are_positions=look.option in Positions.options)
    return look.cells != "labels" or not _is_amount(table, column)


def _companions(table: TaskTable, instance: Instance, option: Option, parts: dict[int, Part]) -> list[str]:
    """Further options that this one needs: positions their sides, and machine times a time that does not hold them."""
    titles = table.table.titles
    if option in Positions.options and not instance.restriction(Sides):
        (side,) = (each for each in _LOOKS if each.option in Sides.options)
        found = [at for at in _unused(table) if side.headers.search(words(titles[at]))]
        return [_typed(side.option, titles[at]) for at in found if _can_read(table, at, side.option)][:1]
    if option in MachineTimes.options and not table.columns.are_alternatives:
        manual = [at for at, part in parts.items() if part == "manual"]
        if manual and set(manual).isdisjoint(table.columns.times):
            return [f"--time-column {_quoted(titles[manual[0]])}"]
    return []


def _how_walks_count(instance: Instance) -> str:
    distances, walking = distances_among(instance.restrictions), instance.restriction(Walking)
    if not distances:
        how = "--walking-speed would count them from --length-column or --position-column"
    elif walking and walking.speed:
        how = f"they are counted from {distances.label}"
    else:
        how = f"--walking-speed would count them from {distances.label}"
    return f"walks change with the balance, so {how}"


def _is_amount(table: TaskTable, column: int) -> bool:
    """Numbers under "Machine" may be its time or how many there are. Only a header such as "Zone" makes them names."""
    title = words(table.table.titles[column])
    texts = [task.row.cell(column).text for task in table.reading.tasks if not is_nothing(task.row.cell(column))]
    are_numbers = 2 * sum(looks_like_time(text.rstrip("% ")) for text in texts) > len(texts)
    return are_numbers and (
        bool(_COUNT.search(title)) or not _NUMBERED_KIND.search(title) or not all(map(str.isdigit, texts))
    )


def _is_model(table: TaskTable, column: int) -> bool:
    """Numbers under a header that speaks of a model, resembles the times' own, or adjoins a bare model's name."""
    titles, times = table.table.titles, table.columns.times
    title, is_sum = titles[column], len(times) > 1 and not table.columns.are_models
    if is_sum or _PART_OF_TIME.search(words(title)) or meaning(title) not in (None, Meaning.TIME):
        return False
    if table.columns.are_models and is_plain_title(title):  # A bare "Time" beside models is likely their average.
        return False
    between = range(min(column, *times), max(column, *times) + 1)
    is_beside = all(not meaning(titles[other]) for other in between) and not re.search(r"\d\d", title)
    is_alike = meaning(title) is Meaning.TIME and (not table.columns.are_models or meaning(titles[times[0]]))
    return bool(_MODEL.search(words(title)) or is_alike or is_beside) and _can_read(
        table, column, OPTIONS["deviation_column"]
    )


def _about_models(table: TaskTable, others: list[int]) -> Iterator[str]:
    if others:
        titles = [table.table.titles[column] for column in sorted([*table.columns.times, *others])]
        option = f"{MODELS} {_quoted(as_option(titles))}"
        subject = (
            "column {} looks like another model's times and was"
            if len(others) == 1
            else "columns {} look like other models' times and were"
        )
        yield f"The {subject.format(table.table.listing(others))} left out; {option} would balance for all."


def _workers_among(table: TaskTable, unused: list[int]) -> list[int]:
    """Times under titles such as W1, or under any bare name that adjoins the workers' columns."""
    titles, times, titled = table.table.titles, table.columns.times, workers_columns(table.table)
    found = [at for at in unused if at in titled]
    if not table.columns.are_workers:
        return found if len(titled) > 1 else []

    def is_beside(column: int) -> bool:
        between = set(range(min(column, *times), max(column, *times) + 1)) - {*times}
        return all(not meaning(titles[at]) and holds_worker_times(table.table, at) for at in between)

    return [at for at in unused if at in found or (is_beside(at) and not _PART_OF_TIME.search(words(titles[at])))]


def _about_workers(table: TaskTable, others: list[int]) -> Iterator[str]:
    if others:
        own = [at for at in table.columns.times if table.columns.are_workers or at in workers_columns(table.table)]
        option = f"{WORKERS} {_quoted(as_option([table.table.titles[at] for at in sorted([*own, *others])]))}"
        subject = (
            "column {} looks like a worker's times and was"
            if len(others) == 1
            else "columns {} look like workers' times and were"
        )
        yield f"The {subject.format(table.table.listing(others))} left out; {option} would give each their own."


def _can_read(table: TaskTable, column: int, option: Option) -> bool:
    claim = claim_for(option, table.table.titles[column])
    try:
        read_column(replace(table, columns=table.columns._replace(claimed={claim: [column]})), claim)
    except InputError:
        return False
    return True


def _typed(option: Option, title: str) -> str:
    return f"{option.flag} {_quoted(f'{title}=N' if option.has_limits else title)}"


def _quoted(text: str) -> str:
    """For any shell."""
    return text if re.fullmatch(r"[\w=,.-]+", text) else f'"{text}"'
