"""Write workbooks in which text stays text, and a formula holds its value."""

import io
import re
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ualb.core.exact import plain

DARK, LIGHT, RED = "#1F3A5F", "#D5DBE3", "#B3261E"
ALARM = {"font_color": RED, "bg_color": "#FBE3E1", "bold": True}

_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff]")
_LONGEST_TEXT, _WIDEST = 32_767, 60


class Formula(NamedTuple):
    """Its `value` is stored with it, for programs that do not calculate."""

    text: str
    value: str | float | Fraction
    is_array: bool = False


Entry = str | float | Fraction | Formula | None


class Book:
    """XlsxWriter's workbook is `file`, and the sheets are its own."""

    def __init__(self) -> None:
        import xlsxwriter  # type: ignore[import-untyped]

        self._buffer = io.BytesIO()
        self.file: Any = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "nan_inf_to_errors": True})
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(self, **properties: object) -> Any:
        if (key := tuple(properties.items())) not in self._styles:
            self._styles[key] = self.file.add_format(properties)
        return self._styles[key]

    def sheet(self, title: str) -> Any:
        """It prints one page wide."""
        sheet = self.file.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def table(self, title: str, rows: Sequence[Sequence[Entry]], hidden: Collection[int] = ()) -> Any:
        """A sheet with a frozen header row, and columns wide enough to read."""
        sheet, widths = self.sheet(title), dict[int, int]()
        header = self.style(bold=True, font_color="#FFFFFF", bg_color=DARK, valign="top")
        for row, entries in enumerate(rows):
            lengths = {column: _length(entry) for column, entry in enumerate(entries) if column not in hidden}
            for column, entry in enumerate(entries):
                put(sheet, row, column, entry, self._style_for(entry, lengths.get(column, 0)) if row else header)
                widths[column] = max(widths.get(column, 0), lengths.get(column, 0))
            if (longest := max(lengths.values(), default=0)) > _WIDEST:  # LibreOffice would not make room.
                sheet.set_row(row, min(400, 15 * (1 + longest // _WIDEST)))
        for column, width in widths.items():
            sheet.set_column(column, column, min(_WIDEST, width) + 4, None, {"hidden": column in hidden})
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def _style_for(self, entry: Entry, length: int) -> Any:
        value = entry.value if isinstance(entry, Formula) else entry
        if isinstance(value, str) and value:
            # Excel shows a long text in a text cell as ###, and a formula there as text.
            form = "@" if entry is value and len(value) < 255 else "General"
            return self.style(valign="top", text_wrap=length > _WIDEST, num_format=form)
        is_endless = isinstance(entry, Formula) and isinstance(value, Fraction) and value.denominator > 10**6
        return self.style(valign="top", align="center", num_format="0.0000" if is_endless else "General")

    def highlight(self, sheet: Any, area: tuple[int, int, int, int], condition: str, **style: object) -> None:
        """The `condition` is written for the area's first cell, and follows edits."""
        sheet.conditional_format(*area, {"type": "formula", "criteria": f"={condition}", "format": self.style(**style)})

    def content(self) -> bytes:
        self.file.close()
        return self._buffer.getvalue()


def put(sheet: Any, row: int, column: int, entry: Entry, style: Any = None) -> None:
    if isinstance(entry, Formula):
        value = _stored(entry.value)
        if entry.is_array:
            sheet.write_array_formula(row, column, row, column, f"{{={entry.text}}}", style, value)
        else:
            sheet.write_formula(row, column, f"={entry.text}", style, value)
    elif entry is None or entry == "":
        sheet.write_blank(row, column, None, style)
    elif not isinstance(value := _stored(entry), str):
        sheet.write_number(row, column, value, style)
    elif value.startswith("<r>"):  # XlsxWriter would take it for markup of its own.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, value, style)


def _length(entry: Entry) -> int:
    value = entry.value if isinstance(entry, Formula) else entry
    return 0 if value is None else len(value if isinstance(value, str) else f"{float(value):.8g}")


def _stored(value: str | float | Fraction) -> str | float:
    if isinstance(value, str):
        return _UNWRITABLE.sub(" ", value)[:_LONGEST_TEXT]
    return plain(value) if isinstance(value, Fraction) else value
