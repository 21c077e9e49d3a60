"""One run of a balance: what is asked, and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

from ualb.checking.balances import violations_of
from ualb.checking.loads import shortest_cycle_of, staffed
from ualb.core.balance import Balance
from ualb.core.errors import InputError, refuse
from ualb.core.exact import Number, plain
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.notices import log
from ualb.core.phrases import counted, some
from ualb.core.restrictions import Crew
from ualb.formats.amounts import time_in
from ualb.formats.saved.balance import SavedBalance, snapped
from ualb.formats.tables.times import SECONDS_IN
from ualb.running.launch import Launch, launch_of
from ualb.running.line import RunningLine, running_line
from ualb.running.orders import distance, order_from, repeat_of, shares_of
from ualb.running.steady import Pattern, drift_needed, steady_pattern

FORMAT_VERSION = 1
DEFAULT_UNITS = 100_000

_MAX_UNITS = 10**9
_MAX_PLACES = 200_000  # Stations and machines, times the units of a repeat.
_ENDLESS = Fraction(10**30)


class Demand(NamedTuple):
    units: Fraction
    time: Fraction
    period: str  # As the user wrote it.


def hourly(takt: Fraction, unit: str) -> Demand | None:
    """None unless the times have a known unit."""
    return Demand((hour := 3600 / SECONDS_IN[unit]) / takt, hour, "an hour") if unit in SECONDS_IN else None


@dataclass(frozen=True)
class Run:
    """A line that is ready to run. `units` is None where no time varies, since the steady state is then exact."""

    instance: Instance
    balance: Balance
    line: RunningLine
    launch: Launch
    units: int | None
    seed: int
    demand: Demand | None


@dataclass(frozen=True, repr=False)
class Simulation:
    """Times are in the unit of the task times. `pace` is the time per unit, as a fraction."""

    run: Run
    pattern: Pattern
    margin: float | None  # Half the width of the interval.

    @property
    def order(self) -> list[str]:
        return self.names(self.run.launch.chosen.order)

    @property
    def order_proven(self) -> bool:
        return self.run.launch.is_proven

    @property
    def pace(self) -> Fraction:
        return self.run.line.cycle_time + sum(self.pattern.pauses) / Fraction(len(self.pattern.pauses))

    @property
    def time_per_unit(self) -> float:
        return plain(self.pace)

    @property
    def interval(self) -> list[float] | None:
        if self.margin is None:
            return None
        return [max(float(self.run.line.cycle_time), self.pace - self.margin), self.pace + self.margin]

    @property
    def stops(self) -> list[float]:
        return [plain(sum(row) / Fraction(len(row))) for row in self.pattern.caused]

    @property
    def units_per_hour(self) -> float | None:
        return (hour := hourly(self.pace, self.run.instance.unit)) and plain(hour.units)

    @property
    def takt(self) -> Fraction:
        return demand.time / demand.units if (demand := self.run.demand) else self.run.line.cycle_time

    def names(self, order: Sequence[int]) -> list[str]:
        return list(filter(None, (self.run.line.models[model] for model in order)))

    def to_dict(self) -> dict[str, Any]:
        run, line = self.run, self.run.line
        needed, demand = drift_needed(line, run.launch.chosen.order), run.demand
        return {
            "instance": run.instance.name,
            "unit": run.instance.unit,
            "line": run.instance.line,
            "cycle_time": plain(line.cycle_time),
            "drift": plain(line.drift * line.tick),
            "units": run.units,
            "seed": run.seed,
            "order": self.order,
            "order_proven": self.order_proven,
            "time_per_unit": self.time_per_unit,
            "interval": self.interval,
            "stops": self.stops,
            "units_per_hour": self.units_per_hour,
            "takt": plain(self.takt),
            "available_time": demand and plain(demand.time),
            "demand": demand and plain(demand.units),
            "output": demand and plain(demand.time / self.pace),
            "drift_needed": None if needed is None else plain(needed),
            "orders": {
                name: {"order": self.names(order), "time_per_unit": plain(line.cycle_time + stop)}
                for name, (order, stop) in run.launch.orders.items()
                if self.order
            },
            "lower_bound": plain(line.cycle_time + run.launch.bound),
            "lateness": [list(map(plain, row)) for row in self.pattern.lateness],
            **({"left_out": list(run.instance.left_out)} if run.instance.left_out else {}),
            "format_version": FORMAT_VERSION,
        }

    def __repr__(self) -> str:
        shown_here = ("time_per_unit", "interval", "order", "order_proven")
        return f"Simulation({', '.join(f'{name}={getattr(self, name)!r}' for name in shown_here)})"


def prepare(
    instance: Instance,
    saved: SavedBalance,
    limits: Limits,
    *,
    order: str | Sequence[str] | None = None,
    drift: Number = 0,
    units: int = DEFAULT_UNITS,
    seed: int = 0,
    demand: Demand | None = None,
) -> Run:
    """Check all that is asked, and choose the order within the limits."""
    if str(drift).strip().startswith("-"):
        raise InputError(f"--drift cannot be negative, as {drift} is; give how far behind a worker may be, from 0 up")
    if not (isinstance(units, Integral) and 1 <= units <= _MAX_UNITS):
        raise InputError(f"--units must be a whole number from 1 to {_MAX_UNITS:,}, not {units!r}")
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"--seed must be a whole number from 0 up, not {seed!r}")
    if not limits.seconds > 0:
        raise InputError(f"the time limit must be a number of seconds above zero, not {limits.seconds}")
    balance = _runnable(instance, saved.balance)
    cycle_time = instance.cycle_time or _own_cycle_time(instance, saved, balance)
    line = running_line(instance, balance, cycle_time, time_in(instance.unit, drift, "--drift"))
    shares, given = shares_of(instance), None if order is None else order_from(order, line.models)
    counts = list(map(given.count, range(len(shares)))) if given else repeat_of(shares)
    if sum(counts) * len(line.servers) > _MAX_PLACES:
        raise InputError(f"a repeat of {sum(counts)} units is too long for so many stations; give a shorter --order")
    if distance(counts, shares):
        _say_other_mix(line.models, counts, shares, is_given=bool(given))
    drawn = None
    if any(server.varying(tuple(model for model, count in enumerate(counts) if count)) for server in line.servers):
        from ualb.running.variation import in_batches

        drawn = in_batches(int(units), sum(counts))
    demand = demand or hourly(cycle_time, instance.unit)
    return Run(instance, balance, line, launch_of(line, counts, given, limits), drawn, int(seed), demand)


def simulation_of(run: Run) -> Simulation:
    if run.units is None:
        return Simulation(run, steady_pattern(run.line, run.launch.chosen.order), None)
    from ualb.running.variation import varied_pattern

    return Simulation(run, *varied_pattern(run.line, run.launch.chosen.order, run.units, run.seed))


def _runnable(instance: Instance, balance: Balance) -> Balance:
    """Overloads are what a run is about. But each task must be done, in order, and by someone who can."""
    where = f"the balance cannot be run on {instance.name}"
    if set(instance.tasks).isdisjoint(task for station in balance for task in station.tasks):
        cause = "it has none of that line's tasks; give its own line" if balance else "the file holds no stations"
        raise InputError(f"{where}: {cause}")
    balance = staffed(instance, balance)
    found = list(violations_of(instance.replace(cycle_time=_ENDLESS), balance))
    refuse(where, [each.text for each in found if each.restriction is None or isinstance(each.restriction, Crew)])
    if found:
        log.warning(f"The balance is run as it is, with {counted(len(found), 'violation')}, such as: {found[0].text}.")
    return balance


def _own_cycle_time(instance: Instance, saved: SavedBalance, balance: Balance) -> Fraction:
    """In types 2 and E. A result keeps its cycle time, even if options now add a margin or change the mix."""
    stated = None
    if saved.stations == instance.stations:
        instance, stated = instance.replace(restrictions=saved.restrictions), saved.claims.get("cycle_time")
    time = snapped(stated, instance, "cycle_time") if stated else shortest_cycle_of(instance, balance)
    if time <= 0:
        raise InputError(f"{instance.name}: the balance has no cycle time above zero; give one with -c")
    return time


def _say_other_mix(models: Sequence[str], counts: list[int], shares: list[Fraction], *, is_given: bool) -> None:
    size = sum(counts)
    worst_first = sorted(zip(models, counts, shares, strict=True), key=lambda each: -abs(each[1] / size - each[2]))
    parts = some(f"{model} {count / size:.1%} for {float(share):.1%}" for model, count, share in worst_first)
    mix = ":".join(map(str, counts))
    log.warning(
        f"The order's mix {mix} is not the line's: {parts}."
        if is_given
        else f"The mix has no short repeat, so it is approximated by {mix}: {parts}."
    )
