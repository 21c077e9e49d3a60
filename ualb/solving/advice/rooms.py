"""Which balances are as good as a result's."""

from collections.abc import Iterator
from typing import NamedTuple

from ualb.checking.loads import shortest_cycle_of
from ualb.core.balance import Balance, workers_in
from ualb.core.exact import exact, in_ticks
from ualb.core.instance import Instance
from ualb.core.problem import Problem
from ualb.core.question import FewestStations, MostEfficient, ShortestCycle
from ualb.core.result import Result
from ualb.core.scale import cycle_step
from ualb.solving.judging import Part


class Room(NamedTuple):
    """A balance that fits `problem` and counts no more than `most` is as good as the result."""

    problem: Problem
    most: int

    def holds(self, balance: Balance) -> bool:
        return self.problem.count(balance) <= self.most and self.problem.allows(balance)

    def part(self, instance: Instance, balance: Balance) -> Part:
        """The question that a balance in this room answers."""
        if isinstance(question := instance.question, MostEfficient):
            return ShortestCycle(max(question.counts[0], self.problem.count(balance)))
        return question

    def with_a_gap_closed(self, instance: Instance, balance: Balance) -> Balance | None:
        """An empty station spares moves, but where stations are counted the balance without it is the better one."""
        question = instance.question
        if isinstance(question, FewestStations) or self.problem.count(balance) > question.counts[0]:
            shorter = (balance[:index] + balance[index + 1 :] for index, each in enumerate(balance) if not each.tasks)
            return next(filter(self.holds, shorter), None)
        return None


def rooms_of(instance: Instance, problem: Problem, result: Result) -> Iterator[Room]:
    """In type E other station counts may be just as efficient, so each that its bound leaves open is a room."""
    assert result.balance
    question, used = instance.question, workers_in(result.balance)
    if isinstance(question, FewestStations):
        yield Room(problem, used)
        return
    step, cycle_time = cycle_step(instance) or problem.tick, shortest_cycle_of(instance, result.balance)
    lower = {option.stations: exact(option.lower_bound) for option in result.options if not option.infeasible}
    capacity = max(used, question.counts[0]) * cycle_time
    for count in sorted(lower, key=lambda count: abs(count - used)) or question.counts:
        longest = capacity / count // step * step
        # A result's bounds are floats, which must not rule out a tie.
        if longest + step / 2 >= lower.get(count, 0):
            yield Room(problem.at(in_ticks(longest, problem.tick)), count)
