"""Find the tables in a sheet."""

from collections import Counter

from ualb.core.errors import InputError, refuse
from ualb.formats.tables.cells import Row, Sheet
from ualb.formats.tables.claims import header_score, names_time
from ualb.formats.tables.headers import HEADER_ROWS, Meaning, meaning, words
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions


def tables_in(sheet: Sheet, options: TableOptions) -> list[Table]:
    """The table under the likeliest header row, and any list of arcs above or below it."""
    if not sheet.rows:
        return []
    if sheet.is_json:
        return [Table(sheet, sheet.rows[0], sheet.rows[1:])]
    top = sheet.rows[:HEADER_ROWS]
    scores = [_header_likeness(row, options) for row in top]
    if max(scores)[-1] >= 2:
        start = scores.index(max(scores))
    else:
        widest = max(len(row.texts()) for row in top)
        start = next(index for index, row in enumerate(top) if 2 * len(row.texts()) > widest)
    starts = sorted({start, *(index for index, row in enumerate(sheet.rows) if _heads_arcs(sheet, row, index))})
    ends = [*starts[1:], None]
    return [
        Table(sheet, sheet.rows[first], sheet.rows[first + 1 : end]) for first, end in zip(starts, ends, strict=True)
    ]


def sheet_named(sheets: list[Sheet], name: str, option: str, where: str) -> Sheet:
    filled = {sheet.name: sheet for sheet in sheets if sheet.rows and sheet.name}
    if not filled:
        raise InputError(f"{where}: {option} applies to workbooks only; leave it out")
    found = [name] if name in filled else [title for title in filled if words(title) == words(name)]
    if len(found) != 1:
        raise InputError(f"{where}: no sheet {name!r} with data; {option} can be {', '.join(map(repr, filled))}")
    return filled[found[0]]


def _header_likeness(row: Row, options: TableOptions) -> tuple[bool, bool, int]:
    """The likeliest header names a time, holds no values as a title block does, and names the most things."""
    texts = row.texts()[:200]
    score = header_score(texts, options)
    has_time = any(names_time(text, options) for text in texts)
    has_values = any(text[0].isdigit() or text.endswith(":") for text in texts)
    return has_time and score >= 2, score >= 2 and not has_values, score


def _heads_arcs(sheet: Sheet, row: Row, index: int) -> bool:
    texts = row.texts()
    if len(texts) != 2 or min(map(len, texts)) < 2 or any(char.isdigit() for text in texts for char in text):
        return False
    meanings = {meaning(text) for text in texts}
    # Task names may happen to read like headers, so anything less plain must stand after an empty row.
    plain = meanings in ({Meaning.FROM, Meaning.TO}, {Meaning.PREDECESSORS, Meaning.SUCCESSORS})
    stands_apart = index == 0 or sheet.rows[index - 1].number < row.number - 1
    return (plain or stands_apart) and bool(Table(sheet, row, []).edge_columns())


def table_with_columns(sheets: list[Sheet], titles: tuple[str, ...], where: str) -> Table:
    """The first visible table that has these very headers, for the formats that ualb itself defines."""
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        for index, row in enumerate(sheet.rows[:HEADER_ROWS]):
            found = Counter(words(text) for text in row.texts())
            if all(found[title] for title in titles):
                refuse(where, [f"there are two columns {title!r}; rename one" for title in titles if found[title] > 1])
                table = Table(sheet, row, sheet.rows[index + 1 :])
                table.require_sound(where)
                return table
    raise InputError(f"{where}: expected a header row with the columns {', '.join(titles)}")
