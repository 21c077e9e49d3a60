"""Restrictions in a balance sheet. Every row repeats their settings and holds its own task's values.

Both are JSON text, which no sorting tears apart and no spreadsheet takes for a date.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.restrictions import Restriction, restrictions_from
from ualb.formats.json_text import load_json
from ualb.formats.tables.cells import text_cell

SETTINGS, VALUES = "line restrictions", "task restrictions"

_LONGEST_CELL = 32_000


def settings_cell(instance: Instance) -> str:
    return _as_cell(
        [
            each.to_dict() | ({"columns": list(each.columns())} if each.columns() else {})
            for each in instance.restrictions
        ]
    )


def value_cells(instance: Instance) -> dict[str, str]:
    """Each names its task, so a row that is copied for another task brings no values along."""
    columns = {
        _key(each.name, title): values for each in instance.restrictions for title, values in each.columns().items()
    }
    return {
        task: _as_cell({"task": task} | {key: values[task] for key, values in columns.items() if task in values})
        for task in (instance.tasks if columns else ())
    }


def restrictions_in(settings: str, cells: Iterable[str], where: str) -> tuple[tuple[Restriction, ...], set[str]]:
    """The restrictions, and the tasks whose values are recorded."""
    rows = [load_json(cell, f"{where}, under {VALUES!r}") for cell in dict.fromkeys(cells) if cell]
    records = load_json(settings, f"{where}, under {SETTINGS!r}")
    try:
        known = {
            "task",
            *(_key(record["restriction"], title) for record in records for title in record.get("columns", ())),
        }
        if strangers := {key for row in rows for key in row} - known:
            raise InputError(f"{min(strangers)!r} under {VALUES!r} belongs to none of the {SETTINGS}")
        if len(tasks := {row["task"] for row in rows}) < len(rows):
            raise InputError(f"a task has two different cells under {VALUES!r}; keep one")
        return restrictions_from([_filled(record, rows) for record in records]), tasks
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    except (AttributeError, LookupError, TypeError) as error:
        raise InputError(
            f"{where}: the restrictions are not as ualb saves them; restore them or solve again"
        ) from error


def _filled(record: dict[str, Any], rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    keys = {title: _key(record["restriction"], title) for title in record.get("columns", ())}
    return record | {
        "columns": {title: {row["task"]: row[key] for row in rows if key in row} for title, key in keys.items()}
    }


def _key(name: str, title: str) -> str:
    return f"{name}: {title}"


def _as_cell(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    if text_cell(text).text != text:  # Reading tidies spaces and invisible marks.
        text = json.dumps(value).replace("  ", " \\u0020").replace("\x7f", "\\u007f")
    if len(text) > _LONGEST_CELL:
        raise InputError("the restrictions are too long for a sheet's cells; save the result as .json")
    return text
