"""Where each task is done today, and by whom."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import Any, Self

from ualb.core.balance import Balance, station_numbers
from ualb.core.defaults import MAX_TASKS
from ualb.core.errors import suggestion
from ualb.core.restrictions.base import ColumnRestriction, Columns, Restriction, Scope
from ualb.core.restrictions.crew import Crew
from ualb.core.restrictions.fixed_stations import FixedStations
from ualb.core.restrictions.options import Given, Look, Option, Reads, spelt_as
from ualb.core.restrictions.values import count, filled

_LOOK = Look(
    90,
    "*station, stations, ws, stn, current, today, arbeitsplatz, poste, puesto, estación, posto, estação, stazione, "
    "postazione, stanowisko, istasyon*, stasiun, станция, *工位*, *工作站*",
    "today's stations",
    "{} would show what has to move, and --fixed-column would allow no move",
)
_HELP = "Today's stations, to compare with and to move few tasks."

WORKER_HEADERS = (
    "worker, operator, employee, person, who, assignee, assigned to, robot, mitarbeiter, mitarbeiterin, werker, "
    "bediener, opérateur, opératrice, operario, operaria, operador, operadora, operatore, trabajador, pracownik, "
    "operatör, pekerja, оператор, рабочий, 员工, 工人, 操作员, 作業者, 작업자"
)
_WORKER_LOOK = Look(
    85,
    WORKER_HEADERS,
    "today's workers",
    "with named workers and --current-column, {} would keep people at their stations",
)
_WORKER_HELP = "Who does each task today, to move few people. It needs --current-column."


class CurrentStations(ColumnRestriction):
    """Each task's station today. It restricts nothing, but of the best balances one with the fewest moves is sought.

    Where they come from a saved `plan`, that also has today's sides and workers, and may have `pinned` tasks. Those
    are then among the line's `FixedStations`, and `fixed` is what those were without them.
    """

    name = "current"
    options = (Option("current_column", "HEADER", _HELP, Reads("station", "present stations", _LOOK)),)
    scope = Scope.NOTHING
    values: Mapping[str, int]
    plan: Balance = ()  # It is not saved here, since a result has it under `today`.
    states_sides = False

    def __init__(
        self,
        values: Mapping[Any, int | None],
        *,
        column: str = "current",
        pinned: Iterable[str] = (),
        fixed: Columns | None = None,
    ) -> None:
        self.values = {
            task: count(station, f"the present station of task {task!r}", MAX_TASKS)
            for task, station in filled(values).items()
        }
        self.column, self.pinned = column, [task for task in pinned if task in self.values]
        self.fixed = FixedStations.from_parts(fixed) if fixed else None

    def settings(self) -> dict[str, Any]:
        return {"pinned": self.pinned, "fixed": self.fixed and self.fixed.columns()} if self.pinned else {}

    def replace(self, **changes: Any) -> Self:
        vars(other := copy(self)).update(changes)
        return other

    def only(self, tasks: Collection[str]) -> Self:
        return self if all(task in tasks for task in self.values) else super().only(tasks)

    def moved_in(self, balance: Balance) -> dict[str, int]:
        """The tasks that have another station than today, with that one."""
        return {task: own for task, own in station_numbers(balance).items() if self.values.get(task, own) != own}


class CurrentWorkers(ColumnRestriction):
    """Who does each task today. Of the best balances, one that leaves most people at their stations is sought."""

    name = "current-workers"
    options = (
        Option("current_worker_column", "HEADER", _WORKER_HELP, Reads("labels", "present workers", _WORKER_LOOK)),
    )
    scope = Scope.NOTHING
    values: Mapping[str, str]

    def __init__(self, values: Mapping[Any, Any], *, column: str = "worker") -> None:
        self.values, self.column = {task: str(worker) for task, worker in filled(values).items()}, column

    @classmethod
    def stated_by(cls, given: Given) -> Iterator[Self]:
        crew, ((title, values),) = given.held(Crew), given.columns(cls.options[0].name)
        names = {name: spelt_as(name, crew.figures if crew else ()) for name in values.values()}
        yield cls({task: names[name] for task, name in values.items()}, column=title)

    def by_station(self, current: CurrentStations) -> dict[int, str]:
        return {current.values[task]: worker for task, worker in self.values.items() if task in current.values}

    def rests_on(self, other: Restriction) -> bool:
        return other.name in ("crew", CurrentStations.name)

    def faults_among(self, restrictions: Sequence[Restriction]) -> Iterator[str]:
        crew = next((each for each in restrictions if isinstance(each, Crew)), None)
        current = next((each for each in restrictions if isinstance(each, CurrentStations)), None)
        if not (crew and current):
            yield "today's workers need --current-column, and named workers from --skills or --worker-columns"
            return
        for worker in sorted(set(self.values.values()) - crew.figures.keys()):
            yield f"today's worker {worker!r} does not exist{suggestion(worker, crew.figures)}; add or correct the name"
        at = self.by_station(current)
        clashes = {
            f"today's station {station} has both {worker!r} and {at[station]!r}; a station has one worker"
            for task, worker in self.values.items()
            if (station := current.values.get(task)) and at[station] != worker
        }
        yield from sorted(clashes)
