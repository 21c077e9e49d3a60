"""Write tables in which the user's text stays text."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ualb.core.exact import written
from ualb.core.instance import Instance
from ualb.formats.tables.books import Book
from ualb.formats.tables.cells import FORMULA_START

Value = str | float | Fraction | None


def format_delimited(rows: Iterable[Sequence[Value]], separator: str = ",") -> bytes:
    """UTF-8, with the mark by which Excel knows it if any letter needs that."""

    def field(value: Value) -> object:
        if isinstance(value, str) and FORMULA_START.match(value.lstrip()):
            return f"'{value}"
        return written(value) if isinstance(value, Fraction) else value

    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(map(field, row) for row in rows)
    return buffer.getvalue().encode("ascii" if buffer.getvalue().isascii() else "utf-8-sig", "replace")


def new_workbook(sheets: Mapping[str, Sequence[Sequence[Value]]]) -> Book:
    book = Book()
    for title, rows in sheets.items():
        book.table(title, rows)
    return book


def workbook_bytes(book: Book) -> bytes:
    return book.content()


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def format_task_table(instance: Instance, suffix: str) -> bytes:
    predecessors = instance.predecessors()
    rows: list[list[Value]] = [["id", "description", with_unit("time", instance.unit), "predecessors"]]
    rows += [
        [task, text, time, "; ".join(predecessors[task])]
        for task, text, time in zip(instance.tasks, instance.descriptions, instance.times, strict=True)
    ]
    if not any(instance.descriptions):
        rows = [[row[0], *row[2:]] for row in rows]
    if suffix == ".xlsx":
        return workbook_bytes(new_workbook({"Tasks": rows}))
    return format_delimited(rows, "," if suffix == ".csv" else "\t")
