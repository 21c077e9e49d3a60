"""What a balance file holds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ualb.core.balance import Balance
from ualb.core.exact import common_tick, exact
from ualb.core.instance import Instance, Line, UserColumns
from ualb.core.restrictions import Restriction

_SIMPLE_DENOMINATOR = 10**6


@dataclass(frozen=True)
class SavedBalance:
    """A balance, the question and the restrictions that its file records, and for JSON whatever else it claims.

    The balance is empty if the file claims that there is none.
    """

    balance: Balance
    cycle_time: Fraction | None
    stations: int | range | None
    line: Line | None
    restrictions: tuple[Restriction, ...] = ()
    claims: dict[str, Any] = field(default_factory=dict)
    pins: Mapping[str, str] = field(default_factory=dict)  # What stands under `pinned`, by task.
    states_sides: bool = True
    columns: UserColumns = field(default_factory=dict)  # Those of a sheet that neither we nor the source have.


class BalanceFile(NamedTuple):
    """It is read in steps, as each needs the last: restrictions shape the line, and the question may choose sides."""

    restrictions: tuple[Restriction, ...]
    question: Callable[[Instance], SavedBalance]  # All but the balance.
    balance: Callable[[Instance], Balance]


def known_part(balance: Balance, instance: Instance) -> Balance:
    """Without the tasks that the line does not have."""
    is_known = set(instance.tasks).__contains__
    return tuple(
        each._replace(front=tuple(filter(is_known, each.front)), back=tuple(filter(is_known, each.back)))
        for each in balance
    )


def snapped(value: Any, instance: Instance, what: str) -> Fraction:
    """A saved time. One such as 205/3 was rounded on saving, so take the simple number that it stands for."""
    number, tick = exact(value, what), common_tick(instance.times)
    nearest = round(number / tick) * tick
    if abs(nearest - number) <= min(number / 10**14, tick / 1000):
        return nearest
    # With margins or shared stations, a cycle time between two ticks makes a difference.
    simple = number.limit_denominator(_SIMPLE_DENOMINATOR)
    is_rounded = number.numerator > 10**11 and abs(simple - number) <= number / 10**14
    return simple if instance.restrictions and is_rounded else number
