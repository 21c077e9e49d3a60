"""A line whose today is a saved or edited balance, for `solve --from`."""

from collections import Counter
from pathlib import Path

from ualb.core.balance import Balance, station_numbers
from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.phrases import counted, some
from ualb.core.restrictions import Crew, CurrentStations, CurrentWorkers
from ualb.formats.saved.balance import known_part
from ualb.formats.saved.pins import PLAN, pinned_by, with_pins, without_today
from ualb.solving.saved_question import Request, open_saved


def line_from_plan(source: str, plan_file: Path, request: Request) -> Instance:
    """The question and the restrictions are chosen as for `verify`."""
    instance, saved = open_saved(source, plan_file, request, as_today=True)
    if not saved.balance:
        raise InputError(f"{plan_file}: there is no balance in this file, so there is no plan to start from")
    _compare_tasks(saved.balance, instance, str(plan_file), source)
    plan = known_part(saved.balance, instance)
    if (name := saved.claims.get("instance", instance.name)) != instance.name:
        log.warning(f"{plan_file} was saved for the line {name!r}; tasks of the same name are taken to be the same.")
    homes = station_numbers(plan)
    pinned = [task for task in pinned_by(saved.pins, str(plan_file)) if task in instance.tasks]
    if loose := [task for task in pinned if task not in homes]:
        raise InputError(f"{plan_file}: {some(map(repr, loose))} cannot be pinned without a station; give one")
    current = CurrentStations(homes, column=PLAN, pinned=pinned).replace(plan=plan, states_sides=saved.states_sides)
    named = {task: station.worker for station in plan if station.worker for task in station.tasks}
    workers = [CurrentWorkers(named, column=f"worker of the {PLAN}")] if named and instance.restriction(Crew) else []
    if instance.restriction(CurrentStations):
        log.info(f"Today's line is that of {plan_file}, and not the one that {source} holds.")
    restrictions = with_pins((*without_today(instance.restrictions), current, *workers))
    # Advice to name a column of today's stations or workers would not work here.
    left_out = [sentence for sentence in instance.left_out if "--current-" not in sentence]
    return instance.replace(restrictions=restrictions).leaving_out(left_out)


def _compare_tasks(balance: Balance, instance: Instance, where: str, source: str) -> None:
    listed, known = Counter(task for station in balance for task in station.tasks), set(instance.tasks)
    gone, new = [task for task in listed if task not in known], [task for task in instance.tasks if task not in listed]
    for tasks, among, words in (
        (gone, listed, f"{len(gone)} of its {counted(len(listed), 'task')} are not in {source}"),
        (new, known, f"it lacks {len(new)} of the {counted(len(known), 'task')} of {source}"),
    ):
        if 2 * len(tasks) > len(among):
            raise InputError(
                f"{where} is a plan of another line: {words}, such as {some(map(repr, tasks), 3)}; "
                "give a plan that was saved for this one"
            )
    if doubled := [task for task, times in listed.items() if times > 1 and task in known]:
        raise InputError(f"{where} places {some(map(repr, doubled))} more than once; keep one place for each task")
    if gone:
        log.warning(f"{source} no longer has {some(map(repr, gone))} of {where}, so today's line is without them.")
    if new:
        log.info(f"New since {where}, and so without a station today: {some(map(repr, new))}.")
