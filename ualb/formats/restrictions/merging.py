"""A line's restrictions: its file's own, then those that a saved balance records, then the options."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ualb.core.errors import InputError
from ualb.core.exact import Number
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.restrictions import OPTIONS, TYPES, Crew, Restriction, Stock, Walking
from ualb.core.restrictions.distances import Distances, distances_among
from ualb.core.restrictions.options import Column
from ualb.formats import amounts
from ualb.formats.restrictions import floor
from ualb.formats.restrictions.cells import near_twins
from ualb.formats.restrictions.claiming import asked_claims
from ualb.formats.restrictions.options import RestrictionOptions, recorded_in
from ualb.formats.restrictions.recorded import with_recorded
from ualb.formats.tables.cells import Sheet
from ualb.formats.tables.claims import Claim

_Kind = TypeVar("_Kind")


class Origin(NamedTuple):
    """Where a line was read, and how."""

    where: str
    decimal: str | None = None
    encoding: str | None = None
    sheets: Sequence[Sheet] = ()
    length_unit: str = ""  # As a column of distances states it.


@dataclass(frozen=True)
class _Given:
    options: RestrictionOptions
    asked: Sequence[tuple[Claim, Column]]
    restrictions: Iterable[Restriction]
    instance: Instance
    origin: Origin
    length_unit: str

    def value(self, name: str) -> Any:
        return getattr(self.options, name)

    def columns(self, name: str) -> list[Column]:
        return [column for claim, column in self.asked if claim.option == OPTIONS[name].flag]

    def held(self, kind: type[_Kind]) -> _Kind | None:
        return next((each for each in self.restrictions if isinstance(each, kind)), None)

    def efficiencies(self, skills: Column | None) -> Mapping[str, Mapping[str, Fraction]]:
        from ualb.formats.skills import reading, sheets, subjects

        about, name = (
            subjects.values_of(skills) if skills else subjects.tasks_of(self.instance),
            self.value("skills_sheet"),
        )
        if skills and not about.names:
            raise InputError(f"no task has a value under {skills.title!r}; fill it in, or leave out --skill-column")
        if self.options.has("skills"):
            found = sheets.sheet_of_file(Path(self.value("skills")), name, about, self.origin.encoding)
        else:
            found = sheets.sheet_among(self.origin.sheets, name, self.origin.where)
        return reading.read_matrix(found.sheet, about, found.where)

    def number(self, value: Number, what: str) -> Fraction:
        return amounts.number(value, what, self.origin.decimal)

    def share(self, value: Number, what: str) -> Fraction:
        return amounts.share(value, what)

    def time(self, value: Number, what: str) -> Fraction:
        return amounts.time_in(self.instance.unit, value, what, self.origin.decimal)

    def length(self, value: Number, what: str) -> Fraction:
        return floor.length_in(self.length_unit, value, what, self.origin.decimal)

    def speed(self, value: Number, what: str) -> Fraction:
        return floor.speed_in(self.length_unit, self.instance.unit, value, what, self.origin.decimal)


def without_columns(
    instance: Instance, options: RestrictionOptions, where: str, decimal: str | None = None, encoding: str | None = None
) -> Instance:
    """Restrict a line that comes from no table."""
    if claims := asked_claims(options):
        raise InputError(
            f"{where}: {claims[0].option} names a column, but this source has none; "
            "`ualb convert` writes a task table that you can add it to"
        )
    return restricted(instance, options, [], {}, Origin(where, decimal, encoding))


def restricted(
    instance: Instance,
    options: RestrictionOptions,
    asked: Sequence[Claim],
    columns: Mapping[Claim, Column],
    origin: Origin,
) -> Instance:
    """`columns` holds what the line's table has for the options, which have `asked`, and for the saved balance."""
    unit = _length_unit(instance, options, origin)
    if distances_among(instance.restrictions):
        instance = instance.replace(restrictions=floor.in_unit(instance.restrictions, unit))
    held = with_recorded(instance, floor.in_unit(recorded_in(options), unit), columns, has_models=options.has("models"))
    given = _Given(options, [(claim, columns[claim]) for claim in asked], held.values(), instance, origin, unit)
    stated: set[tuple[str, str]] = set()
    for kind in TYPES.values():
        if not (flags := [option.flag for option in kind.options if options.has(option.name)]):
            continue
        for new in list(kind.stated_by(given)):
            if new.key in stated:
                raise InputError(f"{flags[0]} names the column {new.key[1]!r} twice; give one limit for it")
            if (old := held.get(new.key, new)) != new:
                _tell_of_change(old, new, flags, instance.unit)
            held[new.key] = new
            stated.add(new.key)
    _warn_of_near_twins(instance.name, held.values())
    return instance.replace(restrictions=held.values()) if held else instance


def _length_unit(instance: Instance, options: RestrictionOptions, origin: Origin) -> str:
    """The source's comes first, since a plain number in an option is meant in it."""
    held = [each.unit for each in (*instance.restrictions, *recorded_in(options)) if isinstance(each, Distances)]
    if not (held or options.has("length_column") or options.has("position_column")):
        return ""
    stated = next(filter(None, (origin.length_unit, *held)), "")
    return stated or floor.unit_of_options(options, origin.decimal, origin.where)


def _tell_of_change(old: Restriction, new: Restriction, flags: list[str], unit: str) -> None:
    if flags == ["--absent"] and isinstance(old, Crew) and not old.absent:
        return  # Nothing that the file says is lost.
    was, now = (each.phrase(unit) if isinstance(each, Crew | Stock | Walking) else each.label for each in (old, new))
    instead = f"; now it is {now}" if now != was else ""
    log.info(f"With {' and '.join(flags)}, what the file says is replaced: {was}{instead}.")


def _warn_of_near_twins(where: str, restrictions: Iterable[Restriction]) -> None:
    labelled = {
        title: each.columns()[title]
        for each in restrictions
        for title, option in each.options_by_title().items()
        if option.reads and option.reads.cells in ("labels", "groups")
    }
    for title, values in labelled.items():
        for one, other in near_twins(values.values())[:5]:
            log.warning(
                f"{where}: under {title!r}, {one!r} and {other!r} count as different values; "
                "if they are one, spell them alike."
            )
