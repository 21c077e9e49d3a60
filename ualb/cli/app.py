"""The `ualb` command: its subcommands, notices and exit status."""

import io
import logging
import os
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from ualb.cli.console import BAD_INPUT, FAILED, INTERRUPTED, print_text, reader_may_leave
from ualb.cli.groups import with_groups
from ualb.cli.help import GroupedCommand
from ualb.core.errors import BrokenRunError, InputError
from ualb.version import __version__
from ualb.views.sections import printable

# Each is the function `command` in the module of its name, which is imported only when it is asked for.
COMMANDS = {
    "compare": "Score methods against proven optima.",
    "solve": "Find the best balance for one line.",
    "plans": "Give a plan per head count, demand or model, with few moves.",
    "bounds": "Show every lower bound and the best balance found.",
    "verify": "Check a saved balance and its proof.",
    "simulate": "Say what rate a balance makes, and in which order to launch.",
    "audit": "Judge claimed results, by default the paper's.",
    "records": "Show our best bounds and balances beside the literature's.",
    "report": "Print or export a stored study without solving.",
    "list": "List the instances and the methods.",
    "generate": "Make a random line, printed as .alb or JSON unless saved.",
    "convert": "Save a line in another format.",
}


def _app_for(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_overview,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    asked = next((word for word in arguments if not word.startswith("-")), None)
    for name, summary in COMMANDS.items():
        command = import_module(f"ualb.cli.commands.{name}").command if name == asked else lambda: None
        app.command(name, cls=GroupedCommand, help=f"{summary}\n\n{command.__doc__ or ''}", short_help=summary)(
            with_groups(command)
        )
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print_text(f"ualb {__version__}\n")
        raise typer.Exit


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
            with reader_may_leave(sys.stderr):
                print(printable(notice), file=sys.stderr)


def run_app(arguments: list[str] | None = None) -> None:
    # A run must use only the threads that it is given, and starting one for each core takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log, notices = logging.getLogger("ualb"), _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    on_termination = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _app_for(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="ualb")
    except (InputError, BrokenRunError) as error:
        with reader_may_leave(sys.stderr):
            print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        log.removeHandler(notices)
        signal.signal(signal.SIGTERM, on_termination)
