"""Summary rows that an outline shows: levels in a column, codes such as 1.2, indented names, or grouped rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ualb.formats.tables.headers import Meaning, meaning, vocabulary, words
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.rows.evidence import Evidence, Finding, Verdict

Outline = dict[int, list[int]]  # Each row that has others under it, with all of those.

_PLANNER = vocabulary("outline*, wbs, psp*, edt, gliederung*, indent*, niveau hiérarchique, nivel de esquema")
_LEVEL = vocabulary("level, lvl, depth, *ebene, niveau, nivel, livello, indent*")
_SUMMARY = vocabulary("summary, is summary, summary task, sammelvorgang, récapitulative, resumen")
_YES = vocabulary("yes, true, ja, oui, sí")
_DEEPEST = 30


def outline_findings(evidence: Evidence, table: Table, free_columns: list[int]) -> dict[int, Finding]:
    findings: dict[int, Finding] = {}
    for outline, is_planned, source in _outlines(evidence, table, free_columns):
        judged = _judged(evidence, outline, is_planned, source)
        if _weight(judged) > _weight(findings):
            findings = judged
    for column in free_columns:
        if _SUMMARY.fullmatch(words(table.titles[column])):
            marked = [at for at in evidence.tasks if _YES.fullmatch(words(evidence.rows[at].row.cell(column).text))]
            findings = (
                dict.fromkeys(marked, Finding(Verdict.SUMMARY, [], f"{table.titles[column]!r} marks it")) | findings
            )
    return findings


def _weight(findings: dict[int, Finding]) -> tuple[int, int]:
    return sum(finding.verdict is Verdict.SUMMARY for finding in findings.values()), len(findings)


def _outlines(evidence: Evidence, table: Table, free_columns: list[int]) -> Iterator[tuple[Outline, bool, str]]:
    """Each possible outline, whether a header says that it is a planner's, and where it was found."""
    for column in free_columns:
        title = words(table.titles[column])
        texts = [task.row.cell(column).text for task in evidence.rows]
        is_planned, source = bool(_PLANNER.search(title)), repr(table.titles[column])
        if _LEVEL.search(title):
            levels = [int(found[1]) if (found := re.fullmatch(r"(\d{1,2})(\.0)?", text)) else None for text in texts]
            if all(levels[index] is not None for index in evidence.tasks):
                yield _by_level([level or 0 for level in levels], range(len(texts))), is_planned, source
        elif is_planned:
            yield _by_code(texts), is_planned, source
        elif not table.sheet.is_json and meaning(table.titles[column]) in (Meaning.ID, Meaning.ROW_NUMBER):
            yield _by_code(texts), False, source
        elif meaning(table.titles[column]) in (Meaning.TASK, Meaning.DESCRIPTION):
            indents = [task.row.cell(column).indent for task in evidence.rows]
            if _is_stepped(indents):
                yield _by_level(indents, range(len(texts))), False, f"the indentation of {source}"
    if not table.sheet.is_json:
        yield _by_code([task.name for task in evidence.rows]), False, "the numbering"
    levels_of_rows = [task.row.level for task in evidence.rows]
    order = range(len(levels_of_rows))
    directions = [order, order[::-1]] if levels_of_rows[:1] == [0] else [order[::-1], order]
    for direction in directions:  # Excel puts a group's summary below it, unless told otherwise.
        yield _by_level(levels_of_rows, direction), False, "the grouping of the rows"


def _is_stepped(indents: Sequence[int]) -> bool:
    """An outline starts at the margin and goes in one level at a time, unlike names that are aligned to the right."""
    level_of = {indent: level for level, indent in enumerate(sorted(set(indents)))}
    levels = [-1, *map(level_of.__getitem__, indents)]
    return all(below <= above + 1 for above, below in pairwise(levels))


def _by_level(levels: Sequence[int], order: range) -> Outline:
    outline: Outline = {}
    above: list[int] = []
    for index in order:
        above = [parent for parent in above if levels[parent] < levels[index]]
        for parent in above:
            outline.setdefault(parent, []).append(index)
        above.append(index)
    return outline


def _by_code(codes: Sequence[str]) -> Outline:
    paths = [tuple(re.sub(r"(\.0+)*\.?$", "", code[:200]).split(".")[:_DEEPEST]) for code in codes]
    row_of = {path: index for index, path in enumerate(paths) if path[0]}
    outline: Outline = {}
    for index, path in enumerate(paths):
        for length in range(1, len(path)):
            if path[:length] in row_of and path[length].isdigit():
                outline.setdefault(row_of[path[:length]], []).append(index)
    return outline


def _judged(evidence: Evidence, outline: Outline, is_planned: bool, source: str) -> dict[int, Finding]:
    leaves = {
        parent: [at for at in members if at not in outline and at not in evidence.asides]
        for parent, members in outline.items()
        if parent not in evidence.asides
    }
    leaves = {parent: members for parent, members in leaves.items() if members}
    adding = {parent for parent, members in leaves.items() if evidence.adds_up(parent, members)}
    proofs = sum(len(leaves[parent]) > 1 and not evidence.touches(parent, leaves[parent]) for parent in adding)
    findings = {}
    for parent, members in leaves.items():
        if is_planned:
            verdict: Verdict | None = _in_plan(evidence, parent, members)
        else:
            verdict = _in_numbering(evidence, parent, members, proofs, all_add_up=len(adding) == len(leaves))
        if verdict:
            findings[parent] = Finding(verdict, outline[parent], f"{source} puts {len(members)} tasks under it")
    return findings


def _in_plan(evidence: Evidence, parent: int, members: list[int]) -> Verdict:
    """A planner's summary lasts from its first start to its last finish, so it need not be a sum."""
    is_too_short = 0 < evidence.times[parent] < 0.95 * max(evidence.times[member] for member in members)
    return Verdict.DOUBTFUL if is_too_short or evidence.touches(parent, members) else Verdict.SUMMARY


def _in_numbering(evidence: Evidence, parent: int, members: list[int], proofs: int, all_add_up: bool) -> Verdict | None:
    """1.1 may just be a task that was put in after 1, so the times must bear the outline out."""
    times = [evidence.times[member] for member in members]
    is_linked = evidence.is_linked(parent)
    if evidence.touches(parent, members):
        return None
    if not evidence.rows[parent].time_text:
        return Verdict.DOUBTFUL if is_linked else Verdict.SUMMARY
    if all_add_up and proofs > is_linked:
        return Verdict.SUMMARY
    is_span = max(times) <= evidence.times[parent] <= sum(times) or evidence.adds_up(parent, members)
    is_alone = not is_linked and any(map(evidence.is_linked, members))
    return Verdict.DOUBTFUL if is_span and (proofs > is_linked or (all_add_up and proofs) or is_alone) else None
