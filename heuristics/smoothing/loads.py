"""What a station holds under the rules, once the pending move is made."""

import math

from ualb.core.jit import helper
from ualb.core.rules.compiled import Bench, admits, may_stand_at, shift
from ualb.heuristics.smoothing.layout import Layout

_ANY_ROOM = 2**62


@helper
def measure(layout: Layout, bench: Bench, station: int) -> tuple[int, int, int]:
    """The time that the station needs, the same if it did not cross, and how many tasks break a rule."""
    held, faults, front, back, work, walk = layout.stations[station].old_held, 0, 0, 0, 0, 0
    for change in (1, -1):
        for index in range(held + layout.move.length):
            number = layout.members[station, index] if index < held else layout.moved[index - held]
            task = layout.tasks[number]
            if task.station == station and (index < held or task.old_station != station):
                side = int(task.leg != station)
                if change > 0:
                    is_at_home = layout.tasks[task.mate].station == station and may_stand_at(bench, number, station)
                    faults += not (is_at_home and admits(bench, number, side, _ANY_ROOM))
                shift(bench, number, side, change)
        for model in range(bench.times.shape[1] if change > 0 else 0):
            variance = bench.variance_sums[model] / bench.variance_scale if bench.variances.shape[1] else 0.0
            work = max(work, bench.loads[0, model] + bench.loads[1, model] + math.ceil(math.sqrt(variance)))
            front, back = max(front, bench.loads[0, model]), max(back, bench.loads[1, model])
            walk = bench.crossing if bench.counts[0] and bench.counts[1] else 0
    return walk + (front + back if bench.any_order else work), work, faults
