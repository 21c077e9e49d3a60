"""What `mip` adds to the paper's model. benchmarks/model_design.py measures each addition."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Design:
    starting_bounds: bool = True
    other_rules: bool = True
    packing_lp: bool = True
    earliest_stations: bool = True
    upward: bool = True
    idle_budget: bool = True
    strong_precedence: bool = True
    station_by_station: bool = True
    diving: bool = True


PLAIN = Design(*(False for _ in fields(Design)))
