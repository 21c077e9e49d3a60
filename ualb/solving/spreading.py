"""Use as many stations as were asked for, where fewer would do."""

from collections.abc import Iterator

from ualb.core.balance import Balance, Station
from ualb.core.problem import Problem


def spread_over(problem: Problem, balance: Balance, stations: int) -> Balance:
    """Split the fullest stations until the balance counts `stations`, or none can be split within the rules.

    The line gets no longer.
    """
    if problem.crew:  # Named workers who are not needed stay free.
        return balance
    problem = problem.no_longer_than(balance)
    time_of = dict(zip(problem.tasks, problem.times, strict=True))

    def fullness(station: Station) -> int:
        return sum(time_of[task] for task in station.tasks) if len(station.tasks) > 1 else -1

    def is_acceptable(spread: list[Station]) -> bool:
        return problem.is_plain or (problem.count(tuple(spread)) <= stations and problem.allows(tuple(spread)))

    spread = [station for station in balance if station.tasks or not problem.is_plain]
    ranks = [fullness(station) for station in spread]
    while problem.count(tuple(spread)) < stations and max(ranks) >= 0:
        index = ranks.index(max(ranks))
        ranks[index] = -1
        for parts in _splits(spread[index]):
            if is_acceptable([*spread[:index], *parts, *spread[index + 1 :]]):
                spread[index : index + 1], ranks[index : index + 1] = parts, map(fullness, parts)
                break
    return tuple(spread)


def _splits(station: Station) -> Iterator[list[Station]]:
    """The outer station takes the front's first task or the back's last, so the order of passing stays the same."""
    front, back = station
    if front:
        yield [Station(front[:1]), Station(front[1:], back)]
    if back:
        yield [Station((), back[-1:]), Station(front, back[:-1])]
    if front and back:  # This never takes more floor.
        yield [Station(front), Station((), back)]
