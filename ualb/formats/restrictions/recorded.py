"""Apply what a saved balance records: its settings, with the source's values for each task wherever it has them."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from ualb.core.errors import InputError
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.phrases import listed, some
from ualb.core.restrictions import Crew, MixedModels, Restriction, VariableTimes
from ualb.core.restrictions.batch import for_model
from ualb.core.restrictions.options import Column
from ualb.formats.restrictions.claiming import recorded_claims
from ualb.formats.tables.claims import MODELS, WORKERS, Claim

# A table rounds a time with endless decimals up to six.
_ROUNDING = Fraction(1, 10**6)


def with_recorded(
    instance: Instance, recorded: Sequence[Restriction], columns: Mapping[Claim, Column], *, has_models: bool
) -> dict[tuple[str, str], Restriction]:
    """The line's own restrictions and the recorded ones, by key. `has_models` says that an option names models."""
    held = {each.key: each for each in _for_the_batch(instance, recorded)}
    for saved in recorded:
        own = held.get(saved.key)
        from_table = {claim.header: columns[claim].values for claim in recorded_claims(saved) if claim in columns}
        new = held[saved.key] = _refreshed(saved.only(set(instance.tasks)), own, from_table)
        if isinstance(new, MixedModels) and not has_models and not any(claim.option == MODELS for claim in columns):
            _require_same_work(instance, saved, own)
        if isinstance(new, Crew) and new.has_own_times and not own:
            _require_workers_columns(instance, new, from_table, columns)
        if own and own.settings() != new.settings():
            log.warning(f"Using the balance file's settings for {new.label}, not the source's; an option overrides.")
        if _values(new) != _values(saved):
            log.info(f"For {new.label}, the source's values differ from the balance file's, and are those that count.")
    return held


def _for_the_batch(instance: Instance, recorded: Sequence[Restriction]) -> Sequence[Restriction]:
    """Task JSON has no columns from which --models could pick the one model that a plan is for."""
    own, saved = instance.restriction(MixedModels), [each for each in recorded if isinstance(each, MixedModels)]
    if not (own and saved and len(saved[0].times) == 1 and saved[0].times.keys() < own.times.keys()):
        return instance.restrictions
    (model,) = saved[0].times
    log.warning(f"The balance is for the model {model!r} alone, so the source's other models are left out.")
    return for_model(instance.restrictions, model)


def first_edited_time(instance: Instance, models: MixedModels) -> str | None:
    """Words for a task whose time is not the average of its models."""
    average = models.average_times()
    for task, time in zip(instance.tasks, instance.times, strict=True):
        if abs(time - (expected := average.get(task, Fraction(0)))) > _ROUNDING:
            return f"task {task!r} takes {shown(time)}, but its models average {shown(expected)}"
    return None


def first_time_of_nobody(instance: Instance, crew: Crew) -> str | None:
    """Words for a task whose time is none of the workers' own."""
    for task, time in zip(instance.tasks, instance.times, strict=True):
        times = [own[task] for own in crew.figures.values() if task in own] or [Fraction(0)]
        if all(abs(time - each) > _ROUNDING for each in times):
            return f"task {task!r} takes {shown(time)}, which is no worker's time for it"
    return None


def _values(restriction: Restriction) -> object:
    return restriction.columns(), restriction.settings().get("efficiencies")


def _refreshed(
    saved: Restriction, own: Restriction | None, from_table: Mapping[str, Mapping[str, object]]
) -> Restriction:
    settings, from_source = saved.settings(), dict(from_table)
    if isinstance(own, Crew) and isinstance(saved, Crew):
        if own.figures.keys() != saved.figures.keys():
            return own
        arguments = own.arguments()
        arguments.update(absent=saved.absent, copies=saved.copies)
        return Crew(**arguments)
    if own and own.columns() and saved.columns() and not from_table:
        if isinstance(own, VariableTimes):
            return own.from_parts(own.columns(), **settings | {"models": None} | own.spread_settings())
        if own.columns().keys() != saved.columns().keys():
            return own  # A line has room for only one, so `verify` checks the other by itself.
        from_source = dict(own.columns())
    return saved.from_parts({**saved.columns(), **from_source}, **settings)


def _require_workers_columns(
    instance: Instance, crew: Crew, found: Collection[str], columns: Collection[Claim]
) -> None:
    """Workers' times also take the place of the line's. Columns that an option names replace the file's anyway."""
    lacking = [worker for worker in crew.figures if worker not in found]
    if not any(claim.option == WORKERS for claim in columns) and (edit := first_time_of_nobody(instance, crew)):
        raise InputError(
            f"the source has no columns for the balance's workers {some(map(repr, lacking))}, and other times: {edit}. "
            f"Name its workers' columns with {WORKERS}, or give the table that was solved"
        )
    if lacking:
        log.warning(f"The source's times for {some(map(repr, lacking))} were not read; the balance file has its own.")


def _require_same_work(instance: Instance, saved: Restriction, own: Restriction | None) -> None:
    """Models take the place of the times, so a balance file must not bring along any that the source does not have."""
    assert isinstance(saved, MixedModels)
    if own and own.columns().keys() != saved.times.keys():
        raise InputError(
            f"the balance is for the models {listed(saved.times)}, and the source has {listed(own.columns())}"
        )
    if not own and (edit := first_edited_time(instance, saved)):
        raise InputError(
            f"the source has no columns for the balance's models {listed(saved.times)}, and other times: {edit}. "
            f"Name its models' columns with {MODELS}, or give the table that was solved"
        )
