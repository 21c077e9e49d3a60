"""Sheets of cells, whatever kind of file they came from."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, NamedTuple

MAX_ROWS = 200_000
MAX_CELLS = 2_000_000

# A spreadsheet runs text that starts with one of these as a formula, unless an apostrophe precedes it.
FORMULA_START = re.compile(r"'*[=+\-@]")

COMMENT = re.compile(r"\s*(#|//|%)")

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u00ad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff\ufffe\uffff]")


class Cell(NamedTuple):
    """A number's text has a decimal point, a clock's is in seconds, and a fault's says what is wrong."""

    text: str = ""
    kind: Literal["text", "number", "clock", "fault"] = "text"
    items: tuple[str, ...] | None = None  # A list that needs no splitting, from JSON.
    merged: str = ""  # The text of the cell above, with which this empty one is merged.
    merged_across: str = ""  # Likewise of the cell to its left.
    indent: int = 0  # How far its text is set in, in steps of two spaces or of a workbook's own.

    def filled(self) -> "Cell":
        return Cell(self.merged) if self.merged and not self.text else self


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    level: int = 0  # How deeply a workbook's outline groups it.
    label: str = ""  # Where it stands in the file, if the table was rearranged.

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else Cell()

    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. Text files have a `separator`, and a workbook's sheets a `name`."""

    rows: list[Row]
    name: str = ""
    separator: str = ""
    hidden: bool = False
    is_regular: bool = False  # The first row is the header, and all others are data.
    is_json: bool = False

    def place(self, row: Row) -> str:
        label = f"row {row.number}" if not self.is_json else f"entry {row.number}" if row.number else "the list"
        return (row.label or label) + (f" of {self.name!r}" if self.name else "")


def text_cell(text: str) -> Cell:
    """Tidy what nobody can see: stray spaces, invisible marks, and how accents are composed."""
    lines = (" ".join(line.split()) for line in unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).splitlines())
    return Cell("\n".join(line for line in lines if line))


def indent_of(text: str) -> int:
    """One space is rather a slip."""
    return (len(text) - len(text.lstrip(" \u00a0"))) // 2


def one_line(cell: Cell) -> str:
    return cell.text.replace("\n", " ")


def column_name(column: int) -> str:
    """As a spreadsheet shows it: A for the first."""
    return (column_name(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
