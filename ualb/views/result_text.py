"""A whole result as a row of tables."""

from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.result import Option, Result
from ualb.formats.tables.writing import with_unit
from ualb.records.table import record_of
from ualb.views.advice_text import conflict_sections, cost_sections
from ualb.views.balance_text import figures_section, headline, stations_section
from ualb.views.floor_text import floor_sections
from ualb.views.output_text import Period, machine_sections
from ualb.views.people_text import people_sections
from ualb.views.plant_text import contents_sections, restriction_sections
from ualb.views.risk_text import risk_sections
from ualb.views.sections import Section, percent, quantity
from ualb.views.today_text import today_sections
from ualb.views.verdict_text import counted_noun, crew_of, head_count, verdict


def result_sections(instance: Instance, result: Result, bar: str = "█░", period: Period | None = None) -> list[Section]:
    restrictions, today = restriction_sections(instance), today_sections(instance, result)
    if result.balance is None:
        before = [*option_sections(result), *restrictions, *today] if instance.restrictions else []
        before += machine_sections(instance, None, period)
        advice = [*conflict_sections(result), *cost_sections(result)]
        return [*before, Section(headline(instance), notes=verdict(result, record_of(instance))), *advice]
    return [
        *option_sections(result),
        stations_section(instance, result.balance, bar),
        *restrictions,
        *people_sections(instance, result.balance),
        *station_details(instance, result, period),
        *today,
        *cost_sections(result),
        figures_section(instance, result.balance),
        Section(notes=verdict(result, record_of(instance))),
    ]


def station_details(instance: Instance, result: Result, period: Period | None = None) -> list[Section]:
    assert result.balance
    return balance_details(instance, result.balance, period, result.floor_proven)


def balance_details(
    instance: Instance, balance: Balance, period: Period | None = None, floor_proven: bool | None = None
) -> list[Section]:
    """Nothing for a plain line."""
    return [
        *contents_sections(instance, balance),
        *floor_sections(instance, balance, floor_proven),
        *machine_sections(instance, balance, period),
        *risk_sections(instance, balance),
    ]


def option_sections(result: Result) -> list[Section]:
    """The table of type E; nothing for the other types."""
    rows = [
        [
            str(option.stations),
            quantity(option.cycle_time, "", result.cycle_step),
            quantity(None if option.infeasible else option.lower_bound, "", result.cycle_step),
            percent(option.efficiency),
            _status(option),
            "<- best" if option.stations == head_count(result) else "",
        ]
        for option in result.options
    ]
    counts = f"{counted_noun(result).title()}s"
    header = [counts, with_unit("Cycle time", result.unit), "Lower bound", "Efficiency", "Status", ""]
    notes = [
        f"The best has the least product of {counts.lower()} and cycle time. Another may show a higher efficiency, "
        "as slower workers are busy for longer."
    ]
    title = f"{counts} against cycle time"
    return [Section(title, header, "rrrrrl", rows, notes if crew_of(result) else [])] if rows else []


def _status(option: Option) -> str:
    if option.cycle_time is None:
        return "infeasible" if option.infeasible else "unknown"
    return "optimal" if option.cycle_time == option.lower_bound else "feasible"
