"""Save a balance that was checked, feasible or not. It says what was verified, and nothing that its file claimed."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from ualb.core.balance import station_to_dict
from ualb.core.result import FORMAT_VERSION, PLAIN_VERSION
from ualb.formats.balance_files import Reviewed, balance_csv
from ualb.formats.saved.balance import known_part
from ualb.solving.verification import Verification
from ualb.views.balance_output import as_pairs, require_few_empty, workbook
from ualb.views.balance_text import headline, stations_section
from ualb.views.marks import Marks
from ualb.views.plant_text import restriction_phrases, restriction_sections
from ualb.views.sections import Section
from ualb.views.verification_text import checked_details, findings

_MOST_IN_A_PICTURE = 40


def checked_content(path: Path, found: Verification) -> str | bytes:
    instance, balance, suffix = found.instance, found.balance, path.suffix.lower()
    if suffix == ".json":
        return json.dumps(_document(found)) + "\n"
    require_few_empty(path, sum(not station.tasks for station in balance))
    reviewed = Reviewed(balance, found.faults, found.saved.pins)
    if suffix == ".csv":
        return balance_csv(instance, reviewed)
    if suffix == ".xlsx":
        summary = [("Line", headline(instance)), *(("Restriction", each) for each in restriction_phrases(instance))]
        summary += [("Check", note) for note in findings(found)]
        return workbook(instance, reviewed, [*summary, *as_pairs(checked_details(found))])
    from ualb.views.drawing.sheet import checked_page, checked_picture

    marks, notes = Marks(found.faults, balance), findings(found, numbered=True)
    balance = known_part(balance, instance)  # An unknown task has no time or place, so its station bears the mark.
    if suffix != ".html":
        more = len(notes) - _MOST_IN_A_PICTURE
        lead = [*notes[:_MOST_IN_A_PICTURE], *([f"And {more} more lines, which a page has."] if more > 0 else [])]
        return checked_picture(instance, balance, marks, lead, suffix[1:])
    verdict = Section(notes=notes) if found.passed else Section(warnings=notes)
    stations = replace(stations_section(instance, balance, marks=marks), title="Stations")
    tables = [stations, *restriction_sections(instance), *checked_details(found)]
    return checked_page(instance, balance, marks, verdict, tables, is_feasible=not found.violations)


def _document(found: Verification) -> dict[str, Any]:
    """What --json prints, with all that makes it a balance file again."""
    stations, pins = found.instance.stations, dict(found.saved.pins)
    return found.to_dict() | {
        "balance": list(map(station_to_dict, found.balance)),
        **({"station_limit": stations} if isinstance(stations, int) else {}),
        **({"station_range": [stations[0], stations[-1]]} if isinstance(stations, range) else {}),
        **({"pinned": pins} if pins else {}),
        "format_version": FORMAT_VERSION if found.instance.restrictions else PLAIN_VERSION,
    }
