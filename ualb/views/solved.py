"""`ualb.solve`, and its result, which knows its line and so can be saved, drawn and shown."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ualb.catalogue.sources import Readable, Source, as_instance
from ualb.checking.balances import check
from ualb.core.balance import Balance
from ualb.core.budget import Budget
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.solving.job import Job, warn_if_unused
from ualb.solving.registry import MethodLike, Setting, choose
from ualb.solving.solve import solve_job

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Solved(Result):
    """It equals the plain `Result` with the same fields. The views load on first use, since solving needs none."""

    # No field, so `fields` and `asdict` leave it out, while `replace` still carries it over.
    _instance: InitVar[Instance | None] = None

    def __post_init__(self, _instance: Instance | None) -> None:
        vars(self)["_instance"] = _instance

    def __eq__(self, other: object) -> bool:
        return self._plain() == (other._plain() if isinstance(other, Solved) else other)

    def __hash__(self) -> int:
        return hash(self._plain())

    def __repr__(self) -> str:
        return repr(self._plain())

    def to_dict(self) -> dict[str, Any]:
        return self._plain().to_dict()

    def save(self, path: str | PathLike[str]) -> None:
        """Write what `ualb solve -o` writes: .json, .csv, .xlsx, .svg, .png or .html."""
        from ualb.views.balance_output import save

        path = Path(path)
        save(path, self._line(needs_balance=path.suffix.lower() != ".json"), self)

    def figure(self) -> "Figure":
        """The line, its loads and its precedence graph, as in a saved picture."""
        from ualb.views.balance_output import require_drawable
        from ualb.views.drawing.figure import handed_over
        from ualb.views.drawing.sheet import balance_figure

        require_drawable(line := self._line(), self)
        return handed_over(balance_figure(line, self))

    def task_table(self) -> list[dict[str, Any]]:
        """A row for each task: station, side, task, description and time, and the worker where those are named."""
        from ualb.views.balance_tables import task_table

        return task_table(self._line(), self.balance or ())

    def station_table(self) -> list[dict[str, Any]]:
        """A row for each station: station, workers, load, idle, front and back, and any named worker."""
        from ualb.views.balance_tables import station_table

        return station_table(self._line(), self.balance or ())

    def _repr_html_(self) -> str | None:
        from ualb.views.notebook import fragment
        from ualb.views.result_text import result_sections

        try:
            return fragment(result_sections(self._line(needs_balance=False), self))
        except InputError:
            return None  # The notebook then shows the plain text.

    def _plain(self) -> Result:
        return Result(**{item.name: getattr(self, item.name) for item in fields(Result)})

    def _line(self, *, needs_balance: bool = True) -> Instance:
        line: Instance | None = vars(self)["_instance"]
        if line is None:
            raise InputError("this result was not made by ualb.solve, so it lacks its line; solve that again")
        if needs_balance and not self.balance:
            raise InputError(
                f"{self.instance}: there is no balance, as the status is {self.status}; only .json can hold this result"
            )
        # `dataclasses.replace` may have put in a balance that no checker has seen.
        if self.balance and (violations := check(line, self.balance)):
            raise InputError(f"{self.instance}: the changed balance is not feasible: {violations[0]}")
        return line


def solve(
    instance: Instance | Readable,
    method: MethodLike = "auto",
    *,
    time_limit: float = DEFAULT_SECONDS,
    threads: int = 1,
    memory_mb: int = DEFAULT_MEMORY_MB,
    seed: int = 0,
    smooth: bool = True,
    settings: Mapping[str, Setting] | None = None,
    explain: bool = False,
    evaluations: int | None = None,
    full_time: bool = False,
    from_plan: Source | Result | Balance | None = None,
) -> Solved:
    """Answer the instance's question. With `smooth`, the loads are then evened out, which never worsens the answer.

    With `explain`, the question is asked again without each restriction, and the result's `costs` hold the answers.
    `evaluations` or `full_time` takes the place of a metaheuristic's own number of generations.
    `from_plan` is a balance, taken as by `verify`, that stands as today's line. Its pinned tasks keep their station.
    """
    instance = as_instance(instance) if from_plan is None else _replanned(instance, from_plan)
    choice, budget = choose(method, settings), Budget(evaluations, full_time)
    warn_if_unused(budget, [choice])
    job = Job(instance, choice, seed, time_limit, threads, memory_mb, smooth, budget=budget)
    return Solved(**vars(solve_job(job, explain=explain)), _instance=instance)


def _replanned(instance: Instance | Readable, plan: Source | Result | Balance) -> Instance:
    from ualb.solving.saved_plan import line_from_plan
    from ualb.solving.verifying import as_file, request_for

    name, request = request_for(instance)
    with as_file(plan) as path:
        return line_from_plan(name, path, request)
