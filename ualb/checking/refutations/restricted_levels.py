"""The levels on a restricted line, in plain Python. The balance checker's own rules say what fits.

Level k holds the states after k workers. Tasks cannot trade places under restrictions, so only the weightings,
maximality, subsets, and the floor and the places for kinds that are left prune.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import le, or_, sub
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.checking.loads import fits_in
from ualb.checking.refutations.claim import BACK, FRONT, Claim, scarce_kinds
from ualb.checking.refutations.legs import Ends, legs_of
from ualb.checking.refutations.pairs import Pairs
from ualb.checking.refutations.staff import Worker, anyone, most_held
from ualb.checking.walks import least_walks
from ualb.checking.watch import Watch
from ualb.core.balance import Station
from ualb.core.restrictions import FixedStations, Kinds, Stock
from ualb.core.restrictions.base import Scope

_Item = tuple[int, int]  # A task and a side.
_Counts = tuple[int, ...]

_STATIONS_REMEMBERED = 2**18


class _State(NamedTuple):
    tasks: int  # Those that are open.
    number: int  # Of the next station, where that matters.
    copies: _Counts  # Of each worker, those that are free. One who could serve every station is never used up.
    machines: _Counts  # Of each scarce kind, those that are left.
    ends: Ends  # Of the legs, where the floor is limited.


class _Post(NamedTuple):
    """The next station of a state, with so many of one of the staff."""

    state: _State
    sides: tuple[int, ...]
    who: int
    workers: int


def restricted_levels_fault(claim: Claim, watch: Watch, staff: Sequence[Worker] = ()) -> str | None:
    """Without a staff of named workers, anyone can serve any station."""
    if claim.instance.line == "straight" and legs_of(claim.instance, claim.tasks):
        return None  # Its one leg is too short for the tasks.
    builder = _Builder(claim, watch, staff or [anyone(claim)])
    levels: defaultdict[int, set[_State]] = defaultdict(set, {0: {builder.root}})
    seen: set[_State] = set()  # To come to a state again, with more workers used, opens nothing new.
    bits = len(claim.tasks) + 64 * (24 + len(builder.root.copies) + len(builder.root.machines))
    for used in range(claim.stations):
        fresh = levels.pop(used, set()) - seen
        seen |= fresh
        hopeful = (state for state in fresh if builder.has_places(state, claim.stations - used))
        states = list(_without_supersets(hopeful, len(claim.tasks), watch))
        sides = (FRONT,) if builder.fixed and claim.instance.line == "straight" else claim.sides_of(used)
        for done, state in enumerate(states):
            watch.report(f"station {used + 1} of {claim.stations}", done, len(states))
            for workers in range(1, min(claim.instance.most_workers, claim.stations - used) + 1):
                for child in builder.children(state, sides, workers, claim.stations - used - workers):
                    if not child.tasks:
                        return f"the tasks do fit in {claim.stations} stations"
                    levels[used + workers].add(child)
                    watch.hold(len(seen) + len(levels[used + workers]), bits)
    return None


def _without_supersets(states: Iterable[_State], count: int, watch: Watch) -> Iterator[_State]:
    """What completes a state also completes one that differs only in having fewer of its open tasks, or shorter legs.

    Both hold each group whole or not at all, and any other restriction holds for a station without some of its tasks.
    """
    alike: defaultdict[_State, list[_State]] = defaultdict(list)
    for state in states:
        alike[state._replace(tasks=0, ends=(0, 0))].append(state)
    for own in alike.values():
        # Beside its `count` tasks, a state has a bit on each leg for each other state's end that it lies beyond.
        marks = {end: 2**rank - 1 for rank, end in enumerate(sorted({end for state in own for end in state.ends}))}
        coded = {each.tasks | (marks[each.ends[0]] << len(marks) | marks[each.ends[1]]) << count: each for each in own}
        holders: defaultdict[int, int] = defaultdict(int)  # By bit, those of the kept states that have it.
        kept = 0
        for code in sorted(coded, key=int.bit_count):
            watch.spend()
            if reduce(or_, (which for bit, which in holders.items() if not code >> bit & 1), 0).bit_count() == kept:
                for bit in _members(code):
                    holders[bit] |= 1 << kept
                kept += 1
                yield coded[code]


class _Builder:
    def __init__(self, claim: Claim, watch: Watch, staff: Sequence[Worker]) -> None:
        self._claim, self._watch, self._staff, instance = claim, watch, staff, claim.instance
        fixed = instance.restriction(FixedStations)
        self.fixed = {claim.number[task]: numbers for task, numbers in fixed.values.items()} if fixed else {}
        self._groups = [_bits(tasks) for tasks in claim.units.values() if len(tasks) > 1]
        self._blockers = [list(map(_bits, side)) for side in claim.blockers]
        self._rules = [each for each in instance.restrictions if each.scope in (Scope.TASKS, Scope.SIDES)]
        self._sides_matter = instance.line == "u" and (any(each.depends_on_sides for each in instance.restrictions))
        self._fits = lru_cache(_STATIONS_REMEMBERED)(self._station_fits)
        scarce = [
            (_bits([claim.number[task] for task, own in stock.values.items() if own == kind]), owned)
            for stock in instance.restrictions
            if isinstance(stock, Stock)
            for kind, owned in scarce_kinds(stock, instance).items()
        ]
        self._kinds = [tasks for tasks, _ in scarce]
        self._places = [
            (
                rule.most,
                np.array([[rule.values.get(task) == kind for task in claim.tasks] for kind in {*rule.values.values()}]),
            )
            for rule in instance.restrictions
            if isinstance(rule, Kinds) and rule.values and len(claim.capacities)
        ]
        self._legs = legs_of(instance, claim.tasks)
        lengths_count = instance.line == "u" and (self._legs or least_walks(instance))
        self._pairs = [Pairs(claim, worker.line, watch) for worker in staff] if lengths_count else []
        copies, machines = tuple(worker.copies for worker in staff), tuple(owned for _, owned in scarce)
        self.root = _State(2 ** len(claim.tasks) - 1, 1, copies, machines, (0, 0))

    def has_places(self, state: _State, workers: int) -> bool:
        """Each open kind is with as many workers as its weight needs, and each worker with only so many kinds."""
        tasks, capacities = _members(state.tasks), np.max([each.capacities for each in self._staff], axis=0).clip(1)
        return all(
            (-(-(are_of_kind[:, tasks] @ self._claim.weights[tasks]) // capacities)).max(axis=1).sum() <= most * workers
            for most, are_of_kind in self._places
        )

    def children(self, state: _State, sides: tuple[int, ...], workers: int, later: int) -> Iterator[_State]:
        """Only a task that is fixed further on can justify an empty station."""
        claim, weight = self._claim, self._claim.weights[_members(state.tasks)].sum(axis=0)
        last_chance = _bits([task for task, numbers in self.fixed.items() if numbers.last <= state.number])
        for who, worker in enumerate(self._staff):
            if not (free := state.copies[who]):
                continue
            copies = (*state.copies[:who], free - 1 if free < claim.stations else free, *state.copies[who + 1 :])
            owed = weight - most_held(self._staff, copies, later)
            if (owed > workers * worker.capacities).any():
                continue
            others = reduce(or_, (each.able for each, left in zip(self._staff, copies, strict=True) if left), 0)
            post, due = _Post(state, sides, who, workers), state.tasks & (last_chance | ~others)
            for front, back in (self._paired_loads if self._pairs else self._loads)(post, owed, due):
                if front | back or self.fixed:
                    tasks, ends = state.tasks ^ (front | back), self._ends(post, front, back)
                    machines = tuple(map(sub, state.machines, self._machines(front, back, workers)))
                    yield _State(tasks, state.number + 1 if self.fixed else 1, copies, machines, ends)

    def _loads(self, post: _Post, owed: NDArray[np.int64], due: int) -> Iterator[tuple[int, int]]:
        """Each item is taken or passed in turn. Unless sides matter, a task that is passed once is passed for good."""
        claim, items, tasks = self._claim, self._items(post), post.state.tasks
        # The most weight that the items from each on can add, and the tasks that they offer.
        most = np.zeros((len(items) + 1, len(claim.capacities)), np.int64)
        offered = [0] * (len(items) + 1)
        for index, (task, _) in reversed(list(enumerate(items))):
            most[index] = most[index + 1] + (0 if offered[index + 1] >> task & 1 else claim.weights[task])
            offered[index] = offered[index + 1] | 1 << task
        pending = [(0, 0, 0, 0, owed, tuple[_Item, ...]())]
        while pending:
            self._watch.spend()
            index, front, back, barred, owed, passed = pending.pop()
            load = front | back
            required = self._required(load, due)
            if required & ~load & (barred | ~offered[index]) or (owed > most[index]).any():
                continue
            for place in range(index, len(items)):
                task, side = item = items[place]
                is_available = not ((load | barred) >> task & 1 or self._blockers[side][task] & tasks & ~load)
                if is_available and (larger := self._with(post, front, back, item)):
                    now_barred = barred if self._sides_matter else barred | 1 << task
                    pending.append((place + 1, front, back, now_barred, owed, (*passed, item)))
                    pending.append((place + 1, *larger, barred, owed - claim.weights[task], passed))
                    break
            else:
                settled = load | sum(self._groups)
                free = (item for item in passed[::-1] if not settled >> item[0] & 1)
                is_valid = not required & ~load and (owed <= 0).all()
                if is_valid and not any(self._may_join(post, front, back, item) for item in free):
                    yield front, back

    def _paired_loads(self, post: _Post, owed: NDArray[np.int64], due: int) -> Iterator[tuple[int, int]]:
        """One load for each state that can follow. Those that are not maximal are left to the rule of subsets."""
        pairs, items, tasks, found = self._pairs[post.who], self._items(post), post.state.tasks, set()

        def alone(side: int) -> list[int]:
            def may_stand(own: int) -> bool:
                self._watch.spend()
                return not self._rules or self._holds(post, *((0, own) if side == BACK else (own, 0)))

            blockers = {task: self._blockers[side][task] & tasks for task, own in items if own == side}
            return pairs.sides(blockers, post.workers, may_stand)

        for front, back in pairs.joined(alone(FRONT), alone(BACK), post.workers, owed):
            self._watch.spend()
            load, ends = front | back, self._ends(post, front, back)
            if self._required(load, due) & ~load or (self._legs and not self._legs.may_hold(ends, tasks ^ load)):
                continue
            if (key := (load, ends, self._machines(front, back, 1))) not in found and self._holds(post, front, back):
                found.add(key)
                yield front, back

    def _required(self, load: int, due: int) -> int:
        return due | sum(group for group in self._groups if group & load)

    def _may_join(self, post: _Post, front: int, back: int, item: _Item) -> bool:
        """Maximality: a task without a group can leave its later station, if it fits and needs no further machine."""
        larger = self._with(post, front, back, item)
        return larger is not None and self._machines(*larger, 1) == self._machines(front, back, 1)

    def _items(self, post: _Post) -> list[_Item]:
        """The open tasks that this station could hold together with all that blocks them, blockers first."""
        items, tasks, number = [], post.state.tasks, post.state.number
        for side in post.sides:
            listed = 0
            for task in self._claim.orders[side]:
                if tasks >> task & 1 and not self._blockers[side][task] & tasks & ~listed:
                    blocking = self._claim.followers[1 - side][task] & tasks
                    start = (blocking, 0) if side == FRONT or not self._sides_matter else (0, blocking)
                    if number in self.fixed.get(task, (number,)) and self._with(post, *start, (task, side)):
                        items.append((task, side))
                        listed |= 1 << task
        return items

    def _with(self, post: _Post, front: int, back: int, item: _Item) -> tuple[int, int] | None:
        """The station's sides with the item added, if it fits. Unless sides matter, all counts as the front."""
        task, side = item
        larger = (front, back | 1 << task) if side == BACK and self._sides_matter else (front | 1 << task, back)
        return larger if self._holds(post, *larger) else None

    def _holds(self, post: _Post, front: int, back: int) -> bool:
        if self._kinds and not all(map(le, self._machines(front, back, post.workers), post.state.machines)):
            return False
        return self._fits(front, back, post.who, post.workers)

    def _ends(self, post: _Post, front: int, back: int) -> Ends:
        return self._legs.after(post.state.ends, front, back) if self._legs else post.state.ends

    def _machines(self, front: int, back: int, workers: int) -> _Counts:
        return tuple(workers * (bool(front & tasks) + bool(back & tasks)) for tasks in self._kinds)

    def _station_fits(self, front: int, back: int, who: int, workers: int) -> bool:
        """What fits here fits without any of its tasks, too."""
        claim, worker = self._claim, self._staff[who]
        if (front | back) & ~worker.able:
            return False
        balance = (Station(*(tuple(claim.tasks[task] for task in _members(side)) for side in (front, back))),)
        return not any(next(rule.violations(balance), None) for rule in self._rules) and fits_in(
            worker.line, balance[0], workers * claim.cycle_time
        )


def _bits(tasks: list[int]) -> int:
    return sum(1 << task for task in set(tasks))


def _members(tasks: int) -> list[int]:
    return [task for task in range(tasks.bit_length()) if tasks >> task & 1]
