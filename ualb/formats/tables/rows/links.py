"""Read the arcs that a table's columns and its lists of arcs state."""

from collections.abc import Iterator, Sequence
from itertools import product

from ualb.core.errors import InputError
from ualb.core.instance import check_size
from ualb.formats.tables.cells import Cell
from ualb.formats.tables.columns import Columns
from ualb.formats.tables.layout.arc_lists import ArcList
from ualb.formats.tables.layout.choice import Layout
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.references import TaskNames
from ualb.formats.tables.rows.timed import TaskRow

Arcs = dict[tuple[str, str], str]  # With the place where each was found.

_PROBLEMS_SOUGHT = 200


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
        for arcs in layout.arc_lists:
            self._read_list(arcs, is_among_tasks=arcs.table is layout.table)
            self.problems += self._spilled_lists(arcs.table, arcs.ends())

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
        for row, pair in product(arcs.table.rows, arcs.pairs):
            place = arcs.place(row)
            earlier, later = (self._listed(row.cell(end), f"{place}, list of arcs") for end in pair)
            if is_among_tasks and bool(earlier) != bool(later):
                self.problems.append(
                    f"{place}: {arcs.table.listing(list(pair))} is half an arc; name a --predecessors-column"
                )
            self._add(earlier, later, place)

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
