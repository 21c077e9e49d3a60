"""`ualb verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ualb.cli import options
from ualb.cli.console import finish, print_json, print_sections, progress_bar
from ualb.cli.reading import Reading
from ualb.solving.verification import verify_file
from ualb.views.verification_text import verification_sections


def command(
    *,
    source: options.Source,
    balance_file: Annotated[
        Path, Argument(metavar="BALANCE_FILE", help="A result as .json, .csv or .xlsx, edited or not.")
    ],
    as_json: options.Json = False,
    reading: Reading,
    effort: options.Effort,
) -> None:
    """The cycle time or stations come from the options, else from an @ in the source, else from the balance file."""
    with progress_bar("Checking") as advance:
        found = verify_file(source, balance_file, reading, effort, advance)
    reading.review([found.instance])
    if as_json:
        print_json(found.to_dict())
    else:
        print_sections(verification_sections(found))
    finish(failed=not found.passed)
