"""`ualb verify`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.console import finish, print_json, print_sections, progress_bar, save_then_print
from ualb.cli.reading import Reading
from ualb.core.notices import log
from ualb.formats.files import require_writable
from ualb.solving.saved_question import open_saved
from ualb.solving.verification import verify
from ualb.views.balance_output import require_supported
from ualb.views.verification_output import checked_content
from ualb.views.verification_text import verification_sections


def command(
    *,
    source: options.Source,
    balance_file: Annotated[
        Path, Argument(metavar="BALANCE_FILE", help="A result as .json, .csv or .xlsx, edited or not.")
    ],
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Save it with its violations marked, as `solve -o`; repeatable."),
    ] = None,
    as_json: options.Json = False,
    reading: Reading,
    effort: options.Effort,
) -> None:
    """The cycle time or stations come from the options, else from an @ in the source, else from the balance file."""
    for path in output or ():
        require_writable(path, [balance_file, *reading.inputs([source])])
    instance, saved = open_saved(source, balance_file, reading)
    for path in output or ():
        require_supported(path, instance)
    with progress_bar("Checking") as advance:
        found = verify(saved, effort.job(instance), advance)
    reading.review([instance])
    if output and not found.balance:
        log.warning(f"There is no balance, so {', '.join(map(str, output))} was not written.")
    save_then_print(
        {path: partial(checked_content, path, found) for path in output or () if found.balance},
        lambda: print_json(found.to_dict()) if as_json else print_sections(verification_sections(found)),
    )
    finish(failed=not found.passed)
