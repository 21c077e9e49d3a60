"""A line of five tasks, and the means to write it in many shapes."""

import io
import zipfile

import openpyxl

TIMES = (8, 13, 11, 2, 17)
ARCS = ((0, 1), (0, 2), (1, 3), (2, 3), (3, 4))
NAMES = ("Cut rod", "Bend rod", "Drill", "Fit the lid", "Pack")


def assert_is_the_line(instance, names="abcde", arcs=ARCS):
    assert dict(zip(instance.tasks, instance.times, strict=True)) == dict(zip(names, TIMES, strict=True))
    assert set(instance.arcs) == {(names[before], names[after]) for before, after in arcs}


def lines(text):
    """Rows are written with " / " between them, to keep the cases short."""
    return text.replace(" / ", "\n") if isinstance(text, str) else text


def case_id(value):
    return ascii(value)[:40] if isinstance(value, str) else ""


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title.startswith("hidden") else "visible"
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def patched(content, old, new):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()
