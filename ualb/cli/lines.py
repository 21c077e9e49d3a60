"""The commands that work on one line at a time: solve, bounds and verify."""

import signal
import sys
from _thread import interrupt_main
from dataclasses import replace
from pathlib import Path
from threading import Event, Timer
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.console import each_until_interrupted, finish, print_json
from ualb.cli.reading import Reading, with_reading
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import InputError

if TYPE_CHECKING:
    from ualb.core.result import Result
    from ualb.solving.run import Job

_SECONDS_TO_WIND_UP = 1.4


@with_reading
def solve(
    reading: Reading,
    source: options.Source,
    method: Annotated[str, Option(metavar="NAME", help="A method from `ualb list`, or FILE.py:FUNCTION.")] = "auto",
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Save as .json, .csv, .xlsx, .svg, .png or .html; repeatable."),
    ] = None,
    versus_straight: Annotated[
        bool, Option("--versus-straight", help="Show the U-line beside the straight line.")
    ] = False,
    smooth: Annotated[bool, Option(help="Even out the loads once the best result is found.")] = True,
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    threads: options.Threads = 1,
    memory: options.Memory = DEFAULT_MEMORY_MB,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Find the best balance for one line."""
    from ualb.core.notices import log
    from ualb.formats.files import require_writable, write_file
    from ualb.solving.registry import choose
    from ualb.solving.run import Job
    from ualb.views.balance_output import content_for, require_supported
    from ualb.views.balance_text import result_sections, versus_section
    from ualb.views.terminal import show

    instance = reading.one(source)
    instance.require_question()
    if versus_straight and instance.line != "u":
        raise InputError("--versus-straight compares a U-line with the straight one; use it with --line u")
    for path in output or ():
        require_writable(path, reading.inputs([source]))
        require_supported(path, instance)
    job, stop = Job(instance, choose(method), seed, time_limit, threads, memory, smooth), Event()
    results = [_run_until_interrupted(job, stop)]
    if versus_straight and not stop.is_set():
        results.append(_run_until_interrupted(replace(job, instance=instance.replace(line="straight")), stop))
    result, straight = results[0], results[1:]
    versus = [versus_section(result, other) for other in straight]
    if as_json:
        print_json(result.to_dict() | ({"straight": straight[0].to_dict()} if straight else {}))
    else:
        bar = "█░" if sys.stdout.encoding.lower().startswith("utf") else "#."
        show([*result_sections(instance, result, bar), *versus])
    for path in output or ():
        if result.balance is None and (path.suffix.lower() != ".json" or path.exists()):
            log.warning(f"There is no balance, so {path} was not written.")
        else:
            write_file(path, content_for(path, instance, result, versus))
            log.info(f"Wrote {path}")
    finish(failed=any(each.status == "error" for each in results), interrupted=stop.is_set())


@with_reading
def bounds(
    reading: Reading,
    sources: options.Sources = None,
    only_open: Annotated[
        bool, Option("--open", help="Only the instances that ualb's published results leave unproven.")
    ] = False,
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    threads: options.Threads = 1,
    memory: options.Memory = DEFAULT_MEMORY_MB,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Show every lower bound and the best balance found."""
    from ualb.catalogue.names import is_catalogued, members
    from ualb.compare.bound_survey import survey
    from ualb.compare.reports.bounds_text import bounds_sections
    from ualb.core.notices import log
    from ualb.solving.registry import Choice
    from ualb.solving.run import Job
    from ualb.views.published import published
    from ualb.views.terminal import show

    if only_open:
        if reading.asks or not all(map(is_catalogued, sources or ())):
            raise InputError("--open picks from the public collections as they are; give no files, -c or -m")
        known = {
            member.name: published(member.name, reading.shape or "u")
            for name in sources or ["scholl"]
            for member in members(name)
        }
        sources = [name for name, pair in known.items() if pair and pair[0] < pair[1]]
        log.info(
            f"The published results cover {sum(map(bool, known.values()))} of these {len(known)} instances, "
            f"and leave {len(sources)} open."
        )
    elif not sources:
        raise InputError("name a source, such as jackson or scholl/tonge70, or give --open")
    jobs = [Job(instance, Choice("search"), seed, time_limit, threads, memory) for instance in reading.all(sources)]
    for job in jobs:
        job.instance.require_question()
    surveys = each_until_interrupted("Bounding", jobs, survey)
    if as_json:
        print_json({"instances": [found.to_dict() for found in surveys]})
    else:
        show(bounds_sections(surveys))
    finish(interrupted=len(surveys) < len(jobs))


@with_reading
def verify(
    reading: Reading,
    source: options.Source,
    balance_file: Annotated[
        Path, Argument(metavar="BALANCE_FILE", help="A result as .json, .csv or .xlsx, edited or not.")
    ],
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    threads: options.Threads = 1,
    memory: options.Memory = DEFAULT_MEMORY_MB,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Check a saved balance and its proof.

    The cycle time or stations come from the options, else from an @ in the source, else from the balance file.
    """
    from ualb.catalogue.names import members
    from ualb.catalogue.sources import is_name
    from ualb.core.notices import log
    from ualb.formats.balance_files import read_balance
    from ualb.solving import verification
    from ualb.solving.registry import Choice
    from ualb.solving.run import Job
    from ualb.views.balance_text import verification_sections
    from ualb.views.terminal import show

    named = is_name(source)
    stated = reading.asks or (named and "@" in source)
    one_graph = named and not stated and len({member.graph for member in members(source)}) == 1 < len(members(source))
    instance = reading.one(members(source)[0].graph + "@1" if one_graph else source)
    saved = read_balance(balance_file, instance, reading.shape)
    if set(instance.tasks).isdisjoint(task for station in saved.balance for task in station.tasks):
        log.warning(f"{balance_file} names none of the tasks of {source}; is it for another line?")
    if one_graph and not (saved.cycle_time or saved.stations):
        raise InputError(f"{balance_file} states no cycle time; give one with -c, or a number of stations with -m")
    instance = instance.replace(line=reading.shape or saved.line, name=source if one_graph else None)
    if not stated:
        own, instance = instance, instance.replace(cycle_time=saved.cycle_time, stations=saved.stations)
        if (own.cycle_time or own.stations) and own != instance and not one_graph:
            log.warning(f"Using the cycle time or stations of {balance_file}, not of {source}; -c or -m overrides.")
    if instance.cycle_time is None:
        instance.require_question()
    found = verification.verify(saved, Job(instance, Choice("auto"), seed, time_limit, threads, memory))
    if as_json:
        print_json(found.to_dict())
    else:
        show(verification_sections(found))
    finish(failed=not found.passed)


def _run_until_interrupted(job: "Job", stop: Event) -> "Result":
    """Ctrl-C asks the method for its best balance so far. If that does not come at once, it stops the program."""
    from ualb.solving.run import run
    from ualb.solving.solve import run_isolated

    if job.method.plugin:
        return run_isolated(job)
    impatience = Timer(_SECONDS_TO_WIND_UP, interrupt_main)

    def wind_up(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()
        impatience.start()

    try:
        return run(job, stop, on_start=lambda: signal.signal(signal.SIGINT, wind_up))
    finally:
        impatience.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)
