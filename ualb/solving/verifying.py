"""`ualb.verify`: what the command does, for a line and a balance that may be objects."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from ualb.catalogue.sources import Readable, Source, as_instance, read
from ualb.core.balance import Balance, as_balance, station_to_dict
from ualb.core.defaults import DEFAULT_MEMORY_MB, DEFAULT_SECONDS
from ualb.core.errors import InputError
from ualb.core.instance import Instance, Line
from ualb.core.restrictions import Restriction
from ualb.core.result import Result
from ualb.formats.restrictions.merging import without_columns
from ualb.formats.restrictions.options import OptionsAndRecord
from ualb.solving import verification
from ualb.solving.job import Effort
from ualb.solving.saved_question import open_saved
from ualb.solving.verification import Verification


def verify(
    instance: Instance | Readable,
    balance: Source | Result | Balance,
    *,
    time_limit: float = DEFAULT_SECONDS,
    threads: int = 1,
    memory_mb: int = DEFAULT_MEMORY_MB,
    seed: int = 0,
) -> Verification:
    """Check a balance, recheck what its file or result claims, and find how far it is from the optimum.

    An `Instance` with a cycle time or stations states the question and the shape. Otherwise the file or result does.
    """
    name, request = request_for(instance)
    with as_file(balance) as path:
        line, saved = open_saved(name, path, request)
    return verification.verify(saved, Effort(time_limit, threads, memory_mb, seed).job(line))


@dataclass(frozen=True)
class Request:
    given: Instance | None

    @property
    def asks(self) -> bool:
        return self.given is not None and bool(self.given.cycle_time or self.given.stations)

    @property
    def shape(self) -> Line | None:
        """A U-line is the default, so it only counts as said beside a question."""
        return self.given.line if self.given and (self.asks or self.given.line != "u") else None

    def one(self, source: str, recorded: tuple[Restriction, ...]) -> Instance:
        if self.given is None:
            return read(source, restrictions=OptionsAndRecord(recorded))
        return without_columns(self.given, OptionsAndRecord(recorded), source, None)


def request_for(instance: Instance | Readable) -> tuple[str, Request]:
    """With the name of the source."""
    given = None if isinstance(instance, str | PathLike) else as_instance(instance)
    return given.name if given else str(instance), Request(given)


@contextmanager
def as_file(balance: Source | Result | Balance) -> Iterator[Path]:
    """An object goes through the reader of files, so that its claims are trusted no more than theirs."""
    if isinstance(balance, str | PathLike):
        yield Path(balance)
        return
    if isinstance(balance, Result):
        document = balance.to_dict()
    else:
        document = {"balance": list(map(station_to_dict, as_balance(balance)))}
    if not document["balance"] and document.get("status") != "infeasible":
        raise InputError(
            "there is no balance to verify or start from; give a result or a list of stations that holds one"
        )
    with TemporaryDirectory() as folder:
        (path := Path(folder, "result.json")).write_text(json.dumps(document), encoding="utf-8")
        yield path
