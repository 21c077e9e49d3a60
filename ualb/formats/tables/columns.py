"""Decide which column holds what: as the options say, else as the headers do."""

from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.formats.in2 import BARE_TIMES
from ualb.formats.tables.claims import MACHINE_TIMES, MODELS, WORKERS, Claim, claims_of
from ualb.formats.tables.headers import NAMING, Meaning, meaning, words
from ualb.formats.tables.layout.choice import Layout
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.link_columns import link_columns
from ualb.formats.tables.options import MATRIX_WORDS, TableOptions
from ualb.formats.tables.time_columns import likely_times, shared_header_problem, time_question
from ualb.formats.tables.times import looks_like_time

ID_QUESTION = "which names the tasks (--id-column)"

MOST_ID_CANDIDATES = 4


class Columns(NamedTuple):
    ids: list[int]  # The candidates, best first.
    times: list[int]  # They add up.
    predecessors: list[int]
    successors: list[int]
    claimed: dict[Claim, list[int]]
    in_row_order: bool  # Each task follows the one above it.
    ids_are_guessed: bool  # No header names the tasks, so the precedence must show which column does.

    @property
    def links(self) -> list[int]:
        return self.predecessors + self.successors

    @property
    def are_models(self) -> bool:
        """Whether each of the `times` is a model's, and not a part of one time."""
        return any(claim.option == MODELS for claim in self.claimed)

    @property
    def are_workers(self) -> bool:
        return any(claim.option == WORKERS for claim in self.claimed)

    @property
    def are_alternatives(self) -> bool:
        return self.are_models or self.are_workers

    @property
    def taken(self) -> set[int]:
        return {*self.times, *self.links, *(column for found in self.claimed.values() for column in found)}


def choose_columns(layout: Layout, where: str, options: TableOptions) -> Columns:
    table = layout.table
    if len({at for row in table.rows for at, cell in enumerate(row.cells) if cell.text}) == 1 and _is_bare(table):
        raise InputError(f"{where}: {BARE_TIMES}")
    keyword = words(options.predecessors_column or "")
    if keyword not in ("none", "row order", *MATRIX_WORDS) or keyword in map(words, table.titles):
        keyword = ""
    claims = [claim for claim in claims_of(options) if not (keyword and claim.meaning is Meaning.PREDECESSORS)]
    claimed = {claim: _claimed_columns(table, claim, where) for claim in claims}
    taken = {column for found in claimed.values() for column in found}

    def given(wanted: Meaning) -> list[int]:
        return [column for claim, found in claimed.items() if claim.meaning is wanted for column in found]

    def recognised(*meanings: Meaning) -> list[int]:
        return [column for column in table.columns(*meanings) if column not in taken]

    before, after = given(Meaning.PREDECESSORS), given(Meaning.SUCCESSORS)
    if not (keyword or before or after):
        before, after = link_columns(table, taken, where)
    machines = {column for claim, found in claimed.items() if claim.option == MACHINE_TIMES for column in found}
    times = given(Meaning.TIME) or likely_times(table, taken, has_machines=bool(machines))
    if both := sorted(machines.intersection(times)):
        raise InputError(
            f"{where}: {table.listing(both)} cannot be both the worker's time and the machine's ({MACHINE_TIMES}); "
            "name only the manual time as the task's"
        )
    ids = given(Meaning.ID) or recognised(*NAMING)
    if not ids and not table.titles[0]:  # pandas leaves its index without a title.
        ids = [0]
    if ids and not (given(Meaning.ID) or recognised(Meaning.ID)):  # A plan without IDs refers to its outline codes.
        ids += [column for column, title in enumerate(table.titles) if words(title) == "wbs" and column not in taken]
    has_links = bool(before or after or layout.arc_lists)
    doubts = []
    if len(times) != 1 and not given(Meaning.TIME):
        doubts.append(time_question(table, times))
    if not (has_links or keyword):
        doubts.append(_precedence_question(layout))
    unknown = [column for column, title in enumerate(table.titles) if title and not meaning(title)]
    guesses = [column for column in unknown if column not in taken] if has_links and not doubts else []
    if not (ids or guesses):
        doubts.insert(0, ID_QUESTION)
    if doubts:
        raise asking(layout, doubts, where)
    for column in times:
        if problem := shared_header_problem(table, column, {*taken, *ids}, is_named=column in taken):
            raise InputError(f"{where}: {problem}")
    candidates = (ids or guesses)[:MOST_ID_CANDIDATES]
    return Columns(candidates, times, before, after, claimed, keyword == "row order", not ids)


def asking(layout: Layout, doubts: list[str], where: str) -> InputError:
    table = layout.table
    found = f"{table.sheet.place(table.header)} has the columns {table.listing()}"
    if table.is_headerless:
        examples = [next((row.cell(at).text for row in table.rows if row.cell(at).text), "") for at in range(40)]
        shown = [f"{title!r} ({text[:20]}, ...)" for title, text in zip(table.titles, examples, strict=False) if text]
        found = f"there is no header row, so the columns are called {', '.join(shown)}"
        found += "; if blocks of tasks stand side by side, put a header above each" if len(shown) > 3 else ""
    elif any(map(looks_like_time, table.titles)):
        found += "; if that is a task, put a header row above it"
    if not table.is_headerless and not table.columns(Meaning.TIME) and len(table.rows) + 1 < len(table.titles):
        labels = ", ".join(repr(row.texts()[0][:40]) for row in (table.header, *table.rows[:9]) if row.texts())
        found += f"; if the tasks run across, the options name the rows instead: {labels}"
    sheets = [part.sheet.name for part in layout.unused if part.sheet is not table.sheet and not part.sheet.is_json]
    elsewhere = f". If the tasks are on {' or '.join(map(repr, dict.fromkeys(sheets)))}, give --sheet" if sheets else ""
    return InputError(f"{where}: {found}. Say {' and '.join(doubts)}{elsewhere}")


def _is_bare(table: Table) -> bool:
    return 2 * sum(looks_like_time(row.texts()[0]) for row in table.rows) > len(table.rows)


def _claimed_columns(table: Table, claim: Claim, where: str) -> list[int]:
    """Read a sum from the left, always taking the longest run of terms that is a header."""
    terms, found = claim.terms(), list[int]()
    while terms:
        count = next((count for count in range(len(terms), 0, -1) if table.matching("+".join(terms[:count]))), 1)
        found.append(table.named("+".join(terms[:count]), claim.option, where))
        terms = terms[count:]
    if len(set(found)) < len(found):
        raise InputError(f"{where}: {claim.option} {claim.header!r} names a column twice; name each once")
    return found


def _precedence_question(layout: Layout) -> str:
    sheets = dict.fromkeys(repr(part.sheet.name) for part in layout.unused if part.sheet is not layout.table.sheet)
    elsewhere = f"--edges-sheet if they are on {' or '.join(sheets)}" if sheets else "--edges if they are in a file"
    return (
        "which holds the predecessors (--predecessors-column, with 'none' if there are none, 'row-order' if each "
        "task follows the one above or 'matrix' if each task has a column; --successors-column if it lists the "
        f"tasks that follow; {elsewhere})"
    )
