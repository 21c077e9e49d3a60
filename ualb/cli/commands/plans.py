"""`ualb plans`."""

import re
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ualb.cli import options
from ualb.cli.console import finish, print_json, print_sections, progress_bar, save_then_print
from ualb.cli.interruption import CtrlC, solve_until_interrupted
from ualb.cli.reading import Reading
from ualb.cli.restricting import options_of
from ualb.core.background import in_background
from ualb.core.errors import InputError
from ualb.core.exact import plain
from ualb.core.notices import log
from ualb.core.result import Result
from ualb.formats.files import require_writable
from ualb.formats.tables.times import parse_number
from ualb.solving.job import Job
from ualb.solving.plans.cases import MIXED_MODELS, Case, cases_of
from ualb.solving.registry import choose
from ualb.views import balance_output
from ualb.views.advice_text import conflict_in_brief
from ualb.views.plans.planned import content_for, require_supported
from ualb.views.plans.text import Report

_SECONDS_TO_WIND_UP = 1.4


@dataclass(frozen=True)
class _Reading(Reading):
    """The available time also sets the period of the output, so here it needs no demand."""

    cycle_time: Annotated[
        str | None,
        Option("--cycle-time", "-c", metavar="TIME", help="With --models, a plan for each at this cycle time."),
    ] = None
    stations: Annotated[
        str | None, Option("--stations", "-m", metavar="N..M", help="A plan for each head count, as in 3..6.")
    ] = None
    demand: Annotated[
        str | None, Option(metavar="UNITS", help="With --available-time, a plan for each demand, as in 300,400,500.")
    ] = None

    def __post_init__(self) -> None:
        self._at(self.demand)

    def cases(self, source: str) -> list[Case]:
        demands = _demands_in(self.demand) if self.demand is not None else []
        if len(demands) < 2:
            asked = options_of(self.restricting)
            if (asked.has("mix") or asked.has("fit")) and not isinstance(self._station_counts(), range):
                raise InputError(MIXED_MODELS)
            return cases_of(self._at(demands[0] if demands else None).one(source))
        units = [plain(parse_number(each, self.decimal, "a demand")) for each in demands]
        line = self._at(demands[0]).one(source)
        return [Case("demand", own, self._at(text)._asked(line)) for own, text in zip(units, demands, strict=True)]

    def _at(self, demand: str | None) -> Reading:
        """A plain reading, which checks its options."""
        own: dict[str, Any] = {"demand": demand, "available_time": None if demand is None else self.available_time}
        return Reading(**vars(self) | own)


def _demands_in(text: str) -> list[str]:
    """Commas part the demands, unless there are semicolons. One that may well lie within a number is refused."""
    parts = [part.strip() for part in re.split(";" if ";" in text else ",", text.rstrip("; "))]
    if not all(re.fullmatch(r"[\d.,]*\d", part) for part in parts):
        raise InputError(f"--demand takes numbers of units, as in 300,400,500, and not {text[:60]!r}")
    for before, after in () if ";" in text else pairwise(parts):
        if before.isdecimal() and after.isdecimal() and f"{before},{after}" in text:
            is_thousands = len(before) < 3 == len(after) and int(after) > 10 * int(before)
            is_decimal = len(after) == 1 and 2 * int(after) < int(before)
            if is_thousands or is_decimal or after.startswith("0"):
                raise InputError(
                    f"in --demand {text[:60]}, a comma may part two demands or lie within one; "
                    'put a semicolon after each demand, as in "900;1200" or "37,5;"'
                )
    return parts


def command(
    *,
    source: options.Source,
    method: Annotated[str, Option(metavar="NAME", help="A method from `ualb list`, or FILE.py:FUNCTION.")] = "auto",
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Save all plans as .json, .csv, .xlsx or .html; repeatable."),
    ] = None,
    save_each: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Save each plan as `solve -o` does: plan.xlsx gives plan-3.xlsx and so on."),
    ] = None,
    as_json: options.Json = False,
    reading: _Reading,
    effort: options.Effort,
) -> None:
    """Each case has the time limit. The search for moves gets what they leave, and at least a quarter of the total."""
    from ualb.solving.plans.planner import Planner

    cases, inputs = reading.cases(source), reading.inputs([source])
    line = cases[0].line
    period = reading.period(line)
    own_files = {own: index for path in save_each or () for index, own in enumerate(_one_for_each(path, cases))}
    for path in [*(output or ()), *own_files]:
        require_writable(path, inputs)
        (balance_output.require_supported if path in own_files else require_supported)(path, line)
    with CtrlC() as ctrl_c:
        with progress_bar("Planning") as advance:
            turns = iter(range(len(cases)))

            def solve(job: Job) -> Result:
                advance(next(turns), len(cases) + 1)
                return solve_until_interrupted(job, ctrl_c)

            planner = Planner(cases, effort.job(line, choose(method), smooth=True), solve, ctrl_c.stop)
            advance(len(cases), len(cases) + 1, "few moves")
            _until_interrupted(planner.reduce_moves, ctrl_c)
        report = Report(series := planner.series(), period)
        files = {path: partial(content_for, path, report) for path in output or ()}
        for path, index in own_files.items():
            if (result := series.plans[index]).balance:
                files[path] = partial(balance_output.content_for, path, cases[index].line, result, period=period)
            else:
                log.warning(f"There is no balance, so {path} was not written.")
        save_then_print(
            {path: files[path] for path in sorted(files, key=balance_output.is_drawn)},
            lambda: print_json(series.to_dict()) if as_json else print_sections(report.sections()),
        )
    causes = [
        f"{label}: {conflict_in_brief(result) if result.conflict else result.note or conflict_in_brief(result)}"
        for label, result in zip(report.labels, series.plans, strict=True)
        if result.status == "infeasible"
    ]
    if causes and not ctrl_c.presses:
        raise InputError("\n".join(causes))
    finish(failed=any(result.status == "error" for result in series.plans), interrupted=bool(ctrl_c.presses))


def _one_for_each(path: Path, cases: list[Case]) -> list[Path]:
    """Named after the cases, or numbered if a file's name cannot tell those apart."""
    names = [re.sub(r"[^\w.-]+", "_", str(case.value))[:60] for case in cases]
    if len({name.casefold() for name in names}) < len(names):
        names = [str(number) for number in range(1, len(names) + 1)]
    return [path.parent / f"{path.stem}-{name}{path.suffix}" for name in names]


def _until_interrupted(work: Callable[[], None], ctrl_c: CtrlC) -> None:
    """A compiler or a solver may not stop when asked, and is then left behind."""
    running = in_background(work)
    while not (wait([running], timeout=0.05).done or ctrl_c.presses):
        pass
    if wait([running], timeout=_SECONDS_TO_WIND_UP).done:
        running.result()
