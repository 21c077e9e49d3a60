"""The U-line beside the straight line."""

from ualb.core.exact import exact
from ualb.core.restrictions import CrossingTime, FloorLength, MaxWorkers, Positions, Walking
from ualb.core.restrictions.distances import distances_among
from ualb.core.result import Result
from ualb.views.sections import Section, counted, number, percent, quantity
from ualb.views.verdict_text import counted_noun, head_count, restriction_of


def versus_section(u_line: Result, straight: Result) -> Section:
    rows = [(*row, other) for row, other in zip(_column(u_line).items(), _column(straight).values(), strict=True)]
    notes = [*_saving(u_line, straight), *_floors(u_line, straight)]
    return Section("U-line beside straight line", ["", "U-line", "Straight"], "lrr", rows, notes)


def _column(result: Result) -> dict[str, str]:
    def amount(value: float | None, unit: str, step: float | None = None) -> str:
        return "-" if value is None else quantity(value, unit, step)

    column = {"Stations": number(result.stations)}
    if restriction_of(result, MaxWorkers):
        column["Workers"] = number(result.workers)
    if distances := distances_among(result.restrictions):
        floor = result.floor
        column["Floor length"] = amount(floor["length"] if floor else None, distances.unit)
        column["Walked per unit"] = amount(sum(floor["walks"]) if floor else None, distances.unit)
    capacity = head_count(result) * (result.cycle_time or 0)
    work = result.total_time if result.work is None else result.work
    return column | {
        "Cycle time": amount(result.cycle_time, result.unit, result.cycle_step),
        "Efficiency": percent(work / capacity if capacity else None),
        "Status": result.status,
    }


def _saving(u_line: Result, straight: Result) -> list[str]:
    if straight.status == "infeasible" and u_line.balance:
        return ["Only the U meets the restrictions: no straight line does."]
    if u_line.objective is None or straight.objective is None:
        return []
    noun, saved = counted_noun(u_line), straight.objective - u_line.objective
    time = quantity(abs(saved), u_line.unit)
    amount = {
        "stations": counted(abs(saved), noun),
        "cycle_time": f"{time} of cycle time",
        "capacity": f"{time} of work and idle time per unit ({noun}s times cycle time)",
    }[u_line.minimises]
    # Without a floor, any straight balance is one of the U too.
    claim = f"saves {amount}" if saved > 0 else f"costs {amount}" if saved and u_line.floor else "saves nothing"
    proven = u_line.status == straight.status == "optimal"
    return [f"The U {claim}{'' if proven else ' here, but not both are proven optimal'}.", *_charges(u_line)]


def _charges(u_line: Result) -> list[str]:
    walking, crossing = restriction_of(u_line, Walking) or Walking(), restriction_of(u_line, CrossingTime)
    sentences = ["Both shapes are charged for their walks."] if walking.speed else []
    if (walking.speed and walking.aisle) or (crossing and crossing.time):
        return sentences
    flags = "--aisle" if walking.speed else "--walking-speed with --aisle" if u_line.floor else "--crossing-time"
    return [*sentences, f"The saving assumes free crossing of the U; {flags} charges for it."]


def _floors(u_line: Result, straight: Result) -> list[str]:
    if restriction_of(u_line, Positions):
        return [
            "The straight line is the cell unfolded at its farthest position: "
            "the back goes on from the front, after a gap as wide as the aisle."
        ]
    if not ((limit := restriction_of(u_line, FloorLength)) and (lengths := distances_among(u_line.restrictions))):
        return []
    is_longer = straight.floor and exact(straight.floor["length"]) > limit.most
    rest = "; no straight line fits in it" if is_longer else ""
    return [f"Only the U is held to the floor length of {lengths.with_unit(limit.most)}{rest}."]
