"""Why a machine, a walk or the floor's length leaves a line without a balance, and what would give it one."""

from fractions import Fraction

from ualb.bounds.restricted import shortest_floor
from ualb.checking.loads import loads_of, machine_cycles_of, most_allowed
from ualb.core import clock
from ualb.core.balance import Station
from ualb.core.exact import rounded_up, shown, written
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.restrictions import Crew, FloorLength, Lengths, MachineTimes, Walking
from ualb.core.translation import numbering_of
from ualb.solving.advice.conflict import Conflict
from ualb.solving.advice.existence import has_balance

_SHARE_PER_REMEDY = 0.3
_SHOWN_STEP = Fraction(1, 10_000)


def reason(instance: Instance, conflict: Conflict) -> str:
    """The conflict in one clause, where it is as simple as that; else nothing."""
    line = conflict.line
    if line.restriction(FloorLength) and (lengths := instance.restriction(Lengths)):
        floor, whole = instance.restriction(FloorLength), lengths.total(instance.tasks)
        if floor and (least := _least_floor(instance)) > floor.most:
            need, most, whole_text = map(lengths.with_unit, (least, floor.most, whole))
            return f"tasks that are {whole_text} long in all need a floor of at least {need}, and it is only {most}"
    if len(line.tasks) > 1 or line.cycle_time is None:
        return ""
    (task,), fastest, room = line.tasks, line.for_worker(None), line.most_workers * line.cycle_time
    (loads,), (cycles,) = loads_of(fastest, alone := (Station((task,)),)), machine_cycles_of(fastest, alone)
    takes = f"task {task!r} takes{' at least' if instance.restriction(Crew) else ''}"
    limit = f"{f'{line.most_workers} times ' if line.most_workers > 1 else ''}the cycle time {shown(line.cycle_time)}"
    if (machines := line.restriction(MachineTimes)) and cycles.get(task, 0) > room:
        own, machine, both = map(shown, (cycles[task] - machines.values[task], machines.values[task], cycles[task]))
        return f"{takes} {own} and its machine runs on for {machine}, which makes {both}, above {limit}"
    late = next((load for load in loads if load.walk and not load.fits(room)), None)
    return f"{takes} {late} even alone in a station, above {limit}" if late else ""


def by_cycle_time(instance: Instance, conflict: Conflict, limits: Limits) -> str:
    """For a task that is late on its own: the cycle time that the slowest of all tasks allows."""
    is_timed = instance.restriction(MachineTimes) or instance.restriction(Walking)
    if not (is_timed and instance.cycle_time and conflict.needs_question and len(conflict.line.tasks) == 1):
        return ""
    problem = Problem.of(instance)
    slowest = max(problem.need([task], ()) or 0 for task in range(len(problem.tasks)))
    if (cycle_time := slowest * problem.tick / problem.most_workers) <= instance.cycle_time:
        return ""
    if "/" in written(cycle_time):
        cycle_time = rounded_up(cycle_time, _SHOWN_STEP)
    if has_balance(instance.replace(cycle_time=cycle_time), limits.within(_SHARE_PER_REMEDY * limits.remaining())):
        return f"With a cycle time of {shown(cycle_time)}, there is a balance."
    return f"A cycle time of {shown(cycle_time)} lifts this conflict, but no balance of the whole line was found at it."


def by_floor(instance: Instance, conflict: Conflict, limits: Limits) -> str:
    if not conflict.line.restriction(FloorLength):
        return ""
    with clock.stopped():
        from ualb.models.search.shortening import shortened
    problem, brief = Problem.of(instance), limits.within(_SHARE_PER_REMEDY * limits.remaining())
    most = min(most_allowed(instance) or problem.most_stations, problem.most_stations)
    balance, is_shortest = shortened(problem, most, sum(problem.lengths) + 1, brief, 0)
    if not balance:
        return ""
    length = written(problem.length_of(balance) * numbering_of(instance).length_tick)
    return f"With --floor-length {length}, there is a balance.{'' if is_shortest else ' Less may do.'}"


def _least_floor(instance: Instance) -> Fraction:
    return shortest_floor(Problem.of(instance)) * numbering_of(instance).length_tick
