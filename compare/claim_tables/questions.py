"""The question that a row answers. Its cells, its instance and the options must leave no doubt about that."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple, cast, get_args

from ualb.catalogue.names import is_name, members, states_question
from ualb.catalogue.sources import read
from ualb.compare.claim_tables import cells
from ualb.compare.claim_tables.columns import Columns
from ualb.compare.claim_tables.titles import RESTRICTIONS
from ualb.compare.claims import ProblemType, type_of
from ualb.core.errors import InputError
from ualb.core.exact import exact, shown
from ualb.core.instance import Instance, Line
from ualb.core.notices import log
from ualb.core.restrictions import OPTIONS
from ualb.formats.restrictions.floor import floor_notices
from ualb.formats.restrictions.options import RestrictionOptions
from ualb.formats.tables.cells import Row

_Cells = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Asked:
    """The options, which hold for each row that does not say otherwise."""

    type: ProblemType | None = None
    cycle_time: str | None = None
    stations: str | None = None
    line: Line | None = None
    restrictions: RestrictionOptions = field(default_factory=RestrictionOptions)

    @classmethod
    def of(
        cls,
        stated: str | None,
        cycle_time: str | None,
        stations: str | None,
        line: Line | None,
        restrictions: RestrictionOptions,
    ) -> "Asked":
        """-m asks what it asks in every other command."""
        if stated not in (None, *get_args(ProblemType)):
            raise InputError(f"the type must be 1, 2 or E, not {stated!r}")
        if cycle_time and stations:
            raise InputError("give only one of -c and -m: each asks a different question")
        if stated and (stations if stated == "1" else cycle_time):
            raise InputError(
                f"type {stated} claims what {'-m' if stations else '-c'} would give; leave one of them out"
            )
        if stations and not stated:
            stated = "2" if stations.strip().isdecimal() else "E"
        return cls(cast(ProblemType | None, stated), cycle_time, stations, line, restrictions)


class Question(NamedTuple):
    instance: Instance
    is_assumed: bool  # Type 1, only because nothing says otherwise.


class _Source(NamedTuple):
    """A line, and what its name or file asks."""

    name: str | Path
    line: Instance
    cycle_time: Fraction | None
    stations: int | range | None
    named_type: ProblemType | None


class Questions:
    """Reads each source once, however many rows name it."""

    def __init__(self, columns: Columns, asked: Asked, folder: Path) -> None:
        self._columns, self._asked, self._folder = columns, asked, folder
        self._source, self._instance, self._warn = cache(self._read), cache(self._ask), cache(log.warning)

    def of(self, row: Row, name: str | Path) -> Question:
        restricting = tuple((option, text) for option in RESTRICTIONS if (text := self._text(row, option)))
        source = self._source(name, restricting)
        self._require_same_unit(source)
        stated, line = self._stated(row)
        known = self._type(row, source, stated)
        if known in (None, "1"):
            instance = self._instance(name, restricting, self._cycle_time(row, source), None, line)
        else:
            instance = self._instance(name, restricting, None, self._stations(row, source, known), line)
        return Question(instance, known is None)

    def number(self, text: str, what: str) -> Fraction:
        return cells.number(text, what, commas_mark_decimals=self._columns.table.sheet.separator == ";")

    def _require_same_unit(self, source: _Source) -> None:
        title = self._columns.title("cycle_time") if "cycle_time" in self._columns.roles else ""
        stated, own = re.search(r"[(\[](s|min)", title.lower()), source.line.unit
        if stated and own and stated[1] != own:
            raise InputError(f"{source.name} is in {own}, but the column is {title!r}; give cycle times in {own}")

    def _text(self, row: Row, role: str) -> str:
        text = self._columns.text(row, role)
        return "" if cells.is_blank(text) else text

    def _stated(self, row: Row) -> tuple[ProblemType | None, Line | None]:
        text, line_text = self._text(row, "type"), self._text(row, "line")
        (stated, implied), (other, line) = cells.problem(text), cells.problem(line_text)
        if text and not (stated or implied):
            raise InputError(f"the type must be 1, 2 or E, not {text!r}")
        if line_text and not line:
            raise InputError(f"the line must be 'u' or 'straight', not {line_text!r}")
        if (line and implied and line != implied) or (stated and other and stated != other):
            raise InputError(f"the type {text!r} and the line {line_text!r} disagree; correct one")
        return stated or other or self._asked.type, line or implied or self._asked.line

    def _type(self, row: Row, source: _Source, stated: ProblemType | None) -> ProblemType | None:
        if stated and source.named_type not in (None, stated):
            raise InputError(
                f"{source.name} is of type {source.named_type}, but type {stated} is asked; "
                f"correct the type, or name the graph alone, as {members(str(source.name))[0].graph}"
            )
        if known := stated or source.named_type:
            return known
        if self._text(row, "min_stations") or self._text(row, "max_stations"):
            raise InputError("a range of stations belongs to type E; give --type E, or --type 1 to pass it over")
        if source.stations is None or (self._asked.cycle_time and not self._text(row, "cycle_time")):
            return None
        own, text = type_of(source.line), self._text(row, "stations")
        if own == "2" and text and cells.counts(text, "stations") != source.stations:
            raise InputError(
                f"{source.name} asks for the cycle time with {source.stations} stations, but the row has {text}; "
                "give --type 1 if it claims the stations, or --type 2 if it claims the cycle time"
            )
        return own

    def _cycle_time(self, row: Row, source: _Source) -> Fraction | None:
        """None leaves the source's own."""
        if text := self._text(row, "cycle_time"):
            own = self.number(text, "the cycle time")
            if source.named_type and source.cycle_time not in (None, own):
                if self._text(row, "stations") == str(source.cycle_time) and not self._asked.type:
                    raise InputError(
                        f"the @ in {source.name} gives a cycle time, but equals the row's stations; "
                        "leave it out, and give --type 2 if the cycle time is the claim"
                    )
                # Under a title such as CT, the other number may be a computing time.
                if cells.problem(title := self._columns.title("cycle_time"))[0] != "2":
                    raise InputError(
                        f"{source.name} has another cycle time than the {text} under {title!r}; "
                        "call that column cycle_time if it counts, or remove it"
                    )
                log.warning(f"Row {row.number}: {source.name} is judged at its row's cycle time, {shown(own)}.")
            return own
        if self._asked.cycle_time:
            return exact(self._asked.cycle_time, "the cycle time")
        if source.cycle_time is None:
            raise InputError(
                f"{source.name} has no cycle time; give one in a column cycle_time, or with -c. "
                "If the claims are cycle times, give --type 2"
            )
        return None

    def _stations(self, row: Row, source: _Source, known: ProblemType | None) -> int | range:
        given: int | range | None = None
        if known == "2" and (text := self._text(row, "stations")):
            given = cells.count(text, "stations")
        elif known == "E" and any(ends := [self._text(row, end) for end in ("min_stations", "max_stations")]):
            given = range(cells.count(ends[0], "min_stations"), cells.count(ends[1], "max_stations") + 1)
        elif self._asked.stations:
            given = cells.counts(self._asked.stations, "-m")
        if source.named_type and None not in (given, source.stations) and given != source.stations:
            raise InputError(
                f"{source.name} names other stations than the row or -m; correct one, "
                f"or leave out the @: {str(source.name).partition('@')[0]}"
            )
        stations = source.stations if given is None else given
        if stations is None or isinstance(stations, range) != (known == "E"):
            raise InputError(
                "type 2 needs a number of stations; give it in a column stations, or with -m"
                if known == "2"
                else "type E needs a range of stations; give columns min_stations and max_stations, or -m 4..9"
            )
        return stations

    def _read(self, name: str | Path, restricting: _Cells) -> _Source:
        if not is_name(name):
            line = self._restricted(name, restricting)
            return _Source(name, line, line.cycle_time, line.stations, None)
        first, *others = members(str(name))
        if any(other.graph != first.graph for other in others):
            raise InputError(f"{name} holds {len(others) + 1} instances; name one, such as {first.name}")
        line = self._restricted(first.name, restricting)
        named = type_of(line) if line.stations is not None or states_question(str(name)) else None
        if others:
            return _Source(name, line, None, None, named)
        return _Source(name, line, line.cycle_time, line.stations, named)

    def _restricted(self, name: str | Path, restricting: _Cells) -> Instance:
        own = {option: str(self._folder / text) if option == "skills" else text for option, text in restricting}
        # A row's z also replaces --reliability, which says the same in another way.
        kept = {
            key: getattr(self._asked.restrictions, key)
            for key, option in OPTIONS.items()
            if not any(other in option.rivals or key in OPTIONS[other].rivals for other in own)
        }
        try:
            return read(name, restrictions=RestrictionOptions(**(kept | own)))
        except InputError as error:
            if not own or error.__cause__:
                raise
            titles = ", ".join(repr(self._columns.title(option)) for option in own)
            raise InputError(f"{error} (read as options: the columns {titles}; remove any that is none)") from None

    def _ask(
        self,
        name: str | Path,
        restricting: _Cells,
        cycle_time: Fraction | None,
        stations: int | range | None,
        line: Line | None,
    ) -> Instance:
        instance = self._source(name, restricting).line.replace(cycle_time=cycle_time, stations=stations, line=line)
        if is_name(name) and (cycle_time or stations):
            member = members(str(name))[0]._replace(cycle_time=None, stations=None)
            if member.graph.startswith("scholl/"):
                member = member._replace(cycle_time=cycle_time, stations=stations)
            elif member.graph.startswith("scholl") and f"@{cycle_time}/" not in member.graph:
                member = member._replace(cycle_time=cycle_time)
            instance = instance.replace(name=member.name)
        instance.require_question()
        has_aisle = self._asked.restrictions.has("aisle") or "aisle" in dict(restricting)
        for notice in floor_notices([instance], has_aisle=has_aisle):
            self._warn(notice)
        return instance
