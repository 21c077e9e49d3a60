"""What a station must walk at the least, whatever else it holds. The checks of a proof count that with the times."""

from fractions import Fraction
from operator import add

from ualb.core.instance import Instance
from ualb.core.restrictions import CrossingTime, Lengths, MachineTimes, Walking
from ualb.core.scale import time_rows


def time_along(instance: Instance, distance: Fraction) -> Fraction:
    """There and back."""
    return walking.time_for(2 * distance) if (walking := instance.restriction(Walking)) else Fraction(0)


def time_across(instance: Instance) -> Fraction:
    """What it costs a station to have both sides."""
    crossing, walking = instance.restriction(CrossingTime), instance.restriction(Walking) or Walking()
    return time_along(instance, walking.aisle) + (crossing.time if crossing else 0)


def least_walks(instance: Instance, *, has_one_side: bool = False) -> dict[str, Fraction]:
    """By task, if its length costs time. A span is all the lengths of one side, and at least half of those of two."""
    lengths, share = instance.restriction(Lengths), Fraction(1, 1 if has_one_side or instance.line == "straight" else 2)
    time = time_along(instance, share)
    return {task: time * length for task, length in lengths.values.items() if length} if lengths and time else {}


def least_times(instance: Instance, *, has_one_side: bool = False) -> dict[str, tuple[Fraction, ...]]:
    """The `time_rows` with those walks. No load is below its sum of any row."""
    if not (walks := least_walks(instance, has_one_side=has_one_side)):
        return time_rows(instance)
    added = [walks.get(task, 0) for task in instance.tasks]
    return {model: tuple(map(add, row, added)) for model, row in time_rows(instance).items()}


def in_time_alone(instance: Instance, room: Fraction) -> list[str]:
    """The tasks that fit in that time, with their walk and with their machine. Safety margins are left out."""
    machines, walks = instance.restriction(MachineTimes), least_walks(instance, has_one_side=True)
    runs = machines.values if machines else {}
    longest = zip(instance.tasks, map(max, zip(*time_rows(instance).values(), strict=True)), strict=True)
    return [task for task, time in longest if time + max(walks.get(task, 0), runs.get(task, 0)) <= room]
