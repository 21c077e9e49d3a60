"""What a limited number of moves gains against today's line."""

from fractions import Fraction

from ualb.checking.metrics import metrics_of
from ualb.core.instance import Instance
from ualb.core.restrictions import MaxMoves
from ualb.core.result import Result
from ualb.solving.today import Today
from ualb.views.balance_text import time_text
from ualb.views.sections import counted, percent
from ualb.views.verdict_text import counted_noun


def gain_notes(instance: Instance, result: Result, today: Today) -> list[str]:
    if not (result.balance and (limit := instance.restriction(MaxMoves))):
        return []
    old, new, changes = today.metrics, metrics_of(instance, result.balance), []
    if (heads := sum(new.workers)) != sum(old.workers):
        changes.append(f"has {counted(heads, counted_noun(result))} instead of {sum(old.workers)}")
    if new.pace != old.pace:
        times = f"has a cycle time of {time_text(new.pace, instance)} instead of {time_text(old.pace, instance)}"
        more = old.pace / new.pace - 1 if new.pace else Fraction(0)
        changes.append(times + (f" ({percent(float(more))} more output)" if more > 0 else ""))
    if today.violations:
        changes.append(f"mends {counted(len(today.violations), 'violation')}")
    if today.unplaced:
        changes.append(f"places {counted(len(today.unplaced), 'new task')}")
    within = f"Within {counted(limit.most, 'move')}"
    if changes:
        return [f"{within}, the proposal {' and '.join(changes)}."]
    return [
        f"{within}, nothing {'is better than' if result.status == 'optimal' else 'was found that beats'} today's line."
    ]
