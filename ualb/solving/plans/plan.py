"""One case's result, and other balances that are as good."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ualb.core import clock
from ualb.core.balance import Balance, Station, station_numbers, workers_in
from ualb.core.bound import Bound
from ualb.core.exact import exact, shown
from ualb.core.instance import Instance
from ualb.core.method import Limits, Outcome
from ualb.core.problem import Problem
from ualb.core.question import MostEfficient, ShortestCycle
from ualb.core.restrictions import CurrentStations, CurrentWorkers, FixedStations, Restriction
from ualb.core.result import Result
from ualb.solving.advice.moves import with_fewest_moves
from ualb.solving.advice.rooms import Room, rooms_of
from ualb.solving.job import Job
from ualb.solving.judging import Part, Proposal, judge
from ualb.solving.today import today_of

Homes = Mapping[str, int]

_MOVES_WORTH_MENDING = 30


@dataclass(frozen=True, eq=False)
class Plan:
    """The `job` and the `result` are those of the user's own line."""

    job: Job
    result: Result

    @classmethod
    def solved(cls, job: Job, solve: Callable[[Job], Result] | None) -> "Plan":
        """As if the line had no past. Without `solve` the case is not tried."""
        line, fresh = job.instance, replace(job, instance=_with(job.instance, []))
        longest, task = max(zip(line.times, line.tasks, strict=True), key=lambda pair: pair[0])
        if not fresh.instance.restrictions and longest > (line.cycle_time or longest):  # `solve` would refuse it.
            note = f"task {task!r} takes {shown(longest)}, longer than the cycle time"
            result = _without_a_run(fresh, Outcome(None, Bound(line.most_stations + 1, "misfit"), note=note))
        else:
            result = solve(fresh) if solve else _without_a_run(fresh, Outcome(None, note="interrupted before its turn"))
        today = today_of(line)
        return cls(job, replace(result, restrictions=line.restrictions, today=today.to_dict() if today else None))

    @property
    def balance(self) -> Balance:
        return self.result.balance or ()

    @property
    def objective(self) -> float:
        return float("inf") if self.result.objective is None else self.result.objective

    @cached_property
    def station_of(self) -> Homes:
        return station_numbers(self.balance)

    @cached_property
    def problem(self) -> Problem:
        return Problem.of(self.job.instance)

    @cached_property
    def room(self) -> Room:
        return next(rooms_of(self.job.instance, self.problem, self.result))

    def moved_from(self, homes: Homes) -> list[str]:
        return [task for task, home in homes.items() if self.station_of[task] != home]

    def holding(self, balance: Balance, finder: str | None) -> "Plan":
        """With that balance, judged against the same bound. Its `finder` is credited only if it is better."""
        old, line = self.result, self.job.instance
        balance = tuple(Station(*station, worker=station.worker) for station in balance)
        outcomes = {_part(line): self._outcome(self.problem, balance)}
        new = judge(self.job, self.problem, outcomes, old.seconds, Proposal(_part(line), balance, ""))
        is_better, heads = new.objective != old.objective, workers_in(new.balance or ())
        has_spare = isinstance(line.stations, int) and heads < line.stations
        result = replace(
            new,
            proof=old.proof,
            balance_by=finder if is_better else old.balance_by,
            note=new.note if is_better or heads != workers_in(self.balance) else old.note,
            trace=old.trace + (new.trace if is_better else ()),
            evaluations=old.evaluations,
            evaluation_trace=old.evaluation_trace,
            station_limit=line.stations if has_spare else new.station_limit,  # type: ignore[arg-type]
        )
        return Plan(self.job, result)

    def grown_from(self, neighbour: "Plan", homes: Homes, limits: Limits) -> "Plan":
        """The neighbour's balance with stations added and mended to be as good as this one, if that moves fewer.

        On a long line this comes far nearer than the search for few moves does from an unrelated balance. The
        repair sees neither named workers nor the floor's length.
        """
        (problem, most), to_beat = self.room, len(self.moved_from(homes))
        if to_beat < _MOVES_WORTH_MENDING or workers_in(neighbour.balance) > most or problem.crew or problem.floor:
            return self
        with clock.stopped():
            from numpy.random import default_rng

            from ualb.heuristics.repair import Repair
        repair = Repair(problem, most, default_rng(self.job.seed))
        while not limits.expired():
            if found := repair.work_on(neighbour.balance):
                plan = self.holding(found, "repair")
                return plan if len(plan.moved_from(homes)) < to_beat else self
        return self

    def nearest(
        self, homes: Homes, limits: Limits, *, pins: Homes | None = None, posts: Mapping[int, str] | None = None
    ) -> tuple["Plan", bool]:
        """As good, with few moves from the `homes`, and whether those are proven the fewest.

        With `pins`, those tasks keep their station, and the balance is finished as a proposal of `solve` is. `posts`
        are the workers whom the stations should keep.
        """
        line = self.job.instance
        added: list[Restriction] = [CurrentStations(homes)]
        if posts:
            added.append(CurrentWorkers({task: posts.get(home) for task, home in homes.items()}))
        if pins:
            fixed = line.restriction(FixedStations)
            added.append(FixedStations({**(fixed.columns()[fixed.column] if fixed else {}), **pins}))
        asked = _with(line, added)
        if isinstance(part := _part(line), ShortestCycle):  # Homes far along the line must not add to the stations.
            asked = asked.replace(stations=part.stations)
        job, problem = replace(self.job, instance=asked, smooth=self.job.smooth and pins is not None), Problem.of(asked)
        found = with_fewest_moves(
            job, problem, {_part(asked): self._outcome(problem, self.balance)}, self.result, limits
        )
        assert found.balance
        return self.holding(found.balance, "fewest-moves"), bool(found.moves_proven)

    def _outcome(self, problem: Problem, balance: Balance) -> Outcome:
        lower = exact(self.result.lower_bound) // (1 if self.job.instance.cycle_time else problem.tick)
        return Outcome(balance, Bound(lower, self.result.bound_by or ""))


def _part(line: Instance) -> Part:
    question = line.question
    assert not isinstance(question, MostEfficient)
    return question


def _with(line: Instance, added: Iterable[Restriction]) -> Instance:
    """These take the place of today's line, and of any others of their kind."""
    kept = {each.key: each for each in line.restrictions if not isinstance(each, CurrentStations | CurrentWorkers)}
    return line.replace(restrictions=(kept | {each.key: each for each in added}).values())


def _without_a_run(job: Job, outcome: Outcome) -> Result:
    return judge(job, Problem.of(job.instance), {_part(job.instance): outcome}, 0)
