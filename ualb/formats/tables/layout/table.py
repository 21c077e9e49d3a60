"""A table: a header, the rows under it, and what its columns mean."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from ualb.core.errors import InputError, refuse, suggestion
from ualb.formats.tables.cells import Row, Sheet, one_line
from ualb.formats.tables.headers import NAMING, Meaning, meaning, named_by, names_tasks, words


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    header: Row
    rows: list[Row]
    guessed: tuple[Meaning | None, ...] | None = None  # Where the file has no header, what the cells suggest.
    remarks: tuple[str, ...] = ()  # What to tell the user if this table is read.
    flaws: tuple[str, ...] = ()  # Why it cannot be.

    @cached_property
    def titles(self) -> list[str]:
        return [one_line(cell) for cell in self.header.cells]

    @property
    def is_headerless(self) -> bool:
        return self.guessed is not None

    @property
    def first_row(self) -> Row:
        return self.rows[0] if self.is_headerless else self.header

    def columns(self, *meanings: Meaning) -> list[int]:
        """The columns with these meanings, in the order of the meanings."""
        found = [meaning(title) for title in self.titles] if self.guessed is None else self.guessed
        return [column for wanted in meanings for column, own in enumerate(found) if own is wanted]

    def matching(self, name: str) -> list[int]:
        found = [column for column, title in enumerate(self.titles) if title == name.strip()]
        found = found or [column for column, title in enumerate(self.titles) if named_by(name, title)]
        if found or not self.is_headerless:
            return found
        # Without a header, a column goes by its number or by its first cell.
        first = self.rows[0]
        return [column for column in range(len(self.titles)) if name in (str(column + 1), first.cell(column).text)]

    def named(self, name: str, option: str, where: str) -> int:
        if len(found := self.matching(name)) != 1:
            problem = "several columns" if found else f"no column{suggestion(name, self.titles)}"
            raise InputError(f"{where}: {option} {name!r} names {problem}; the columns are {self.listing()}")
        return found[0]

    def listing(self, columns: list[int] | None = None) -> str:
        titles = self.titles if columns is None else [self.titles[column] for column in columns]
        return ", ".join([repr(title[:60]) for title in titles if title][:40])

    def from_to_columns(self) -> list[tuple[int, int]]:
        return list(zip(self.columns(Meaning.FROM), self.columns(Meaning.TO), strict=False))

    def edge_columns(self) -> list[tuple[int, int]]:
        """The (before, after) pairs of columns, if the header says that this is a list of arcs."""
        if self.is_headerless:
            return []
        before, after = self.columns(Meaning.PREDECESSORS), self.columns(Meaning.SUCCESSORS)
        from_to = self.from_to_columns()
        if self.columns(Meaning.TIME):
            return [] if before or after else from_to
        if from_to:
            return from_to
        naming = sorted(self.columns(*NAMING), key=lambda column: not names_tasks(self.titles[column]))
        # One row per task would leave a first task without a predecessor, so full rows are one arc each.
        if before and after and (not naming or all(words(row.cell(before[0]).text).strip("0") for row in self.rows)):
            return [(before[0], after[0])]
        return [pair for task in naming[:1] for pair in [*product(before, [task]), *product([task], after)]]

    def overflow(self) -> list[str]:
        """In a text file, a row that is wider than the others has had a cell split, and its columns are shifted."""
        if not self.sheet.separator or not self.rows:
            return []
        width = len(self.titles)
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        return [
            f"{self.sheet.place(row)}: {len(row.cells)} cells under {width} headers; "
            f"put quotes around any cell that contains {self.sheet.separator!r}"
            for row in self.rows
            if len(row.cells) > max(width, usual) or any(cell.text for cell in row.cells[width:])
        ]

    def require_sound(self, where: str) -> None:
        refuse(where, self.flaws or self.overflow())
