"""Lines that ask less than a given one."""

from collections.abc import Collection, Iterable, Mapping
from operator import le

from ualb.core.instance import Instance
from ualb.core.restrictions import Crew, MaxMoves, MixedModels, Restriction, Sides, Stock, Walking
from ualb.core.restrictions.base import Scope

Machines = Mapping[tuple[str, str], int]  # By column and kind.


def in_force(line: Instance) -> list[Restriction]:
    """The restrictions that can rule a balance out, and those that they rest on."""
    binding = [
        each
        for each in line.restrictions
        if each.scope is not Scope.NOTHING and not (isinstance(each, Walking) and not each.speed)
    ]
    return [each for each in line.restrictions if each in binding or any(other.rests_on(each) for other in binding)]


def falling_with(line: Instance, dropped: Iterable[Restriction]) -> list[Restriction]:
    """These, and then all that rest on them, directly or not. On a straight line nothing rests on sides."""
    gone = list(dropped)
    for base in gone:
        if line.line == "u" or not isinstance(base, Sides):
            gone += [each for each in line.restrictions if each.rests_on(base) and each not in gone]
    return gone


def without(line: Instance, dropped: Iterable[Restriction]) -> Instance:
    gone = falling_with(line, dropped)
    return line.replace(restrictions=[each for each in line.restrictions if each not in gone])


def with_any_moves(line: Instance) -> Instance:
    return without(line, [limit]) if (limit := line.restriction(MaxMoves)) else line


def is_relaxation(other: Instance, line: Instance) -> bool:
    """Whether each balance of the line also serves the `other`, which lacks some restrictions or has more machines."""
    if other.most_workers < line.most_workers:
        return False
    if not (crew := line.restriction(Crew)) or crew.has_own_times:
        return True
    if not other.restriction(Crew):
        return all((crew.figure(worker, task) or 1) <= 1 for worker in crew.present for task in line.tasks)
    if other.restriction(MixedModels) == line.restriction(MixedModels):
        return True
    # A worker's time for the average may be rounded up further than their times for the models are.
    return all(all(map(le, other.for_worker(each).times, line.for_worker(each).times)) for each in crew.present)


def with_machines(instance: Instance, machines: Machines) -> Instance:
    def restocked(each: Restriction) -> Restriction:
        if not isinstance(each, Stock):
            return each
        owned = {kind: machines.get((each.column, kind), number) for kind, number in each.owned.items()}
        return Stock(each.values, owned, column=each.column)

    return instance.replace(restrictions=map(restocked, instance.restrictions))


def with_present(instance: Instance, crew: Crew, returning: Collection[str]) -> Instance:
    """If the line's stations are all who are present, they grow with the crew."""
    absent = [worker for worker in crew.absent if worker not in returning]
    larger = crew.from_parts(crew.columns(), **crew.settings() | {"absent": absent})
    return instance.replace(restrictions=[larger if each is crew else each for each in instance.restrictions])
