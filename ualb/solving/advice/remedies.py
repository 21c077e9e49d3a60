"""What would give a line a balance. Each remedy is promised only if a balance of the whole line was found with it."""

from bisect import bisect_left
from collections import Counter
from functools import partial

from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.phrases import listed
from ualb.core.restrictions import Crew, Stock
from ualb.solving.advice.conflict import Conflict
from ualb.solving.advice.existence import has_balance
from ualb.solving.advice.floor_advice import by_cycle_time, by_floor
from ualb.solving.advice.relaxing import with_machines, with_present
from ualb.solving.advice.sharing import by_sharing

_SHARE_PER_QUESTION = 0.3


def remedy(instance: Instance, conflict: Conflict, limits: Limits) -> str:
    """A sentence for each that was found."""
    ways = (_by_people, _by_machines, by_cycle_time, by_floor, by_sharing)
    return " ".join(filter(None, (way(instance, conflict, limits) for way in ways)))


def _by_people(instance: Instance, conflict: Conflict, limits: Limits) -> str:
    """Of the absent, those are done without who can be, beginning with the least versed in the conflict's tasks."""
    crew = instance.restriction(Crew)
    if not (crew and crew.absent and _works(with_present(instance, crew, crew.absent), limits)):
        return ""
    needed = list(crew.absent)
    for worker in sorted(needed, key=lambda worker: sum(crew.can_do(worker, task) for task in conflict.line.tasks)):
        if (rest := [each for each in needed if each != worker]) and _works(with_present(instance, crew, rest), limits):
            needed = rest
    return f"With {listed(needed)} present, there is a balance."


def _by_machines(instance: Instance, conflict: Conflict, limits: Limits) -> str:
    """From plenty of everything, one kind after another is brought down as far as it goes. The conflict's come last."""
    blamed = {(each.column, kind) for each in _stocks(conflict.line) for kind in each.values.values()}
    owned = {(each.column, kind): number for each in _stocks(instance) for kind, number in each.owned.items()}
    tasks = Counter((each.column, kind) for each in _stocks(instance) for kind in each.values.values())
    enough = {key: max(number, tasks[key] * instance.most_workers) for key, number in owned.items()}
    if not (blamed and _works(with_machines(instance, enough), limits)):
        return ""

    answers: list[bool | None] = []

    def will_do(key: tuple[str, str], number: int) -> bool:
        answers.append(None if limits.expired() else _works(with_machines(instance, enough | {key: number}), limits))
        if answers[-1]:
            enough[key] = number
        return bool(answers[-1])

    for key in sorted(owned, key=blamed.__contains__):
        numbers = range(owned[key], enough[key])
        if not any(map(partial(will_do, key), numbers[:2])):
            bisect_left(numbers[2:], True, key=partial(will_do, key))
    more = [f"{enough[key]} of {key[0]} {key[1]!r}" for key in owned if enough[key] > owned[key]]
    return f"With {' and '.join(more)} in the stock, there is a balance.{' Fewer may do.' if None in answers else ''}"


def _stocks(line: Instance) -> list[Stock]:
    return [each for each in line.restrictions if isinstance(each, Stock)]


def _works(line: Instance, limits: Limits) -> bool | None:
    return has_balance(line, limits.within(_SHARE_PER_QUESTION * limits.remaining()))
