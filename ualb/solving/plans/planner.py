"""Solve each case, and then choose among its equally good balances so that few tasks move between neighbours."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle, pairwise
from threading import Event

from ualb.core.balance import workers_in
from ualb.core.method import Limits
from ualb.core.result import Result
from ualb.solving.advice.moves import homes_of, with_moves_listed
from ualb.solving.advice.staffing import posts_of
from ualb.solving.job import Job
from ualb.solving.library_clash import blocked_here
from ualb.solving.plans.cases import Case, require_sound
from ualb.solving.plans.plan import Homes, Plan
from ualb.solving.plans.series import HandOver, Series
from ualb.solving.registry import Choice
from ualb.solving.today import today_of

_LEAST_SHARE = 0.25
_LEAST_SECONDS = 1.0
_SHARE_FOR_FINISHING = 0.15
_SHARE_FOR_A_QUICK_PROOF, _SECONDS_FOR_A_QUICK_PROOF = 0.1, 1.5
_SHARE_FOR_GROWING = 0.35
_SHARE_FOR_SWEEPS = 0.4
_SHARE_FOR_PARTS = 0.85

Chain = dict[int, Plan]  # By the number of the case, in order.


class Planner:
    """`series` holds at any moment, also while another thread is in `reduce_moves`.

    A case **repeats** a stricter neighbour that is as good, and so has no place of its own in the chain. That loses
    nothing: the moves past it are never more than those to it and from it.
    """

    def __init__(self, cases: Sequence[Case], job: Job, solve: Callable[[Job], Result], stop: Event) -> None:
        require_sound(cases)
        self.cases, self.job, total = cases, job, len(cases) * job.time_limit
        limits = Limits(total, job.threads, job.memory_mb, stop=stop)
        self.first = [
            Plan.solved(replace(job, instance=case.line), None if index and stop.is_set() else solve)
            for index, case in enumerate(cases)
        ]
        self.limits = replace(limits, seconds=max(total, limits.elapsed() + max(_LEAST_SHARE * total, _LEAST_SECONDS)))
        self.from_today = self._nearest_to_today()
        self.leaders = self._leaders()
        self.chain: Chain = {
            index: self.first[index] for index in dict.fromkeys(self.leaders) if self.first[index].balance
        }
        # What is proven. A plan only ever gets better, which leaves fewer balances as good, so these stay bounds.
        self.least_in_all = 0
        self.least: dict[tuple[int, frozenset[tuple[str, int]]], int] = {}  # By case, and the homes that were given.

    def reduce_moves(self) -> None:
        limits = self.limits.within((1 - _SHARE_FOR_FINISHING) * self.limits.remaining())
        if (start := self.from_today) is not None:
            self.chain = self._toward(self.chain, start, self._today(start), limits.share(len(self.chain)))
        quick = min(_SHARE_FOR_A_QUICK_PROOF * limits.remaining(), _SECONDS_FOR_A_QUICK_PROOF)
        self._solve_together(limits.within(quick))
        self._grow(limits.within(_SHARE_FOR_GROWING * limits.remaining()))
        self._sweep(limits.within(_SHARE_FOR_SWEEPS * limits.remaining()))
        self._solve_together(limits.within(_SHARE_FOR_PARTS * limits.remaining()), by_parts=True)
        self._solve_together(limits)
        self._finish(self.limits)

    def series(self) -> Series:
        chain = self.chain
        plans = [
            chain.get(index, own)
            if leader == index
            else own.holding(chain[leader].balance, chain[leader].result.balance_by)
            for index, (own, leader) in enumerate(zip(self.first, self.leaders, strict=True))
        ]
        hand_overs = [self._hand_over(plans, index) for index in range(len(plans) - 1)]
        results = [self._with_today(index, plan) for index, plan in enumerate(plans)]
        is_proven = self._moves(chain) <= self.least_in_all
        return Series(list(self.cases), results, hand_overs, is_proven, self.from_today)

    # The chain

    def _nearest_to_today(self) -> int | None:
        """By head count, then by how well today's line meets the case."""

        def distance(index: int) -> tuple[object, ...]:
            case, plan, today = self.cases[index], self.first[index], today_of(self.cases[index].line)
            assert today
            heads = int(case.value) if case.varies == "stations" else workers_in(plan.balance)
            counts = workers_in(today.balance), len(today.balance)
            return *(abs(heads - own) for own in counts), len(today.violations), today.metrics.idle_time

        solved = [index for index, plan in enumerate(self.first) if plan.balance]
        return min(solved, key=distance, default=None) if homes_of(self.cases[0].line) else None

    def _leaders(self) -> list[int]:
        """For each case the one that it repeats, or itself. The plan that starts from today's line repeats none."""
        cases, plans, leaders = self.cases, self.first, list(range(len(self.cases)))
        for index in sorted(leaders, key=lambda own: sum(other.is_stricter_than(cases[own]) for other in cases)):
            stricter = [
                own
                for own in (index - 1, index + 1)
                if 0 <= own < len(cases) and cases[own].is_stricter_than(cases[index])
            ]
            best = min((leaders[own] for own in stricter), key=lambda own: plans[own].objective, default=index)
            if (
                not plans[best].balance
                or plans[best].objective > plans[index].objective
                or plans[index].result.status == "error"
            ):
                continue
            if index != self.from_today:
                leaders[index] = best
            elif plans[best].objective < plans[index].objective:
                plans[index] = plans[index].holding(plans[best].balance, plans[best].result.balance_by)
        return leaders

    def _homes(self, given: Plan, source: int, target: int) -> Homes:
        """Where one case has the tasks that can move on the way to another. None pass a case without a plan."""
        between = self.leaders[min(source, target) : max(source, target) + 1]
        if not all(self.first[leader].balance for leader in between):
            return {}
        skipped = self.cases[source].skipped | self.cases[target].skipped
        return {task: station for task, station in given.station_of.items() if task not in skipped}

    def _today(self, index: int) -> Homes:
        case = self.cases[index]
        return {task: station for task, station in homes_of(case.line).items() if task not in case.skipped}

    def _moves(self, chain: Chain) -> int:
        return sum(
            len(chain[after].moved_from(self._homes(chain[before], before, after))) for before, after in pairwise(chain)
        )

    def _offer(self, chain: Chain) -> bool:
        """A better plan comes before fewer moves. No chain is offered that has a worse one."""

        def merit(own: Chain) -> tuple[list[float], int]:
            return [plan.objective for plan in own.values()], self._moves(own)

        if is_better := merit(chain) < merit(self.chain):
            self.chain = chain
        return is_better

    def _is_done(self, limits: Limits) -> bool:
        return limits.expired() or self._moves(self.chain) <= self.least_in_all

    def _is_least(self, index: int, plan: Plan, homes: Homes) -> bool:
        return len(plan.moved_from(homes)) <= self.least.get((index, frozenset(homes.items())), 0)

    # The search

    def _toward(self, chain: Chain, index: int, homes: Homes, limits: Limits) -> Chain:
        if self._is_least(index, chain[index], homes) or limits.expired():
            return chain
        plan, is_least = chain[index].nearest(homes, limits)
        if is_least:
            self.least[index, frozenset(homes.items())] = len(plan.moved_from(homes))
        return chain | {index: plan}

    def _outward(self, pivot: int) -> list[tuple[int, int]]:
        """Each case of the chain after its neighbour on the side of the pivot."""
        return [
            pair if pair[0] >= pivot else (pair[1], pair[0])
            for pair in sorted(pairwise(self.chain), key=lambda pair: abs(pair[0] - pivot + 0.5))
        ]

    def _ends(self) -> list[int]:
        """The one with fewer stations first."""
        return sorted((min(self.chain), max(self.chain)), key=lambda index: len(self.chain[index].balance))

    def _grow(self, limits: Limits) -> None:
        """From today's plan on, or else from the smaller end."""
        if self._is_done(limits):
            return
        chain = self.chain
        steps = self._outward(self._ends()[0] if self.from_today is None else self.from_today)
        for done, (source, target) in enumerate(steps):
            if target != self.from_today:
                homes, brief = self._homes(chain[source], source, target), limits.share(len(steps) - done)
                self._offer(chain := chain | {target: chain[target].grown_from(chain[source], homes, brief)})

    def _sweep(self, limits: Limits) -> None:
        """Bring each plan near the one before it, back and forth, until neither way gains."""
        if self._is_done(limits):
            return
        chain, ends, failures = self.chain, self._ends(), 0
        for pivot in cycle(ends if self.from_today is None else (self.from_today, *ends)):
            if failures == 2 or self._is_done(limits):
                return
            steps, brief, failures = self._outward(pivot), limits.share(3), failures + 1
            for done, (source, target) in enumerate(steps):
                if target != self.from_today:
                    homes = self._homes(chain[source], source, target)
                    chain = self._toward(chain, target, homes, brief.share(len(steps) - done))
                    failures = 0 if self._offer(chain) else failures

    def _solve_together(self, limits: Limits, *, by_parts: bool = False) -> None:
        if self._is_done(limits) or blocked_here(Choice("cpsat")):
            return
        from ualb.models.cpsat.neighbours import Member, Neighbours

        chain, members = self.chain, []
        number = {task: index for index, task in enumerate(self.cases[0].line.tasks)}
        for index, plan in chain.items():
            homes = self._today(index) if index == self.from_today else {}
            members.append(Member(*plan.room, plan.balance, {number[task]: home - 1 for task, home in homes.items()}))
        links = [[number[task] for task in self._homes(chain[old], old, new)] for old, new in pairwise(chain)]
        neighbours = Neighbours(members, links, self.job.seed)
        is_least = neighbours.improve(limits) if by_parts else neighbours.solve(limits)
        found = {
            index: plan if own == plan.balance else plan.holding(own, "fewest-moves")
            for (index, plan), own in zip(chain.items(), neighbours.balances, strict=True)
        }
        least = self._moves(found) if is_least else self.least_in_all
        for index, plan in found.items():
            while shorter := plan.room.with_a_gap_closed(plan.job.instance, plan.balance):
                plan = found[index] = plan.holding(shorter, "fewest-moves")
        self._offer(found)
        self.least_in_all = least

    def _finish(self, limits: Limits) -> None:
        """With no more moves: keep people at their stations, leave skipped tasks where they were, and even out."""
        order = list(self.chain)
        if (pivot := self.from_today) is None and len(order) < 2:
            return
        steps = [(order[1], order[0]), *pairwise(order)] if pivot is None else [(pivot, pivot), *self._outward(pivot)]
        for done, (source, target) in enumerate(steps):
            if limits.expired():
                return
            chain, plan, line = self.chain, self.chain[target], self.cases[target].line
            neighbours = [other for pair in pairwise(order) if target in pair for other in pair if other != target]
            bonds = [self._homes(chain[other], other, target) for other in neighbours]
            homes = chain[source].station_of
            posts = {number: own.worker for number, own in enumerate(chain[source].balance, 1) if own.worker}
            if target == pivot:
                bonds.append(self._today(target))
                homes = homes_of(line)
                posts = {index + 1: name for index, name in own.worker_at.items()} if (own := posts_of(line)) else {}
            pins = {task: home for bond in bonds for task, home in bond.items() if plan.station_of[task] == home}
            finished, _ = plan.nearest(homes, limits.share(len(steps) - done), pins=pins, posts=posts)
            self.chain = chain | {target: finished}

    # The answer

    def _hand_over(self, plans: list[Plan], before: int) -> HandOver | None:
        after = before + 1
        if not (plans[before].balance and plans[after].balance):
            return None
        homes = self._homes(plans[before], before, after)
        moved = set(plans[after].moved_from(homes))
        given = [
            source
            for source, target in ((before, after), (after, before))
            if self._is_least(target, plans[target], self._homes(plans[source], source, target))
        ]
        tasks = [task for task in self.cases[0].line.tasks if task in moved]
        return HandOver.between(plans[before].balance, plans[after].balance, tasks, given)

    def _with_today(self, index: int, plan: Plan) -> Result:
        result = with_moves_listed(plan.job.instance, plan.result, is_least=False)
        if result.moved is None:
            return result
        homes = self._today(index)
        moved = [move for move in result.moved if move["task"] in homes]
        return replace(result, moved=moved, moves_proven=self._is_least(index, plan, homes))
