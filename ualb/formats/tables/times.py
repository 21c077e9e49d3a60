"""Times as people write them: 24, 0,40, 1.5 min, 1:05."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.core.exact import exact
from ualb.core.notices import log
from ualb.formats.tables.cells import Cell
from ualb.formats.tables.headers import vocabulary, words

SECONDS_IN = {
    "ms": Fraction(1, 1000),
    "TMU": Fraction(36, 1000),
    "cmin": Fraction(6, 10),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
}
_UNIT_WORDS = {
    "ms": vocabulary("ms, msec, millisec*"),
    "TMU": vocabulary("tmu, tmus"),
    "cmin": vocabulary("cmin, centimin*, 100 min"),
    "s": vocabulary("s, sec, secs, second*, sek, sekund*, seg, segundo*, sn, saniye, detik, с, сек*, 秒, 초"),
    "min": vocabulary("min, mins, minut*, mn, dk, dakika, menit, мин*, 分, 分钟, 분"),
    "h": vocabulary("h, hr, hrs, hour*, stunde*, heure*, hora*, ч, час*, 小时"),
}
CANNOT = re.compile(r"[-‐-―−]*|\+?(inf|infinity|∞)|n/a|nan?", re.IGNORECASE)  # In place of a worker's time.
_CLOCK = re.compile(r"(?:(\d{1,6}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]\d(?:[.,]\d{1,9})?)")
_AMOUNT = re.compile(r"(\d{1,20}/\d{1,20}|[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][-+]?\d+)?) ?([^\W\d]+)?\.? ?")
_SCALED = vocabulary("10, 100, 1000, 01, 001, tenth*, hundredth*, centésim*, centième*, hundertstel*")
_HOURS_MINUTES = re.compile(r"\bh+:mm(?!:)\b", re.IGNORECASE)
_MINUTES_POINT_SECONDS = re.compile(r"\b(m+|min)[.,](ss|sec)\b", re.IGNORECASE)
_MOST_DECIMALS = 9
# Not Unicode's own compatibility forms, which would also turn 2² into 22.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("。"): ord("."), ord("\u066b"): ord(".")}


class Duration(NamedTuple):
    amount: Fraction
    unit: str  # Empty if none was written, "clock" for seconds written as m:ss.
    implied: str = ""  # The unit that its header states.

    def to(self, unit: str) -> Fraction:
        own = self.unit.replace("clock", "s") or self.implied
        return self.amount * SECONDS_IN[own] / SECONDS_IN[unit] if own else self.amount


def narrow(text: str) -> str:
    """Full-width digits and marks, as East Asian keyboards type them, in their usual form."""
    return text if text.isascii() else text.translate(_NARROW)


def looks_like_time(text: str) -> bool:
    """Whether a cell could be a time. "4 s" could, and "4a" could not."""
    text = narrow(text)
    amount = _AMOUNT.fullmatch(text[:100])
    if not amount:
        return bool(_CLOCK.fullmatch(text))
    return bool(
        re.fullmatch(r"\d*[.,]?\d+|\d+/\d+|[\d.]+[eE][-+]?\d+", amount[1]) and (not amount[2] or _unit(amount[2]))
    )


def unit_in(header: str) -> str:
    """The one unit that a header mentions, if any. Standard allowed minutes and standard minute values imply theirs."""
    header = re.sub(r"['’]s\b", "", header)
    bracketed = re.search(r"[(\[](.*)[)\]]", header)
    for text in (words(bracketed[1]) if bracketed else "", words(header)):
        units = [unit for unit, pattern in _UNIT_WORDS.items() if pattern.search(text)]
        if units:
            return units[0] if units[0] == "cmin" or (len(units) == 1 and not _SCALED.search(text)) else ""
    return "min" if re.search(r"\b(sam|smv)\b", words(header)) else ""


def as_headed(cell: Cell, header: str, unit_cell: Cell) -> Cell:
    """Write into a time what its header, or the row's unit, says about how to read it."""
    cell = cell._replace(text=narrow(cell.text))
    if cell.kind == "text" and cell.text.count(":") == 1 and (unit_in(header) == "h" or _HOURS_MINUTES.search(header)):
        return cell._replace(text=f"{cell.text}:00")
    if _MINUTES_POINT_SECONDS.search(header) and re.fullmatch(r"\d+([.,]\d\d?)?", cell.text) and cell.kind != "clock":
        minutes, _, seconds = cell.text.replace(",", ".").partition(".")
        return Cell(f"{minutes}:{seconds.ljust(2, '0')}")
    if _unit(unit_cell.text) and cell.kind != "clock" and re.fullmatch(r"[\d.,]+", cell.text):
        return cell._replace(text=f"{cell.text} {unit_cell.text}")
    return cell


def parse_duration(text: str, decimal: str | None) -> Duration:
    """`decimal` is the decimal mark, if known; it only matters for a number like 1,234."""
    text = narrow(text)
    if re.match(r"[-−–(] ?[.,]?\d", text):
        raise InputError(f"{text!r} is negative; times start at zero")
    if clock := _CLOCK.fullmatch(re.sub(r" ?min$", "", text)):
        hours, minutes, seconds = clock.groups()
        return Duration(3600 * int(hours or 0) + 60 * int(minutes) + exact(seconds.replace(",", ".")), "clock")
    text = re.sub(r"^(\+|0 days )|(?<=[^\W\d])\?$", "", text)  # A planner marks an estimate as "4 mins?".
    if _CLOCK.fullmatch(text):
        return parse_duration(text, decimal)
    parts = list(_AMOUNT.finditer(text)) if len(text) < 100 else []
    units = [_unit(part[2]) if part[2] else "" for part in parts]
    if not parts or "".join(part[0] for part in parts) != text or None in units or (len(parts) > 1 and "" in units):
        raise InputError(f"{text[:40]!r} is not a time; write it like 24, 0.4, 1.5 min or 1:05")
    durations = [Duration(parse_number(part[1], decimal), unit or "") for part, unit in zip(parts, units, strict=True)]
    return Duration(sum((part.to(durations[-1].unit) for part in durations), Fraction(0)), durations[-1].unit)


def decimal_mark(cells: Sequence[Cell], separator: str) -> str | None:
    """The decimal mark that a column shows, if it shows one."""
    texts = (narrow(cell.text) for cell in cells if cell.kind == "text")
    numbers = [match[0] for text in texts if (match := re.search(r"[\d.,]*\d", text))]
    shown = {
        last[1]
        for number in numbers
        if (last := re.search(r"([.,])\d+$", number)) and number.count(last[1]) == 1 and not _is_ambiguous(number)
    }
    if shown:
        return shown.pop() if len(shown) == 1 else None
    # A point is the decimal mark unless the file is of a kind that the decimal-comma countries write.
    return (
        "."
        if separator not in (";", "\t") and not any(_is_ambiguous(number) and "," in number for number in numbers)
        else None
    )


def cell_duration(cell: Cell, decimal: str | None) -> Duration:
    if cell.kind == "fault":
        raise InputError(f"the cell holds {cell.text}")
    if not cell.text:
        raise InputError("the cell is empty; fill in a time, or 0")
    duration = parse_duration(cell.text, decimal if cell.kind == "text" else ".")
    return duration._replace(unit="clock") if cell.kind == "clock" else duration


def in_one_unit(durations: Sequence[Duration], header_unit: str, where: str) -> tuple[list[Fraction], str]:
    """Bring a column to one unit: the header's for bare numbers, else the smallest that its cells use."""
    units = {duration.unit.replace("clock", "s") for duration in durations if duration.unit}
    has_bare_numbers = any(duration.amount and not duration.unit for duration in durations)
    if not units or (header_unit and (has_bare_numbers or len(units) > 1)):
        unit = header_unit
    elif has_bare_numbers and units != {"s"}:
        raise InputError(f"{where}: some times have a unit and some have none; put the unit in the header: Time (s)")
    else:
        unit = min(units, key=SECONDS_IN.__getitem__)
    if units and (has_bare_numbers or len(units) > 1):
        log.warning(f"{where}: the times are written in different ways; all are taken in {unit}.")
    amounts = [duration.to(unit) if duration.unit else duration.amount for duration in durations]
    times = [without_noise(amount) for amount in amounts]
    if times != amounts:
        log.warning(f"{where}: times with over {_MOST_DECIMALS} decimals are read as simple fractions or rounded up.")
    return times, unit


def without_noise(time: Fraction) -> Fraction:
    """A computed 0.333333333333333 is a third. Anything else is rounded up, so that a balance stays feasible."""
    if time.denominator <= 10**_MOST_DECIMALS:
        return time
    simple = time.limit_denominator(3600)
    return simple if abs(simple - time) <= time / 10**13 else Fraction(ceil(time * 10**6 - Fraction(1, 10**6)), 10**6)


def _unit(word: str) -> str | None:
    plain = "min" if word == "m" else words(word)
    return next((unit for unit, pattern in _UNIT_WORDS.items() if pattern.fullmatch(plain)), None)


def _is_ambiguous(number: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", number))


def parse_number(text: str, decimal: str | None, what: str = "the time") -> Fraction:
    if _is_ambiguous(text) and decimal is None:
        raise InputError(f"the mark in {text} may set off decimals or thousands; give --decimal . or --decimal ,")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d+)?", text)
    if grouped and not (_is_ambiguous(text) and grouped[2] == decimal):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return exact(text.replace(",", "."), what)
