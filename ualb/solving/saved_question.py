"""Which question a saved balance is checked against, when its file, its source and the user may each state one."""

from dataclasses import replace
from pathlib import Path
from typing import Protocol

from ualb.catalogue.names import is_name, members, states_question
from ualb.core.balance import station_numbers
from ualb.core.errors import InputError
from ualb.core.instance import Instance, Line
from ualb.core.notices import log
from ualb.core.restrictions import MaxMoves, Restriction
from ualb.formats.saved.balance import SavedBalance
from ualb.formats.saved.opening import open_balance
from ualb.formats.saved.pins import with_pins, without_pins, without_today


class Request(Protocol):
    """What the user has said about the line."""

    @property
    def asks(self) -> bool:
        """Whether that includes a cycle time or stations."""

    @property
    def shape(self) -> Line | None: ...

    def one(self, source: str, recorded: tuple[Restriction, ...]) -> Instance:
        """The line, with the restrictions that a balance file has `recorded` beside the user's and its own."""


def open_saved(
    source: str, balance_file: Path, request: Request, *, as_today: bool = False
) -> tuple[Instance, SavedBalance]:
    """The user's question comes first, then an @ in the source, then the balance file's, then the source's own.

    A balance that is opened `as_today` leaves behind the line that it was made from, and the limit on moves from that.
    """
    stated = request.asks or (is_name(source) and states_question(source))
    bare_graph = not stated and _is_one_graph_with_many_questions(source)
    file = open_balance(balance_file)
    recorded = without_pins(file.restrictions)
    if as_today:
        recorded = tuple(each for each in without_today(file.restrictions) if not isinstance(each, MaxMoves))
    instance = request.one(members(source)[0].name if bare_graph else source, recorded)
    if not as_today and recorded != file.restrictions:
        instance = instance.replace(restrictions=with_pins(instance.restrictions))
    saved = file.question(instance)
    if bare_graph and not (saved.cycle_time or saved.stations):
        raise InputError(f"{balance_file} states no cycle time; give one with -c, or a number of stations with -m")
    instance = instance.replace(line=request.shape or saved.line, name=source if bare_graph else None)
    if not stated:
        own, instance = instance, instance.replace(cycle_time=saved.cycle_time, stations=saved.stations)
        if (own.cycle_time or own.stations) and own != instance and not (bare_graph or own.asks_for_all):
            log.warning(f"Using the cycle time or stations of {balance_file}, not of {source}; -c or -m overrides.")
    saved = replace(saved, balance=saved.balance or file.balance(instance))
    if saved.balance and not as_today and set(instance.tasks).isdisjoint(station_numbers(saved.balance)):
        log.warning(f"{balance_file} names none of the tasks of {source}; is it for another line?")
    if instance.cycle_time is None:
        instance.require_question()
    instance.binding_arcs()  # It refuses positions that have no meaning on this line.
    return instance.with_columns(saved.columns), saved


def _is_one_graph_with_many_questions(source: str) -> bool:
    return is_name(source) and len({member.graph for member in members(source)}) == 1 < len(members(source))
