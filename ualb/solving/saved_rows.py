"""The rows of a saved type-E table. The file holds the balance of only one, so the others are held to what is known."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import isclose

from ualb.checking.walks import in_time_alone, least_times
from ualb.core.exact import shown, total
from ualb.core.instance import Instance
from ualb.core.restrictions import Crew
from ualb.core.result import Option
from ualb.formats.saved.balance import snapped
from ualb.solving.saved_bound import row_bound


def inconsistent_rows(instance: Instance, rows: Iterable[Option], objective: Fraction) -> Iterator[str]:
    """`objective` is that of the file's balance, which must be the best row's."""
    fastest = instance.for_worker(None)
    for row in rows:
        if row.cycle_time is None:
            continue
        where, cycle_time = f"the row for {row.stations}", snapped(row.cycle_time, instance, "cycle_time")
        capacity = row.stations * cycle_time
        if row.infeasible or row_bound(row, instance) > cycle_time:
            yield f"{where} rules out its own cycle time {shown(cycle_time)}"
        elif capacity < objective and not isclose(capacity, objective, rel_tol=1e-12):
            yield f"{where} is more efficient than the balance that the file lists"
        elif _is_too_short(fastest, row.stations, cycle_time):
            yield f"{where} has the cycle time {shown(cycle_time)}, which the tasks do not fit"
        elif not _may_be_efficiency(row.efficiency or 0, fastest.total_time / capacity if capacity else 1, instance):
            yield f"{where} has the efficiency {row.efficiency}, which is not that of its cycle time"


def _may_be_efficiency(claimed: float, least: Fraction | int, instance: Instance) -> bool:
    """With named workers the work depends on who does it, which only the row's own balance would show."""
    return isclose(claimed, least, rel_tol=1e-6) or (bool(instance.restriction(Crew)) and least <= claimed <= 1)


def _is_too_short(instance: Instance, count: int, cycle_time: Fraction) -> bool:
    """For the work with its least walks, or for one task. The tolerance is for the floats that the file holds."""
    generous = cycle_time * (1 + Fraction(1, 10**12))
    if count * generous < max(map(total, least_times(instance).values())):
        return True
    return len(in_time_alone(instance, instance.most_workers * generous)) < len(instance.tasks)


def beaten_rows(instance: Instance, rows: Iterable[Option], count: int, cycle_time: Fraction) -> Iterator[str]:
    """Those that a checked balance with so many stations refutes. It also serves any greater number."""
    for row in rows:
        if row.stations >= count and (row.infeasible or row_bound(row, instance) > cycle_time):
            claim = "has no balance" if row.infeasible else f"has the lower bound {row.lower_bound}"
            yield f"the row for {row.stations} {claim}, but a checked balance has the cycle time {shown(cycle_time)}"
