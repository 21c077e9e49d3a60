"""The rate of a running line, in words and tables."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from math import floor

from ualb.checking.loads import shortest_cycle_of, staffed
from ualb.core.balance import Balance
from ualb.core.exact import rounded_up, shown
from ualb.core.instance import Instance
from ualb.core.phrases import plural, some
from ualb.core.restrictions import VariableTimes
from ualb.formats.tables.writing import with_unit
from ualb.running.line import Order, RunningLine, running_line
from ualb.running.orders import distance, level_order, repeat_of, shares_of
from ualb.running.simulation import Demand, Simulation, hourly
from ualb.running.steady import drift_needed, stop_per_unit
from ualb.views.balance_text import headline, time_text
from ualb.views.sections import Section, counted, number, percent, quantity

_ORDER_TITLES = {"given": "Given", "best": "Best", "level": "Level", "batches": "Batches"}
_MOST_RUNS_IN_BRIEF = 12


def rate_in_brief(instance: Instance, balance: Balance) -> str:
    """For a report on a balance. It searches nothing and compiles nothing, so it assumes the level order."""
    balance = staffed(instance, balance)
    line = running_line(instance, balance, instance.cycle_time or shortest_cycle_of(instance, balance), Fraction(0))
    order = level_order(counts := repeat_of(shares := shares_of(instance)))
    pace, demand = line.cycle_time + stop_per_unit(line, order), hourly(line.cycle_time, instance.unit)
    is_short = len(list(groupby(order))) <= _MOST_RUNS_IN_BRIEF and not distance(counts, shares)
    which = _in_runs([line.models[model] for model in order]) if is_short else f"a repeat of {len(order)} units"
    return (
        f"Launched in a level order ({which}){' and at mean times' if instance.restriction(VariableTimes) else ''}, "
        f"the line would make {_rate(pace, line.cycle_time, demand, instance.unit)}; {_drift(instance, line, order)}. "
        "`ualb simulate` looks for the best order."
    )


def simulation_sections(found: Simulation) -> list[Section]:
    return [Section(headline(found.run.instance), notes=findings(found)), *simulation_tables(found)]


def simulation_tables(found: Simulation) -> list[Section]:
    return [_stations(found), *([_orders(found)] if found.order else [])]


def findings(found: Simulation) -> list[str]:
    run, line, unit, demand = found.run, found.run.line, found.run.instance.unit, found.run.demand
    notes = [
        f"At a cycle time of {time_text(line.cycle_time, run.instance)} and a drift of "
        f"{time_text(line.drift * line.tick, run.instance)}, the line makes "
        f"{_rate(found.pace, found.takt, demand, unit)}."
    ]
    time = f"A unit takes {quantity(found.time_per_unit, unit)}, stops included"
    if interval := found.interval:
        low, high = interval
        least, most = (_units(demand, Fraction(end)) if demand else "" for end in (high, low))
        output = f", or {least} to {most} units" if least != most else ""
        notes.append(f"{time}, over {run.units:,} units with the seed {run.seed}.")
        notes.append(f"The 95% interval is {number(low)} to {quantity(high, unit)}{output}.")
    else:
        notes.append(f"{time}. No time varies, so that is exact.")
    culprits = sorted((-stop, station) for station, stop in enumerate(found.stops, 1) if stop)
    named = some((f"{station} ({percent(stop / -sum(found.stops))})" for stop, station in culprits), 5)
    notes.append(
        f"The stops come from {plural('station', len(culprits))} {named}." if culprits else "There is no stop."
    )
    if run.launch.chosen.stop:
        terms = (["in this order"] if found.order else []) + (["at mean times"] if interval else [])
        advice = ", ".join([*terms, _drift(run.instance, line, run.launch.chosen.order)])
        notes.append(f"{advice[0].upper()}{advice[1:]}.")
    return [*notes, *run.instance.left_out]


def _rate(pace: Fraction, takt: Fraction, demand: Demand | None, unit: str) -> str:
    share = f"{floor(1000 * takt / pace) / 10:g}%"
    if not demand:
        return f"a unit every {quantity(float(pace), unit)} against a takt of {shown(takt)} ({share} of the demand)"
    return f"{_units(demand, pace)} units {demand.period} against a demand of {_units(demand, takt)} ({share})"


def _units(demand: Demand, pace: Fraction) -> str:
    units = float(demand.time / pace)
    return number(units, 1 if units >= 100 else 2 if units >= 10 else 3)


def _drift(instance: Instance, line: RunningLine, order: Order) -> str:
    if (needed := drift_needed(line, order)) is None:
        return "no drift would keep the cycle time, as a station falls ever further behind"
    if not needed:
        return "it needs no drift"
    return f"a drift of {time_text(rounded_up(needed, Fraction(1, 10**4)), instance)} would keep the cycle time"


def _stations(found: Simulation) -> Section:
    unit, stops = found.run.instance.unit, found.stops
    titles = ("Stop per unit", "Behind on average", "Behind at most")[: 2 if found.interval else 3]
    rows = [
        [str(station), number(stop, 3), number(float(sum(own) / len(own)), 3), number(float(max(own)), 3)]
        for station, (stop, own) in enumerate(zip(stops, found.pattern.lateness, strict=True), 1)
    ]
    notes = ["A stop counts for the station that is furthest behind. Lateness is taken before the stop."]
    if any(station.workers > 1 for station in found.run.balance):
        notes.append("The k workers of a shared station take units in turn, and each has k cycle times.")
    if len(found.run.line.servers) > len(stops):
        notes.append("A machine falls behind and stops the line as a worker does, by its time plus its task's.")
    if found.interval:
        notes.append("Task times are drawn from normal distributions, and never below zero.")
    header = ["No.", *(with_unit(title, unit) for title in titles)]
    return Section("Stops", header, "r" * len(header), [row[: len(header)] for row in rows], notes)


def _orders(found: Simulation) -> Section:
    run, launch, unit, demand = found.run, found.run.launch, found.run.instance.unit, found.run.demand
    rows = [
        [
            _ORDER_TITLES[name] + (" found" if name == "best" and stop > launch.bound else ""),
            _in_runs(found.names(order)),
            number(float(pace := run.line.cycle_time + stop), 3),
            *([_units(demand, pace)] if demand else []),
        ]
        for name, (order, stop) in launch.orders.items()
    ]
    header = ["", "One repeat", with_unit("Time per unit", unit), *([f"Units {demand.period}"] if demand else [])]
    size = counted(len(found.order), "unit")
    if launch.is_proven:
        verdict = f"Proven: no order of its {size} stops the line less."
    elif launch.orders["best"].stop < launch.chosen.stop:
        verdict = f"Another order of its {size} stops the line less."
    else:
        verdict = "It is not proven to be the best."
    notes = [f"The first order was run. {verdict}"]
    if launch.orders["best"].stop > launch.bound:
        notes.append(f"No order takes less than {quantity(float(run.line.cycle_time + launch.bound), unit)} per unit.")
    return Section(
        f"Launch order{', at mean times' if found.interval else ''}", header, "llrr"[: len(header)], rows, notes
    )


def _in_runs(names: Sequence[str]) -> str:
    runs = ((name, len(list(run))) for name, run in groupby(names))
    return ", ".join(name if count == 1 else f"{count} x {name}" for name, count in runs)
