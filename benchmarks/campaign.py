"""Long runs on hard instances. Each result is saved, so that `ualb verify` can recheck it.

Usage: python benchmarks/campaign.py FOLDER SECONDS SEEDS SOURCE...
"""

import json
import sys
from pathlib import Path

from common import print_header, print_row, require_consistent

import ualb


def main(folder: Path, seconds: float, seeds: int, sources: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    print_header("Instance", "Seed", "Lower bound", "Stations", "Proof", "Time")
    unsolved = [instance for source in sources for instance in ualb.read_all(source)]
    for seed in range(seeds):
        for instance in list(unsolved):
            result = ualb.solve(instance, time_limit=seconds, seed=seed, memory_mb=8192, smooth=False)
            require_consistent(instance.name, "u", result.lower_bound, result.stations)
            print_row(
                [
                    instance.name,
                    seed,
                    result.lower_bound,
                    result.stations,
                    result.proof.source,
                    f"{result.seconds:.1f} s",
                ]
            )
            if result.status == "optimal":
                unsolved.remove(instance)
                (folder / f"{instance.name.split('/')[-1]}.json").write_text(json.dumps(result.to_dict()) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]), sys.argv[4:])
