"""One repeat of a mix, and the plain ways to launch it."""

from collections.abc import Sequence
from fractions import Fraction

from ualb.core.errors import InputError, suggestion
from ualb.core.exact import common_tick
from ualb.core.instance import Instance
from ualb.core.phrases import listed
from ualb.core.restrictions import MixedModels
from ualb.running.line import Order

MAX_ORDER = 1000

_LONGEST_REPEAT = 60
_CLOSE_ENOUGH = Fraction(1, 100)


def shares_of(instance: Instance) -> list[Fraction]:
    return list(mixed.shares.values()) if (mixed := instance.restriction(MixedModels)) else [Fraction(1)]


def repeat_of(shares: Sequence[Fraction]) -> list[int]:
    """Each model's units: the mix in lowest terms or, if that is long, the shortest repeat that is close to it."""
    counts, unit = [int(share > 0) for share in shares], common_tick(shares)
    longest = max(_LONGEST_REPEAT, 2 * sum(counts))
    if 1 / unit <= longest:
        return [int(share / unit) for share in shares]
    repeats = []
    while sum(counts) <= longest:
        repeats.append(counts.copy())
        counts[max(range(len(shares)), key=lambda model: shares[model] / (2 * counts[model] + 1))] += 1
    return min(repeats, key=lambda repeat: max(_CLOSE_ENOUGH, distance(repeat, shares)))


def distance(counts: Sequence[int], shares: Sequence[Fraction]) -> Fraction:
    """The most by which a model's share of the repeat is off."""
    size = sum(counts)
    return max(abs(Fraction(count, size) - share) for count, share in zip(counts, shares, strict=True))


def level_order(counts: Sequence[int]) -> Order:
    """Each model's units are spread evenly over the repeat."""
    due = ((Fraction(2 * unit + 1, count), model) for model, count in enumerate(counts) for unit in range(count))
    return tuple(model for _, model in sorted(due))


def batch_order(counts: Sequence[int]) -> Order:
    return tuple(model for model, count in enumerate(counts) for _ in range(count))


def order_from(given: str | Sequence[str], models: Sequence[str]) -> Order:
    """Names are taken in any letter case. If they hold commas, semicolons part them."""
    if not any(models):
        raise InputError("--order needs a line with models; name their columns with --models, or leave it out")
    if isinstance(given, str):
        given = [given] if given in models else given.split(";" if ";" in given else ",")
    if not 1 <= len(given) <= MAX_ORDER:
        raise InputError(f"--order must have from 1 to {MAX_ORDER:,} units, not {len(given):,}; give one repeat")
    index = {model.casefold(): number for number, model in enumerate(models)}
    index |= {model: number for number, model in enumerate(models)}
    order = []
    for name in (str(each).strip() for each in given):
        if (number := index.get(name, index.get(name.casefold()))) is None:
            raise InputError(
                f"--order names the unknown model {name!r}{suggestion(name, models)}; the line has {listed(models)}"
            )
        order.append(number)
    return tuple(order)
