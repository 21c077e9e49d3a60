"""Find the tables in a sheet."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from ualb.core.errors import InputError, refuse
from ualb.formats.tables.cells import Row, Sheet
from ualb.formats.tables.claims import header_score, names_time
from ualb.formats.tables.grid.sheets import load_sheets
from ualb.formats.tables.headers import HEADER_ROWS, Meaning, meaning, words
from ualb.formats.tables.layout.blocks import unstacked
from ualb.formats.tables.layout.headerless import headerless
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.layout.transposed import transposed
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.times import looks_like_time


def tables_in(sheet: Sheet, options: TableOptions) -> list[Table]:
    """The sheet's main table, with a row per task whatever its shape, and any list of arcs around it."""
    if not sheet.rows:
        return []
    if sheet.is_regular:
        return [Table(sheet, sheet.rows[0], sheet.rows[1:])]
    arc_starts = [index for index, row in enumerate(sheet.rows) if _heads_arcs(sheet, row, index)]
    top = sheet.rows[: arc_starts[0]] if arc_starts else sheet.rows
    is_title = bool(arc_starts) and sum(len(row.texts()) > 1 for row in top) < 2
    below = sheet.rows[len(top) : HEADER_ROWS]
    may_be_tasks = not is_title and not any(_header_likeness(row, options)[0] for row in below)
    if may_be_tasks and (reshaped := transposed(sheet, top, options) or headerless(sheet, top, options)):
        return [reshaped, *_under_headers(sheet, arc_starts)]
    start = _header_index(sheet.rows[:HEADER_ROWS], options)
    starts = sorted({start, *arc_starts})
    tables = _under_headers(sheet, starts)
    main = starts.index(start)
    tables[main : main + 1] = unstacked(tables[main], options)
    above = [row for row in sheet.rows[: starts[0]] if any(map(looks_like_time, row.texts()[1:]))]
    if above:
        span = f"{sheet.place(above[0])}{f' and {len(above) - 1} more rows' if len(above) > 1 else ''}"
        remark = f"what stands above the header is not used: {span} ({above[0].texts()[0][:40]!r})"
        tables[main] = replace(tables[main], remarks=(*tables[main].remarks, remark))
    return tables


def _under_headers(sheet: Sheet, starts: list[int]) -> list[Table]:
    spans = pairwise([*starts, len(sheet.rows)])
    return [Table(sheet, sheet.rows[first], sheet.rows[first + 1 : end]) for first, end in spans]


def _header_index(rows: list[Row], options: TableOptions) -> int:
    scores = [_header_likeness(row, options) for row in rows]
    if max(scores)[-1] >= 2:
        return scores.index(max(scores))
    widest = max(len(row.texts()) for row in rows)
    return next(index for index, row in enumerate(rows) if 2 * len(row.texts()) > widest)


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


def table_with_columns(data: bytes, titles: tuple[str, ...], where: str) -> Table:
    """The first visible table that has these very headers, for the formats that ualb itself defines."""

    def table_in(sheet: Sheet) -> Table | None:
        for index, row in enumerate([] if sheet.hidden else sheet.rows[:HEADER_ROWS]):
            found = Counter(words(text) for text in row.texts())
            if all(found[title] for title in titles):
                refuse(where, [f"there are two columns {title!r}; rename one" for title in titles if found[title] > 1])
                return Table(sheet, row, sheet.rows[index + 1 :])
        return None

    for table in filter(None, map(table_in, load_sheets(data, where, TableOptions(), until=table_in))):
        table.require_sound(where)
        return table
    raise InputError(f"{where}: expected a header row with the columns {', '.join(titles)}")
