"""Of the balances that are as good as a result's, one that moves the fewest tasks, then few people, on little floor."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ualb.checking.balances import check
from ualb.core import clock
from ualb.core.balance import Balance, Station
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.move_limit import numbered_homes
from ualb.core.problem import Problem
from ualb.core.restrictions import CurrentStations, Lengths
from ualb.core.result import Result
from ualb.solving.advice.polishing import shortened, tidied, with_few_changes
from ualb.solving.advice.rooms import Room, rooms_of
from ualb.solving.advice.staffing import posts_of
from ualb.solving.job import Job
from ualb.solving.judging import Outcomes, Proposal, judge
from ualb.solving.library_clash import blocked_here
from ualb.solving.registry import Choice
from ualb.solving.today import today_of

_SHARE_FOR_PEOPLE = 0.25
_SHARE_FOR_THE_FLOOR = 0.3
_SHARE_FOR_TODAYS_WORKERS, _STEPS_FOR_TODAYS_WORKERS = 0.7, 8


def homes_of(instance: Instance) -> Mapping[str, int]:
    return current.values if (current := instance.restriction(CurrentStations)) else {}


def moves_in(instance: Instance, balance: Balance) -> list[dict[str, Any]]:
    if not (current := instance.restriction(CurrentStations)):
        return []
    moved = current.moved_in(balance)
    return [{"task": task, "from": current.values[task], "to": moved[task]} for task in instance.tasks if task in moved]


def with_moves_listed(instance: Instance, result: Result, *, is_least: bool) -> Result:
    if not (result.balance and homes_of(instance)):
        return result
    moved, posts = moves_in(instance, result.balance), posts_of(instance)
    reassigned = posts.changes(result.balance) if posts else None
    return replace(result, moved=moved, moves_proven=is_least or not moved, reassigned=reassigned)


def with_fewest_moves(job: Job, problem: Problem, outcomes: Outcomes, result: Result, limits: Limits) -> Result:
    instance, posts = job.instance, posts_of(job.instance)
    shortens = job.smooth and instance.restriction(Lengths) is not None
    for_moves = limits.within((1 - _SHARE_FOR_THE_FLOOR) * limits.remaining()) if shortens else limits
    for_tasks = for_moves.within((1 - _SHARE_FOR_PEOPLE) * for_moves.remaining()) if posts else for_moves

    def proposing(room: Room, balance: Balance) -> Result:
        return judge(
            job, problem, outcomes, result.seconds, Proposal(room.part(instance, balance), balance, "fewest-moves")
        )

    while True:
        room, balance, is_least = _fewest_moves(job, problem, result, for_tasks)
        # At a cycle time of 0, fewer stations are no better.
        if not (result.objective and (shorter := room.with_a_gap_closed(instance, balance))):
            break
        result = proposing(room, shorter)
    if posts:
        balance = with_few_changes(job, room, posts, balance, for_moves)
    tidy_room, tidy, least_floor = room, balance, 0
    if shortens:
        rooms = list(rooms_of(instance, problem, proposing(room, balance)))  # It may be better than the result.
        tidy_room, tidy, least_floor = shortened(job, rooms, balance, limits)
    tidy = tidied(job, tidy_room, tidy, limits)
    if posts:
        tidy = posts.staffed(tidy_room.problem, tidy)
    if not posts or len(posts.changes(tidy)) <= len(posts.changes(balance)):
        room, balance = tidy_room, tidy
    floor_proven = problem.length_of(balance) <= least_floor if shortens else None
    return with_moves_listed(instance, replace(proposing(room, balance), floor_proven=floor_proven), is_least=is_least)


def _fewest_moves(job: Job, problem: Problem, result: Result, limits: Limits) -> tuple[Room, Balance, bool]:
    """Also whether that is proven."""
    instance, rooms, today = job.instance, list(rooms_of(job.instance, problem, result)), today_of(job.instance)
    assert result.balance and today
    for room in () if today.unplaced else rooms:
        if problem.crew:  # Other people may do where today's do not.
            unmoved = room.problem.staffed(tuple(Station(*station) for station in today.balance))
            if room.holds(unmoved) and not check(instance, unmoved):
                return room, unmoved, True
        elif not today.violations and room.holds(today.balance):
            return room, tuple(Station(*station) for station in today.balance), True
    best_room, best, is_least = rooms[0], result.balance, True
    if blocked_here(Choice("cpsat")):
        return best_room, best, False
    with clock.stopped():
        from ualb.models.cpsat.moving.repair import FEW_MOVES, Repair
        from ualb.models.cpsat.rearranging import fewest_moves
    homes, posts = numbered_homes(instance), posts_of(instance)
    if posts and (moves := len(moves_in(instance, best))) > FEW_MOVES:
        held = Repair(best_room.problem, best_room.most, homes, moves, job.seed)
        held.hold(posts.worker_at)
        held.run(limits, _SHARE_FOR_TODAYS_WORKERS, most_steps=_STEPS_FOR_TODAYS_WORKERS, any_will_do=True)
        best = held.best or best
    for index, room in enumerate(rooms):
        share = limits.within(limits.remaining() / min(2, len(rooms) - index))
        start = best if room.holds(best) else None
        found = fewest_moves(room.problem, room.most, homes, len(moves_in(instance, best)), start, share, job.seed)
        is_least &= found.is_least
        if found.balance:
            best_room, best = room, found.balance
    return best_room, tuple(Station(*station, worker=station.worker) for station in best), is_least
