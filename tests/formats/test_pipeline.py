"""The table reader goes one way, and hands out the columns that options claim."""

import re
from fractions import Fraction

import pytest

from ualb import InputError, TableOptions
from ualb.formats.tables import claims, columns
from ualb.formats.tables.claims import Claim
from ualb.formats.tables.grid.sheets import load_sheets
from ualb.formats.tables.headers import Meaning
from ualb.formats.tables.task_table import read_task_table

SHARED = ["__init__", "headers", "options", "cells", "claims", "times", "ranges", "link_types", "references"]
COLUMNS = ["work_parts", "time_columns", "link_columns", "columns"]
READING = ["grid", "layout", *COLUMNS, "rows", "report", "task_table", "user_columns", "instance", "json_tasks"]
STAGES = [*SHARED, *READING, "books", "writing"]


def test_no_stage_imports_a_later_one(root):
    folder = root / "ualb/formats/tables"
    backward = [
        (path.name, imported)
        for path in folder.rglob("*.py")
        for imported in re.findall(r"ualb\.formats\.tables(?:\.| import )(\w+)", path.read_text(encoding="utf-8"))
        if STAGES.index(imported) > STAGES.index(path.relative_to(folder).parts[0].removesuffix(".py"))
    ]
    assert backward == []


@pytest.fixture
def claiming(monkeypatch):
    def read(text, *wanted):
        for module in (claims, columns):
            monkeypatch.setattr(module, "claims_of", lambda options: list(wanted))
        return read_task_table(load_sheets(text.encode(), "a.csv", TableOptions()), "a.csv", TableOptions())

    return read


def test_claimed_columns_are_read_and_reported_as_used(claiming, caplog):
    caplog.set_level("INFO", "ualb")
    headers = ("Spread time", "Strain", "Apart", "Zone code")
    spread, strain, apart, zone = wanted = [Claim(header.lower(), "--some", header) for header in headers]
    text = "Task;Time (min);Pred;Spread time (s);Strain;Apart;Zone code;Notes\na;1;;30;1,5;b c;x\nb;2;a;;;-;y\nc;3;a"
    table = claiming(text, *wanted)
    assert table.claims("--some") == wanted
    assert table.durations(spread) == {"a": Fraction(1, 2)}
    assert table.numbers(strain) == {"a": Fraction(3, 2)}
    assert table.task_lists(apart) == {"a": ["b", "c"]}
    assert table.values(zone, lambda cell: cell.text) == {"a": "x", "b": "y"}
    assert table.entries(zone)[2].place == "row 4, 'Zone code' of 'c'"
    assert "zone code from 'Zone code'; not used: 'Notes'." in caplog.text
    with pytest.raises(InputError, match="row 3, 'Zone code' of 'b': 'y' is not a number"):
        table.numbers(zone)


def test_several_claims_may_stand_in_for_the_time(claiming):
    basic, sport = (Claim("times", "--some", header, Meaning.TIME) for header in ("Basic", "Sport"))
    table = claiming("Task,Basic (s),Sport (min),Pred\na,30,,\nb,,1,a\nc,6,0.5,a\nTotal,36,1.5,", basic, sport)
    assert (table.unit, table.durations(basic), table.durations(sport)) == ("s", {"a": 30, "c": 6}, {"b": 60, "c": 30})
