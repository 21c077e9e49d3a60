"""Text whose cells are set off by commas, semicolons, tabs or bars, and how to tell it from text set off by spaces."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from ualb.core.errors import InputError
from ualb.formats.tables.cells import COMMENT, FORMULA_START, Cell, Row, indent_of, text_cell
from ualb.formats.tables.claims import header_score
from ualb.formats.tables.headers import HEADER_ROWS, Meaning, meaning
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.times import looks_like_time

_SEPARATORS = ("\t", ";", ",", "|")


def separators(text: str) -> tuple[str, ...]:
    declared = re.match(r'"?sep=([^\w"\n])', text, re.IGNORECASE)
    return (declared[1],) if declared else _SEPARATORS


def plausibility(text: str, separator: str, options: TableOptions) -> tuple[int, bool, int]:
    """How many headers are recognised, whether one is a time, and how many rows have the same width."""
    rows = [row[:200] for row in islice(csv.reader(_top_lines(text), delimiter=separator), HEADER_ROWS)]
    split = [row for row in rows if len(row) > 1]
    headers = [(header_score(row, options), Meaning.TIME in map(meaning, row)) for row in split]
    score, names_time = max(headers, default=(0, False))
    return score if score > 1 else 0, names_time and score > 1, _alike_rows(split)


def is_spaced(text: str, separator: str, options: TableOptions) -> bool:
    """Whether spaces set off the cells, so that the likeliest separator only occurs inside some."""
    if len(separators(text)) == 1:
        return separator == " "
    lines = _top_lines(text)[:HEADER_ROWS]
    lines = [line for line in lines if not COMMENT.match(line)] or lines
    split = [row for row in csv.reader(lines, delimiter=separator) if len(row) > 1]
    if any(header_score(row[:200], options) > 1 and not any(map(_holds_name_and_time, row)) for row in split):
        return False
    word_counts = [len(line.split()) for line in lines]
    if sum(count > 1 for count in word_counts) < max(1, len(split)):
        return False
    if 2 * len(split) <= len(lines):
        return True
    if separator == "\t" and len(set(word_counts)) == 1 and _alike_rows(split) < len(lines):
        return all(all(row) or row[-1] for row in split) and not any(
            " " in cell for row in split[:1] for cell in row[1:]
        )
    starts = [row[0] for row in split]
    return all(map(_holds_name_and_time, starts)) and len({start.split()[0] for start in starts}) == len(starts) > 1


def delimited_rows(text: str, separator: str, where: str) -> list[Row]:
    # Spaces after a closing quote are harmless, but any other stray quote could swallow the rows that follow it.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    # The reader skips spaces so as to see the quote in `a, "b, c"`. A second one shows how many there were.
    padded = csv.reader(io.StringIO(text if "  " in text else ""), delimiter=separator)
    rows = []
    number = 0
    try:
        for number, fields in enumerate(reader, 1):
            as_typed = next(padded, fields)
            row = Row(number, list(map(_cell, fields, as_typed if len(as_typed) == len(fields) else fields)))
            if row.texts() and not (number == 1 and row.texts()[0].lower().startswith("sep=")):
                rows.append(row)
    except csv.Error as error:
        raise InputError(f"{where}, row {number + 1}: a quotation mark is not closed properly ({error})") from error
    return rows


def _top_lines(text: str) -> list[str]:
    return [line for line in text[:100_000].split("\n") if line.strip()]


def _alike_rows(rows: list[list[str]]) -> int:
    widths = Counter(len(row) for row in rows)
    return max(widths.values(), default=0)


def _holds_name_and_time(cell: str) -> bool:
    return any(map(looks_like_time, cell.split()[1:]))


def _cell(field: str, as_typed: str) -> Cell:
    if field.startswith("'") and FORMULA_START.match(field):
        field = field[1:]
    elif protected := re.fullmatch(r'="(.*)"', field):  # How exports keep leading zeros.
        field = protected[1]
    cell, indent = text_cell(field), indent_of(as_typed) or indent_of(field)
    return cell._replace(indent=indent) if indent else cell
