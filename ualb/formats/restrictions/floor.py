"""The floor's options, in the one unit that all of a line's lengths have."""

from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from typing import TypeVar

from ualb.core.errors import InputError
from ualb.core.exact import Number, written
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.restrictions import CrossingTime, FloorLength, Restriction, Walking
from ualb.core.restrictions.distances import Distances, distances_among
from ualb.formats.lengths import HEAD_IT, Length, parse_length, parse_speed
from ualb.formats.restrictions.options import RestrictionOptions
from ualb.formats.tables.times import SECONDS_IN

_Parsed = TypeVar("_Parsed")

_WALKED_IN = {"km": "m", "mi": "ft"}  # No floor is measured in the unit of km/h.


def unit_of_options(options: RestrictionOptions, decimal: str | None, where: str) -> str:
    """For distances that state no unit themselves."""
    units = {}
    for option in (*Walking.options, *FloorLength.options):
        if (value := getattr(options, option.name)) is None:
            continue
        is_speed = option.metavar == "SPEED"
        parse = (lambda text, mark: parse_speed(text, mark).length) if is_speed else parse_length
        if unit := _typed(parse, value, option.flag, decimal).unit:
            units[_WALKED_IN.get(unit, unit)] = f"{option.flag} {value}"
    if len(units) > 1:
        raise InputError(
            f"{where}: the distances state no unit, and {' and '.join(units.values())} differ in theirs; "
            f"{HEAD_IT}, or write the options in the column's unit"
        )
    for unit, typed in units.items():
        log.warning(f"{where}: the distances state no unit, so they are taken to be in {unit}, after {typed}.")
    return next(iter(units), "")


def length_in(unit: str, value: Number, what: str, decimal: str | None) -> Fraction:
    return _typed(parse_length, value, what, decimal).to(unit)


def speed_in(unit: str, time_unit: str, value: Number, what: str, decimal: str | None) -> Fraction:
    length, per = _typed(parse_speed, value, what, decimal)
    if not per:
        return length.amount
    per_second = length.to(unit) / SECONDS_IN[per]
    if time_unit not in SECONDS_IN:
        raise InputError(
            f"{what}: the task times state no unit, so {value} cannot be converted; head their column like Time (s), "
            f"or give a plain number: {written(per_second)} if they are seconds, {written(60 * per_second)} if minutes"
        )
    return per_second * SECONDS_IN[time_unit]


def _typed(parse: Callable[[str, str | None], _Parsed], value: Number, what: str, decimal: str | None) -> _Parsed:
    text = str(value)
    try:
        return parse(text, (decimal if isinstance(value, str) else ".") or (None if "," in text else "."))
    except InputError as error:
        raise InputError(f"{what}: {error}") from error


def in_unit(restrictions: Collection[Restriction], unit: str) -> list[Restriction]:
    """The same floor in another unit of length. One that states none is taken to be in this one."""
    distances = distances_among(restrictions)
    if not distances or distances.unit == unit:
        return list(restrictions)
    factor = Length(Fraction(1), distances.unit).to(unit)

    def converted(each: Restriction) -> Restriction:
        match each:
            case Distances():
                return each.from_parts({each.column: {t: factor * own for t, own in each.values.items()}}, unit=unit)
            case Walking():
                return Walking(each.speed and factor * each.speed, aisle=factor * each.aisle)
            case FloorLength():
                return FloorLength(factor * each.most)
        return each

    return list(map(converted, restrictions))


def floor_notices(lines: Iterable[Instance], *, has_aisle: bool) -> Iterator[str]:
    """For lines whose shape is settled. `has_aisle` says that an option gives it, if only as 0."""
    for line in lines:
        if line.line != "u" or not distances_among(line.restrictions):
            continue
        walking, crossing = line.restriction(Walking) or Walking(), line.restriction(CrossingTime)
        if not (walking.aisle or has_aisle):
            yield "The aisle between the legs of the U is taken as 0; --aisle gives its width."
        if walking.aisle and walking.speed and crossing and crossing.time:
            yield (
                "A station with both sides is charged the crossing time and also the walk across the aisle; "
                "if they are the same walk, give --crossing-time 0."
            )
