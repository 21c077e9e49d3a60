"""How large a station's safety margin can get, which keeps a general solver's numbers small."""

from fractions import Fraction

from ualb.core.rules import Row, Workload


def largest_margin(workload: Workload, means: Row, variances: Row, room: int) -> int:
    """No load that fits in `room` has a larger margin.

    Take tasks in order of least mean per variance until they no longer fit. A load with more variance than these also
    has no less mean, so it does not fit either.
    """
    mean = variance = 0
    varying = (task for task in range(len(means)) if variances[task])
    for task in sorted(varying, key=lambda task: Fraction(means[task], variances[task])):
        mean, variance = mean + means[task], variance + variances[task]
        if mean + workload.margin(variance) > room:
            break
    return min(room, workload.margin(variance))
