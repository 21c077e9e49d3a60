import pytest

import ualb
from tests.formats.samples import lines


@pytest.fixture
def read(write):
    def read_table(content, **options):
        if "edges" in options:
            options["edges"] = write("arcs.txt", lines(options["edges"]))
        return ualb.read(write("line.txt", lines(content)), table=ualb.TableOptions(**options))

    return read_table


@pytest.fixture
def restricted(write):
    def read(content, name="line.csv", **options):
        return ualb.read(write(name, content), restrictions=ualb.RestrictionOptions(**options))

    return read
