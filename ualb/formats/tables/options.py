"""What a user can say about a table when it does not speak for itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TypeVar

from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.core.phrases import some
from ualb.core.restrictions.options import flag_for
from ualb.formats.tables.headers import words

MATRIX_WORDS = ("matrix", "matrix row first", "matrix column first")

_Source = TypeVar("_Source")
_Read = TypeVar("_Read")


class _NoTableError(InputError):
    pass


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Columns are named by their header, and `time_column` may be a sum such as "Handling+Sewing".

    `predecessors_column` may be "none", for no precedence, "row-order", if each task follows the one above it, or
    "matrix", "matrix-row-first" or "matrix-column-first", if each task has a column of marks.
    `summary_rows` and `task_rows` list rows by name, as in "Frame; Finish", to say that they are no tasks, or are.
    """

    sheet: str | None = None
    id_column: str | None = None
    time_column: str | None = None
    predecessors_column: str | None = None
    successors_column: str | None = None
    edges: str | PathLike[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    edges_sheet: str | None = None
    summary_rows: str | None = None
    task_rows: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be . or , and not {self.decimal!r}")
        for name, value in vars(self).items():
            if value == "" and not name.endswith("_rows"):
                raise InputError(f"{flag_for(name)} is empty; give it a value, or leave it out")

    @property
    def names_matrix(self) -> bool:
        return words(self.predecessors_column or "") in MATRIX_WORDS

    def require_none(self, where: str, what: str) -> None:
        """Refuse the options that only a task table could honour."""
        given = [flag_for(name) for name, value in vars(self).items() if value and name not in ("decimal", "encoding")]
        if given:
            raise _NoTableError(
                f"{where}: this is {what}, which states its own tasks and arcs, so {' and '.join(given)} cannot apply; "
                f"leave {'them' if given[1:] else 'it'} out, or first write a task table with `ualb convert`"
            )

    def over(self, sources: Sequence[_Source], read: Callable[[_Source, "TableOptions"], _Read]) -> list[_Read]:
        """Read each source. Among several, the options of a table go to those that are tables, and one must be."""
        found, refusals = {}, {}
        for index, source in enumerate(sources):
            try:
                found[index] = read(source, self)
            except _NoTableError as error:
                refusals[index] = error
        if refusals and not found:
            raise refusals[0]
        if refusals:
            log.warning(f"The options for reading a table do not apply to {some(str(sources[at]) for at in refusals)}.")
        bare = TableOptions(decimal=self.decimal, encoding=self.encoding)
        return [found[index] if index in found else read(source, bare) for index, source in enumerate(sources)]
