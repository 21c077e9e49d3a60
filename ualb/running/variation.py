"""Run a line whose times vary, by the two equations of `steady`."""

from fractions import Fraction
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.core.errors import InputError
from ualb.core.jit import Floats, Indices, kernel
from ualb.core.notices import log
from ualb.running.line import Order, RunningLine
from ualb.running.steady import Pattern, steady_times

_BATCHES = 20
_LEAST_IN_BATCH = 5
_STUDENT_T = 2.0931  # For 95%, with one degree of freedom less than there are batches.
_WARM_UP = 2  # Batches that do not count.
_MOST_CORRELATION = 0.5  # Between neighbouring batches. Independent ones exceed it in under 1% of runs.
_DRAWS_PER_CALL = 2**17
_TIE = 1e-9  # Of the cycle time.


class _Tables(NamedTuple):
    """Only tasks that vary are listed. A use is a task's part in one server's time."""

    excesses: Floats  # By cycle and server.
    means: Floats  # By cycle and use.
    deviations: Floats
    tasks: Indices  # By use. The uses go by server.
    last_uses: Indices  # By server, the end of its uses.
    workers: Indices
    stations: Indices
    drift: float
    tie: float


class _Totals(NamedTuple):
    lateness: Floats  # By station and cycle of the repeat.
    caused: Floats


def in_batches(units: int, repeat: int) -> int:
    """Rounded up, so that each batch holds whole repeats."""
    if units < (least := _BATCHES * max(repeat, _LEAST_IN_BATCH)):
        raise InputError(f"--units {units} is too few for an interval where times vary; give at least {least}")
    return units + -units % (_BATCHES * repeat)


def varied_pattern(line: RunningLine, order: Order, units: int, seed: int) -> tuple[Pattern, float]:
    """The means over a number of `units` from `in_batches`, and half the width of the stop per unit's 95% interval.

    Lateness carries over, so cycles are not independent. The means of long batches nearly are, and give the interval.
    """
    line = line._replace(servers=tuple(each for each in line.servers if each.varying(order) or each.may_overrun))
    tables, size, random = _tables(line, order), len(order), np.random.default_rng(seed)
    task_count, past = int(tables.tasks.max()) + 1, int(tables.workers.max())
    in_batch, per_call = units // _BATCHES, max(1, _DRAWS_PER_CALL // (task_count + len(line.servers)) // size) * size
    # A large drift takes long to fill, so the run starts in the steady state of the mean times.
    growth, steady = steady_times(line, order)
    times = np.zeros((past + per_call, 1 + len(line.servers)))
    times[:past] = [[(time + cycle * growth) * line.tick for time in steady[cycle % size]] for cycle in range(-past, 0)]
    totals, batches = _Totals(*np.zeros((2, line.stations, size))), []
    for batch in range(-_WARM_UP, _BATCHES):
        for done in range(0, in_batch, per_call):
            cycles = min(per_call, in_batch - done)
            _run(tables, random.standard_normal((cycles, task_count), np.float32), times, past, totals)
            times[:past] = times[cycles : cycles + past] - times[cycles + past - 1, 0]
        if batch < 0:
            totals = _Totals(*np.zeros((2, line.stations, size)))
        batches.append(totals.caused.sum() / in_batch)
    stops = np.diff(batches[_WARM_UP - 1 :])
    _warn_if_rough(np.round(stops / tables.tie))
    lateness, caused = ([list(map(Fraction, row)) for row in each * size / units] for each in totals)
    pauses = [sum(column, Fraction(0)) for column in zip(*caused, strict=True)]
    return Pattern(pauses, lateness, caused), _STUDENT_T * float(stops.std(ddof=1)) / sqrt(_BATCHES)


def _warn_if_rough(stops: Floats) -> None:
    spread = stops - stops.mean()
    if 0 < np.count_nonzero(stops) < _BATCHES / 2 or spread[1:] @ spread[:-1] > _MOST_CORRELATION * (spread @ spread):
        log.warning("Stops are too rare, or come in too long spells, for a sure interval from this run; raise --units.")


def _tables(line: RunningLine, order: Order) -> _Tables:
    servers = line.servers
    varying = [server.varying(order) for server in servers]
    uses = [task for own in varying for task in own]
    number = {name: index for index, name in enumerate(dict.fromkeys(task.name for task in uses))}
    models = np.array([np.roll(order, task.place) for task in uses]).T

    def by_cycle(rows: list[tuple[Fraction, ...]]) -> Floats:
        return np.ascontiguousarray(np.array(rows, float)[np.arange(len(uses)), models])

    return _Tables(
        np.array([server.excesses(order) for server in servers], float).T.copy() * float(line.tick),
        by_cycle([task.means for task in uses]),
        np.sqrt(by_cycle([task.variances for task in uses])),
        np.array([number[task.name] for task in uses], np.uint32),
        np.cumsum(list(map(len, varying)), dtype=np.uint32),
        np.array([server.workers for server in servers], np.uint32),
        np.array([server.station for server in servers], np.uint32),
        float(line.drift * line.tick),
        _TIE * float(line.cycle_time),
    )


@kernel
def _run(tables: _Tables, draws: NDArray[np.float32], times: Floats, past: int, totals: _Totals) -> None:
    """Whole repeats, a cycle for each row of `draws`. A row of `times` holds S and then each F; `past` are filled."""
    servers = len(tables.workers)
    for step in range(len(draws)):
        row, cycle = past + step, step % len(tables.excesses)
        due, latest, use, station, counted = times[row - 1, 0], -np.inf, 0, -1, 0.0
        for server in range(servers):
            start = row - tables.workers[server]
            time = max(times[start, 0], times[start, server + 1]) + tables.excesses[cycle, server]
            while use < tables.last_uses[server]:
                time += max(-tables.means[cycle, use], tables.deviations[cycle, use] * draws[step, tables.tasks[use]])
                use += 1
            times[row, server + 1], latest = time, max(latest, time)
            # A station is as far behind as the last of its servers.
            if tables.stations[server] != station:
                station, counted = tables.stations[server], 0.0
            more = max(0.0, time - due - counted)
            totals.lateness[station, cycle] += more
            counted += more
        times[row, 0] = max(due, latest - tables.drift)
        stop = times[row, 0] - due
        if stop > tables.tie:
            ties = 0
            for server in range(servers):
                ties += times[row, server + 1] >= latest - tables.tie
            for server in range(servers):
                if times[row, server + 1] >= latest - tables.tie:
                    totals.caused[tables.stations[server], cycle] += stop / ties
