"""Of the balances that are as good as a result's, one on the shortest floor."""

from dataclasses import replace

from ualb.bounds.restricted import shortest_floor
from ualb.core import clock
from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.core.question import ShortestCycle
from ualb.core.result import Result
from ualb.solving.advice.rooms import Room, rooms_of
from ualb.solving.job import Job
from ualb.solving.judging import Outcomes, Proposal, evened, judge
from ualb.solving.spreading import spread_over


def with_shortest_floor(job: Job, problem: Problem, outcomes: Outcomes, result: Result, limits: Limits) -> Result:
    assert result.balance
    rooms = list(rooms_of(job.instance, problem, result))
    best_room, best, is_proven = rooms[0], result.balance, True
    for index, room in enumerate(rooms):
        shorter, is_least = shorter_in(room, best, limits.share(min(2, len(rooms) - index)), job.seed)
        is_proven &= is_least
        if shorter:
            best_room, best = room, shorter
    proposal = Proposal(best_room.part(job.instance, best), finished(job, best_room, best), "shortest-floor")
    return replace(judge(job, problem, outcomes, result.seconds, proposal), floor_proven=is_proven)


def shorter_in(room: Room, balance: Balance, limits: Limits, seed: int) -> tuple[Balance | None, bool]:
    """Also whether none is shorter than the better of the two."""
    if (length := room.problem.length_of(balance)) <= shortest_floor(room.problem):
        return None, True
    with clock.stopped():
        from ualb.models.search.shortening import shortened
    return shortened(room.problem, room.most, length, limits, seed)


def finished(job: Job, room: Room, balance: Balance) -> Balance:
    """Spread over the stations that were asked for, and evened out, as far as that takes no more floor."""
    problem, part = room.problem, room.part(job.instance, balance)
    if isinstance(part, ShortestCycle):
        balance = spread_over(problem, balance, part.stations)
    return evened(problem, part, balance) if job.smooth else balance
