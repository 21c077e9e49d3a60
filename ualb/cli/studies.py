"""The commands that score methods and claims: compare, report and audit."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.console import each_until_interrupted, finish, print_json, progress_bar
from ualb.cli.reading import Reading, with_reading
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_METHODS, DEFAULT_SECONDS
from ualb.core.errors import BrokenRunError, InputError

if TYPE_CHECKING:
    from ualb.compare.comparison import Comparison

_DEMONSTRATION_SECONDS = 2.0
_DEMONSTRATION_SEEDS = 3

Writers = dict[Path, Callable[["Comparison"], str | bytes]]


@with_reading
def compare(
    reading: Reading,
    sources: options.Sources = None,
    methods: Annotated[
        str,
        Option(metavar="LIST", help="Names or FILE.py:FUNCTION, each with any settings, as in rpw,de,de:f=0.5:cr=0.9."),
    ] = ",".join(DEFAULT_METHODS),
    seeds: Annotated[
        int | None, Option(metavar="N", min=1, help="Runs of each stochastic method.  [default: 1]")
    ] = None,
    seed: options.Seed = 0,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="The limit for each run.  [default: 10]")
    ] = None,
    threads: options.Threads = 1,
    memory: options.Memory = DEFAULT_MEMORY_MB,
    jobs: options.Jobs = 1,
    store: Annotated[
        Path | None, Option(metavar="FILE", help="Keep each run in this SQLite file, and resume from it.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    html: options.Html = None,
    output: options.Exports = None,
    as_json: options.Json = False,
) -> None:
    """Score methods against proven optima.

    Without a source it runs a small built-in set, with 2 s and 3 seeds.
    """
    from ualb.catalogue.builtin import demonstration
    from ualb.compare import study

    instances = reading.all(sources) if sources else [reading.asked(instance) for instance in demonstration()]
    writers = _writers(html, output, [*reading.inputs(sources or []), *([store] if store else [])])
    with progress_bar("Running") as advance:
        comparison = study.compare(
            instances,
            methods,
            seeds=seeds or (1 if sources else _DEMONSTRATION_SEEDS),
            seed=seed,
            time_limit=time_limit if time_limit is not None else DEFAULT_SECONDS if sources else _DEMONSTRATION_SECONDS,
            threads=threads,
            memory_mb=memory,
            jobs=jobs,
            store=store,
            scheduler=scheduler,
            progress=advance,
        )
    _present(comparison, writers, as_json)
    finish(failed=any(run.status == "error" for run in comparison.runs), interrupted=comparison.interrupted)


def report(
    store: Annotated[Path, Argument(metavar="STORE", help="A file from `ualb compare --store`.")],
    html: options.Html = None,
    output: options.Exports = None,
    as_json: options.Json = False,
) -> None:
    """Print or export a stored study without solving."""
    from ualb.compare import study

    writers = _writers(html, output, [store])
    _present(study.report(store), writers, as_json)


def audit(
    claims: Annotated[
        Path | None, Argument(metavar="[CLAIMS.csv]", help="A table with the columns instance, method, stations.")
    ] = None,
    rerun: Annotated[bool, Option("--rerun", help="Set our runs of the paper's methods beside its tables.")] = False,
    seeds: Annotated[int, Option(metavar="N", min=1, help="Runs of each method for --rerun.")] = 5,
    cycle_time: options.CycleTime = None,
    line: options.LineShape = None,
    time_limit: options.TimeLimit = DEFAULT_SECONDS,
    threads: options.Threads = 1,
    memory: options.Memory = DEFAULT_MEMORY_MB,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    as_json: options.Json = False,
) -> None:
    """Judge claimed station counts, by default the paper's."""
    from ualb.compare import study
    from ualb.compare.audit import PAPER_METHODS, Judgement, disagreements, paper_claims, read_claims
    from ualb.compare.reports.audit_text import audit_sections, rerun_sections
    from ualb.solving.registry import Choice
    from ualb.solving.run import Job, run
    from ualb.views.terminal import show

    if (claims and rerun) or (cycle_time and not claims):
        raise InputError("--rerun applies only to the paper's tables, and -c only to a claims file; leave one out")
    shape = Reading(line=line).shape
    rows = read_claims(claims, cycle_time, shape) if claims else paper_claims(shape)
    instances = list(dict.fromkeys(claim.instance for claim in rows))
    results = each_until_interrupted(
        "Solving", instances, lambda instance: run(Job(instance, Choice("auto"), seed, time_limit, threads, memory))
    )
    if broken := [result for result in results if result.status == "error"]:
        raise BrokenRunError(f"{broken[0].instance}: {broken[0].note}")
    result_of = dict(zip(instances, results, strict=False))
    judgements = [Judgement(claim, result_of[claim.instance]) for claim in rows if claim.instance in result_of]
    findings, interrupted, ours = disagreements(rows), len(results) < len(instances), None
    if rerun and not interrupted:
        with progress_bar("Rerunning") as advance:
            ours = study.compare(
                instances,
                PAPER_METHODS.values(),
                seeds=seeds,
                seed=seed,
                time_limit=time_limit,
                jobs=jobs,
                progress=advance,
            )
        interrupted = ours.interrupted
    if as_json:
        document = {"claims": [judgement.to_dict() for judgement in judgements], "disagreements": findings}
        print_json(document | ({"runs": [each.to_dict() for each in ours.runs]} if ours else {}))
    else:
        show([*(rerun_sections(judgements, ours) if ours else []), *audit_sections(judgements, findings)])
    finish(failed=any(judgement.verdict == "impossible" for judgement in judgements), interrupted=interrupted)


def _writers(html: Path | None, outputs: Sequence[Path] | None, inputs: Sequence[Path]) -> Writers:
    """Settle every output before the work starts, so that a typo cannot cost a study."""
    from ualb.compare.reports.exports import as_html, exporter
    from ualb.formats.files import require_writable

    writers: Writers = {path: exporter(path) for path in outputs or ()} | ({html: as_html} if html else {})
    for path in writers:
        require_writable(path, inputs)
    return writers


def _present(comparison: "Comparison", writers: Writers, as_json: bool) -> None:
    from ualb.compare.reports.comparison_text import instance_sections, significance_sections, summary_section
    from ualb.core.notices import log
    from ualb.formats.files import write_file
    from ualb.views.terminal import show

    if as_json:
        print_json(comparison.to_dict())
    else:
        show(instance_sections(comparison), same_columns=True)
        tests = [] if comparison.interrupted else significance_sections(comparison, brief=True)
        show([*tests, summary_section(comparison)])
    if comparison.interrupted and writers:
        log.warning("Interrupted, so no export was written.")
        return
    for path, write in writers.items():
        write_file(path, write(comparison))
        log.info(f"Wrote {path}")
