"""What a station holds under the rules, once the pending move is made."""

from ualb.core.jit import helper
from ualb.core.rules.arrays import NO_TASK, RuleArrays
from ualb.core.rules.compiled import admits, largest_sum, machine_cycle, may_stand_at, shift, time_needed
from ualb.core.rules.floor_arrays import HELD
from ualb.heuristics.smoothing.placement import Placement, Record
from ualb.heuristics.smoothing.supplies import Supplies, hand_over, note_machines

_ANY_ROOM = 2**62


@helper
def measure(
    placement: Placement, rules: RuleArrays, supplies: Supplies | None, station: int, room: int, account: Record
) -> tuple[int, int, int]:
    """The station's load, the same if it did not cross or walk, and how many tasks break a rule.

    The lengths of its sides go into the `account`.
    """
    held, faults, need, one_sided = placement.stations[station].old_held, 0, 0, 0
    for change in (1, -1):
        for index in range(held + placement.move.length):
            number = placement.members[station, index] if index < held else placement.moved[index - held]
            task = placement.tasks[number]
            if task.station == station and (index < held or task.old_station != station):
                if supplies is not None and not hand_over(rules, supplies, number, station):
                    faults += change > 0
                    continue
                side = int(task.leg != station)
                if change > 0:
                    is_at_home = placement.tasks[task.mate].station == station and may_stand_at(rules, number, station)
                    faults += not (is_at_home and admits(rules, number, side, _ANY_ROOM))
                    faults += machine_cycle(rules, number) > room
                shift(rules, number, side, change)
        if change > 0:
            need = time_needed(rules, rules.totals, 0, NO_TASK, 0, 0)
            one_sided = largest_sum(rules, rules.totals, 0, NO_TASK, 0, rules.times.shape[1], 0)
            if len(rules.floor.legs):
                account.front, account.back = rules.floor.legs[0, HELD], rules.floor.legs[1, HELD]
            if supplies is not None:
                note_machines(rules, supplies, station, placement.stations[station].workers)
    return need, one_sided, faults
