"""Save a solved line in the form that the file's extension asks for."""

import json
from collections.abc import Sequence
from pathlib import Path

from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.formats.balance_files import balance_csv, balance_workbook
from ualb.views.balance_text import figures, headline, verdict
from ualb.views.sections import Section

MAX_TASKS_DRAWN = 1500

_DRAWN = (".svg", ".png", ".html")
_SUFFIXES = (".json", ".csv", ".xlsx", *_DRAWN)


def require_supported(path: Path, instance: Instance) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        models = "; `ualb convert` writes the model" if path.suffix.lower() in (".lp", ".mps") else ""
        raise InputError(f"{path}: cannot write this type; end the name in {', '.join(_SUFFIXES)}{models}")
    if path.suffix.lower() in _DRAWN and len(instance.tasks) > MAX_TASKS_DRAWN:
        raise InputError(f"{path}: pictures are limited to {MAX_TASKS_DRAWN:,} tasks; save as .xlsx or .csv")


def content_for(path: Path, instance: Instance, result: Result, extra: Sequence[Section] = ()) -> str | bytes:
    """`extra` holds further tables for the page."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        return json.dumps(result.to_dict()) + "\n"
    assert result.balance
    if suffix == ".csv":
        return balance_csv(instance, result)
    if suffix == ".xlsx":
        summary = [
            ("Line", headline(instance)),
            *figures(instance, result.balance),
            ("Result", " ".join(verdict(result))),
        ]
        return balance_workbook(instance, result, summary)
    from ualb.views.drawing.sheet import balance_page, balance_picture

    return balance_page(instance, result, extra) if suffix == ".html" else balance_picture(instance, result, suffix[1:])
