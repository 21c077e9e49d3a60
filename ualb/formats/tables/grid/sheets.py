"""Load the sheets of a delimited text file or a workbook."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.files import decodings
from ualb.formats.tables.cells import FORMULA_START, MAX_CELLS, MAX_ROWS, Cell, Row, Sheet, text_cell
from ualb.formats.tables.claims import header_score
from ualb.formats.tables.headers import HEADER_ROWS, Meaning, meaning
from ualb.formats.tables.options import TableOptions

_SEPARATORS = ("\t", ";", ",", "|")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def load_sheets(data: bytes, where: str, options: TableOptions) -> list[Sheet]:
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{where}: this is an old .xls or a password-protected workbook; save it as plain .xlsx")
    if is_workbook(data):
        from ualb.formats.tables.grid.workbook import load_workbook

        return load_workbook(data, where)
    if options.sheet:
        raise InputError(f"{where}: --sheet applies to workbooks only; leave it out")
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS:
        raise InputError(f"{where}: the table has more rows than the limit of {MAX_ROWS:,}; keep the tasks alone")
    readings = decodings(data, where, options.encoding)
    # Where the bytes leave the code page or the separator open, the one that yields known headers is right.
    layouts = [(encoding, text, separator) for encoding, text in readings for separator in _separators(text)]
    encoding, text, separator = max(layouts, key=lambda layout: _plausibility(layout[1], layout[2], options))
    if len(readings) > 1:
        log.warning(f"{where}: not Unicode, so read as {encoding}; if names look wrong, give --encoding.")
    if text.count(separator) > MAX_CELLS:
        raise InputError(f"{where}: the table has more cells than the limit of {MAX_CELLS:,}; keep the tasks alone")
    return [Sheet(_rows(text, separator, where), separator=separator)]


def _separators(text: str) -> tuple[str, ...]:
    declared = re.match(r'"?sep=([^\w"\n])', text, re.IGNORECASE)
    return (declared[1],) if declared else _SEPARATORS


def _plausibility(text: str, separator: str, options: TableOptions) -> tuple[int, bool, int]:
    """How many headers are recognised, whether one is a time, and how many rows have the same width."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()]
    rows = [row[:200] for row in islice(csv.reader(lines, delimiter=separator), HEADER_ROWS)]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    headers = [(header_score(row, options), Meaning.TIME in map(meaning, row)) for row in rows]
    return *max(headers, default=(0, False)), max(widths.values(), default=0)


def _rows(text: str, separator: str, where: str) -> list[Row]:
    # Spaces after a closing quote are harmless, but any other stray quote could swallow the rows that follow it.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    number = 0
    try:
        for number, fields in enumerate(reader, 1):
            row = Row(number, [_cell(field) for field in fields])
            if row.texts() and not (number == 1 and row.texts()[0].lower().startswith("sep=")):
                rows.append(row)
    except csv.Error as error:
        raise InputError(f"{where}, row {number + 1}: a quotation mark is not closed properly ({error})") from error
    return rows


def _cell(field: str) -> Cell:
    if field.startswith("'") and FORMULA_START.match(field):
        field = field[1:]
    elif protected := re.fullmatch(r'="(.*)"', field):  # How exports keep leading zeros.
        field = protected[1]
    return text_cell(field)
