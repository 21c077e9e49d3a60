"""An instance: tasks, precedence, the line's shape and the question asked."""

import json
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from hashlib import sha256
from itertools import chain, islice, pairwise
from typing import Any, Literal, TypeVar

from ualb.core.defaults import MAX_TASKS, MAX_TICKS
from ualb.core.errors import InputError, refuse, suggestion
from ualb.core.exact import Number, common_tick, exact, shown, total
from ualb.core.graph import find_loop
from ualb.core.question import FewestStations, MostEfficient, Objective, Question, ShortestCycle
from ualb.core.restrictions import (
    Crew,
    CurrentStations,
    FixedStations,
    MaxMoves,
    MaxWorkers,
    MixedModels,
    Restriction,
    in_order,
)
from ualb.core.restrictions.base import Arc, Outline
from ualb.core.restrictions.max_workers import MAX_WORKERS

Line = Literal["u", "straight"]
UserColumns = Mapping[str, Mapping[str, str | Fraction]]  # Title, then task.

MAX_ARCS = 500_000
MAX_STATION_COUNTS = 200
MAX_WORKER_TIMES = 200_000

_Kind = TypeVar("_Kind", bound=Restriction)


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """A product to assemble, built from plain dicts: `Instance({"a": 3, "b": 4}, {"b": ["a"]}, cycle_time=7)`.

    A `cycle_time` asks for the fewest stations (type 1), a number of `stations` for the shortest cycle time
    (type 2), and a `range` of stations for the most efficient combination (type E). `MixedModels` take the
    place of the times, which are then their average, and so does a `Crew` with times, which are then the least of
    anyone present. With a crew and no question, it asks for the shortest cycle time with all who are present.
    """

    name: str
    tasks: tuple[str, ...]
    times: tuple[Fraction, ...]
    arcs: tuple[tuple[str, str], ...]
    descriptions: tuple[str, ...]
    unit: str
    line: Line
    cycle_time: Fraction | None
    stations: int | range | None
    restrictions: tuple[Restriction, ...]
    left_out: tuple[str, ...] = field(compare=False)  # Sentences on unused columns that look like restrictions.
    user_columns: UserColumns = field(compare=False)  # Of its table, to be shown in a balance sheet.
    _origin: str = field(compare=False)  # For messages: the first name, which readers set to the file's path.
    asks_for_all: bool = field(compare=False)  # Its stations are the crew's size, and follow it.
    _paced: dict[str | None, dict[str, Any]] = field(compare=False)  # What `for_worker` has worked out.

    def __init__(
        self,
        times: Mapping[Any, Number] | MixedModels | Crew,
        predecessors: Mapping[Any, Iterable[Any]] | None = None,
        *,
        cycle_time: Number | None = None,
        stations: int | range | None = None,
        line: Line = "u",
        name: str = "line",
        unit: str = "",
        descriptions: Mapping[str, str] | None = None,
        restrictions: Iterable[Restriction] = (),
    ) -> None:
        if isinstance(times, MixedModels):
            restrictions = [times, *restrictions]
            times = times.average_times()
        elif isinstance(times, Crew):
            if not times.has_own_times:
                raise InputError(f"{name}: efficiencies need task times; give those, and the crew as a restriction")
            restrictions = [times, *restrictions]
            times = times.fastest_times()
        check_size(name, len(times))
        tasks = tuple(str(task) for task in times)
        arcs = (
            (str(before), str(task))
            for task, earlier in (predecessors or {}).items()
            for before in ([earlier] if isinstance(earlier, str | int) else earlier)
        )
        self._set(
            name=name,
            _origin=name,
            tasks=tasks,
            times=tuple(exact(time, f"{name}: the time of task {task}") for task, time in times.items()),
            arcs=tuple(dict.fromkeys(arcs)),
            descriptions=tuple((descriptions or {}).get(task, "") for task in tasks),
            unit=unit,
            cycle_time=None,
            stations=None,
            left_out=(),
            user_columns={},
            asks_for_all=False,
        )
        check_size(name, len(tasks), len(self.arcs))
        refuse(name, _time_problems(tasks, self.times) + _arc_problems(tasks, self.arcs))
        self._restrict(restrictions)
        self._ask(cycle_time, stations, line)

    def replace(
        self,
        *,
        cycle_time: Number | None = None,
        stations: int | range | None = None,
        line: Line | None = None,
        name: str | None = None,
        restrictions: Iterable[Restriction] | None = None,
    ) -> "Instance":
        """The same tasks with another question, shape, name or restrictions.

        A cycle time replaces stations, and the reverse. Mixed models among the restrictions replace the times.
        """
        other = copy(self)
        other._set(name=name or self.name)
        if restrictions is not None:
            other._restrict(restrictions)
        other._ask(cycle_time, stations, line or self.line)
        return other

    def leaving_out(self, sentences: Iterable[str]) -> "Instance":
        """The same line, with word of what its file holds that looks like a restriction and is not used."""
        other = copy(self)
        other._set(left_out=tuple(sentences))
        return other

    def with_columns(self, columns: UserColumns) -> "Instance":
        """The same line, with further columns of the user's. They restrict nothing."""
        other = copy(self)
        other._set(user_columns={**self.user_columns, **columns})
        return other

    def restriction(self, kind: type[_Kind]) -> _Kind | None:
        return next((each for each in self.restrictions if isinstance(each, kind)), None)

    def for_worker(self, worker: str | None) -> "Instance":
        """The line without its crew, in one worker's times or, for None, in each task's least of anyone present.

        What the worker cannot do is not marked. The times of None can be had by no one, but bound everyone's.
        """
        if not (crew := self.restriction(Crew)):
            return self
        if worker not in self._paced:
            time_for = partial(crew.least_time, [worker] if worker in crew.figures else crew.present)
            kept = tuple(
                each.paced(time_for) for each in self.restrictions if not (each is crew or each.rests_on(crew))
            )
            models = next((each.average_times() for each in kept if isinstance(each, MixedModels)), None)
            times = (
                map(time_for, self.tasks, self.times)
                if models is None
                else (models.get(task, Fraction(0)) for task in self.tasks)
            )
            self._paced[worker] = {"times": tuple(times), "restrictions": kept}
        other = copy(self)
        other._set(**self._paced[worker], _paced={}, asks_for_all=False)
        return other

    @property
    def most_workers(self) -> int:
        """In one station."""
        return shared.most if (shared := self.restriction(MaxWorkers)) else 1

    @property
    def most_stations(self) -> int:
        """No best balance has more stations than this, or more workers where those count.

        Only a task further on can justify an empty station: one that is fixed to a run of stations that begins
        there or, in type 2 or with limited moves, is there today. Otherwise all later stations can move up by one.
        """
        fixed = self.restriction(FixedStations)
        furthest = max((own.runs[-1][0] for own in fixed.values.values()), default=0) if fixed else 0
        keeps_numbers = isinstance(self.stations, int) or self.restriction(MaxMoves)
        if keeps_numbers and (current := self.restriction(CurrentStations)):
            furthest = max([furthest, *current.values.values()])
        most, crew = len(self.tasks) * self.most_workers + max(0, furthest - 1), self.restriction(Crew)
        return min(most, crew.size or most) if crew else most

    @property
    def total_time(self) -> Fraction:
        return total(self.times)

    @property
    def question(self) -> Question:
        """What is asked. Station counts end where any more would stand empty."""
        most = self.most_stations
        if isinstance(self.stations, range):
            return MostEfficient(range(min(self.stations[0], most), min(self.stations[-1], most) + 1))
        if self.stations is not None:
            return ShortestCycle(min(self.stations, most))
        if self.cycle_time is None:
            raise InputError(f"{self._where}: no cycle time; give one with -c, or a number of stations with -m")
        return FewestStations(self.cycle_time)

    @property
    def objective(self) -> Objective:
        return "stations" if self.stations is None else self.question.minimises

    def predecessors(self) -> dict[str, list[str]]:
        """Each task's direct predecessors, as the constructor takes them."""
        earlier: dict[str, list[str]] = {task: [] for task in self.tasks}
        for before, after in self.arcs:
            earlier[after].append(before)
        return earlier

    def binding_arcs(self) -> tuple[Arc, ...]:
        """Its arcs, and those that follow from its restrictions."""
        outline = Outline(self.tasks, self.arcs, self.line == "u", self.restrictions)
        try:
            implied = tuple(islice(chain(*(each.arcs(outline) for each in self.restrictions)), MAX_ARCS + 1))
        except InputError as error:
            raise InputError(f"{self._where}: {error}") from error
        check_size(self._where, len(self.tasks), len(implied))
        return tuple(dict.fromkeys(self.arcs + implied)) if implied else self.arcs

    def require_question(self) -> None:
        """Refuse an instance that asks nothing, or is plain and has no balance. A restricted one is left to methods."""
        self.binding_arcs()
        if not isinstance(question := self.question, FewestStations) or self.restrictions:
            return
        cycle_time, longest = question.cycle_time, max(self.times)
        workers = -(-longest // cycle_time)
        sharing = f", or let workers share a station with --max-workers {workers}" if workers <= MAX_WORKERS else ""
        if cycle_time < min(self.times) and len(self.tasks) > 5:
            raise InputError(
                f"{self._where}: every task is longer than the cycle time {shown(cycle_time)}; check its unit. "
                f"Task {self.tasks[self.times.index(longest)]!r} needs {shown(longest)}"
                + (sharing and f"; raise the cycle time{sharing}")
            )
        remedy = f"split the task or raise the cycle time to {shown(longest)}{sharing}"
        too_long = [
            f"task {task!r} takes {shown(time)}, longer than the cycle time {shown(cycle_time)}; {remedy}"
            for task, time in zip(self.tasks, self.times, strict=True)
            if time > cycle_time
        ]
        refuse(self._where, too_long)

    def fingerprint(self) -> str:
        """A digest of all that a method can see: the same only for the same line, restrictions and question."""
        times = [str(time) for time in self.times]
        content = (self.tasks, times, sorted(self.arcs), self.line, str(self.cycle_time), str(self.stations))
        restricted = [json.dumps(each.to_dict(), sort_keys=True) for each in self.restrictions]
        return sha256(ascii((*content, *restricted)).encode()).hexdigest()

    def __repr__(self) -> str:
        question = f"cycle time {shown(self.cycle_time)}" if self.cycle_time else f"stations {self.stations}"
        return f"<Instance {self.name}: {len(self.tasks)} tasks, line {self.line}, {question}>"

    @property
    def _where(self) -> str:
        return self._origin if self.name in self._origin else self.name

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _restrict(self, restrictions: Iterable[Restriction]) -> None:
        self._set(restrictions=in_order(restrictions), _paced={})
        refuse(self._where, _restriction_problems(self))
        if models := self.restriction(MixedModels):
            average = models.average_times()
            self._set(times=tuple(average.get(task, Fraction(0)) for task in self.tasks))
            refuse(self._where, _time_problems(self.tasks, self.times))
        if crew := self.restriction(Crew):
            if len(crew.figures) * len(self.tasks) > MAX_WORKER_TIMES:
                raise InputError(f"{self._where}: workers times tasks are above {MAX_WORKER_TIMES:,}; split the line")
            if crew.has_own_times:
                fastest = crew.fastest_times()
                self._set(times=tuple(fastest.get(task, Fraction(0)) for task in self.tasks))

    def _ask(self, cycle_time: Number | None, stations: int | range | None, line: Line) -> None:
        if line not in ("u", "straight"):
            raise InputError(f"the line must be 'u' or 'straight', not {line!r}")
        self._set(line=line)
        if cycle_time is not None and stations is not None:
            raise InputError(f"{self.name}: give a cycle time or a number of stations, not both")
        if cycle_time is not None:
            cycle = exact(cycle_time, "the cycle time")
            if cycle <= 0:
                raise InputError(f"{self.name}: the cycle time must be above zero, not {shown(cycle)}")
            self._set(cycle_time=cycle, stations=None, asks_for_all=False)
        elif stations is not None:
            counts = range(stations, stations + 1) if type(stations) is int else stations
            if not isinstance(counts, range) or not counts or counts.step != 1 or counts[0] < 1:
                raise InputError(f"{self.name}: stations must be a whole number from 1 up, or a rising range of them")
            if counts[-1] > MAX_TASKS:
                raise InputError(f"{self.name}: {counts[-1]:,} stations are above the limit of {MAX_TASKS:,}")
            if len(counts) > MAX_STATION_COUNTS:
                raise InputError(f"{self.name}: a range may hold {MAX_STATION_COUNTS} station counts; narrow it")
            self._set(cycle_time=None, stations=stations, asks_for_all=False)
        elif (crew := self.restriction(Crew)) and (self.asks_for_all or not (self.cycle_time or self.stations)):
            self._set(stations=crew.size and min(crew.size, MAX_TASKS), asks_for_all=True)


def check_size(where: str, task_count: int, arc_count: int = 0) -> None:
    """Refuse an empty or oversized line. Readers call this before they do any real work."""
    if task_count < 1:
        raise InputError(f"{where}: there are no tasks; a line needs at least one")
    for count, limit, things in ((task_count, MAX_TASKS, "tasks"), (arc_count, MAX_ARCS, "precedence arcs")):
        if count > limit:
            raise InputError(f"{where}: {count:,} {things} are above the limit of {limit:,}; split the line")


def loop_problem(tasks: Sequence[str], arcs: Mapping[tuple[str, str], str]) -> str | None:
    """Spell out one precedence loop, if there is one. `arcs` says where each was written, if that is known."""
    number = {task: index for index, task in enumerate(tasks)}
    loop = [tasks[task] for task in find_loop(len(tasks), [(number[before], number[after]) for before, after in arcs])]
    places = ", ".join(arcs[arc] for arc in pairwise(loop) if arcs[arc])
    return f"precedence loop {' -> '.join(loop)}{places and f' ({places})'}; remove one of its arcs" if loop else None


def _time_problems(tasks: tuple[str, ...], times: tuple[Fraction, ...]) -> list[str]:
    problems = [
        f"task {task!r} has the negative time {shown(time)}; times start at zero"
        for task, time in zip(tasks, times, strict=True)
        if time.numerator < 0
    ]
    if len(set(tasks)) < len(tasks) or "" in tasks:
        problems.append("every task needs a name of its own")
    if total(times) > MAX_TICKS * common_tick(times):
        problems.append("the times have too many digits to add up exactly; round them to fewer places")
    return problems


def _arc_problems(tasks: tuple[str, ...], arcs: tuple[tuple[str, str], ...]) -> list[str]:
    known = set(tasks)
    strangers = [(arc, task) for arc in arcs for task in arc if task not in known]
    if strangers:
        return [
            f"the arc {before} -> {after} names the unknown task {task!r}"
            f"{suggestion(task, tasks) if index < 25 else ''}; add the task or remove the arc"
            for index, ((before, after), task) in enumerate(strangers)
        ]
    loop = loop_problem(tasks, dict.fromkeys(arcs, ""))
    return [loop] if loop else []


def _restriction_problems(instance: Instance) -> list[str]:
    restrictions, known = instance.restrictions, set(instance.tasks)
    problems = [
        f"{each.label} names the unknown task {task!r}{suggestion(task, known)}; add the task or correct the name"
        for each in restrictions
        for task in sorted(each.tasks() - known)[:25]
    ]
    problems += [
        f"{first.label} and {second.label} state the same restriction; give only one"
        for first, second in pairwise(restrictions)
        if first.key == second.key
    ]
    return problems + [fault for each in restrictions for fault in each.faults_among(restrictions)]
