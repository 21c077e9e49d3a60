"""Which columns may hold the task times, and what to ask where several may."""

import re

from ualb.formats.tables.cells import column_name
from ualb.formats.tables.claims import MACHINE_TIMES, MODELS, WORKERS
from ualb.formats.tables.headers import (
    DEVIATION,
    VARIANCE,
    Meaning,
    is_plain_title,
    meaning,
    vocabulary,
    without_unit,
    words,
)
from ualb.formats.tables.layout.blocks import title_key
from ualb.formats.tables.layout.table import Table
from ualb.formats.tables.references import means_nobody
from ualb.formats.tables.times import CANNOT, looks_like_time, narrow
from ualb.formats.tables.work_parts import holds_times, work_parts

_MEAN = vocabulary("mean, average, avg, μ, mittelwert, moyenne, media, promedio")
_READING = vocabulary(
    "reading*, obs, observ*, trial*, run, lap, sample, try, attempt, rep, repetition, replicate, measur*, stopwatch, "
    "timing, cycle 1, cycle 2, cycle 3, *messung*, messwert*, *aufnahme, beobachtung*, stoppuhr, versuch, relevé*, "
    "mesure*, essai, chrono*, cronom*, lectura*, toma, tomada, medici*, medida, medição, muestra, leitura, misura*, "
    "rilev*, meting, pomiar, ölçüm, gözlem, pengamatan, замер*, *测量*, *观测*, *測定*, *回目*, *측정*"
)
_COUNTED = vocabulary("cycle, zyklus, ciclo, r, 第*, *次")
_A_WORKER = re.compile(r"\b(worker|operator|robot|employee|werker|mitarbeiter) (\d+|[a-z])\b|^(w|op) \d+$")
_USE_THE_MEAN = "replace them with one column of their means"


def likely_times(table: Table, taken: set[int], *, has_machines: bool) -> list[int]:
    """Unless there is just one, the user is asked. `has_machines` says that an option names the machine times.

    Walking and machine times give way to a plain "Time". Beside "Manual" they may be parts of the work.
    """
    parts = {at: part for at, part in work_parts(table).items() if at not in taken}
    times = _without_spreads(table, [at for at in table.columns(Meaning.TIME) if at not in taken])
    if has_machines:
        times += [at for at, part in parts.items() if part == "manual" and at not in times]
    own = [at for at in times if parts.get(at) in (None, "manual")]
    if not own:
        unknown = (at for at, title in enumerate(table.titles) if not meaning(title) and at not in taken)
        return sorted([*times, *(at for at in unknown if times and holds_times(table, at))])
    is_clear = has_machines or all(is_plain_title(table.titles[at]) for at in own)
    return own if is_clear else times


def _without_spreads(table: Table, columns: list[int]) -> list[int]:
    """Beside "Time (s)", "SD (s)" is a spread. Beside "HD (s)" it may be a model, and stays a candidate."""
    columns = [at for at in columns if not _holds_words(table, at)] or columns
    names = {at: words(without_unit(table.titles[at])) for at in columns if not _holds_cycle_time(table, at)}
    spreads = [at for at, name in names.items() if DEVIATION.search(name) or VARIANCE.search(name)]
    others = [at for at in names if at not in spreads]
    if not others:
        return [at for at in spreads if len(spreads) > 1 or meaning(names[at]) is Meaning.TIME]
    is_clear = len(others) > 1 or all(map(meaning, _MEAN.sub("", names[others[0]]).split()))
    return others if is_clear else list(names)


def _holds_cycle_time(table: Table, column: int) -> bool:
    values = {row.cell(column).text for row in table.rows} - {""}
    return "cycle" in words(table.titles[column]) and len(values) <= 1 < len(table.rows)


def _holds_words(table: Table, column: int) -> bool:
    """As "Time source" does. Under a plain "Time", or as "tbd", words rather stand for times that are missing."""
    cells = [cell for row in table.rows if not means_nobody((cell := row.cell(column)).text)]
    worded = [
        cell
        for cell in cells
        if cell.kind == "text" and not re.search(r"(?<![\w-])\d|^(-\d|\W*$|tb[acd]$)", cell.text, re.IGNORECASE)
    ]
    is_plain = all(meaning(word) in (Meaning.TIME, Meaning.TASK) for word in words(table.titles[column]).split())
    return 2 * len(worded) > len(cells) and not is_plain


def readings(table: Table) -> list[int]:
    """The columns of stopwatch readings: called so, or merely numbered, with like values in each row."""
    names = [words(without_unit(title)) for title in table.titles]
    stems = {at: re.sub(r" ?\d+$", "", name) for at, name in enumerate(names) if name[-1:].isdigit()}
    numbered = [
        at for at, stem in stems.items() if not stem or meaning(stem) is Meaning.TIME or _COUNTED.fullmatch(stem)
    ]
    is_series = len(numbered) > 1 and all(_are_alike(table, numbered[0], at, 2) for at in numbered[1:])
    called = [at for at, name in enumerate(names) if _READING.search(name) and not _MEAN.search(name)]
    return [at for at in sorted({*called, *(numbered if is_series else [])}) if any(_amounts(table, at))]


def holds_worker_times(table: Table, column: int) -> bool:
    texts = [text for row in table.rows if not CANNOT.fullmatch(text := row.cell(column).text)]
    return 2 * sum(map(looks_like_time, texts)) > len(texts)


def workers_columns(table: Table) -> list[int]:
    """Those that hold times under titles such as W1 or "Robot B"."""
    titled = [at for at, title in enumerate(table.titles) if _A_WORKER.search(words(without_unit(title)))]
    return [at for at in titled if holds_worker_times(table, at)]


def as_option(titles: list[str]) -> str:
    return (";" if any("," in title for title in titles) else ",").join(titles)


def time_question(table: Table, times: list[int]) -> str:
    if len(workers := [table.titles[column] for column in workers_columns(table)]) > 1:
        return f'which holds the time (--time-column, or {WORKERS} "{as_option(workers)}" if each is a worker\'s)'
    if len(observed := readings(table)) > 1 and not table.is_headerless:
        return f"which holds the time (--time-column; if {table.listing(observed)} are readings, {_USE_THE_MEAN})"
    titled = {part: table.titles[column] for column, part in reversed(work_parts(table).items())}
    option = "--time-column"
    if "machine" in titled:
        manual = f' "{titled["manual"]}"' if "manual" in titled else ", with"
        option += f'{manual} {MACHINE_TIMES} "{titled["machine"]}" if the machine runs on alone'
    if not times:
        several = f"{MODELS} if there is one for each model, {WORKERS} if for each worker"
        return f"which holds the time ({option}, or {several})"
    titles = [table.titles[column] for column in times]
    which = f"which of {table.listing(times)} holds the time"
    if len(set(titles)) < len(titles):
        return f"{which} (head each differently; if they are readings, {_USE_THE_MEAN})"
    as_sum = f'; "{"+".join(titles[:2])}" adds parts up' if "machine" not in titled else ""
    as_models = "" if set(observed) & set(times) else f'; {MODELS} "{as_option(titles)}" if each is a model\'s'
    return f"{which} ({option}{as_sum}{as_models})"


def shared_header_problem(table: Table, column: int, taken: set[int], is_named: bool) -> str | None:
    """One header may stand for several columns of times, and then only one of them would be read."""
    if table.is_headerless:
        return None

    def is_untitled(at: int) -> bool:
        title = table.header.cell(at).text
        return at not in taken and (not title_key(title) or (title.isdigit() and not is_named))

    beside = []
    # A header may stand over the middle. But a column that the user names may have been added after the others.
    for step in (1,) if is_named else (1, -1):
        at = column + step
        while at > 0 and is_untitled(at) and any(_amounts(table, at)):
            beside.append(at)
            at += step
    is_merged = bool(table.header.cell(column + 1).merged_across)
    if not any(is_merged or _are_alike(table, column, at, 3) for at in beside):
        return None
    first, last = column_name(min(column, *beside)), column_name(max(column, *beside))
    return (
        f"the columns {first} to {last} all hold times, under the one header {table.titles[column]!r}. If they are "
        f"readings, {_USE_THE_MEAN}; otherwise give each a header of its own in {table.sheet.place(table.header)}"
    )


def _amounts(table: Table, column: int) -> list[float]:
    """Each row's leading number, or 0: good enough to compare sizes."""
    texts = (narrow(row.cell(column).text).replace(":", "") for row in table.rows)
    found = (looks_like_time(text) and re.match(r"\d*[.,]?\d+", text) for text in texts)
    return [float(number[0].replace(",", ".")) if number else 0 for number in found]


def _are_alike(table: Table, column: int, other: int, factor: int) -> bool:
    pairs = [pair for pair in zip(_amounts(table, column), _amounts(table, other), strict=True) if all(pair)]
    return 2 * sum(max(pair) <= factor * min(pair) for pair in pairs) > len(pairs)
