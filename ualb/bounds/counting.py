"""The classic bounds, which count time, halves and thirds of a station."""

from collections.abc import Callable, Sequence

from ualb.core.bound import Bound, Weighting, weighted_bound

StationBound = Callable[[Sequence[int], int], Bound]


def total_time(times: Sequence[int], cycle_time: int) -> Bound:
    return weighted_bound("total-time", times, cycle_time)


def halves(times: Sequence[int], cycle_time: int) -> Bound:
    """A station holds one task above half the cycle time, or two of exactly half."""
    return weighted_bound("halves", [(2 * time > cycle_time) + (2 * time >= cycle_time) for time in times], 2)


def thirds(times: Sequence[int], cycle_time: int) -> Bound:
    """In sixths of a station: 6 above two thirds, 4 at two thirds, 3 between the thirds, 2 at one third."""

    def sixths(tripled: int) -> int:
        if tripled >= 2 * cycle_time:
            return 6 if tripled > 2 * cycle_time else 4
        if tripled >= cycle_time:
            return 3 if tripled > cycle_time else 2
        return 0

    return weighted_bound("thirds", [sixths(3 * time) for time in times], 6)


def simple_bound(times: Sequence[int], cycle_time: int) -> Bound:
    """The best of the three. Every run is credited with it."""
    return max((bound(times, cycle_time) for bound in (total_time, halves, thirds)), key=lambda bound: bound.value)


def cycle_time_bound(times: Sequence[int], stations: int, station_bound: StationBound = simple_bound) -> Bound:
    """A cycle time below which `station_bound` asks for more than `stations`.

    Bisection is sound even where the bound is not monotone: what is impossible at one cycle time is impossible at
    every shorter one. The first probes stay close to the mean load, as the answer usually does.
    """
    longest, mean_load = max(times), -(-sum(times) // stations)
    longest_task = times.index(longest)
    best = Bound(longest, "longest-task", Weighting(tuple(int(task == longest_task) for task in range(len(times))), 0))
    not_refuted, probe, stride = longest + mean_load, mean_load - 1, 1
    while 0 < best.value < not_refuted:
        if not best.value <= probe < not_refuted:
            probe = (best.value + not_refuted) // 2
        bound = station_bound(times, probe)
        if bound.value > stations:
            best = Bound(probe + 1, bound.source, bound.certificate)
        else:
            not_refuted = probe
        probe, stride = probe + stride, 2 * stride
    return best
