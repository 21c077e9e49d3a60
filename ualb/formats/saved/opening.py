"""Open a balance file of either kind."""

from functools import partial
from pathlib import Path
from typing import Any

from ualb.core.balance import as_balance
from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.notices import quiet
from ualb.core.restrictions import CurrentStations, restrictions_from
from ualb.core.result import FORMAT_VERSION, require_known_version
from ualb.formats.files import decoded, decodings, read_bytes
from ualb.formats.json_text import load_json, looks_like_json
from ualb.formats.saved.balance import BalanceFile, SavedBalance, snapped
from ualb.formats.saved.pins import PIN
from ualb.formats.saved.sheet import open_sheet
from ualb.formats.tables.grid.sheets import is_workbook

# One for each task, after the furthest that a task can be fixed to.
_MOST_STATIONS = 2 * MAX_TASKS
_REVIEWED = (
    *("format_version", "instance", "line", "restrictions", "balance", "pinned"),
    *("minimises", "cycle_time", "station_limit", "station_range"),
)


def open_balance(path: Path) -> BalanceFile:
    data, where = read_bytes(path), str(path)
    if is_workbook(data) or not (looks_like_json(decodings(data, where)[0][1]) or path.suffix.lower() == ".json"):
        return open_sheet(data, where)
    with quiet():
        restrictions = _claims(decodings(data, where)[0][1], where).get("restrictions", ())
    try:
        recorded = restrictions_from(restrictions)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    read = partial(_from_json, data, where)
    return BalanceFile(recorded, read, lambda instance: read(instance).balance)


def _claims(text: str, where: str) -> dict[str, Any]:
    document = load_json(text, where)
    claims = document if isinstance(document, dict) else {"balance": document}
    if "passed" in claims:  # From `verify -o`. Its findings are no claims, and are made afresh.
        claims = {key: claims[key] for key in _REVIEWED if claims.get(key) is not None}
    require_known_version(claims.get("format_version"), FORMAT_VERSION, where)
    if not claims.get("balance") and claims.get("status") != "infeasible":
        raise InputError(f"{where}: there is no balance in this file; save one with `ualb solve --output`")
    if isinstance(stations := claims.get("balance"), list) and len(stations) > _MOST_STATIONS:
        raise InputError(
            f"{where}: {len(stations):,} stations are above the limit of {_MOST_STATIONS:,}; remove the empty ones"
        )
    return claims


def _from_json(data: bytes, where: str, instance: Instance) -> SavedBalance:
    claims = _claims(decoded(data, where, names=instance.tasks), where)
    try:
        balance = as_balance(claims.get("balance") or ())
        stations: int | range | None = None
        if claims.get("minimises") == "cycle_time":
            stations = claims.get("station_limit") or claims.get("workers") or claims["stations"]
        elif claims.get("minimises") == "capacity":
            first, last = claims.get("station_range") or (claims["options"][end]["stations"] for end in (0, -1))
            stations = range(first, last + 1)
        pins = {task: str(mark) for task, mark in claims.get("pinned", {}).items()}
        cycle_time = None if claims.get("cycle_time") is None else snapped(claims["cycle_time"], instance, "cycle_time")
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{where}: not a result as ualb saves it ({error}); save it again") from error
    recorded = restrictions_from(claims.get("restrictions", ()))
    pins |= {task: PIN for each in recorded if isinstance(each, CurrentStations) for task in each.pinned}
    return SavedBalance(balance, None if stations else cycle_time, stations, claims.get("line"), recorded, claims, pins)
