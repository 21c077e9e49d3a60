"""`ualb.plans`, and its result, which can be saved and shown."""

import json
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from threading import Event

from ualb.catalogue.sources import Readable, as_instance
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import InputError
from ualb.core.exact import Number, exact, plain
from ualb.core.instance import Instance
from ualb.core.result import Result
from ualb.formats.files import write_file
from ualb.solving.job import Job
from ualb.solving.plans.cases import Case, cases_of
from ualb.solving.plans.planner import Planner
from ualb.solving.plans.series import Series
from ualb.solving.registry import MethodLike, choose
from ualb.solving.solve import solve_job
from ualb.views import balance_output
from ualb.views.plans.text import Report
from ualb.views.solved import Solved

_SUFFIXES = (".json", ".csv", ".xlsx", ".html")


class Plans(Series):
    def save(self, path: str | PathLike[str]) -> None:
        """Write what `ualb plans -o` writes: .json, .csv, .xlsx or .html."""
        path, line = Path(path), self.cases[0].line
        balance_output.require_no_input(path, line)
        require_supported(path, line)
        write_file(path, content_for(path, Report(self)))

    def __repr__(self) -> str:
        return f"Plans(plans={self.plans!r}, moves={self.moves!r})"

    def _repr_html_(self) -> str:
        from ualb.views.notebook import fragment

        return fragment(Report(self).sections())


def plans(
    instance: Instance | Readable,
    method: MethodLike = "auto",
    *,
    stations: range | None = None,
    cycle_times: Iterable[Number] | None = None,
    time_limit: float = DEFAULT_SECONDS,
    threads: int = 1,
    memory_mb: int = DEFAULT_MEMORY_MB,
    seed: int = 0,
) -> Plans:
    """The best balance for each head count in `stations`, or each of the `cycle_times`, with few moves between them.

    With neither, the cases are the instance's own range of stations, or else its models, which are made in batches.
    """
    line = as_instance(instance).replace(stations=stations)
    if cycle_times is None:
        cases = cases_of(line)
    elif stations is not None or isinstance(cycle_times, str) or not isinstance(cycle_times, Iterable):
        raise InputError("give either a range of stations or a list of cycle times")
    else:
        times = [exact(each, "the cycle time") for each in cycle_times]
        cases = [Case("cycle_time", plain(each), line.replace(cycle_time=each)) for each in times]
    job = Job(line, choose(method), seed, time_limit, threads, memory_mb, smooth=True)
    planner = Planner(cases, job, solve_job, Event())
    planner.reduce_moves()
    found = planner.series()
    solved: list[Result] = [
        Solved(**vars(result), _instance=case.line) for case, result in zip(cases, found.plans, strict=True)
    ]
    return Plans(**vars(replace(found, plans=solved)))


def require_supported(path: Path, line: Instance) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"{path}: cannot write all plans as {path.suffix or 'this type'}; end the name in {', '.join(_SUFFIXES)}, "
            "or save each plan by itself with --save-each"
        )
    balance_output.require_supported(path, line)


def content_for(path: Path, report: Report) -> str | bytes:
    if (suffix := path.suffix.lower()) == ".json":
        return json.dumps(report.series.to_dict()) + "\n"
    if suffix == ".html":
        from ualb.views.plans.page import plans_page

        return plans_page(report)
    from ualb.views.plans.sheets import plans_csv, plans_workbook

    return plans_csv(report) if suffix == ".csv" else plans_workbook(report)
