"""Of the balances that are as good as a result's, one that moves the fewest tasks, then few people, on little floor."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ualb.bounds.restricted import shortest_floor
from ualb.checking.balances import check
from ualb.core.balance import Balance, Station, station_numbers
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.question import FewestStations, ShortestCycle
from ualb.core.restrictions import CurrentStations, Lengths
from ualb.core.result import Result
from ualb.core.rules import FixedRule
from ualb.core.spans import Spans
from ualb.core.translation import merged
from ualb.solving.advice.rooms import Room, rooms_of
from ualb.solving.advice.shortest import finished, shorter_in
from ualb.solving.advice.staffing import Posts, posts_of
from ualb.solving.job import Job
from ualb.solving.judging import Outcomes, Proposal, judge
from ualb.solving.library_clash import blocked_here
from ualb.solving.registry import Choice
from ualb.solving.today import today_of

_SHARE_FOR_SHARING = 0.25
_SHARE_FOR_PEOPLE = 0.25
_SHARE_FOR_THE_FLOOR = 0.3


def homes_of(instance: Instance) -> Mapping[str, int]:
    return current.values if (current := instance.restriction(CurrentStations)) else {}


def moves_in(instance: Instance, balance: Balance) -> list[dict[str, Any]]:
    homes, station_of = homes_of(instance), station_numbers(balance)
    return [
        {"task": task, "from": homes[task], "to": station_of[task]}
        for task in instance.tasks
        if homes.get(task, station_of[task]) != station_of[task]
    ]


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
        if not (shorter := _with_a_gap_closed(instance, room, balance)):
            break
        result = proposing(room, shorter)
    if posts:
        balance = _with_few_changes(job, room, posts, balance, for_moves)
    tidy_room, tidy, least_floor = room, balance, 0
    if shortens:
        rooms = list(rooms_of(instance, problem, proposing(room, balance)))  # It may be better than the result.
        tidy_room, tidy, least_floor = _shortened(job, rooms, balance, limits)
    tidy = _tidied(job, tidy_room, tidy, limits)
    if posts:
        tidy = posts.staffed(tidy_room.problem, tidy)
    if not posts or len(posts.changes(tidy)) <= len(posts.changes(balance)):
        room, balance = tidy_room, tidy
    floor_proven = problem.length_of(balance) <= least_floor if shortens else None
    return with_moves_listed(instance, replace(proposing(room, balance), floor_proven=floor_proven), is_least=is_least)


def with_moves_listed(instance: Instance, result: Result, *, is_least: bool) -> Result:
    if not (result.balance and homes_of(instance)):
        return result
    moved, posts = moves_in(instance, result.balance), posts_of(instance)
    reassigned = posts.changes(result.balance) if posts else None
    return replace(result, moved=moved, moves_proven=is_least or not moved, reassigned=reassigned)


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
    from ualb.models.cpsat.rearranging import fewest_moves

    for index, room in enumerate(rooms):
        share = limits.within(limits.remaining() / min(2, len(rooms) - index))
        start = best if room.holds(best) else None
        found = fewest_moves(
            room.problem, room.most, _numbered(instance), len(moves_in(instance, best)), start, share, job.seed
        )
        is_least &= found.is_least
        if found.balance:
            best_room, best = room, found.balance
    return best_room, tuple(Station(*station, worker=station.worker) for station in best), is_least


def _with_a_gap_closed(instance: Instance, room: Room, balance: Balance) -> Balance | None:
    """An empty station spares moves, but where stations are counted the balance without it is the better one."""
    question = instance.question
    if isinstance(question, FewestStations) or room.problem.count(balance) > question.counts[0]:
        shorter = (balance[:index] + balance[index + 1 :] for index, each in enumerate(balance) if not each.tasks)
        return next(filter(room.holds, shorter), None)
    return None


def _with_few_changes(job: Job, room: Room, posts: Posts, balance: Balance, limits: Limits) -> Balance:
    """Leave as many people at their stations as can be without one more move of a task."""
    instance, problem = job.instance, room.problem
    balance = posts.staffed(problem, balance)
    if not blocked_here(Choice("cpsat")):
        from ualb.models.cpsat.rearranging import fewest_reassigned

        count = part.stations if isinstance(part := room.part(instance, balance), ShortestCycle) else len(balance)
        moves, changes = len(moves_in(instance, balance)), len(posts.changes(balance))
        found = fewest_reassigned(
            problem, count, _numbered(instance), moves, posts.is_change, changes, limits, job.seed
        )
        if found and not _with_a_gap_closed(instance, room, found):
            balance = posts.staffed(problem, found)
    return balance


def _shortened(job: Job, rooms: list[Room], balance: Balance, limits: Limits) -> tuple[Room, Balance, int]:
    """On less floor, with no more moves. Also a length that no balance with so few moves is proven to go below.

    The search is quick to rearrange the tasks that move anyway. Only CP-SAT can have others move in their place.
    """
    instance, room = job.instance, next(own for own in rooms if own.holds(balance))
    lower = shortest_floor(room.problem)

    def take(own: Room, found: Balance | None) -> bool:
        nonlocal room, balance
        if not found or _with_a_gap_closed(instance, own, found):
            return False
        room, balance = own, found
        return True

    while True:
        pinned = Room(_pinned(instance, room.problem, balance), room.most)
        take(room, shorter_in(pinned, balance, limits.share(2), job.seed)[0])
        if (length := room.problem.length_of(balance)) <= lower or blocked_here(Choice("cpsat")):
            return room, balance, lower
        from ualb.models.cpsat.rearranging import fewest_moves

        is_shortest, to_beat = True, len(moves_in(instance, balance)) + 1
        for own in rooms:
            shorter = own.problem.within(length - 1)
            found = fewest_moves(shorter, own.most, _numbered(instance), to_beat, None, limits.share(2), job.seed)
            if take(own, found.balance):
                break
            is_shortest &= found.is_least and not found.balance
        else:
            return room, balance, length if is_shortest else lower


def _tidied(job: Job, room: Room, balance: Balance, limits: Limits) -> Balance:
    """All that is done to any other balance, as far as it can be done without one more move."""
    instance, problem = job.instance, room.problem.no_longer_than(balance)
    if job.smooth and problem.count(balance) > len(balance) and not blocked_here(Choice("cpsat")):
        from ualb.models.cpsat.rearranging import fewest_shared

        brief = limits.within(_SHARE_FOR_SHARING * limits.remaining())
        moves = len(moves_in(instance, balance))
        balance = fewest_shared(problem, problem.count(balance), _numbered(instance), moves, balance, brief, job.seed)
    return finished(job, Room(_pinned(instance, problem, balance), room.most), balance)


def _pinned(instance: Instance, problem: Problem, balance: Balance) -> Problem:
    """The problem in which the tasks that stay where they are must do so."""
    homes, station_of = homes_of(instance), station_numbers(balance)
    staying = {task: home - 1 for task, home in homes.items() if home == station_of[task]}
    pins = FixedRule(
        tuple(Spans.of([(staying[task], staying[task])]) if task in staying else None for task in problem.tasks)
    )
    return replace(problem, rules=tuple(merged([*problem.rules, pins]))) if staying else problem


def _numbered(instance: Instance) -> dict[int, int]:
    homes = homes_of(instance)
    return {number: homes[task] - 1 for number, task in enumerate(instance.tasks) if task in homes}
