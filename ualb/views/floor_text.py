"""Where each station lies on the floor, and what its worker walks."""

from ualb.checking.floor import Floor, Loop, floor_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.formats.tables.writing import with_unit
from ualb.views.balance_text import time_text
from ualb.views.sections import Section

_PROOFS = {
    True: " No balance as good as this one is shorter.",
    False: " That is not proven to be the least: a balance as good may be shorter.",
    None: "",
}


def floor_sections(instance: Instance, balance: Balance, is_shortest: bool | None) -> list[Section]:
    if not (floor := floor_of(instance, balance)):
        return []
    is_timed = any(loop.time for loop in floor.loops)
    header = ["No.", *(with_unit(title, floor.distances.unit) for title in ("From", "To", "Distance walked"))]
    header += [with_unit("Walking time", instance.unit)] if is_timed else []
    rows = [
        [str(number), *map(shown, (*loop.span, loop.distance, loop.time))][: len(header)]
        for number, (station, loop) in enumerate(zip(balance, floor.loops, strict=True), 1)
        if station.tasks
    ]
    notes = [f"The line is {floor.distances.with_unit(floor.length)} long.{_PROOFS[is_shortest]}"]
    if not is_timed and any(loop.distance for loop in floor.loops):
        notes.append("These walks take no time, as there is no --walking-speed.")
    return [Section("On the floor", header, "r" * len(header), rows, notes)]


def loop_text(instance: Instance, floor: Floor, loop: Loop) -> str:
    time = f" in {'' if instance.unit else 'a time of '}{time_text(loop.time, instance)}" if loop.time else ""
    distance = f"{'' if floor.distances.unit else 'a distance of '}{floor.distances.with_unit(loop.distance)}"
    return f"walks {distance}{time}" if loop.distance else "stays in one place"
