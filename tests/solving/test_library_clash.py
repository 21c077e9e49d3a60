"""A stand-in for highspy that, like the real one, keeps OR-Tools from loading after it."""

import os
import subprocess
import sys

import pytest

HIGHSPY = """
import sys, types
if "ortools" in sys.modules:
    raise ImportError("undefined symbol")
sys.modules["ortools"] = None
cb = types.SimpleNamespace(HighsCallbackType=int)
"""
USERS_METHOD = """
def method(problem, limits, seed):
    import highspy
    return [[task] for task in problem.precedence.order]
"""


@pytest.mark.parametrize(
    "program",
    [
        "runs = [ualb.solve('bowman', name) for name in ('mip', 'cpsat')]; assert 'highspy' not in sys.modules",
        "import pulp; assert pulp.HiGHS().available(); runs = [ualb.solve('bowman', 'cpsat')]",
        "import pulp; runs = [ualb.solve('bowman', name) for name in ('mip:solver=cbc', 'mip:plain=true', 'mip')]",
        "import pulp; line = ualb.generate(30, distribution='middle'); runs = [ualb.solve(line), ualb.solve('bowman')]",
        "runs = compare('bowman', ['mine.py:method', 'mip', 'cpsat']).runs",
    ],
    ids=["ours", "after the program's own PuLP", "mip after it", "the LP after it", "after a user's method"],
)
@pytest.mark.slow
def test_highspy_does_not_keep_or_tools_out(program, write, tmp_path):
    write("site/highspy.py", HIGHSPY)
    write("mine.py", USERS_METHOD)
    lines = ["import sys, ualb", "from ualb.compare import compare", program]
    lines += ["assert runs[-1].stations == 4 and all(run.balance for run in runs), [run.note for run in runs]"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), *sys.path])}
    subprocess.run([sys.executable, "-c", "\n".join(lines)], cwd=tmp_path, env=environment, check=True)
