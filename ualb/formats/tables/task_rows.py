"""Tell the rows that are tasks from totals, notes and repeated headers, and read their times."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.formats.tables.cells import Row, one_line
from ualb.formats.tables.headers import vocabulary, words
from ualb.formats.tables.layout import Table
from ualb.formats.tables.times import Duration, as_headed, cell_duration, decimal_mark, unit_in

_TOTALS = (
    "total, totals, totale, totaal, totaux, subtotal, sous total, sum, summe, gesamt*, insgesamt, zwischensumme, "
    "somme, suma, soma, somma, razem, toplam, jumlah, итого, всего, 合计, 总计, 合計, 합계"
)
_MENTIONS_TOTAL = vocabulary(_TOTALS)
_SUMMARY_LABEL = vocabulary(
    f"{_TOTALS}, average, mean, count, cycle, takt*, demand, grand, sub, time, times, task, tasks, work, content, of, "
    "all, s, sec, min, tiempo, temps, tempo, de, général, zeit, sam, smv, zykluszeit, ciclo"
)
_SUMMARY_WORD = vocabulary(f"{_TOTALS}, average, mean, cycle time, takt*, demand, zykluszeit, de cycle, de ciclo")

_UNIT = vocabulary("unit, units, uom, *einheit, unité, unidad, unidade, unità")


class TaskRow(NamedTuple):
    row: Row
    name: str
    time: Duration | InputError


def task_rows(
    table: Table, id_column: int, time_column: int, decimal: str | None, is_linked: Callable[[Row, str], bool]
) -> tuple[list[TaskRow], list[Row]]:
    """Split the rows into tasks and others. A row that takes part in precedence is a task, whatever it is called."""
    decimal = decimal or decimal_mark([row.cell(time_column) for row in table.rows], table.sheet.separator)
    tasks: list[TaskRow] = []
    others: list[Row] = []
    total = since_subtotal = Fraction(0)
    unit_column = next((column for column, title in enumerate(table.titles) if _UNIT.search(words(title))), None)
    linked = [is_linked(row, one_line(row.cell(id_column))) for row in table.rows]
    last_linked = max((index for index, found in enumerate(linked) if found), default=len(linked))
    in_footer = False
    for index, row in enumerate(table.rows):
        try:
            time: Duration | InputError = cell_duration(
                as_headed(row.cell(time_column), table.titles[time_column], row.cell(unit_column)), decimal
            )
        except InputError as error:
            time = error
        task = TaskRow(row, one_line(row.cell(id_column)), time)
        adds_up = isinstance(time, Duration) and len(tasks) > 1 and _close(time.amount, total, since_subtotal)
        # Below the last row with precedence, a worded row that adds up starts a footer, in whatever language.
        may_be_footer = index > last_linked and not re.fullmatch(r"[A-Za-z]{1,2}|.*\d.*", task.name)
        in_footer |= may_be_footer and adds_up
        is_aside = not linked[index] and (_is_aside(task, time_column, adds_up, tasks) or (in_footer and may_be_footer))
        if row.texts() == table.header.texts():
            others.append(row)
        elif is_aside and not table.sheet.is_json:
            others.append(row)
            since_subtotal = Fraction(0)
        else:
            tasks.append(task)
            if isinstance(time, Duration):
                total, since_subtotal = total + time.amount, since_subtotal + time.amount
    return tasks, others


def unit_below_header(table: Table, id_column: int, time_column: int) -> str:
    """A unit may stand on a second header row."""
    first = table.rows[0] if table.rows else table.header
    text = first.cell(time_column).text
    return "" if words(first.cell(id_column).text) or any(char.isdigit() for char in text) else unit_in(text)


def _close(amount: Fraction, *sums: Fraction) -> bool:
    return any(total and abs(amount - total) <= total / 1000 for total in sums)


def _is_aside(task: TaskRow, time_column: int, adds_up: bool, above: list[TaskRow]) -> bool:
    row, name, has_time = task.row, words(task.name), bool(task.row.cell(time_column).text)
    if not any(map(words, row.texts())):  # A rule of dashes.
        return True
    if not task.name or (not name and not above):
        is_unit = not above and not isinstance(task.time, Duration) and bool(unit_in(row.cell(time_column).text))
        return not has_time or adds_up or is_unit or any(_is_summary_label(words(text)) for text in row.texts())
    if _is_summary_label(name) or (_MENTIONS_TOTAL.search(name) and (adds_up or not has_time)):
        return True
    among_numbers = len(above) > 1 and above[0].name.isdigit() and above[-1].name.isdigit()
    if among_numbers and not any(char.isdigit() for char in name) and (adds_up or len(row.texts()) == 1):
        return True
    after_gap = bool(above) and row.number > above[-1].row.number + 1
    is_note = re.match(r"[#*]|.*:", task.name) or (after_gap and len(name.split()) > 3)
    return len(row.texts()) == 1 and bool(is_note)


def _is_summary_label(label: str) -> bool:
    """Whether a label such as "Total time (s)" has a summary's word, and none that a task would have."""
    return bool(_SUMMARY_WORD.search(label)) and not _SUMMARY_LABEL.sub("", label).strip()
