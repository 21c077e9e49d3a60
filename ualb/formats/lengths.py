"""Lengths and speeds as people write them: 1,5, 150 cm, 1 m/s."""

import re
from fractions import Fraction
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.formats.tables.headers import vocabulary, words
from ualb.formats.tables.times import narrow, parse_number, unit_in

HEAD_IT = "state the unit in the header, as in Length (m)"

_INCH = Fraction(254, 10_000)
_UNITS = {
    "mm": (Fraction(1, 1000), vocabulary("mm, millimet*, milímet*, мм, 毫米")),
    "cm": (Fraction(1, 100), vocabulary("cm, centimet*, zentimet*, см, 厘米")),
    "dm": (Fraction(1, 10), vocabulary("dm")),
    "m": (Fraction(1), vocabulary("m, meter*, metre*, metr, metro, metros, metri, metry, mtr, mtrs, м, метр*, 米")),
    "km": (Fraction(1000), vocabulary("km, км")),
    "in": (_INCH, vocabulary("in, inch, inches, zoll, pouces, pulgadas")),
    "ft": (12 * _INCH, vocabulary("ft, foot, feet")),
    "yd": (36 * _INCH, vocabulary("yd, yds, yard, yards")),
    "mi": (63_360 * _INCH, vocabulary("miles")),
}
_MARKS = {'"': "in", "″": "in", "'": "ft", "′": "ft"}
_SPEEDS = {"kmh": "km/h", "kph": "km/h", "mph": "miles/h", "mps": "m/s", "fps": "ft/s", "fpm": "ft/min"}
_AMOUNT = re.compile(r"\+?(\d+/\d+|[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][-+]?\d+)?) ?(\D*?)\.?")
_AREA = re.compile(r"\b(([mcd]?m|ft|in|yd|м) ?[23]|sq ?(m|ft|in|yd)|sq|square|qm|кв)\b|平方")
_NO_UNIT = re.compile(r"\bm c\b|\bin (?=\w)|\bfoot print\b")  # M/C is a machine.


class Length(NamedTuple):
    amount: Fraction
    unit: str  # Empty if none was written.

    def to(self, unit: str) -> Fraction:
        if self.unit in ("", unit):
            return self.amount
        if not ((own := unit_named(self.unit)) and (wanted := unit_named(unit))):
            raise InputError(f"lengths in {self.unit!r} cannot be converted to {unit!r}; give all in one unit")
        return self.amount * _UNITS[own][0] / _UNITS[wanted][0]


class Speed(NamedTuple):
    length: Length
    per: str  # A unit of time, or empty like the length's.


def unit_named(text: str) -> str:
    plain = _MARKS.get(text) or words(text)
    return next((unit for unit, (_, pattern) in _UNITS.items() if pattern.fullmatch(plain)), "")


def is_area(text: str) -> bool:
    return bool(_AREA.search(words(text)))


def length_unit_in(header: str) -> str:
    """The unit that a header such as "area_m" or "Length (cm)" states, if any."""
    if is_area(header):
        raise InputError(f"{header!r} is an area or a volume, and no length; give lengths, or limit it with --cap")
    for text in (*re.findall(r"[(\[](.*?)[)\]]", narrow(header)), header):
        plain = _NO_UNIT.sub("", words(text))
        units = {unit for unit, (_, pattern) in _UNITS.items() if pattern.search(plain)} or {unit_named(text)} - {""}
        if len(units) > 1 or (units and re.search(r"\b10+\b|\b0 0*1\b", plain)):
            raise InputError(f"the unit of {header!r} is unclear; {HEAD_IT}")
        if units:
            return units.pop()
    return ""


def parse_length(text: str, decimal: str | None) -> Length:
    if is_area(text):
        raise InputError(f"{text[:40]!r} is an area or a volume, and no length")
    amount, rest = _split(text, decimal)
    if amount is None or (rest and not unit_named(rest)):
        raise InputError(f"{text[:40]!r} is not a length; write it like 1.5, 1.5 m or 150 cm")
    return Length(amount, unit_named(rest))


def parse_speed(text: str, decimal: str | None) -> Speed:
    amount, rest = _split(text, decimal)
    length, *time = re.split(r" ?/ ?| per ", _SPEEDS.get(rest.lower(), rest))
    if amount is None or (rest and not (unit_named(length) and len(time) == 1 and unit_in(time[0]))):
        raise InputError(f"{text[:40]!r} is not a speed; write it like 1, 1 m/s, 60 m/min or 3.6 km/h")
    if not amount:
        raise InputError("a speed of 0 gets nowhere; give one above zero, or leave it out if walks take no time")
    return Speed(Length(amount, unit_named(length)), unit_in(time[0]) if time else "")


def _split(text: str, decimal: str | None) -> tuple[Fraction | None, str]:
    """The number, if the text begins with one, and the words after it."""
    text = " ".join(narrow(text).split())
    if re.match(r"[-−–(] ?[.,]?\d", text):
        raise InputError(f"{text[:40]!r} is negative, which no length, position or speed can be")
    found = len(text) < 100 and _AMOUNT.fullmatch(text)
    return (parse_number(found[1], decimal, "it"), found[2]) if found else (None, "")
