"""Why a line has no balance, and what each of its restrictions costs."""

from collections.abc import Mapping
from typing import Any

from ualb.core.phrases import plural, some
from ualb.core.restrictions import Crew, MaxWorkers
from ualb.core.result import Result
from ualb.solving.advice.costs import ONE_MORE_MACHINE
from ualb.views.sections import Section, counted, percent, quantity
from ualb.views.verdict_text import counted_noun


def conflict_sections(result: Result) -> list[Section]:
    if not (conflict := result.conflict):
        return []
    extent = (
        "Each of these is needed for this conflict, though the line may have others."
        if conflict["minimal"]
        else "A smaller conflict may be among these; a longer --time-limit may find it."
    )
    reason = f"No balance exists: {conflict['reason']}." if "reason" in conflict else ""
    notes = [reason, "These cannot all hold:", *(f"- {fact}" for fact in conflict["facts"]), extent, conflict["remedy"]]
    return [Section("Conflict", notes=list(filter(None, notes)))]


def conflict_in_brief(result: Result) -> str:
    """For the error message of a result that is infeasible."""
    if not (conflict := result.conflict):
        return f"{result.instance}: no balance exists"
    tasks, under = conflict["tasks"], " and ".join(conflict["restrictions"]) or "the cycle time"
    problem = f"{plural('task', len(tasks))} {some(map(repr, tasks))} cannot be placed under {under}"
    return f"{result.instance}: no balance exists: {conflict.get('reason', problem)}. {conflict['remedy']}".strip()


def cost_sections(result: Result) -> list[Section]:
    if result.costs is None:
        return []
    notes = [
        f"- {'With' if row['restriction'] == ONE_MORE_MACHINE else 'Without'} {row['label']}, {_outcome(result, row)}"
        for row in result.costs
    ]
    return [Section("What each restriction costs", notes=notes or ["There is no restriction to leave out."])]


def _outcome(result: Result, row: Mapping[str, Any]) -> str:
    is_sharing = row["restriction"] == MaxWorkers.name
    noun = "station" if is_sharing else counted_noun(result)
    if not row.get("tried", True):
        return "nothing is known: time ran out before this was tried."
    if row["status"] == "error":
        return "the run failed."
    if row["status"] == "infeasible":
        return f"there is {'still ' if result.status == 'infeasible' else ''}no balance."
    if row["objective"] is None:
        return "no balance was found, though there may be one."
    found, saves = _answer(result, row, noun), row["saves"]
    doubt = "" if row["status"] == "optimal" else f" {_hope(result, row['lower_bound'], noun)} may be possible."
    if saves is None:
        return f"{found} would do.{doubt}"
    if saves < 0:
        return f"it takes {found}." if row["status"] == "optimal" else f"the best found is {found}.{doubt}"
    if not saves:
        if row["proven"]:
            return f"it still takes {found}: no gain."
        return f"nothing better than {found} was found.{doubt}"
    efficiency = f"efficiency {percent(result.total_time / row['objective'] if row['objective'] else 1)}"
    gain = {
        "stations": f"{saves:g} fewer",
        "cycle_time": f"{_time(result, saves)} less",
        "capacity": f"{_time(result, saves)} less for a unit" if _has_crew(result) else efficiency,
    }[result.minimises]
    own = "" if result.status == "optimal" else " The result itself is not proven optimal, so the gain may be less."
    return f"{found} would do ({gain}).{doubt}{own}"


def _answer(result: Result, row: Mapping[str, Any], noun: str) -> str:
    heads, cycle_time = counted(row["workers"] or row["stations"], noun), _time(result, row["cycle_time"])
    return {
        "stations": heads,
        "cycle_time": f"a cycle time of {cycle_time}",
        "capacity": f"{heads} at cycle time {cycle_time}",
    }[result.minimises]


def _hope(result: Result, lower: float, noun: str) -> str:
    if result.minimises == "capacity" and _has_crew(result):
        return f"Down to {_time(result, lower)} of the workers' time for a unit"
    if result.minimises == "capacity":
        return f"Up to {percent(result.total_time / lower if lower else 1)} efficiency"
    return f"As few as {counted(lower, noun)}" if result.minimises == "stations" else f"Down to {_time(result, lower)}"


def _has_crew(result: Result) -> bool:
    """The work then depends on who does it, so no efficiency follows from stations times cycle time."""
    return any(isinstance(each, Crew) for each in result.restrictions)


def _time(result: Result, value: float) -> str:
    return quantity(value, result.unit, result.cycle_step)
