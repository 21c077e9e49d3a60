"""`auto` on the plain Scholl U-lines, in this version and in an earlier one. It takes about 3 minutes.

Usage: python benchmarks/against_release.py FOLDER     (the folder holds that version, as from `git archive`)
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median

from common import print_header, print_row, shifted_geometric_mean

# Each name that it reads is solved at once, so that both versions meet the same load on the machine.
SOLVER = """
import sys, ualb
for name in sys.stdin:
    result = ualb.solve(name.strip(), smooth=False)
    print([int(result.status == "optimal"), result.seconds], flush=True)
"""


def main(earlier: Path) -> None:
    from ualb.catalogue.names import members

    versions = {"Earlier": earlier.resolve(), "This": Path(__file__).resolve().parent.parent}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    solvers = {
        name: subprocess.Popen([sys.executable, "-c", SOLVER], cwd=root, env=os.environ | {"PYTHONPATH": ""}, **pipes)
        for name, root in versions.items()
    }
    runs = {name: [] for name in versions}
    for member in members("scholl"):
        for name, solver in solvers.items():
            print(member.name, file=solver.stdin, flush=True)
            runs[name].append(json.loads(solver.stdout.readline()))
    print_header("Version", "Proven", "Total", "Shifted geometric mean", "Median")
    for name, solver in solvers.items():
        solver.communicate()
        proven, seconds = zip(*runs[name], strict=True)
        means = (f"{1000 * mean(seconds):.1f} ms" for mean in (shifted_geometric_mean, median))
        print_row([name, sum(proven), f"{sum(seconds):.1f} s", *means])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
