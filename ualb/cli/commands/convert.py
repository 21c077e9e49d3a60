"""`ualb convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.reading import Reading
from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.files import require_writable
from ualb.solving.conversion import convert


def command(
    *,
    source: options.Source,
    target: Annotated[
        Path | None,
        Argument(
            metavar="TARGET", help="A .alb, .csv, .tsv, .xlsx or .json file, or .lp or .mps for the integer program."
        ),
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="The same as TARGET.")] = None,
    reading: Reading,
) -> None:
    path = target or output
    if path is None or (target and output):
        raise InputError("name one file to write, as in `ualb convert tasks.xlsx tasks.alb`")
    instance = reading.one(source)
    require_writable(path, reading.inputs([source]))
    for sentence in instance.left_out:
        log.warning(sentence)
    convert(instance, path)
    log.info(f"Wrote {path}")
