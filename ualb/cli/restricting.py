"""The options that state restrictions."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any

from typer import Option

from ualb.core.errors import InputError
from ualb.core.restrictions import Restriction
from ualb.formats.restrictions.options import OptionsAndRecord


class Fit(StrEnum):
    AVERAGE = "average"
    EACH = "each"
    ANY_ORDER = "any-order"


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


Models = Annotated[str | None, _option("HEADERS", "The columns with each model's times, as in Basic,Sport.")]
Mix = Annotated[str | None, _option("DEMANDS", "The demand for each model, as in 5,3.")]
ModelFit = Annotated[
    Fit | None,
    Option(
        metavar="FIT",
        case_sensitive=False,
        help="What must fit in a station: the 'average' model (the default with --mix), "
        "'each' one (without), or models in 'any-order'.",
    ),
]
Cv = Annotated[str | None, _option("SHARE", "Each deviation as a share of its mean, such as 0.1.")]
Reliability = Annotated[str | None, _option("CHANCE", "That a station finishes in time.  [default: 0.95]")]
Z = Annotated[str | None, Option("--z", metavar="Z", help="The margin in deviations, in place of --reliability.")]


@dataclass(frozen=True)
class Restricting:
    models: Models = None
    mix: Mix = None
    fit: ModelFit = None
    deviation_column: Annotated[str | None, _option("HEADER", "The standard deviation of each time.")] = None
    variance_column: Annotated[str | None, _option("HEADER", "The variance of each time.")] = None
    cv: Cv = None
    reliability: Reliability = None
    z: Z = None
    kinds: Annotated[
        list[str] | None, _option("HEADER=N", "At most N different values in a station, as in Machine=2; repeatable.")
    ] = None
    cap: Annotated[
        list[str] | None, _option("HEADER=N", "A sum of at most N in a station, as in Strain=9; repeatable.")
    ] = None
    together_column: Annotated[str | None, _option("HEADER", "Tasks with the same value share a station.")] = None
    apart_column: Annotated[str | None, _option("HEADER", "The tasks that may not share this one's station.")] = None
    fixed_column: Annotated[str | None, _option("HEADER", "The stations that a task may have: 3, 2-4 or 1, 3.")] = None
    side_column: Annotated[str | None, _option("HEADER", "The side that a task must have: front or back.")] = None
    crossing_time: Annotated[str | None, _option("TIME", "More load for a station that works on both sides.")] = None
    max_workers: Annotated[
        str | None, _option("N", "Up to N workers share a station; -m and the result count workers.")
    ] = None
    current_column: Annotated[
        str | None, _option("HEADER", "Today's stations, to compare with and to move few tasks.")
    ] = None

    def options(self, recorded: tuple[Restriction, ...] = ()) -> OptionsAndRecord:
        parsed: dict[str, Any] = {
            "kinds": _limits("--kinds", self.kinds),
            "cap": _limits("--cap", self.cap),
            "fit": self.fit and self.fit.value,
        }
        return OptionsAndRecord(**vars(self) | parsed, recorded=recorded)


def _limits(option: str, texts: list[str] | None) -> dict[str, str]:
    """The last = counts, since a header may hold one."""
    limits = {}
    for text in texts or ():
        header, _, most = map(str.strip, text.rpartition("="))
        if not (header and most):
            raise InputError(f"{option} takes a column and a limit, as in {option} {header or most or 'Zone'}=2")
        if header in limits:
            raise InputError(f"{option} names the column {header!r} twice; give one limit for it")
        limits[header] = most
    return limits
