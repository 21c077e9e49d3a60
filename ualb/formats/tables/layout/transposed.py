"""Tables whose tasks run across the columns, perhaps wrapped into several bands."""

from ualb.formats.tables.cells import Cell, Row, Sheet, column_name, one_line
from ualb.formats.tables.claims import claim_on, header_score, meaning_under, names_time
from ualb.formats.tables.headers import HEADER_ROWS, NAMING, Meaning, is_plain_title
from ualb.formats.tables.layout.blocks import title_key
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.times import looks_like_time

Band = dict[str, Row]  # By the key of the row's label.

_LINKS = (Meaning.PREDECESSORS, Meaning.SUCCESSORS)


def transposed(sheet: Sheet, rows: list[Row], options: TableOptions) -> Table | None:
    """The table with a row per task, if these rows are labelled like columns and one of them holds times."""
    top = rows[:HEADER_ROWS]
    timed = next((found for row in top if (found := _label_of_times(row, options)) is not None), None)
    if timed is None or any(_is_ordinary_header(row, options) for row in top):
        return None
    bands, others = _bands(rows, timed, options)
    labels = {key: row.cell(timed) for band in reversed(bands) for key, row in band.items()}
    labels = {key: labels[key] for band in bands for key in band}
    titles = [one_line(cell) for cell in labels.values()]
    meanings = [meaning_under(title, options) for title in titles]
    is_labelled = 2 * sum(map(bool, meanings)) >= len(titles) or any(found in _LINKS for found in meanings)
    if header_score(titles, options) + ("" in labels) < 2 or not is_labelled:
        return None
    turned: list[Row] = []
    for band in bands:
        numbers = [row.number for row in band.values()]
        for column in range(timed + 1, max(len(row.cells) for row in band.values())):
            cells = [_turned(band[key].cell(column)) if key in band else Cell() for key in labels]
            label = f"column {column_name(column)}, rows {min(numbers)} to {max(numbers)}"
            if any(cell.text for cell in cells):
                turned.append(Row(len(turned) + 1, cells, label=label))
    remarks = ["the tasks run across the columns"]
    remarks += [f"{sheet.place(row)} ({row.texts()[0][:40]!r}) is not used" for row in others if len(row.texts()) > 1]
    header = Row(0, list(labels.values()), label=f"column {column_name(timed)}")
    return Table(sheet, header, turned, remarks=tuple(remarks), flaws=tuple(_flaws(sheet, bands, timed)))


def _label_of_times(row: Row, options: TableOptions) -> int | None:
    label, *values = row.texts()
    if names_time(label, options) and len(values) > 1 and 2 * sum(map(looks_like_time, values)) > len(values):
        return next(column for column, cell in enumerate(row.cells) if cell.text)
    return None


def _is_ordinary_header(row: Row, options: TableOptions) -> bool:
    texts = row.texts()[:200]
    plain = [text for text in texts[1:] if is_plain_title(text) or claim_on(text, options)]
    is_valueless = not any(map(looks_like_time, texts))
    return is_valueless and any(meaning_under(text, options) in (Meaning.TIME, *_LINKS) for text in plain)


def _bands(rows: list[Row], label_column: int, options: TableOptions) -> tuple[list[Band], list[Row]]:
    """A label that comes again starts a new band. Titles, notes and single values belong to none."""
    bands: list[Band] = [{}]
    others = []
    for row in rows:
        label = one_line(row.cell(label_column))
        key, found = title_key(label), meaning_under(label, options)
        values = [cell.text for cell in row.cells[label_column + 1 :] if cell.text]
        band, is_title = bands[-1], any(value.endswith(":") for value in values)
        if is_title or not (key in bands[0] or len(values) > 1 or (found in _LINKS and band)):
            others.append(row)
        elif key not in band:
            band[key] = row
        elif key == next(iter(band)) or found in NAMING:
            bands.append({key: row})
        else:  # "Pred 2" below "Pred 1".
            band[label if label not in band else f"{label} {row.number}"] = row
    return bands, others


def _flaws(sheet: Sheet, bands: list[Band], label_column: int) -> list[str]:
    flaws = []
    for band in bands:
        first, *rest = band.values()
        for row in rest:
            if not row.cell(label_column).text:
                flaws.append(f"{sheet.place(row)} has no label in column {column_name(label_column)}; give it one")
            elif sheet.separator == " " and 1 < len(row.cells) != len(first.cells):
                flaws.append(f"{sheet.place(row)} does not have one cell per task; write - in every empty cell")
    return flaws


def _turned(cell: Cell) -> Cell:
    return cell._replace(merged=cell.merged_across, merged_across=cell.merged)
