"""Load the sheets of a text file or a workbook."""

import io
import zipfile
from collections.abc import Callable

from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.files import decodings, report_code_page
from ualb.formats.tables.cells import MAX_CELLS, MAX_ROWS, Sheet
from ualb.formats.tables.grid.arrows import arc_sheet, arrow_arcs
from ualb.formats.tables.grid.delimited import delimited_rows, is_spaced, plausibility, separators
from ualb.formats.tables.grid.dot import dot_arcs, looks_like_dot
from ualb.formats.tables.grid.spaced import spaced_rows
from ualb.formats.tables.options import TableOptions

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def _is_open_document(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "content.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return b"opendocument" in data[:200]


def load_sheets(
    data: bytes,
    where: str,
    options: TableOptions,
    *,
    lists_arcs: bool = False,
    until: Callable[[Sheet], object] | None = None,
) -> list[Sheet]:
    """A file that `lists_arcs` may also be a Graphviz graph, or lines such as "a -> b".

    The sheets after one that satisfies `until` may be left out.
    """
    if is_workbook(data) and options.encoding and not options.edges and not lists_arcs:
        log.warning(f"{where}: a workbook states its own encoding, so --encoding does not apply to it.")
    if (is_ods := is_workbook(data) and _is_open_document(data)) or data.startswith(_OLD_EXCEL):
        from ualb.formats.tables.grid.other_workbooks import load_other_workbook

        return load_other_workbook(data, where, is_ods)
    if is_workbook(data):
        from ualb.formats.tables.grid.workbook import load_workbook

        return load_workbook(data, where, until)
    if options.sheet:
        raise InputError(f"{where}: --sheet applies to workbooks only; leave it out")
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS:
        raise InputError(f"{where}: the table has more rows than the limit of {MAX_ROWS:,}; keep the tasks alone")
    readings = decodings(data, where, options.encoding)
    # Where the bytes leave the code page or the separator open, the one that yields known headers is right.
    layouts = [(encoding, text, separator) for encoding, text in readings for separator in separators(text)]
    encoding, text, separator = max(layouts, key=lambda layout: plausibility(layout[1], layout[2], options))
    report_code_page(encoding, readings, where)
    if looks_like_dot(text):
        if not lists_arcs:
            raise InputError(f"{where}: a Graphviz graph gives only arcs; read a table of times, with this as --edges")
        return [arc_sheet(dot_arcs(text, where))]
    if lists_arcs and (arcs := arrow_arcs(enumerate(text.split("\n"), 1), where)):
        return [arc_sheet(arcs)]
    if is_spaced(text, separator, options):
        separator = " "
    if (len(text.split(maxsplit=MAX_CELLS)) if separator == " " else text.count(separator)) > MAX_CELLS:
        raise InputError(f"{where}: the table has more cells than the limit of {MAX_CELLS:,}; keep the tasks alone")
    rows = spaced_rows(text, where, options) if separator == " " else delimited_rows(text, separator, where)
    return [Sheet(rows, separator=separator)]
