"""`ualb simulate`."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.console import finish, print_json, print_sections, save_then_print
from ualb.cli.interruption import CtrlC
from ualb.cli.reading import Reading
from ualb.core.defaults import DEFAULT_SECONDS
from ualb.core.errors import InputError
from ualb.core.method import Limits
from ualb.formats.amounts import time_in
from ualb.running.simulation import DEFAULT_UNITS, Demand, prepare, simulation_of
from ualb.solving.saved_question import open_saved
from ualb.views.running_text import simulation_sections
from ualb.views.simulated import content_for, require_savable


@dataclass(frozen=True)
class _Reading(Reading):
    """A line may run faster or slower than the takt, so here -c goes with a demand, and comes first."""

    cycle_time: Annotated[
        str | None, Option("--cycle-time", "-c", metavar="TIME", help="Run at this cycle time, not the balance's.")
    ] = None

    def __post_init__(self) -> None:
        self._without(*(["cycle_time"] if self.demand else []))

    def of_line(self) -> Reading:
        return self._without("demand", "available_time") if self.cycle_time else self

    def demand_in(self, unit: str) -> Demand | None:
        if not (self.demand and self.available_time):
            return None
        if not (takt := self._cycle_time(unit)):
            raise InputError(f"--available-time must be above zero, not {self.available_time}")
        units = time_in("", self.demand, "--demand", self.decimal)
        return Demand(units, units * takt, f"in {self.available_time}")

    def _without(self, *names: str) -> Reading:
        """A plain reading, which checks its options."""
        return Reading(**{name: value for name, value in vars(self).items() if name not in names})


def command(
    *,
    source: options.Source,
    balance_file: Annotated[
        Path, Argument(metavar="BALANCE_FILE", help="A result as .json, .csv or .xlsx, edited or not.")
    ],
    order: Annotated[
        str | None, Option(metavar="MODELS", help="One repeat of the launch order, as in Basic,Sport,Basic.")
    ] = None,
    drift: Annotated[str, Option(metavar="TIME", help="How far behind a worker may be before the line stops.")] = "0",
    units: Annotated[int, Option(metavar="N", help="The units to run, where times vary.")] = DEFAULT_UNITS,
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Save as .json, .svg, .png or .html; repeatable."),
    ] = None,
    as_json: options.Json = False,
    reading: _Reading,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="The limit for choosing the order.")] = DEFAULT_SECONDS,
    seed: options.Seed = 0,
) -> None:
    """Without --order, it runs the order that stops the line least. The demand is one unit per cycle, unless given."""
    for path in output or ():
        require_savable(path, [balance_file, *reading.inputs([source])])
    instance, saved = open_saved(source, balance_file, reading.of_line())
    demand = reading.demand_in(instance.unit)
    # Ctrl-C ends the search for an order, and the best so far is run.
    with CtrlC() as ctrl_c:
        limits = Limits(time_limit, stop=ctrl_c.stop)
        run = prepare(instance, saved, limits, order=order, drift=drift, units=units, seed=seed, demand=demand)
    found = simulation_of(run)
    save_then_print(
        {path: partial(content_for, path, found) for path in output or ()},
        lambda: print_json(found.to_dict()) if as_json else print_sections(simulation_sections(found)),
    )
    finish(interrupted=bool(ctrl_c.presses))
