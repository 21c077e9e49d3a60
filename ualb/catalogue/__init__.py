"""Named instances: the built-in lines and the public collections."""

import csv
from functools import cache
from importlib.resources import files


@cache
def packaged_table(name: str, package: str = __name__) -> list[dict[str, str]]:
    """The rows of a CSV file that ships with a package."""
    return list(csv.DictReader(files(package).joinpath(name).read_text(encoding="utf-8").splitlines()))
