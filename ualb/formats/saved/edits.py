"""Tell the user of each edit in a balance sheet that does not count."""

import re
from collections.abc import Mapping
from fractions import Fraction
from math import isclose

from ualb.core.errors import InputError
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.phrases import counted
from ualb.core.restrictions import Restriction
from ualb.formats.load_formulas import figure_columns
from ualb.formats.saved.columns import FIGURE, matched, setting_columns, task_columns
from ualb.formats.tables.cells import Row, text_cell
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.user_columns import value_in


def require_same_settings(table: Table, recorded: tuple[Restriction, ...], instance: Instance, where: str) -> None:
    """A limit that was tightened in the sheet must not pass unchecked, so an option has to say the same."""
    now = setting_columns(instance.restrictions)
    for title, saved in setting_columns(recorded).items():
        cells = [row.cell(table.titles.index(title)) for row in table.rows] if title in table.titles else []
        for value in dict.fromkeys(value_in(cell) for cell in cells if cell.text):
            if not (_is_same(value, saved) or _is_same(value, now.get(title, saved))):
                raise InputError(
                    f"{where}: {title!r} was changed from {_quoted(saved)} to {_quoted(value)}, but that column only "
                    "shows the setting; give the new value as an option, or restore or delete the column"
                )


def warn_of_edits(table: Table, rows: Mapping[str, Row], instance: Instance, where: str) -> None:
    """`rows` are by task. The source may have changed instead, so this is no error."""
    has_figures = any(title.startswith(FIGURE) for title in table.titles)
    columns = {**task_columns(instance), **(figure_columns(instance) if has_figures else {})}
    for column, values in matched(table.titles, columns).items():
        pairs = ((task, value_in(row.cell(column)), values.get(task, "")) for task, row in rows.items())
        if edits := [(task, typed, own) for task, typed, own in pairs if not _is_same(typed, own)]:
            (task, typed, own), more = edits[0], f" (and {counted(len(edits) - 1, 'more row')})" if edits[1:] else ""
            log.warning(
                f"{where}: under {table.titles[column]!r}, {task!r} has {_quoted(typed)}, but the line's own "
                f"{_quoted(own)} is what counts{more}; make such a change in the source."
            )


def _is_same(typed: str | Fraction, own: str | Fraction) -> bool:
    """A spreadsheet may spell a number in its own way."""
    if typed == own:
        return True
    texts = [str(float(each)) if isinstance(each, Fraction) else text_cell(each).text for each in (typed, own)]
    numbers = [float(text.replace(",", ".")) for text in texts if re.fullmatch(r"-?\d+([.,]\d*)?([eE][-+]?\d+)?", text)]
    if len(numbers) == 2:
        return isclose(*numbers, rel_tol=1e-6)
    return typed == str(own) or texts[0].casefold() == texts[1].casefold()


def _quoted(value: str | Fraction) -> str:
    return shown(value) if isinstance(value, Fraction) else repr(value[:60]) if value else "blank"
