"""The bounds that ualb's own benchmarks have published. They are shown beside results; no method sees them."""

from functools import cache

from ualb.catalogue import packaged_table


def published(instance: str, line: str) -> tuple[int, int] | None:
    """The lower and upper bound on a catalogued instance's objective."""
    return _table().get((instance, line))


def published_text(instance: str, line: str) -> str:
    known = published(instance, line)
    return "" if known is None else "-".join(map(str, dict.fromkeys(known)))


@cache
def _table() -> dict[tuple[str, str], tuple[int, int]]:
    rows = packaged_table("published.csv", "ualb.views")
    return {(row["instance"], row["line"]): (int(row["lower_bound"]), int(row["upper_bound"])) for row in rows}
