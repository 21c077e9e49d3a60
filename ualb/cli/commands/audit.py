"""`ualb audit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.console import finish, print_json, print_sections, progress_bar
from ualb.cli.reading import Reading
from ualb.compare.audit import audit
from ualb.compare.claims import paper_claims, read_claims
from ualb.compare.reports.audit_text import audit_sections
from ualb.core.errors import InputError
from ualb.views.left_out_text import left_out_sections


def command(
    *,
    claims: Annotated[
        Path | None, Argument(metavar="[CLAIMS.csv]", help="A table with the columns instance, method, stations.")
    ] = None,
    rerun: Annotated[bool, Option("--rerun", help="Set our runs of the paper's methods beside its tables.")] = False,
    seeds: Annotated[int, Option(metavar="N", min=1, help="Runs of each method for --rerun.")] = 5,
    cycle_time: options.CycleTime = None,
    line: options.LineShape = None,
    jobs: options.Jobs = 1,
    as_json: options.Json = False,
    effort: options.Effort,
) -> None:
    if (claims and rerun) or (cycle_time and not claims):
        raise InputError("--rerun applies only to the paper's tables, and -c only to a claims file; leave one out")
    shape = Reading(line=line).shape
    rows = read_claims(claims, cycle_time, shape) if claims else paper_claims(shape)
    with progress_bar("Solving") as advance:
        found = audit(rows, effort, advance, rerun_seeds=seeds if rerun else 0, jobs=jobs)
    if as_json:
        print_json(found.to_dict())
    else:
        print_sections([*audit_sections(found), *left_out_sections(each.result for each in found.judgements)])
    finish(failed=found.found_impossible, interrupted=found.interrupted)
