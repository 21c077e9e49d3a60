"""Precedence that is written as a list of arcs: beside the tasks, on another sheet or in another file."""

from pathlib import Path
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.files import read_bytes
from ualb.formats.tables.cells import Row, Sheet
from ualb.formats.tables.claims import claim_on, names_time
from ualb.formats.tables.grid.sheets import load_sheets
from ualb.formats.tables.headers import Meaning
from ualb.formats.tables.layout.finding import sheet_named, tables_in
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions


class ArcList(NamedTuple):
    table: Table
    pairs: list[tuple[int, int]]  # The columns of the earlier and the later task.
    file: str = ""  # Unless it is the file of the tasks.
    is_whole_sheet: bool = False

    def ends(self) -> list[int]:
        return sorted({column for pair in self.pairs for column in pair})

    def place(self, row: Row) -> str:
        return self.table.sheet.place(row) + (f" of {Path(self.file).name}" if self.file else "")


def arc_lists_for(table: Table, tables: list[Table], where: str, options: TableOptions) -> list[ArcList]:
    if options.edges:
        return _in_file(Path(options.edges), options)
    if options.edges_sheet:
        sheet = sheet_named([part.sheet for part in tables], options.edges_sheet, "--edges-sheet", where)
        if sheet is not table.sheet:
            return _in_sheet(sheet, where)
        if found := _recognised(table, [part for part in tables if part.sheet is sheet], options):
            return found
        raise InputError(f"{where}: {sheet.name!r} holds the tasks; head its arcs From and To, or name another sheet")
    if options.predecessors_column or options.successors_column:
        return []
    shown = [part for part in tables if part.sheet is table.sheet or not part.sheet.hidden]
    return _belonging(table, _recognised(table, shown, options), where, options)


def _recognised(table: Table, tables: list[Table], options: TableOptions) -> list[ArcList]:
    def pairs(part: Table) -> list[tuple[int, int]]:
        if part is not table and not any(names_time(title, options) for title in part.titles):
            return part.edge_columns()
        # In a table of tasks, a column of predecessors belongs to each row's task.
        if part.columns(Meaning.PREDECESSORS, Meaning.SUCCESSORS):
            return []
        return [pair for pair in part.from_to_columns() if not any(claim_on(part.titles[end], options) for end in pair)]

    return [ArcList(part, found) for part in tables if (found := pairs(part))]


def _belonging(table: Table, found: list[ArcList], where: str, options: TableOptions) -> list[ArcList]:
    """With several products in a workbook, another sheet's arcs may belong to another product."""
    own = [arcs for arcs in found if arcs.table.sheet is table.sheet]
    elsewhere = [arcs for arcs in found if arcs not in own]
    if own or table.columns(Meaning.PREDECESSORS, Meaning.SUCCESSORS):
        texts = {cell.text.casefold() for row in table.rows for cell in row.cells} - {""}
        elsewhere = [
            arcs
            for arcs in elsewhere
            if not options.sheet
            and any(row.cell(end).text.casefold() in texts for row in arcs.table.rows for end in arcs.ends())
        ]
    if len({arcs.table.sheet.name for arcs in elsewhere}) > 1 and not table.sheet.is_json:
        names = ", ".join(repr(arcs.table.sheet.name) for arcs in elsewhere)
        raise InputError(f"{where}: the sheets {names} all list arcs; choose with --edges-sheet")
    return [arcs for arcs in found if arcs in own or arcs in elsewhere]


def _in_file(path: Path, options: TableOptions) -> list[ArcList]:
    where = str(path)
    sheets = load_sheets(read_bytes(path), where, TableOptions(encoding=options.encoding))
    shown = [sheet for sheet in sheets if sheet.rows and not sheet.hidden]
    if options.edges_sheet:
        shown = [sheet_named(sheets, options.edges_sheet, "--edges-sheet", where)]
    if len(shown) == 1:
        found = _in_sheet(shown[0], where)
    elif not (found := [arcs for sheet in shown for arcs in _headed(sheet)]):
        names = ", ".join(repr(sheet.name) for sheet in sheets)
        raise InputError(f"{where}: cannot tell which of the sheets {names} lists the arcs; choose with --edges-sheet")
    for sheet in sheets:
        if sheet.rows and not any(arcs.table.sheet.name == sheet.name for arcs in found):
            log.warning(f"{where}: the sheet {sheet.name!r} is not used.")
    return [arcs._replace(file=where) for arcs in found]


def _headed(sheet: Sheet) -> list[ArcList]:
    parts = tables_in(sheet, TableOptions())
    return [ArcList(part, part.edge_columns(), is_whole_sheet=True) for part in parts if part.edge_columns()]


def _in_sheet(sheet: Sheet, where: str) -> list[ArcList]:
    if found := _headed(sheet):
        return found
    raise InputError(f"{where}: no list of arcs was found; head its two columns From and To")
