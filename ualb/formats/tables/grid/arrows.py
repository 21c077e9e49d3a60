"""Arcs written as "a -> b", and the sheet that stands for any such list."""

import re
from collections.abc import Iterable
from itertools import pairwise

from ualb.core.errors import refuse
from ualb.formats.tables.cells import COMMENT, Cell, Row, Sheet, text_cell

NumberedArc = tuple[int, Cell, Cell]

_ARROW = re.compile(r"--?>|=>|[→⇒⟶>]")


def arc_sheet(arcs: Iterable[NumberedArc], name: str = "") -> Sheet:
    rows = [Row(number, [before, after]) for number, before, after in arcs]
    return Sheet([Row(0, [Cell("From"), Cell("To")], label="the arrows"), *rows], name=name, is_regular=True)


def arrow_arcs(lines: Iterable[tuple[int, str]], where: str) -> list[NumberedArc]:
    """Nothing, unless most lines hold an arrow. A chain gives an arc for each."""
    content = [(number, re.sub(r"\s(#|//)\s.*", "", line)) for number, line in lines if not COMMENT.match(line)]
    split = [(number, _ARROW.split(part)) for number, line in content for part in _statements(line) if part.strip()]
    chains = [(number, parts) for number, parts in split if len(parts) > 1]
    if 2 * len(chains) < max(1, len(split)):
        return []
    if [part.strip(" ,\t").casefold() for part in chains[0][1]] in (["from", "to"], ["before", "after"]):
        chains = chains[1:]
    arcs, problems = [], []
    for number, parts in split:
        ends = [text_cell(part.strip(" \t,;")) for part in parts]
        if chains and number < chains[0][0] and not re.fullmatch(r"\S{1,4}[\s,;]+\S{1,4}", parts[0].strip()):
            continue  # A title.
        if (
            not all(end.text for end in ends)
            or "<" in "".join(parts)
            or (len(ends) == 1 and re.search("[ ,]", ends[0].text))
        ):
            problems.append(f"row {number}: expected an arc such as a -> b; correct it, or start the line with #")
        # In "a -> b, c -> d" the comma may part two arcs or two tasks, so the middle of a chain is one task.
        ends[1:-1] = [end._replace(items=(end.text.strip("\"'"),)) for end in ends[1:-1]]
        arcs += [(number, before, after) for before, after in pairwise(ends)]
    refuse(where, problems)
    return arcs


def _statements(line: str) -> list[str]:
    parts = [part for part in line.split(";") if part.strip()]
    return parts if all(map(_ARROW.search, parts)) else [line]
