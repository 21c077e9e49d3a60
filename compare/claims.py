"""Claimed station counts, from the paper or from a user's table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ualb.catalogue import packaged_table
from ualb.catalogue.sources import read
from ualb.core.errors import InputError, refuse
from ualb.core.exact import Number
from ualb.core.instance import Instance, Line
from ualb.core.notices import log
from ualb.formats.files import read_bytes
from ualb.formats.tables.cells import one_line
from ualb.formats.tables.grid.sheets import load_sheets
from ualb.formats.tables.headers import words
from ualb.formats.tables.layout.finding import table_with_columns
from ualb.formats.tables.options import TableOptions


@dataclass(frozen=True)
class Claim:
    instance: Instance
    method: str
    stations: int
    table: str  # Which table of the paper; empty for a user's file.
    row: int

    @property
    def place(self) -> str:
        return f"Table {self.table} row {self.row}" if self.table else f"row {self.row}"


def paper_claims(line: Line | None) -> list[Claim]:
    """Tables 5 to 7 as printed, their stated optima included."""
    instance = cache(lambda name: read(name, line=line))
    claims, rows_in = [], dict.fromkeys("567", 0)
    for row in packaged_table("paper-tables.csv"):
        rows_in[row["table"]] += 1
        name = f"scholl/{row['graph']}@{row['cycle_time']}"
        claims += [
            Claim(instance(name), method, int(row[method]), row["table"], rows_in[row["table"]])
            for method in ("stated_optimum", "mmas", "de")
            if row[method]
        ]
    return claims


def read_claims(path: Path, cycle_time: Number | None, line: Line | None) -> list[Claim]:
    """Columns instance, method and stations; optional cycle_time and line apply to their own row."""
    sheets = load_sheets(read_bytes(path), str(path), TableOptions())
    table = table_with_columns(sheets, ("instance", "method", "stations"), str(path))
    column = {words(title): index for index, title in enumerate(table.titles)}
    if unused := column.keys() - {"instance", "method", "stations", "cycle time", "line", ""}:
        log.info(f"{path}: not used: {', '.join(map(repr, sorted(unused)))}.")

    @cache
    def instance(source: str, own_cycle_time: str, own_line: Any) -> Instance:
        beside = path.parent / source
        found = read(
            beside if beside.is_file() else source, cycle_time=own_cycle_time or cycle_time, line=own_line or line
        )
        if found.cycle_time is None:
            raise InputError(f"{source} has no cycle time; give one in a column cycle_time, or with -c")
        found.require_question()
        return found

    claims, problems = [], []
    for row in table.rows:
        source, method, stations, own_cycle_time, own_line = (
            one_line(row.cell(column.get(title))) for title in ("instance", "method", "stations", "cycle time", "line")
        )
        try:
            if not (count := re.fullmatch(r"(\d{1,6})([.,]0{1,2})?", stations)):
                raise InputError(f"stations must be a whole number, not {stations!r}")
            if not source:
                raise InputError("the instance is missing; name a file or one from `ualb list`")
            claims.append(
                Claim(instance(source, own_cycle_time, own_line.lower()), method, int(count[1]), "", row.number)
            )
        except InputError as error:
            problems.append(f"row {row.number}: {error}")
            if len(problems) >= 25 or error.__cause__:  # A failed download would fail again for every row.
                break
    refuse(str(path), problems if table.rows else ["there are no claims below the header; add some"])
    return claims


def disagreements(claims: Iterable[Claim]) -> list[str]:
    """Rows that cannot both be right, and rows that repeat within one table."""
    groups: dict[tuple[str, str], list[Claim]] = {}
    for claim in claims:
        groups.setdefault((claim.instance.fingerprint(), claim.method), []).append(claim)
    findings = []
    for group in groups.values():
        subject = f"{group[0].instance.name}, {group[0].method}"
        if len({claim.stations for claim in group}) > 1:
            findings.append(f"{subject}: {', but '.join(f'{claim.stations} in {claim.place}' for claim in group)}")
        elif repeats := _repeats(group):
            findings.append(f"{subject}: listed more than once, in {' and '.join(claim.place for claim in repeats)}")
    return findings


def _repeats(group: Sequence[Claim]) -> list[Claim]:
    return [claim for claim in group if sum(other.table == claim.table for other in group) > 1]
