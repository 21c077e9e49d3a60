"""Find the tables in sheets, and the columns in a table."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from ualb.core.errors import InputError, refuse, suggestion
from ualb.formats.tables.cells import Row, Sheet, one_line
from ualb.formats.tables.headers import (
    HEADER_ROWS,
    NAMING,
    Meaning,
    header_score,
    meaning,
    named_by,
    names_tasks,
    words,
)
from ualb.formats.tables.options import TableOptions


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    rows: list[Row]

    @cached_property
    def titles(self) -> list[str]:
        return [one_line(cell) for cell in self.header.cells]

    def columns(self, *meanings: Meaning) -> list[int]:
        """The columns with these meanings, in the order of the meanings."""
        return [column for wanted in meanings for column, title in enumerate(self.titles) if meaning(title) is wanted]

    def named(self, name: str, option: str, where: str) -> int:
        found = [column for column, title in enumerate(self.titles) if title == name.strip()]
        found = found or [column for column, title in enumerate(self.titles) if named_by(name, title)]
        if len(found) != 1:
            problem = "several columns" if found else f"no column{suggestion(name, self.titles)}"
            raise InputError(f"{where}: {option} {name!r} names {problem}; the columns are {self.listing()}")
        return found[0]

    def listing(self, columns: list[int] | None = None) -> str:
        titles = self.titles if columns is None else [self.titles[column] for column in columns]
        return ", ".join([repr(title[:60]) for title in titles if title][:40])

    def edge_columns(self) -> list[tuple[int, int]]:
        """The (before, after) pairs of columns, if this is a list of arcs."""
        before, after = self.columns(Meaning.PREDECESSORS), self.columns(Meaning.SUCCESSORS)
        from_to = list(zip(self.columns(Meaning.FROM), self.columns(Meaning.TO), strict=False))
        if self.columns(Meaning.TIME):
            return [] if before or after else from_to
        if from_to:
            return from_to
        naming = sorted(self.columns(*NAMING), key=lambda column: not names_tasks(self.titles[column]))
        # One row per task would leave a first task without a predecessor, so full rows are one arc each.
        if before and after and (not naming or all(words(row.cell(before[0]).text).strip("0") for row in self.rows)):
            return [(before[0], after[0])]
        return [pair for task in naming[:1] for pair in [*product(before, [task]), *product([task], after)]]

    def refuse_overflow(self, where: str) -> None:
        """In a text file, a row that is wider than the others has had a cell split, and its columns are shifted."""
        if not self.sheet.separator or not self.rows:
            return
        width = len(self.titles)
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        problems = [
            f"{self.sheet.place(row)}: {len(row.cells)} cells under {width} headers; "
            f"put quotes around any cell that contains {self.sheet.separator!r}"
            for row in self.rows
            if len(row.cells) > max(width, usual) or any(cell.text for cell in row.cells[width:])
        ]
        refuse(where, problems)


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


def choose_task_table(tables: list[Table], where: str, options: TableOptions) -> Table:
    def has_times(table: Table) -> bool:
        if options.time_column:
            return any(named_by(options.time_column, title) for title in table.titles)
        return bool(table.columns(Meaning.TIME))

    if options.sheet:
        names = list(dict.fromkeys(table.sheet.name for table in tables))
        chosen = options.sheet if options.sheet in names else None
        tables = [
            t for t in tables if (t.sheet.name == chosen if chosen else words(t.sheet.name) == words(options.sheet))
        ]
        if not tables:
            raise InputError(
                f"{where}: no sheet {options.sheet!r} with data; --sheet can be {', '.join(map(repr, names))}"
            )
    else:
        tables = [table for table in tables if not table.sheet.hidden]
    if not tables:
        raise InputError(f"{where}: no visible table was found; add one, or name a hidden sheet with --sheet")
    timed = [table for table in tables if has_times(table)]
    candidates = [t for t in timed if t.rows and (options.id_column or t.columns(*NAMING))] or timed or tables
    if len({table.sheet.name for table in candidates}) > 1:
        found = "; ".join(f"{table.sheet.name!r} has {table.listing()}" for table in candidates)
        raise InputError(f"{where}: cannot tell which sheet holds the tasks ({found}); choose with --sheet")
    return candidates[0]


def _header_likeness(row: Row, options: TableOptions) -> tuple[bool, bool, int]:
    """The likeliest header names a time, holds no values as a title block does, and names the most things."""
    texts = row.texts()[:200]
    score = header_score(texts, options)
    names_time = any(
        named_by(options.time_column, text) if options.time_column else meaning(text) is Meaning.TIME for text in texts
    )
    has_values = any(text[0].isdigit() or text.endswith(":") for text in texts)
    return names_time and score >= 2, score >= 2 and not has_values, score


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
                table.refuse_overflow(where)
                return table
    raise InputError(f"{where}: expected a header row with the columns {', '.join(titles)}")
