"""Blocks that stand side by side: a long table in several parts, or a list of arcs beside the tasks."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ualb.formats.tables.cells import Row, column_name
from ualb.formats.tables.claims import claim_on, claims_of, meaning_under, names_time
from ualb.formats.tables.headers import NAMING, Meaning, meaning, words
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.times import unit_in

Block = dict[tuple[Hashable, int], int]  # Each title, with how often it came before, and its column.


def title_key(title: str) -> str:
    """What "Task", "Task.1", "Task 2" and "Task (cont.)" have in common."""
    return re.sub(r" (\d+|cont|contd|continued)$|^unnamed \d+.*", "", words(title))


def unstacked(table: Table, options: TableOptions) -> list[Table]:
    """The table with its blocks put one below the other, and any list of arcs that stood beside it."""
    table, *arc_lists = _without_arcs_beside(table, options)
    if lower := tuple(_lower_blocks(table)):
        return [replace(table, flaws=lower), *arc_lists]
    by_title: list[Hashable] = [title_key(title) for title in table.titles]
    by_meaning: list[Hashable] = [_kind(title, options) for title in table.titles]
    blocks = _blocks(by_title)
    if not _repeat_the_table(blocks, table, options):
        blocks = _blocks(by_meaning)
        are_apart = all(not by_title[min(block.values()) - 1] for block in blocks[1:])
        are_alike = len({tuple(key for key in block if key[0]) for block in blocks}) == 1
        if not (are_apart and are_alike and _repeat_the_table(blocks, table, options)):
            return [table, *arc_lists]
    return [table if _picks_one(blocks, table, options) else _stacked(table, blocks), *arc_lists]


def _lower_blocks(table: Table) -> Iterator[str]:
    """A block whose header stands lower would pass for remarks in untitled columns, and its tasks would be lost."""
    titles = {title_key(title) for title in table.titles} - {""}
    for row in table.rows:
        beside = [at for at, cell in enumerate(row.cells) if cell.text and not table.header.cell(at).text]
        if len(found := {title_key(row.cell(at).text) for at in beside}) > 1 and found <= titles:
            yield (
                f"{table.sheet.place(row)}: another block starts in column {column_name(beside[0])}; "
                f"move it so that its header is in {table.sheet.place(table.header)}, or delete it"
            )


def _unit_clashes(table: Table, blocks: list[Block]) -> Iterator[str]:
    """Only one block's header is kept, so its unit would hold for all."""
    for key in blocks[0]:
        stated = [block[key] for block in blocks if key in block and unit_in(table.titles[block[key]])]
        if len({unit_in(table.titles[column]) for column in stated}) > 1:
            yield f"the blocks have different units ({table.listing(stated)}); give their times in one"


def _kind(title: str, options: TableOptions) -> Hashable:
    found = meaning(title) or meaning_under(title, options)
    return Meaning.TASK if found is Meaning.ID else found or title_key(title)


def _blocks(keys: Sequence[Hashable]) -> list[Block]:
    """A block starts wherever the first title that repeats does so."""
    counts = Counter(keys)
    anchor = next((key for key in keys if key and counts[key] > 1), None)
    starts = [column for column, key in enumerate(keys) if anchor and key == anchor]
    blocks = []
    for start, end in pairwise([0, *starts[1:], len(keys)]):
        seen: Counter[Hashable] = Counter()
        block: Block = {}
        for column in range(start, end):
            block[keys[column], seen[keys[column]]] = column
            seen[keys[column]] += 1
        blocks.append(block)
    return blocks


def _repeat_the_table(blocks: list[Block], table: Table, options: TableOptions) -> bool:
    """Whether every block names its own tasks and gives their times."""
    if len(blocks) < 2:
        return False
    shared = [key for key in blocks[0] if key[0] and all(key in block for block in blocks)]
    titles = [table.titles[block[key]] for key in shared for block in blocks]
    has_names = any(meaning_under(title, options) in NAMING for title in titles)
    return len(shared) > 1 and has_names and any(names_time(title, options) for title in titles)


def _picks_one(blocks: list[Block], table: Table, options: TableOptions) -> bool:
    """Blocks that list the same tasks are alternatives, between which an option may choose."""
    picked = [found[0] for claim in claims_of(options) if len(found := table.matching(claim.header)) == 1]
    if any(key in blocks[0] and column in picked for block in blocks[1:] for key, column in block.items()):
        return True
    naming = (key for key, at in blocks[0].items() if meaning_under(table.titles[at], options) in NAMING)
    key = next((key for key in naming if key in blocks[1]), None)
    if key is None or not picked:
        return False
    first, second = ({row.cell(block[key]).text for row in table.rows} - {""} for block in blocks[:2])
    return 2 * len(first & second) > len(second)


def _stacked(table: Table, blocks: list[Block]) -> Table:
    width = max(len(row.cells) for row in (table.header, *table.rows))
    gaps = sum(not key[0] for key in blocks[-1])
    blocks[-1] |= {("", gaps + extra): column for extra, column in enumerate(range(len(table.titles), width))}
    columns = {key: column for block in reversed(blocks) for key, column in block.items()}
    keys = sorted(columns, key=columns.__getitem__)
    rows = []
    for index, block in enumerate(blocks):
        span = f"columns {column_name(min(block.values()))} to {column_name(max(block.values()))}"
        offset = index * (table.rows[-1].number if table.rows else 0)
        for row in table.rows:
            part = Row(
                offset + row.number, [row.cell(block.get(key)) for key in keys], label=f"row {row.number}, {span}"
            )
            if any(part.cell(at).text for at, key in enumerate(keys) if key in blocks[1] or key[0]):
                rows.append(part)
    header = table.header._replace(cells=[table.header.cell(columns[key]) for key in keys])
    remark = f"the {len(blocks)} blocks that stand side by side are read as one table, from left to right"
    flaws = (*table.overflow(), *_unit_clashes(table, blocks))
    return replace(table, header=header, rows=rows, remarks=(*table.remarks, remark), flaws=flaws)


def _without_arcs_beside(table: Table, options: TableOptions) -> list[Table]:
    """Beyond an empty column, two titles over full pairs are arcs that have nothing to do with their rows' tasks."""
    titled = [column for column, title in enumerate(table.titles) if title_key(title)]
    if (
        len(titled) < 4
        or titled[-3] + 1 == titled[-2]
        or any(claim_on(table.titles[at], options) for at in titled[-2:])
    ):
        return [table]
    start = titled[-2]

    def part(columns: slice) -> Table:
        header, *rows = (row._replace(cells=row.cells[columns]) for row in (table.header, *table.rows))
        return replace(table, header=header, rows=[row for row in rows if row.texts()], flaws=tuple(table.overflow()))

    tasks, arcs = part(slice(start)), part(slice(start, None))
    are_pairs = all(sum(bool(words(text).strip("0")) for text in row.texts()) == 2 for row in arcs.rows)
    has_own_names = bool(arcs.columns(*NAMING))
    is_timed = any(names_time(title, options) for title in tasks.titles) and bool(tasks.columns(*NAMING))
    return (
        [tasks, replace(arcs, remarks=())]
        if is_timed and arcs.edge_columns() and (are_pairs or has_own_names)
        else [table]
    )
