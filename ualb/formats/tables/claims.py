"""The columns that options name. Every stage asks here."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from ualb.formats.tables.headers import Meaning, meaning, named_by
from ualb.formats.tables.options import TableOptions

MODELS, WORKERS = "--models", "--worker-columns"
MACHINE_TIMES, POSITIONS = "--machine-time-column", "--position-column"

_MOST_TERMS = 30


class Claim(NamedTuple):
    """Claims that mean TIME stand in for the time column: a task's time is their sum, and a blank is 0."""

    role: str  # As in the notice: "times from 'Basic'".
    option: str
    header: str
    meaning: Meaning | None = None

    def terms(self) -> list[str]:
        """A time may be a sum such as "Handling+Sewing"."""
        return self.header.split("+", _MOST_TERMS) if self.meaning is Meaning.TIME else [self.header]

    def names(self, title: str) -> bool:
        terms = self.terms()
        runs = combinations(range(len(terms) + 1), 2)  # A header may itself hold a plus.
        return any(named_by("+".join(terms[start:end]), title) for start, end in runs)


@dataclass(frozen=True, kw_only=True)
class WithClaims(TableOptions):
    """The table's options, and the columns that restrictions claim."""

    claims: tuple[Claim, ...] = ()


def claims_of(options: TableOptions) -> list[Claim]:
    possible = [
        Claim("tasks", "--id-column", options.id_column or "", Meaning.ID),
        Claim("times", "--time-column", options.time_column or "", Meaning.TIME),
        Claim("predecessors", "--predecessors-column", options.predecessors_column or "", Meaning.PREDECESSORS),
        Claim("successors", "--successors-column", options.successors_column or "", Meaning.SUCCESSORS),
    ]
    return [claim for claim in possible if claim.header] + [
        *(options.claims if isinstance(options, WithClaims) else ())
    ]


def claim_on(title: str, options: TableOptions) -> Claim | None:
    return next((claim for claim in claims_of(options) if claim.names(title)), None)


def meaning_under(title: str, options: TableOptions) -> Meaning | None:
    """What a header means, where an option has the last word."""
    claim = claim_on(title, options)
    return claim.meaning if claim else meaning(title)


def names_time(title: str, options: TableOptions) -> bool:
    timed = [claim for claim in claims_of(options) if claim.meaning is Meaning.TIME]
    return any(claim.names(title) for claim in timed) if timed else meaning(title) is Meaning.TIME


def header_score(texts: Iterable[str], options: TableOptions) -> int:
    """How many different things a row's cells would mean as headers."""
    claims = claims_of(options)
    found = {
        next((claim for claim in claims if claim.names(text)), meaning(text))
        for text in texts
        if text and not text[0].isdigit()
    }
    return len(found - {None})
