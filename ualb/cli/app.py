"""The `ualb` command: its subcommands, notices and exit status."""

import io
import logging
import os
import signal
import sys
from typing import Annotated

import typer

from ualb.cli import instances, lines, studies
from ualb.cli.console import BAD_INPUT, FAILED, INTERRUPTED
from ualb.core.errors import BrokenRunError, InputError
from ualb.version import __version__
from ualb.views.sections import printable

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (studies.compare, lines.solve, lines.bounds, lines.verify, studies.audit, studies.report):
    app.command()(command)
app.command("list")(instances.list_names)
for command in (instances.generate, instances.convert):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"ualb {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Balance U-shaped assembly lines, and score heuristics against proven optima."""


class _Notices(logging.Handler):
    """Prints each notice once, though several workers may send it."""

    def __init__(self) -> None:
        super().__init__()
        self._given: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (notice := record.getMessage()) not in self._given:
            self._given.add(notice)
            print(printable(notice), file=sys.stderr)


def run_app(arguments: list[str] | None = None) -> None:
    # The search's small matrices gain nothing from more threads, and a run must use only the ones it is given.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log, notices = logging.getLogger("ualb"), _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    on_termination = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(arguments, prog_name="ualb")
    except (InputError, BrokenRunError) as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        log.removeHandler(notices)
        signal.signal(signal.SIGTERM, on_termination)
