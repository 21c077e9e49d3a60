"""What a user can say about a table when it does not speak for itself."""

from dataclasses import dataclass
from os import PathLike

from ualb.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Columns are named by their header, and `time_column` may be a sum such as "Machine+Manual".

    `predecessors_column` may be "none", for no precedence, or "row-order", if each task follows the one above it.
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
