"""The last stage: an instance from a task table, with the restrictions that its columns state."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ualb.core.errors import InputError
from ualb.core.instance import Instance, UserColumns
from ualb.core.notices import log, quiet
from ualb.core.restrictions import Crew, MixedModels, Restriction
from ualb.formats.restrictions.claiming import asked_claims, claiming
from ualb.formats.restrictions.columns import length_unit, read_column
from ualb.formats.restrictions.lookalikes import left_out, todays_workers
from ualb.formats.restrictions.merging import Origin, restricted
from ualb.formats.restrictions.options import RestrictionOptions, recorded_in, with_options
from ualb.formats.restrictions.recorded import first_edited_time, first_time_of_nobody
from ualb.formats.saved.columns import PREDECESSORS, is_ours
from ualb.formats.tables.cells import Sheet
from ualb.formats.tables.headers import named_by, vocabulary, words
from ualb.formats.tables.layout.finding import sheet_named
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.report import description_column
from ualb.formats.tables.task_table import TaskTable, read_task_table
from ualb.formats.tables.user_columns import user_columns

_SKILLS = vocabulary("skill*, efficienc*, qualifi*, compétence*, polyvalence, polivalencia")


def instance_from(
    sheets: list[Sheet],
    where: str,
    options: TableOptions,
    asked: RestrictionOptions,
    unit: str = "",
    own: Sequence[Restriction] = (),
) -> Instance:
    """`unit` and `own` are what the file states outside the table."""
    origin = Origin(where, options.decimal, options.encoding, sheets)
    has_crew = any(map(asked.has, ("worker_columns", "skills", "skills_sheet")))
    has_crew |= any(isinstance(each, Crew) for each in (*own, *recorded_in(asked)))
    if has_crew and asked.has("current_column") and not asked.has("current_worker_column"):
        title = None
        with quiet(), suppress(InputError):  # The workers' names are known only once all is read.
            title = todays_workers(*_read(origin, options, asked, unit, own))
        if title:
            log.info(f"{where}: {title!r} holds only workers' names, so it is taken as who does each task today.")
            asked = with_options(asked, current_worker_column=title)
    table, instance = _read(origin, options, asked, unit, own)
    unread = [
        f"The sheet {sheet.name!r} looks like a skill matrix and was left out; "
        f'--skills-sheet "{sheet.name}" would use it.'
        for sheet in sheets
        if sheet.rows
        and not (has_crew or sheet.is_json or sheet is table.table.sheet)
        and _SKILLS.search(words(sheet.name))
    ]
    return instance.leaving_out([*left_out(table, instance), *unread]).with_columns(_own_columns(table))


def _own_columns(table: TaskTable) -> UserColumns:
    """All but those that a balance sheet has anyway, under the same title."""
    columns, titles, is_json = table.columns, table.table.titles, table.table.sheet.is_json
    roles: dict[str, Sequence[int | None]] = {
        "task": [table.reading.id_column],
        "description": [description_column(table.table, columns, table.reading)],
        "time": columns.times if len(columns.times) == 1 and not columns.are_alternatives else [],
        PREDECESSORS: columns.predecessors,
    }
    is_balance_sheet = "format version" in titles
    same = [
        column
        for column, title in enumerate(titles)
        if any(column in own and (is_json or named_by(role, title)) for role, own in roles.items())
        or (is_balance_sheet and is_ours(title))
    ]
    rows = {task.name: task.row for task in table.reading.tasks}
    return user_columns(table.table, rows, without=same, times=columns.times)


def _read(
    origin: Origin, options: TableOptions, asked: RestrictionOptions, unit: str, own: Sequence[Restriction]
) -> tuple[TaskTable, Instance]:
    sheets, where = _without_matrix(origin, options, asked), origin.where
    claims = claiming(sheets, where, options, asked, own)
    table = read_task_table(sheets, where, claims, unit)
    instance = Instance(
        table.times, table.predecessors(), name=where, unit=table.unit, descriptions=table.descriptions()
    )
    models = next((each for each in own if isinstance(each, MixedModels)), None)
    if models and not table.columns.are_models and (edit := first_edited_time(instance, models)):
        raise InputError(f"{where}: {edit}; change the models and the time alike, or give another mix with --mix")
    crew = next((each for each in own if isinstance(each, Crew) and each.has_own_times), None)
    if crew and not table.columns.are_workers and (edit := first_time_of_nobody(instance, crew)):
        raise InputError(f"{where}: {edit}; only the workers' times count, so change those and the time alike")
    columns = {claim: read_column(table, claim) for claim in claims.claims}
    origin = origin._replace(length_unit=length_unit(table, claims.claims))
    return table, restricted(instance.replace(restrictions=own), asked, asked_claims(asked, sheets), columns, origin)


def _without_matrix(origin: Origin, options: TableOptions, asked: RestrictionOptions) -> list[Sheet]:
    sheets = list(origin.sheets)
    is_here = all(file.resolve() == Path(origin.where).resolve() for file in asked.files)
    if not (asked.has("skills_sheet") and is_here and sheets[0].name and not sheets[0].is_json):
        return sheets
    matrix = sheet_named(sheets, asked.skills_sheet, "--skills-sheet", origin.where)
    others = [sheet for sheet in sheets if sheet is not matrix]
    if not any(sheet.rows for sheet in others) or words(options.sheet or "") == words(matrix.name):
        raise InputError(
            f"{origin.where}: {matrix.name!r} cannot hold both the tasks and the skills; give each a sheet"
        )
    return others
