"""Numbers and times as a user types them in an option."""

import re
from fractions import Fraction

from ualb.core.errors import InputError
from ualb.core.exact import Number, exact
from ualb.formats.tables.times import SECONDS_IN, parse_duration


def time_in(unit: str, value: Number, what: str, decimal: str | None = None) -> Fraction:
    """A time such as 90, 1,5 or "1.5 min", in the unit of the task times."""
    if not isinstance(value, str):
        return exact(value, what)
    try:
        duration = parse_duration(value.strip(), decimal or (None if "," in value else "."))
    except InputError as error:
        raise InputError(f"{what}: {error}") from error
    if duration.unit and unit not in SECONDS_IN and duration.unit != "clock":
        raise InputError(
            f"{what}: the task times state no unit, so {value} cannot be converted; give a plain number in their unit"
        )
    return duration.to(unit if unit in SECONDS_IN else "s")


def number(value: Number, what: str, decimal: str | None = None) -> Fraction:
    is_marked = isinstance(value, str) and re.fullmatch(r"\s*[\d.,]*\d\s*", value)
    return time_in("", value, what, decimal) if is_marked else exact(value, what)


def share(value: Number, what: str) -> Fraction:
    """A number that has no thousands, so a comma marks decimals. It may be in per cent."""
    if not isinstance(value, str):
        return exact(value, what)
    text = value.strip().replace(",", ".")
    return exact(text.removesuffix("%"), what) / (100 if text.endswith("%") else 1)
