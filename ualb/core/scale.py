"""The steps in which a line's times are counted. They are part of the question, for methods and checker alike."""

from fractions import Fraction
from math import gcd, lcm

from ualb.core.exact import common_tick
from ualb.core.instance import Instance
from ualb.core.question import FewestStations
from ualb.core.restrictions import Crew, CrossingTime, MachineTimes, MixedModels, VariableTimes, Walking

_SHORT_DECIMAL = 10**6


def time_rows(instance: Instance) -> dict[str, tuple[Fraction, ...]]:
    """The task times whose loads must fit: each model's or, without a name, the line's own."""
    models = instance.restriction(MixedModels)
    if models is None or models.fit == "average":
        return {"": instance.times}
    return {model: models.times_of(model, instance.tasks) for model in models.times}


def has_margins(instance: Instance) -> bool:
    variable = instance.restriction(VariableTimes)
    return variable is not None and variable.has_margins


def tick_of(instance: Instance) -> Fraction:
    """A step that divides every load, and every cycle time that could make a difference."""
    tick = _tick_of_loads(instance)
    is_below_a_tick = bool(instance.restrictions or any(instance.times)) and (instance.cycle_time or tick) < tick
    if not (has_margins(instance) or instance.most_workers > 1 or is_below_a_tick):
        return tick
    if instance.stations is None:
        return common_tick([tick, instance.cycle_time or tick])
    return common_tick([tick, cycle_step(instance) or tick / _shares(instance)])


def cycle_step(instance: Instance) -> Fraction | None:
    """In types 2 and E, the step that a cycle time is rounded up to; None if it needs no rounding.

    It is at most a thousandth of the shortest cycle time, and keeps the decimals that loads have anyway.
    """
    if (
        not instance.restrictions
        or instance.stations is None
        or isinstance(question := instance.question, FewestStations)
    ):
        return None
    places = (_tick_of_loads(instance) / _shares(instance)).denominator
    if not has_margins(instance) and _SHORT_DECIMAL % places == 0:
        return None
    fastest = instance.for_worker(None)
    shortest = max(max(fastest.times) / instance.most_workers, fastest.total_time / question.counts[-1])
    step = Fraction(1)
    while step.denominator % gcd(places, _SHORT_DECIMAL // 100) or 1000 * step > (shortest or Fraction(1, 1000)):
        step /= 10
    return step


def _tick_of_loads(instance: Instance) -> Fraction:
    crossing, walking, machines = (
        instance.restriction(CrossingTime),
        instance.restriction(Walking),
        instance.restriction(MachineTimes),
    )
    walks = walking.steps(instance.restrictions, is_u=instance.line == "u") if walking else []
    others = [*([crossing.time] if crossing else []), *walks, *(machines.values.values() if machines else ())]
    lines = [*map(instance.for_worker, [None, *crew.present])] if (crew := instance.restriction(Crew)) else [instance]
    times = (time for line in lines for row in time_rows(line).values() for time in row)
    return common_tick([*times, *others])


def _shares(instance: Instance) -> int:
    """A load that is divided among any number of workers is a multiple of its tick divided by this."""
    return lcm(*range(1, instance.most_workers + 1))
