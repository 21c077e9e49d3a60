"""The cells of a skill matrix: 80%, 80, 0.8, a tick or nothing. Whatever may be a skill level is refused."""

import re
from collections.abc import Sequence
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from ualb.core.errors import InputError, refuse
from ualb.core.exact import exact
from ualb.core.notices import log
from ualb.core.phrases import some
from ualb.formats.restrictions.cells import is_nothing
from ualb.formats.tables.cells import Cell
from ualb.formats.tables.times import narrow

_NUMBER = re.compile(r"((?:\d{1,9}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:[eE][-+]?0?\d)?) ?%?")
CHECK = re.compile(r"[✓✔☑✅√🗸]\ufe0f?|y|yes|true|ok|ja|oui|s[ií]|sim|wahr|vrai", re.IGNORECASE)
CROSS = re.compile(r"[xX×х]")  # A tick, unless there are real ticks beside it.
NO = re.compile(r"n|no|false|nein|non|não|falsch|faux|inf|☐", re.IGNORECASE)
_BALLOT_CROSS = re.compile(r"[✗✘❌]\ufe0f?")

_HIGHEST_LEVEL = 10
_SLOWEST, _FASTEST = Fraction(1, 50), Fraction(3)
_DOUBTFUL_MEDIAN = Fraction(2, 5)
_FORMS = "write an efficiency as 80%, 80 or 0.8, x for 100%, and nothing where the worker cannot"


class Entry(NamedTuple):
    cell: Cell
    place: str


def number_in(cell: Cell) -> Fraction | None:
    """As it is written, with or without %. No efficiency has thousands, so a comma marks decimals."""
    found = _NUMBER.fullmatch(narrow(cell.text)) if cell.kind in ("text", "number") else None
    return _without_noise(exact(found[1].replace(",", "."))) if found else None


def efficiencies_in(entries: Sequence[Entry], where: str) -> list[Fraction]:
    """0 where the worker cannot. The cells are read together, since one alone may not show what it means."""
    numbers = [number_in(cell) for cell, _ in entries]
    bare = {number for number, (cell, _) in zip(numbers, entries, strict=True) if number and not _has_sign(cell)}
    highest_share = _highest_share(bare, where)
    has_checks = any(CHECK.fullmatch(cell.text) for cell, _ in entries)
    found, problems = [], []
    for number, (cell, place) in zip(numbers, entries, strict=True):
        try:
            found.append(_mark(cell, has_checks) if number is None else _share(number, cell, highest_share))
        except InputError as error:
            problems.append(f"{place}: {error}")
    refuse(where, problems)
    if bare and min(bare) <= highest_share < max(bare):
        log.warning(f"{where}: the efficiencies are written in different ways; 0.8 and 80 are both taken as 80%.")
    if any(numbers) and any(CROSS.fullmatch(cell.text) for cell, _ in entries):
        log.warning(f"{where}: an x is taken as 100%; leave the cell empty where the worker cannot.")
    if any(found) and median(filter(None, found)) < _DOUBTFUL_MEDIAN:
        log.warning(
            f"{where}: most efficiencies are below 40%; if the figures are times, "
            "put them in the task table and name them with --worker-columns."
        )
    return found


def _highest_share(bare: set[Fraction], where: str) -> Fraction:
    """The highest number without % that is no percentage. 2 is twice as fast only among shares such as 0.8."""
    has_shares = any(number < 1 and number != Fraction(1, 2) for number in bare)
    highest = _FASTEST if has_shares else Fraction(199, 100)
    suspects = sorted(number for number in bare if highest < number <= _HIGHEST_LEVEL)
    if suspects and (suspects[0] < _HIGHEST_LEVEL or max(bare) == _HIGHEST_LEVEL):
        figures = some((f"{float(number):g}" for number in sorted(bare) if number <= _HIGHEST_LEVEL), 6)
        raise InputError(
            f"{where}: the figures {figures} look like skill levels, which are no efficiencies. How fast does each "
            "level work? Replace it with that share of the standard pace, such as 60%, 80% or 100%"
        )
    return highest


def _share(number: Fraction, cell: Cell, highest_share: Fraction) -> Fraction:
    share = number / 100 if _has_sign(cell) or number > highest_share else number
    if share and not _SLOWEST <= share <= _FASTEST:
        raise InputError(f"{cell.text} would be an efficiency of {float(100 * share):g}%, outside 2% to 300%; {_FORMS}")
    return share


def _mark(cell: Cell, has_checks: bool) -> Fraction:
    text = narrow(cell.text)
    if cell.kind == "fault":
        raise InputError(f"the cell holds {text}")
    if is_nothing(cell) or NO.fullmatch(text) or (has_checks and _BALLOT_CROSS.fullmatch(text)):
        return Fraction(0)
    if has_checks and CROSS.fullmatch(text):
        raise InputError(f"beside ticks, {text} may mean yes or no; use one mark for yes, and leave the others empty")
    if CHECK.fullmatch(text) or CROSS.fullmatch(text):
        return Fraction(1)
    shown = "a time of day" if cell.kind == "clock" else repr(text[:40])
    raise InputError(f"{shown} is no efficiency, and nor is any skill level; {_FORMS}")


def _has_sign(cell: Cell) -> bool:
    return narrow(cell.text).endswith("%")


def _without_noise(number: Fraction) -> Fraction:
    """A computed 0.833333333333333 is five sixths."""
    simple = number.limit_denominator(1000)
    return simple if abs(simple - number) <= number / 10**13 else number
