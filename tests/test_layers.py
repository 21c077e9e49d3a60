"""The direction of imports, as docs/architecture.md states it."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ROWS = ["cli", "compare", "views", "records", "solving", "models", "heuristics"]
ROWS += ["bounds running formats catalogue", "checking", "core"]
ROW_OF = {layer: row for row, layers in enumerate(ROWS) for layer in layers.split()}
METHODS_AND_BOUNDS = {"models", "heuristics", "bounds"}


def imported_by(source):
    """Every module that the source imports, at the top or inside a function."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'ualb.' * node.level}{node.module}.{alias.name}" for alias in node.names)


def layers_used_by(source):
    """A public name such as `ualb.solve` counts as a layer that does not exist, since it could lead anywhere."""
    parts = [f"{module}.".split(".") for module in imported_by(source)]
    return {part[1] for part in parts if part[0] == "ualb"} - {"version"}


def may_use(layer, other):
    if other == "checking" and layer in METHODS_AND_BOUNDS:
        return False
    return ROW_OF.get(other, -1) >= ROW_OF[layer]


def uses(layer):
    folder = ROOT / "ualb" / layer if (ROOT / "ualb" / layer).is_dir() else ROOT / layer
    return {path: layers_used_by(path.read_text(encoding="utf-8")) - {layer} for path in folder.rglob("*.py")}


@pytest.mark.parametrize("layer", ROW_OF)
def test_imports_point_only_downward(layer):
    assert uses(layer)
    assert [
        (path.name, other) for path, used in uses(layer).items() for other in used if not may_use(layer, other)
    ] == []


def test_layers_that_share_a_row_form_no_cycle():
    order = TopologicalSorter({layer: set().union(*uses(layer).values()) for layer in ROW_OF}).static_order()
    assert set(order) == set(ROW_OF)


def test_the_judges_do_not_use_what_the_methods_see():
    for path in (ROOT / "ualb/checking").rglob("*.py"):
        modules = {".".join(name.split(".")[:3]) for name in imported_by(path.read_text(encoding="utf-8"))}
        assert not modules & {f"ualb.core.{name}" for name in ("problem", "precedence", "graph", "rules", "bound")}, (
            path
        )


def test_every_source_file_belongs_to_a_layer():
    found = {path.name for path in (ROOT / "ualb").iterdir()} - {"__pycache__"}
    assert found == {*ROW_OF, "__init__.py", "__main__.py", "version.py", "py.typed"}


@pytest.mark.parametrize(
    ("layer", "source"),
    [
        ("core", "def f():\n    import ualb.bounds.counting"),
        ("models", "from ualb.checking.balances import check"),
        ("models", "from ualb.records import table"),
        ("checking", "from ualb import bounds"),
        ("formats", "from ualb import solve"),
        ("formats", "import ualb"),
        ("formats", "from ..solving import run"),
    ],
)
def test_a_forbidden_import_is_noticed(layer, source):
    assert not all(may_use(layer, other) for other in layers_used_by(source))
