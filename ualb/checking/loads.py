"""What a balance asks of its stations: their loads, their workers, and the cycle time that they allow."""

from fractions import Fraction

from ualb.core.balance import Balance, Station, workers_in
from ualb.core.exact import rounded_up
from ualb.core.instance import Instance
from ualb.core.load import Load
from ualb.core.matching import fastest_match
from ualb.core.restrictions import Crew, MachineTimes, MaxWorkers, Stock
from ualb.core.scale import cycle_step, has_margins, tick_of, time_rows


def loads_of(instance: Instance, balance: Balance) -> list[list[Load]]:
    """Per station, the loads that must all fit. Unknown tasks take no time."""
    lines = {worker: instance.for_worker(worker) for worker in {station.worker for station in balance}}
    times = {worker: dict(zip(line.tasks, line.times, strict=True)) for worker, line in lines.items()}

    def loads(station: Station) -> list[Load]:
        restrictions, time_of = lines[station.worker].restrictions, times[station.worker]
        found = [Load(tuple(time_of.get(task, Fraction(0)) for task in station.tasks))]
        for restriction in restrictions:
            found = restriction.loads(station, found, restrictions)
        return found

    return list(map(loads, balance))


def machine_cycles_of(instance: Instance, balance: Balance) -> list[dict[str, Fraction]]:
    """Per station and task with a machine time: that plus the task's own for its worker, in the slowest row to fit."""
    if not (machines := instance.restriction(MachineTimes)):
        return [{} for _ in balance]

    def longest_times(worker: str | None) -> dict[str, Fraction]:
        return dict(
            zip(
                instance.tasks,
                map(max, zip(*time_rows(instance.for_worker(worker)).values(), strict=True)),
                strict=True,
            )
        )

    times = {worker: longest_times(worker) for worker in {station.worker for station in balance}}
    return [
        {task: times[station.worker][task] + machines.values[task] for task in station.tasks if task in machines.values}
        for station in balance
    ]


def fits_in(instance: Instance, station: Station, room: Fraction) -> bool:
    """Whether the station's loads and machines all keep within that time."""
    (loads,), (cycles,) = loads_of(instance, (station,)), machine_cycles_of(instance, (station,))
    return all(load.fits(room) for load in loads) and all(cycle <= room for cycle in cycles.values())


def task_times(instance: Instance, balance: Balance) -> dict[str, Fraction]:
    """What each task of the balance takes, on average, for its station's worker."""
    workers = {task: station.worker for station in balance for task in station.tasks}
    times = {worker: instance.for_worker(worker).times for worker in set(workers.values())}
    return {task: times[workers[task]][index] for index, task in enumerate(instance.tasks) if task in workers}


def station_loads(instance: Instance, balance: Balance) -> list[Fraction]:
    """Per station, its highest load, with any safety margin rounded up to the line's step."""
    if not has_margins(instance):
        return [max(load.mean for load in loads) for loads in loads_of(instance, balance)]
    tick = tick_of(instance)
    return [max(load.need(tick) for load in loads) for loads in loads_of(instance, balance)]


def station_needs(instance: Instance, balance: Balance) -> list[Fraction]:
    """Per station, the time that it needs: its load, unless one of its machines takes longer."""
    pairs = zip(station_loads(instance, balance), machine_cycles_of(instance, balance), strict=True)
    return [max([load, *cycles.values()]) for load, cycles in pairs]


def shortest_cycle_of(instance: Instance, balance: Balance) -> Fraction:
    """The shortest cycle time at which a staffed balance works, as a result states it."""
    loads = zip(station_needs(instance, balance), balance, strict=True)
    return rounded_up(max(load / station.workers for load, station in loads), cycle_step(instance))


def most_allowed(instance: Instance) -> int | None:
    """The most stations, or workers, that the question allows."""
    return instance.stations[-1] if isinstance(instance.stations, range) else instance.stations


def staffed(instance: Instance, balance: Balance, available: int | None = None) -> Balance:
    """Where workers count, give each station that does not state them the fewest that answer the question best.

    In types 2 and E there are `available` workers, by default as many as the question allows. Where workers are
    named, give each station without one a free worker who can serve it, so that the slowest is as fast as it can be.
    """
    if crew := instance.restriction(Crew):
        return _with_names(instance, crew, balance)
    if not instance.restriction(MaxWorkers) or all(station.states_workers for station in balance):
        return balance
    loads = station_needs(instance, balance)
    cycle_time = instance.cycle_time or _cycle_with_spare_workers(
        instance, balance, loads, available or most_allowed(instance) or 0
    )

    def fewest_workers(load: Fraction) -> int:
        return min(instance.most_workers, -(-load // cycle_time)) if load else 1

    return tuple(
        station if station.states_workers else station._replace(workers=fewest_workers(load))
        for station, load in zip(balance, loads, strict=True)
    )


def _with_names(instance: Instance, crew: Crew, balance: Balance) -> Balance:
    names = [station.worker for station in balance]
    if None not in names:
        return balance
    copies = {name: len(balance) if (own := crew.copies[name]) == "any" else own for name in crew.present}
    left = {name: max(0, own - names.count(name)) for name, own in copies.items()}
    trials = [
        (index, station._replace(worker=name))
        for index, station in enumerate(balance)
        if station.worker is None
        for name in crew.present
        if all(crew.can_do(name, task) for task in station.tasks)
    ]
    needs: dict[int, dict[str, Fraction]] = {index: {} for index, name in enumerate(names) if name is None}
    for (index, station), load in zip(trials, station_needs(instance, tuple(each for _, each in trials)), strict=True):
        needs[index][str(station.worker)] = load
    chosen = iter(fastest_match(list(needs.values()), left))
    return tuple(each._replace(worker=next(chosen)) if each.worker is None else each for each in balance)


def _cycle_with_spare_workers(instance: Instance, balance: Balance, loads: list[Fraction], available: int) -> Fraction:
    """Only a worker who joins the bottleneck can shorten the cycle, and only if there are machines for them."""
    stations, stocks = list(balance), [each for each in instance.restrictions if isinstance(each, Stock)]
    while True:
        slowest = max(range(len(balance)), key=lambda index: loads[index] / stations[index].workers)
        workers = stations[slowest].workers
        stations[slowest] = stations[slowest]._replace(workers=workers + 1)
        is_full = balance[slowest].states_workers or workers == instance.most_workers
        lacks_machines = any(next(stock.violations(tuple(stations)), None) for stock in stocks)
        if is_full or lacks_machines or workers_in(tuple(stations)) > available:
            return rounded_up(loads[slowest] / workers, cycle_step(instance))
