"""`ualb.simulate`, and its result, which can be saved and shown."""

import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ualb.catalogue.sources import Readable, Source
from ualb.core.balance import Balance
from ualb.core.defaults import DEFAULT_SECONDS
from ualb.core.errors import InputError
from ualb.core.exact import Number
from ualb.core.instance import Instance
from ualb.core.method import Limits
from ualb.core.result import Result
from ualb.formats.files import require_writable, write_file
from ualb.running.simulation import DEFAULT_UNITS, Simulation, prepare, simulation_of
from ualb.solving.saved_question import open_saved
from ualb.solving.verifying import as_file, request_for
from ualb.views.running_text import simulation_sections

_SUFFIXES = (".json", ".svg", ".png", ".html")


class Simulated(Simulation):
    def save(self, path: str | PathLike[str]) -> None:
        """Write what `ualb simulate -o` writes: .json, .svg, .png or .html."""
        require_savable(path := Path(path))
        write_file(path, content_for(path, self))

    def _repr_html_(self) -> str:
        from ualb.views.notebook import fragment

        return fragment(simulation_sections(self))


def simulate(
    instance: Instance | Readable,
    balance: Source | Result | Balance,
    *,
    order: str | Sequence[str] | None = None,
    drift: Number = 0,
    units: int = DEFAULT_UNITS,
    seed: int = 0,
    time_limit: float = DEFAULT_SECONDS,
) -> Simulated:
    """The rate that a balance makes, if the line stops while anyone is more than `drift` behind.

    The line and the balance are taken as by `verify`. Without an `order`, the best is sought within the `time_limit`.
    """
    name, request = request_for(instance)
    with as_file(balance) as path:
        line, saved = open_saved(name, path, request)
    run = prepare(line, saved, Limits(time_limit), order=order, drift=drift, units=units, seed=seed)
    return Simulated(**vars(simulation_of(run)))


def require_savable(path: Path, inputs: Sequence[Path] = ()) -> None:
    require_writable(path, inputs)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: cannot write this type; end the name in {', '.join(_SUFFIXES)}")


def content_for(path: Path, found: Simulation) -> str | bytes:
    if (suffix := path.suffix.lower()) == ".json":
        return json.dumps(found.to_dict()) + "\n"
    from ualb.views.drawing.lateness import lateness_page, lateness_picture

    return lateness_page(found) if suffix == ".html" else lateness_picture(found, suffix[1:])
