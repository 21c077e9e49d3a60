"""The manual, machine and walking times of a standard work sheet. Only the first is a task's time."""

import re
from typing import Literal

from ualb.core.restrictions.machine_times import AUTOMATIC_HEADERS, MACHINE_HEADERS
from ualb.formats.tables.headers import DEVIATION, VARIANCE, Meaning, meaning, vocabulary, words
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.references import means_nobody
from ualb.formats.tables.times import looks_like_time, unit_in

Part = Literal["manual", "machine", "walk"]

_MANUAL = vocabulary(
    "manual*, manuel*, man, hand, handzeit, handarbeit, handmatig*, handling, operator time, worker time, ręczn*, "
    "ручн*, *手动*, *手工*, *人工*, *手作業*, *手動*, *수작업*, *수동*"
)
_MACHINE, _AUTOMATIC = vocabulary(MACHINE_HEADERS), vocabulary(AUTOMATIC_HEADERS)
_WALK = vocabulary(
    "walk, walks, walking, walktime, travel, distance to, to next, from prev*, from pred*, gehen, gehzeit, *weg, "
    "wegzeit, wegezeit, marche, déplacement*, trajet, caminar, caminata, desplazamiento*, deslocamento*, caminhada, "
    "cammin*, spostament*, lopen, loopafstand, chodzeni*, przejści*, yürüme, berjalan, ходьб*, *步行*, *歩行*, *보행*"
)
_PARTS: dict[Part, re.Pattern[str]] = {"manual": _MANUAL, "machine": _MACHINE, "walk": _WALK}
# "Machine loading time" is none of the three, and "Time with walking" is more than one.
_OTHER = vocabulary(
    "load*, unload*, set up, setup, changeover, down*, idle, wait*, repair, allowance*, cost*, speed, count, qty, no, "
    "total, incl*, excl*, with, without"
)


def work_parts(table: Table) -> dict[int, Part]:
    """By column. Numbers under a bare "Machine" may name or count machines, unless "Manual" stands beside them."""
    parts: dict[int, Part] = {}
    for column, title in enumerate(table.titles):
        name = words(title)
        found = [part for part, pattern in _PARTS.items() if pattern.search(name)]
        is_other = len(found) != 1 or any(pattern.search(name) for pattern in (_OTHER, DEVIATION, VARIANCE))
        if not is_other and meaning(title) in (None, Meaning.TIME) and holds_times(table, column):
            parts[column] = found[0]
    return {
        column: part
        for column, part in parts.items()
        if part != "machine" or _is_timed(table, column, "manual" in parts.values())
    }


def holds_times(table: Table, column: int) -> bool:
    texts = [text for row in table.rows if (text := row.cell(column).text) == "0" or not means_nobody(text)]
    return 2 * sum(map(looks_like_time, texts)) > len(texts)


def _is_timed(table: Table, column: int, has_manual: bool) -> bool:
    title = table.titles[column]
    if meaning(title) is Meaning.TIME or unit_in(title):
        return True
    is_flag = {row.cell(column).text for row in table.rows} <= {"", "0", "1"}
    is_bare = bool(_MACHINE.fullmatch(words(title)))
    return not is_flag and (bool(_AUTOMATIC.search(words(title))) or (has_manual and is_bare))
