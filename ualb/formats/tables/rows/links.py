"""Read the arcs that a table's columns and its lists of arcs state."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from ualb.core.errors import InputError
from ualb.core.instance import check_size
from ualb.formats.tables.cells import Cell, Row
from ualb.formats.tables.columns import Columns
from ualb.formats.tables.headers import words
from ualb.formats.tables.layout.arc_lists import ArcList
from ualb.formats.tables.layout.choice import Layout
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.link_types import column_fault
from ualb.formats.tables.references import TaskNames
from ualb.formats.tables.rows.timed import TaskRow

Arcs = dict[tuple[str, str], str]  # With the place where each was found.

_PROBLEMS_SOUGHT = 200
_IN_ORDER = re.compile(r"(.*)[1ai] \1[2bj]|u v|first.* (second|then).*|tail head|start.* end.*|earlier.* later.*")


class Links:
    def __init__(self, layout: Layout, columns: Columns, tasks: Sequence[TaskRow]) -> None:
        self.arcs: Arcs = {}
        self.problems: list[str] = []
        self.remarks: list[str] = []
        self._names = TaskNames(task.name for task in tasks if task.name)
        for task in tasks:
            if task.name:
                self._read_row(layout.table, columns, task)
        self.problems += self._spilled_lists(layout.table, columns.links)
        self.problems += _other_links(layout.table, columns.taken) if columns.links else ()
        for arcs in layout.arc_lists:
            self._read_list(arcs, is_among_tasks=arcs.table is layout.table)
            self.problems += self._spilled_lists(arcs.table, arcs.ends())
            self.problems += _other_links(arcs.table, columns.taken if arcs.table is layout.table else set())
        for text, members in list(self._names.ranges_read.items())[:3]:
            shown = members if len(members) < 9 else [*members[:3], "...", members[-1]]
            self.remarks.append(f"{text!r} is read as a range: {', '.join(shown)}")

    def _listed(self, cell: Cell, place: str) -> list[str]:
        try:
            return self._names.listed_in(cell) if len(self.problems) < _PROBLEMS_SOUGHT else []
        except InputError as error:
            self.problems.append(f"{place}: {error}")
            return []

    def _add(self, earlier: list[str], later: list[str], place: str) -> None:
        check_size(place, 1, len(self.arcs) + len(earlier) * len(later))
        self.arcs.update(dict.fromkeys(product(earlier, later), place))

    def _read_row(self, table: Table, columns: Columns, task: TaskRow) -> None:
        place = table.sheet.place(task.row)
        for column in columns.predecessors:
            earlier = self._listed(task.row.cell(column), f"{place}, predecessors of {task.name!r}")
            self._add(earlier, [task.name], place)
        for column in columns.successors:
            later = self._listed(task.row.cell(column), f"{place}, successors of {task.name!r}")
            self._add([task.name], later, place)

    def _read_list(self, arcs: ArcList, is_among_tasks: bool) -> None:
        rows = self._below_unknown_header(arcs) if arcs.is_bare else arcs.table.rows
        for row, pair in product(rows, arcs.pairs):
            place = arcs.place(row)
            earlier, later = (self._listed(row.cell(end), f"{place}, list of arcs") for end in pair)
            if is_among_tasks and bool(earlier) != bool(later):
                self.problems.append(
                    f"{place}: {arcs.table.listing(list(pair))} is half an arc; name a --predecessors-column"
                )
            elif arcs.is_bare and len(earlier) + len(later) > 1 and not (earlier and later):
                self.problems.append(f"{place}: the pair stands in one cell; separate it as in the other rows")
            self._add(earlier, later, place)

    def _below_unknown_header(self, arcs: ArcList) -> list[Row]:
        """A first pair that names no task is a header. It, or else the rows, must show which task comes first."""
        first, *rows = arcs.table.rows
        titles = first.texts()
        pieces = [piece.strip(" ()[]'\"") for title in titles for piece in (title, *re.split("[,;]", title))]
        if len(titles) != 2 or any(self._names.find(piece) or piece.isdigit() for piece in pieces):
            return arcs.table.rows
        position = {task: index for index, task in enumerate(self._names)}
        steps = [[position.get(self._names.find(text) or "", -1) for text in row.texts()] for row in rows]
        runs_down = all(pair[0] < pair[1] for pair in steps if len(pair) == 2 and min(pair) >= 0)
        if not (runs_down or _IN_ORDER.fullmatch(words(" ".join(titles)))):
            self.problems.append(
                f"{arcs.place(first)}: cannot tell which of {titles[0]!r} and {titles[1]!r} comes first; "
                "head the earlier task From and the later one To"
            )
        self.remarks.append(f"{arcs.place(first)} is taken as a header, with {titles[0]!r} before {titles[1]!r}")
        return rows

    def _spilled_lists(self, table: Table, link_columns: list[int]) -> Iterator[str]:
        """A list that was split over cells continues under no header, where it would be lost."""
        for column in link_columns:
            if not table.header.cell(column + 1).text:
                for row in table.rows:
                    if row.cell(column).text and self._names.find(text := row.cell(column + 1).text):
                        yield (
                            f"{table.sheet.place(row)}: {text!r} stands under no header; "
                            f"move it to {table.titles[column]!r} or title its column"
                        )


def _other_links(table: Table, taken: set[int]) -> Iterator[str]:
    for column, title in enumerate(table.titles):
        if column not in taken and (fault := column_fault(title, [row.cell(column).text for row in table.rows])):
            yield fault
