"""Choose sides so that a line wastes little of a limited floor, and its workers walk little.

Only a station that crosses wastes floor: it leaves the shorter leg empty up to the end of the longer.
"""

from ualb.core.jit import helper
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.floor_arrays import HELD, LENGTH, START, leg_end
from ualb.heuristics.decoding.taking import LAID, Filling

_NEITHER = -1
# The shares of the spare floor that may be wasted from the start, and by the end. The rest is for the last tasks.
_FIRST_SHARE, _LAST_SHARE = 0.2, 0.9


@helper
def _is_beyond_share(rules: RuleArrays, filling: Filling, end: int, added: int) -> bool:
    """If both legs ended there, with the station's tasks and one of the `added` length."""
    laid = filling.counters[LAID] + rules.floor.legs[0, HELD] + rules.floor.legs[1, HELD] + added
    share = _FIRST_SHARE + (_LAST_SHARE - _FIRST_SHARE) * laid / filling.length
    return bool(2 * end - laid > share * (2 * rules.floor.most - filling.length))


@helper
def longer_side(rules: RuleArrays, filling: Filling) -> int:
    """That of a station that crosses, or else the longer leg, once it leads by more than the floor can spare."""
    legs, counts = rules.floor.legs, rules.totals.counts
    front = back = 0
    if counts[0, 0] and counts[0, 1]:
        front, back = (
            (legs[0, HELD], legs[1, HELD]) if len(legs) else (rules.totals.walks[0, 0], rules.totals.walks[0, 1])
        )
    elif len(legs):
        front, back = legs[0, START] + legs[0, HELD], legs[1, START] + legs[1, HELD]
        if not _is_beyond_share(rules, filling, max(front, back), 0):
            return _NEITHER
    return _NEITHER if front == back else int(back > front)


@helper
def crosses_wastefully(rules: RuleArrays, filling: Filling, task: int, side: int) -> bool:
    """Whether the task would make the station cross, and the floor cannot spare that."""
    floor, counts = rules.floor, rules.totals.counts
    if len(floor.legs) == 0 or counts[0, side] > 0 or counts[0, 1 - side] == 0:
        return False
    return _is_beyond_share(rules, filling, leg_end(floor, side, task, side, True), floor.tasks[task, LENGTH])
