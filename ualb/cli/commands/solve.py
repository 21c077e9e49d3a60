"""`ualb solve`."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from ualb.cli import options
from ualb.cli.console import finish, print_json, print_sections, save_then_print
from ualb.cli.interruption import CtrlC, solve_until_interrupted
from ualb.cli.reading import Reading
from ualb.core.budget import Budget
from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.notices import log
from ualb.core.result import Result
from ualb.formats.files import require_writable
from ualb.solving.job import warn_if_unused
from ualb.solving.registry import choose
from ualb.solving.straightening import straightened
from ualb.views.advice_text import conflict_in_brief
from ualb.views.balance_output import content_for, is_drawn, require_supported
from ualb.views.output_text import Period
from ualb.views.result_text import result_sections
from ualb.views.versus_text import versus_section

# Enough for most lines of a few dozen tasks, and little beside the time that compiling the search takes.
_SECONDS_UNCOMPILED = 1.0


def command(
    *,
    source: options.Source,
    method: Annotated[str, Option(metavar="NAME", help="A method from `ualb list`, or FILE.py:FUNCTION.")] = "auto",
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Save as .json, .csv, .xlsx, .svg, .png or .html; repeatable."),
    ] = None,
    plan: Annotated[
        Path | None,
        Option("--from", metavar="PLAN", help="A saved or edited balance as today's line; its pinned rows stay put."),
    ] = None,
    versus_straight: Annotated[
        bool, Option("--versus-straight", help="Show the U-line beside the straight line.")
    ] = False,
    explain: Annotated[
        bool, Option("--explain", help="Say what each restriction costs; takes up to one more time limit.")
    ] = False,
    smooth: Annotated[bool, Option(help="Even out the loads once the best result is found.")] = True,
    as_json: options.Json = False,
    reading: Reading,
    effort: options.Effort,
    evaluations: options.Evaluations = None,
    full_time: options.FullTime = False,
) -> None:
    from ualb.core import uncompiled  # It needs NumPy, which --help does without.

    instance = reading.from_plan(source, plan) if plan else reading.one(source)
    if versus_straight and instance.line != "u":
        raise InputError("--versus-straight compares a U-line with the straight one; use it with --line u")
    for path in output or ():
        require_writable(path, [*reading.inputs([source]), *([plan] if plan else [])])
        require_supported(path, instance)
    lines, choice = [instance, straightened(instance)] if versus_straight else [instance], choose(method)
    warn_if_unused(budget := Budget(evaluations, full_time), [choice])
    job = replace(effort.job(instance, choice, smooth=smooth), budget=budget)
    with CtrlC() as ctrl_c:
        with uncompiled.allowed(_SECONDS_UNCOMPILED):
            result, *straight = (
                solve_until_interrupted(replace(job, instance=line), ctrl_c, explain=explain and line is instance)
                for line in lines
                if line is instance or not ctrl_c.stop.is_set()
            )
        is_all_saved = _present(instance, result, straight, output or [], reading.period(instance), as_json=as_json)
    if result.status == "infeasible" and not ctrl_c.presses:
        raise InputError(conflict_in_brief(result))
    has_failed = not is_all_saved or any(each.status == "error" for each in (result, *straight))
    finish(failed=has_failed, interrupted=bool(ctrl_c.presses))


def _present(
    instance: Instance,
    result: Result,
    straight: list[Result],
    paths: list[Path],
    period: Period | None,
    *,
    as_json: bool,
) -> bool:
    """Save and print, and return whether there was something to save in every file."""
    versus = [versus_section(result, other) for other in straight]

    def print_result() -> None:
        if as_json:
            print_json(result.to_dict() | ({"straight": straight[0].to_dict()} if straight else {}))
        else:
            bar = "█░" if sys.stdout.encoding.lower().startswith("utf") else "#."
            print_sections([*result_sections(instance, result, bar, period), *versus])

    files: dict[Path, Callable[[], str | bytes]] = {}
    # Pictures take longest, so ending the program meanwhile should cost no other file.
    for path in sorted(paths, key=is_drawn):
        if result.balance is None and (path.suffix.lower() != ".json" or path.exists()):
            log.warning(f"There is no balance, so {path} was not written.")
        else:
            files[path] = partial(content_for, path, instance, result, versus, period)
    save_then_print(files, print_result)
    return files.keys() == set(paths)
