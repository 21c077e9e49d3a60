"""Seeded random lines."""

from collections.abc import Callable, Sequence
from random import Random

from ualb.catalogue.generated_times import with_models, with_spread
from ualb.core import graph
from ualb.core.errors import InputError
from ualb.core.exact import Number
from ualb.core.instance import Instance, check_size
from ualb.core.restrictions.mixed_models import Fit

# A task's time as a share of the cycle time. The three peaked shapes follow Otto, Otto and Scholl (2013).
DISTRIBUTIONS: dict[str, Callable[[Random], float]] = {
    "uniform": lambda random: random.uniform(0.02, 0.7),
    "bottom": lambda random: random.gauss(0.12, 0.07),
    "middle": lambda random: random.gauss(0.5, 0.15),
    "bimodal": lambda random: random.gauss(0.5, 0.1) if random.random() < 0.25 else random.gauss(0.12, 0.07),
}

_CALIBRATION_ROUNDS = 12


def generate(
    tasks: int,
    *,
    order_strength: float = 0.5,
    distribution: str = "uniform",
    cycle_time: int = 1000,
    seed: int = 0,
    models: int | None = None,
    mix: Sequence[Number] | None = None,
    fit: Fit | None = None,
    cv: Number | None = None,
    max_cv: Number | None = None,
    reliability: Number | None = None,
    z: Number | None = None,
) -> Instance:
    """A line in which about `order_strength` of all task pairs are ordered by precedence.

    `models` is a number of mixed models. Each deviation is the share `cv` of its mean, or a random one up to `max_cv`.
    A seed gives the same precedence with or without these, and every task fits in a station alone.
    """
    check_size("the generated line", tasks)
    if distribution not in DISTRIBUTIONS:
        raise InputError(f"unknown time distribution {distribution!r}; choose from {', '.join(DISTRIBUTIONS)}")
    if not 0 <= order_strength <= 1:
        raise InputError(f"the order strength must lie between 0 and 1, not {order_strength}")
    if cycle_time < 1:
        raise InputError(f"the cycle time must be 1 or more, not {cycle_time}")
    random = Random(seed)
    shares = (DISTRIBUTIONS[distribution](random) for _ in range(tasks))
    times = {task: min(cycle_time, max(1, round(abs(share) * cycle_time))) for task, share in enumerate(shares, 1)}
    predecessors = _precedence(tasks, order_strength, random)
    arcs = {task: [before + 1 for before in earlier] for task, earlier in enumerate(predecessors, 1)}
    line = Instance(times, arcs, cycle_time=cycle_time, name=f"{distribution}-{tasks}-{order_strength:g}-{seed}")
    return with_spread(with_models(line, models, mix, fit, random), cv, max_cv, reliability, z, random)


def _precedence(count: int, order_strength: float, random: Random) -> list[list[int]]:
    """Each task draws a few predecessors from just before it; the nearer and the more, the stronger the order."""
    draws = [[(random.random(), random.random()) for _ in range(3)] for _ in range(count)]

    def build(density: float) -> tuple[float, list[list[int]]]:
        window = count ** min(1, 2 - 2 * density)
        ancestors: list[int] = []
        predecessors = []
        for task, options in enumerate(draws):
            wanted = {task - 1 - int(distance * window) for chance, distance in options if chance < density}
            reached, direct = 0, []
            for before in sorted(wanted, reverse=True):
                if before >= 0 and not reached >> before & 1:
                    direct.append(before)
                    reached |= ancestors[before] | 1 << before
            ancestors.append(reached)
            predecessors.append(direct[::-1])
        return graph.order_strength(ancestors), predecessors

    low, high = 0.0, 1.0
    attempts = [build(low), build(high)]
    for _ in range(_CALIBRATION_ROUNDS):
        middle = (low + high) / 2
        attempts.append(build(middle))
        low, high = (middle, high) if attempts[-1][0] < order_strength else (low, middle)
    return min(attempts, key=lambda attempt: abs(attempt[0] - order_strength))[1]
