"""What is done to a balance with the fewest moves, without one more: few people change, little floor, even loads."""

from dataclasses import replace

from ualb.bounds.restricted import shortest_floor
from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.move_limit import numbered_homes
from ualb.core.problem import Problem
from ualb.core.question import ShortestCycle
from ualb.core.restrictions import CurrentStations
from ualb.core.rules import FixedRule
from ualb.core.spans import Spans
from ualb.core.translation import merged
from ualb.solving.advice.rooms import Room
from ualb.solving.advice.shortest import finished, shorter_in
from ualb.solving.advice.staffing import Posts
from ualb.solving.job import Job
from ualb.solving.library_clash import blocked_here
from ualb.solving.registry import Choice

_SHARE_FOR_SHARING = 0.25


def with_few_changes(job: Job, room: Room, posts: Posts, balance: Balance, limits: Limits) -> Balance:
    """Leave as many people at their stations as can be without one more move of a task."""
    instance, problem = job.instance, room.problem
    balance = posts.staffed(problem, balance)
    if not blocked_here(Choice("cpsat")):
        from ualb.models.cpsat.rearranging import fewest_reassigned

        count = part.stations if isinstance(part := room.part(instance, balance), ShortestCycle) else len(balance)
        moves, changes = _moves(instance, balance), len(posts.changes(balance))
        found = fewest_reassigned(
            problem, count, numbered_homes(instance), moves, posts.is_change, changes, limits, job.seed
        )
        if found and not room.with_a_gap_closed(instance, found):
            balance = posts.staffed(problem, found)
    return balance


def shortened(job: Job, rooms: list[Room], balance: Balance, limits: Limits) -> tuple[Room, Balance, int]:
    """On less floor, with no more moves. Also a length that no balance with so few moves is proven to go below.

    The search is quick to rearrange the tasks that move anyway. Only CP-SAT can have others move in their place.
    """
    instance, room = job.instance, next(own for own in rooms if own.holds(balance))
    lower = shortest_floor(room.problem)

    def take(own: Room, found: Balance | None) -> bool:
        nonlocal room, balance
        if not found or own.with_a_gap_closed(instance, found):
            return False
        room, balance = own, found
        return True

    while True:
        pinned = Room(_pinned(instance, room.problem, balance), room.most)
        take(room, shorter_in(pinned, balance, limits.share(2), job.seed)[0])
        if (length := room.problem.length_of(balance)) <= lower or blocked_here(Choice("cpsat")):
            return room, balance, lower
        from ualb.models.cpsat.rearranging import fewest_moves

        is_shortest, to_beat = True, _moves(instance, balance) + 1
        for own in rooms:
            shorter = own.problem.within(length - 1)
            found = fewest_moves(shorter, own.most, numbered_homes(instance), to_beat, None, limits.share(2), job.seed)
            if take(own, found.balance):
                break
            is_shortest &= found.is_least and not found.balance
        else:
            return room, balance, length if is_shortest else lower


def tidied(job: Job, room: Room, balance: Balance, limits: Limits) -> Balance:
    """All that is done to any other balance, as far as it can be done without one more move."""
    instance, problem = job.instance, room.problem.no_longer_than(balance)
    if job.smooth and problem.count(balance) > len(balance) and not blocked_here(Choice("cpsat")):
        from ualb.models.cpsat.rearranging import fewest_shared

        brief = limits.within(_SHARE_FOR_SHARING * limits.remaining())
        moves = _moves(instance, balance)
        balance = fewest_shared(
            problem, problem.count(balance), numbered_homes(instance), moves, balance, brief, job.seed
        )
    return finished(job, Room(_pinned(instance, problem, balance), room.most), balance)


def _pinned(instance: Instance, problem: Problem, balance: Balance) -> Problem:
    """The problem in which the tasks that stay where they are must do so."""
    homes = numbered_homes(instance)
    stations = enumerate(problem.numbered(balance))
    staying = {task for index, (front, back) in stations for task in front + back if homes.get(task) == index}
    pins = FixedRule(
        tuple(Spans.of([(homes[task],) * 2]) if task in staying else None for task in range(len(problem.tasks)))
    )
    return replace(problem, rules=tuple(merged([*problem.rules, pins])) if staying else problem.rules, move_limit=None)


def _moves(instance: Instance, balance: Balance) -> int:
    return len(current.moved_in(balance)) if (current := instance.restriction(CurrentStations)) else 0
