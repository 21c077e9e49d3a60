"""Recheck every record in this folder, balance and certificate, with `ualb verify`.

Usage: python records/recheck.py [FILE...]
"""

import json
import subprocess
import sys
from pathlib import Path
from time import perf_counter

_LIMITS = ["--time-limit", "7200", "--memory-limit", "8192"]


def holds(file: Path) -> bool:
    """Only a certificate counts, and not that `verify` found the same bound by solving again."""
    source, started = json.loads(file.read_text(encoding="utf-8"))["instance"], perf_counter()
    command = [sys.executable, "-m", "ualb", "verify", source, str(file), "--json", *_LIMITS]
    verdict = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout or "{}")
    if not verdict.get("passed") or verdict["proof"] != "rechecked":
        faults = [*verdict.get("violations", ()), *verdict.get("false_claims", ())]
        print(f"{file.name}: FAILED: {'; '.join(faults) or verdict.get('proof_note', 'no proof was rechecked')}")
        return False
    found = "is optimal" if verdict["optimal"] else f"is feasible, and the optimum is at least {verdict['lower_bound']}"
    print(f"{file.name}: {verdict['objective']} {found} ({perf_counter() - started:.0f} s)", flush=True)
    return True


if __name__ == "__main__":
    files = [Path(name) for name in sys.argv[1:]] or sorted(Path(__file__).parent.glob("*.json"))
    sys.exit(sum(not holds(file) for file in files) > 0)
