"""A line's restrictions: its file's own, then those that a saved balance records, then the options."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ualb.core.errors import InputError
from ualb.core.exact import Number
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.restrictions import (
    Apart,
    Cap,
    CrossingTime,
    CurrentStations,
    FixedStations,
    Kinds,
    MaxWorkers,
    MixedModels,
    Restriction,
    Sides,
    Together,
    VariableTimes,
)
from ualb.core.restrictions.base import count
from ualb.core.restrictions.workers import MAX_WORKERS
from ualb.formats.amounts import number, share, time_in
from ualb.formats.restrictions.cells import near_twins
from ualb.formats.restrictions.claiming import asked_claims
from ualb.formats.restrictions.columns import Column, claim_for
from ualb.formats.restrictions.options import RestrictionOptions, recorded_in
from ualb.formats.restrictions.recorded import with_recorded
from ualb.formats.tables.claims import MODELS, Claim

Columns = Mapping[Claim, Column]
Change = tuple[list[str], Restriction]  # The options that state a restriction, and that restriction.

_BY_OPTION: dict[str, type[Restriction]] = {
    "--together-column": Together,
    "--apart-column": Apart,
    "--fixed-column": FixedStations,
    "--side-column": Sides,
    "--current-column": CurrentStations,
}


def without_columns(
    instance: Instance, options: RestrictionOptions, where: str, decimal: str | None = None
) -> Instance:
    """Restrict a line that comes from no table."""
    if claims := asked_claims(options):
        raise InputError(
            f"{where}: {claims[0].option} names a column, but this source has none; "
            "`ualb convert` writes a task table that you can add it to"
        )
    return restricted(instance, options, {}, decimal)


def restricted(instance: Instance, options: RestrictionOptions, columns: Columns, decimal: str | None) -> Instance:
    """`columns` holds what the line's table has for the options and for the saved balance."""
    held = with_recorded(instance, recorded_in(options), columns, has_models=options.models is not None)
    changes = [
        *_mixed_models(options, columns, held),
        *_variable_times(options, columns, held),
        *_plant(options, columns, decimal),
        *_workers(options, instance.unit, decimal),
    ]
    stated: set[tuple[str, str]] = set()
    for flags, new in changes:
        if new.key in stated:
            raise InputError(f"{flags[0]} names the column {new.key[1]!r} twice; give one limit for it")
        if (old := held.get(new.key, new)) != new:
            now = f"; now it is {new.label}" if new.label != old.label else ""
            log.info(f"With {' and '.join(flags)}, what the file says is replaced: {old.label}{now}.")
        held[new.key] = new
        stated.add(new.key)
    _warn_of_near_twins(instance.name, held.values())
    return instance.replace(restrictions=held.values()) if held else instance


def _warn_of_near_twins(where: str, restrictions: Iterable[Restriction]) -> None:
    for each in (each for each in restrictions if isinstance(each, Kinds | Together)):
        for one, other in near_twins(each.values.values())[:5]:
            log.warning(
                f"{where}: under {each.column!r}, {one!r} and {other!r} count as different values; "
                "if they are one, spell them alike."
            )


def _mixed_models(options: RestrictionOptions, columns: Columns, held: Mapping[Any, Restriction]) -> Iterator[Change]:
    if not (flags := options.given("models", "mix", "fit")):
        return
    old = next((each for each in held.values() if isinstance(each, MixedModels)), None)
    times: Mapping[str, Mapping[str, Number]]
    if options.models is not None:
        found = [column for claim, column in columns.items() if claim.option == MODELS]
        if len(times := {column.title: column.values for column in found}) < len(found):
            raise InputError(f"{MODELS} names a column twice; name each once")
    elif old is None:
        raise InputError(f"{flags[0]} has no effect without mixed models; name their columns with {MODELS}")
    else:
        times = old.times
    mix = None if options.mix is None else demands_in(options.mix)
    if mix is None and old and old.mix:
        if old.times.keys() != times.keys():
            raise InputError(f"the file's mix is for other models than {MODELS} names; give --mix too")
        mix = [old.mix[list(old.times).index(model)] for model in times]
    # "each" is only the default of a line without a mix, so a first mix ends it, unless the times vary too.
    is_default = old and (old.fit, old.mix) == ("each", None) and (VariableTimes.name, "") not in held
    yield flags, MixedModels(times, mix=mix, fit=options.fit or (old.fit if old and not is_default else None))


def demands_in(mix: Any) -> list[Fraction]:
    """Decimal commas need another mark between the demands, as in 0,5;0,3."""
    parts = mix.split(next((mark for mark in ";:" if mark in mix), ",")) if isinstance(mix, str) else mix
    return [share(part, "a demand in --mix") for part in parts]


def _variable_times(options: RestrictionOptions, columns: Columns, held: Mapping[Any, Restriction]) -> Iterator[Change]:
    if not (flags := options.given("deviation_column", "variance_column", "cv", "reliability", "z")):
        return
    old = next((each for each in held.values() if isinstance(each, VariableTimes)), None)
    spread: dict[str, Any] = {} if options.cv is None else {"cv": share(options.cv, "--cv")}
    for name in ("deviation", "variance"):
        if (header := getattr(options, f"{name}_column")) is not None:
            column = columns[claim_for(f"--{name}-column", header)]
            spread = {f"{name}s": column.values, "column": column.title}
    if not spread and old is None:
        raise InputError(
            f"{flags[0]} has no effect without variable times; "
            "give their spread with --deviation-column, --variance-column or --cv"
        )
    level: dict[str, Any] = {
        name: share(value, f"--{name}")
        for name in ("reliability", "z")
        if (value := getattr(options, name)) is not None
    }
    if old:
        spread = spread or ({f"{old.spread}s": old.values, "column": old.column} if old.column else {"cv": old.cv})
        level = level or ({"reliability": old.reliability} if old.reliability else {"z": old.z})
    yield flags, VariableTimes(**spread, **level)


def _plant(options: RestrictionOptions, columns: Columns, decimal: str | None) -> Iterator[Change]:
    for option, kind, limits in (("--kinds", Kinds, options.kinds), ("--cap", Cap, options.cap)):
        for header, most in limits.items():
            title, values = columns[claim_for(option, header)]
            yield (
                [option],
                kind.from_parts({title: values}, most=number(most, f"the limit of {option} {header}", decimal)),
            )
    for claim in asked_claims(options):
        if claim.option in _BY_OPTION:
            yield [claim.option], _BY_OPTION[claim.option].from_parts(dict([columns[claim]]))


def _workers(options: RestrictionOptions, unit: str, decimal: str | None) -> Iterator[Change]:
    if options.crossing_time is not None:
        yield ["--crossing-time"], CrossingTime(time_in(unit, options.crossing_time, "--crossing-time", decimal))
    if options.max_workers is not None:
        yield ["--max-workers"], MaxWorkers(count(options.max_workers, "--max-workers", MAX_WORKERS))
