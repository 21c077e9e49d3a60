"""Tables without a header: the first row is a task, and the cells must show what each column holds."""

import re

from ualb.formats.tables.cells import COMMENT, Cell, Row, Sheet
from ualb.formats.tables.claims import claim_on, header_score
from ualb.formats.tables.headers import HEADER_ROWS, Meaning, is_plain_title, meaning
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.references import means_nobody
from ualb.formats.tables.times import looks_like_time

_WIDEST = 200


def without_comments(rows: list[Row]) -> list[Row]:
    """Where most rows start like a comment, that is how the tasks are named."""
    marked = [bool(COMMENT.match(row.texts()[0])) for row in rows]
    named = [bool(re.fullmatch(r"#\w+", row.texts()[0])) and len(row.texts()) > 1 for row in rows]
    keeps_names = 2 * sum(named) > len(rows) - sum(marked) + sum(named)
    return [row for row, mark, name in zip(rows, marked, named, strict=True) if not mark or (name and keeps_names)]


def numbered_header(width: int) -> Row:
    return Row(0, [Cell(f"column {number}") for number in range(1, width + 1)], label="the list")


def headerless(sheet: Sheet, rows: list[Row], options: TableOptions) -> Table | None:
    content = without_comments(rows)
    widest = max((len(row.texts()) for row in content), default=0)
    titles = [row for row in rows[:HEADER_ROWS] if len(row.cells) >= widest or not COMMENT.match(row.texts()[0])]
    if any(_is_header(row, options) for row in titles):
        return None
    start = next((index for index, row in enumerate(content) if not _is_title(row)), len(content))
    body = content[start:]
    filled = [row for row in body if len(row.texts()) > 1]
    if not filled or not all(_has_number(row) for row in filled[:2]) or _heads_its_columns(filled):
        return None
    body = _with_lists_joined(body) if sheet.separator else body
    width = min(_WIDEST, max(len(row.cells) for row in body))
    kept = {row.number for row in body}
    remarks = [f"there is no header row, so {sheet.place(body[0])} is the first task"]
    remarks += [
        f"{sheet.place(row)} ({row.texts()[0][:40]!r}) is not a task and was passed over"
        for row in rows
        if row.number not in kept
    ][:10]
    guessed = _guessed([row for row in body if not _is_title(row)], width)
    return Table(sheet, numbered_header(width), body, guessed, tuple(remarks), tuple(_flaws(sheet, filled)))


def _is_header(row: Row, options: TableOptions) -> bool:
    texts = row.texts()[:_WIDEST]
    if len(texts) < 2:
        return False
    titles = [text for text in texts if is_plain_title(text) and meaning(text) is not Meaning.DESCRIPTION]
    if _has_number(row):
        # "a:", "DE" and "Task A" hold a word for from or to, but beside a number they are names.
        titles = [text for text in titles if {Meaning.FROM, Meaning.TO}.isdisjoint(map(meaning, text.split()))]
        return bool(titles) and (len(titles) > 1 or titles[0] == texts[0])
    return header_score(texts, options) > (1 if COMMENT.match(texts[0]) else 0) or any(
        claim_on(text, options) for text in texts
    )


def _is_title(row: Row) -> bool:
    """A short name alone is rather a task that lacks its time."""
    texts = row.texts()
    return len(texts) == 1 and (len(texts[0]) > 3 or (texts[0].isdigit() and len(row.cells) == 1))


def _has_number(row: Row) -> bool:
    return any(map(looks_like_time, row.texts()[:_WIDEST]))


def _heads_its_columns(rows: list[Row]) -> bool:
    """Whether a first row with numbers is a header all the same: "Kood,2024,Eelneb", or the "0,1,2" of pandas."""
    first, others = rows[0], rows[1:]
    if not others:
        return False
    if first.texts() == [str(number) for number in range(len(first.texts()))] and others[0].texts()[0] != "1":
        return True
    return any(
        cell.text.isalpha() and not means_nobody(cell.text) and all(row.cell(column).text.isdigit() for row in others)
        for column, cell in enumerate(first.cells)
        if column and len(others) > 1
    )


def _flaws(sheet: Sheet, rows: list[Row]) -> list[str]:
    name, *cells = rows[0].texts()
    if (
        len(rows) > 2
        and len(name) > 2
        and name.isalpha()
        and "0" not in cells
        and all(re.fullmatch(r"\d+|\w", row.texts()[0]) for row in rows[1:])
    ):
        return [
            f"cannot tell whether {sheet.place(rows[0])} ({name!r}) is a task; delete it, or put a header row above it"
        ]
    return []


def _with_lists_joined(rows: list[Row]) -> list[Row]:
    """In rows of different lengths, the cells that only some have are one list."""
    filled = [row for row in rows if len(row.texts()) > 1 and _has_number(row)]
    shortest = min(filled, key=lambda row: len(row.cells))
    start = len(shortest.cells)
    if all(len(row.cells) <= start for row in filled):
        return rows
    counts_its_list = all(row.cell(start - 1).text == str(len(row.cells) - start) for row in filled)
    has_time_before = any(looks_like_time(cell.text) for cell in shortest.cells[1:-1])
    kept = start - 1 if has_time_before and means_nobody(shortest.cells[-1].text) else start
    start = start if counts_its_list else kept

    def joined(row: Row) -> Row:
        listed = " ".join(cell.text for cell in row.cells[start:] if cell.text)
        return row._replace(cells=[*row.cells[:kept], Cell(listed)]) if listed else row._replace(cells=row.cells[:kept])

    return [joined(row) for row in rows]


def _guessed(rows: list[Row], width: int) -> tuple[Meaning | None, ...]:
    texts = {column: [row.cell(column).text for row in rows] for column in range(width)}
    first, *others = [column for column in texts if any(texts[column])] or [0]
    numeric = [column for column in others if 2 * sum(map(looks_like_time, texts[column])) > len(rows)]
    worded = [column for column in others if column not in numeric and all(texts[column])]
    found: dict[int, Meaning | None] = {}
    for column in others:
        if numeric != [column]:
            directions = (_direction(texts[column], texts[names]) for names in (first, *worded[:1]) if names != column)
            found[column] = next(filter(None, directions), None)
    found |= {column: Meaning.TIME for column in numeric if not found.get(column)}
    found |= {
        column: Meaning.DESCRIPTION
        for column in worded[:1]
        if not found.get(column) and not any(map(means_nobody, texts[column]))
    }
    found[first] = Meaning.ID
    return tuple(found.get(column) for column in range(width))


def _direction(cells: list[str], names: list[str]) -> Meaning | None:
    """Lists that only name rows above are predecessors, and those that only name rows below are successors."""
    position = {name.casefold(): index for index, name in enumerate(names)}
    steps = []
    for index, text in enumerate(cell.casefold() for cell in cells):
        if text in position or not means_nobody(text):
            pieces = [piece.strip(" []'\"") for piece in re.split("[,;]", text)]
            if not all(piece in position for piece in pieces):
                pieces = [text] if text in position else re.findall(r"[^\s,;|/&+\[\]'\"–-]+", text)
            if not all(piece in position for piece in pieces):
                return None
            steps += [position[piece] - index for piece in pieces]
    if steps and max(steps) < 0:
        return Meaning.PREDECESSORS
    return Meaning.SUCCESSORS if steps and min(steps) > 0 else None
