"""A line whose restrictions may be broken, and how badly each one is. Strains count in shares of a station.

A leg is one side of a station, numbered in the order of passing: the fronts, then the backs.
"""

from typing import NamedTuple

import numpy as np

from ualb.core.jit import Floats, Integers, helper
from ualb.core.rules.arrays import NO_TASK, RuleArrays, Totals
from ualb.core.rules.compiled import add_to_totals, may_stand_at, time_needed

# The kinds of links between two tasks, as seen from the first.
PRECEDES, FOLLOWS, APART, TOGETHER = range(4)
# The families of a station's restrictions.
TIME, CAPS, KINDS, STOCK = range(4)
FAMILIES = 4


class Assignment(NamedTuple):
    cycle_time: int
    most_workers: int
    keeps_numbers: bool  # Some station is fixed, so one without a worker may only come after all that have one.
    unit: float  # The strain of one misplaced task.
    caps: Integers  # [cap]
    first_kind: Integers  # [rule]: where its kinds start in `kind_counts`.
    kinds: Integers  # [task, rule]: a column of `kind_counts`, or -1.
    first_link: Integers  # Where each task's part of `links` starts.
    links: Integers  # [entry, 3]: the other task, the kind, and the link's number.

    leg_of: Integers  # [task]
    workers: Integers  # [station]
    totals: Totals
    cap_sums: Integers  # [station, cap]
    kind_counts: Integers  # [station, kind]
    kinds_used: Integers  # [station, rule]
    machine_counts: Integers  # [leg, machine]: the tasks that use it.
    granted: Integers  # [leg, machine]: how many the leg may have. See `share_out_machines`.
    station_weights: Floats  # [station, family]
    link_weights: Floats  # [link]


@helper
def station_of(assignment: Assignment, leg: int) -> int:
    return min(leg, 2 * len(assignment.workers) - 1 - leg)


@helper
def tasks_in(assignment: Assignment, station: int) -> int:
    return int(assignment.totals.counts[station, 0] + assignment.totals.counts[station, 1])


@helper
def shift(assignment: Assignment, rules: RuleArrays, task: int, leg: int, change: int) -> None:
    """Put a task on a leg if `change` is 1, or take it off if -1."""
    station, side = station_of(assignment, leg), int(leg >= len(assignment.workers))
    assignment.leg_of[task] = leg
    add_to_totals(rules, assignment.totals, station, task, side, change)
    for cap in range(len(assignment.caps)):
        assignment.cap_sums[station, cap] += change * rules.sizes[task, cap]
    for rule in range(assignment.kinds.shape[1]):
        kind = assignment.kinds[task, rule]
        if kind >= 0:
            before = assignment.kind_counts[station, kind]
            assignment.kind_counts[station, kind] = before + change
            assignment.kinds_used[station, rule] += int(before + change > 0) - int(before > 0)
    for stock in range(rules.machines.shape[1]):
        if rules.machines[task, stock] >= 0:
            assignment.machine_counts[leg, rules.machines[task, stock]] += change


@helper
def time_strain(assignment: Assignment, rules: RuleArrays, station: int) -> float:
    over = (
        time_needed(rules, assignment.totals, station, NO_TASK, 0, 0)
        - assignment.workers[station] * assignment.cycle_time
    )
    if assignment.workers[station] == 0:
        return float(over / assignment.cycle_time + 0.1 * assignment.unit * tasks_in(assignment, station))
    return float(over / assignment.cycle_time + 0.1 * assignment.unit) if over > 0 else 0.0


@helper
def cap_strain(assignment: Assignment, station: int) -> float:
    strain = 0.0
    for cap in range(len(assignment.caps)):
        over = assignment.cap_sums[station, cap] - assignment.caps[cap]
        if over > 0:
            strain += over / max(1, assignment.caps[cap]) + 0.1 * assignment.unit
    return strain


@helper
def kind_strain(assignment: Assignment, rules: RuleArrays, station: int) -> float:
    """Thinning out the rarest kind earns most. Any other task earns a little, in case that kind cannot leave."""
    strain = 0.0
    for rule in range(assignment.kinds.shape[1]):
        over = assignment.kinds_used[station, rule] - rules.kind_room[rule]
        if over > 0:
            rarest = len(assignment.leg_of)
            for kind in range(assignment.first_kind[rule], assignment.first_kind[rule + 1]):
                if assignment.kind_counts[station, kind]:
                    rarest = min(rarest, assignment.kind_counts[station, kind])
            strain += assignment.unit * (over + 0.5 * (rarest - 1) + 0.05 * tasks_in(assignment, station))
    return strain


@helper
def share_out_machines(assignment: Assignment, rules: RuleArrays) -> None:
    """Turn the stock, which binds the whole line, into a limit for each leg, so that a move concerns only its stations.

    Each leg keeps what it uses and may take what is spare. Where too many are used, those with the weakest claim go
    without. A claim grows with its station's weight, so a leg that cannot get rid of a kind will take another's.
    """
    legs = len(assignment.granted)
    for machine in range(len(rules.owned)):
        spare = rules.owned[machine]
        for leg in range(legs):
            is_used = assignment.machine_counts[leg, machine] > 0
            assignment.granted[leg, machine] = assignment.workers[station_of(assignment, leg)] if is_used else 0
            spare -= assignment.granted[leg, machine]
        for leg in range(legs):
            assignment.granted[leg, machine] += max(0, spare)
        while spare < 0:
            weakest, least = 0, np.inf
            for leg in range(legs):
                weight = assignment.station_weights[station_of(assignment, leg), STOCK]
                if assignment.granted[leg, machine] and weight * assignment.machine_counts[leg, machine] < least:
                    weakest, least = leg, weight * assignment.machine_counts[leg, machine]
            assignment.granted[weakest, machine] -= 1
            spare += 1


@helper
def stock_strain(assignment: Assignment, station: int) -> float:
    """Each task that leaves a leg without its machine earns something, and the last earns most."""
    strain = 0.0
    for machine in range(assignment.granted.shape[1]):
        for leg in (station, len(assignment.granted) - 1 - station):
            tasks = assignment.machine_counts[leg, machine]
            if tasks and assignment.granted[leg, machine] < assignment.workers[station]:
                strain += assignment.unit * (0.5 + 0.5 * tasks)
    return strain


@helper
def station_cost(assignment: Assignment, rules: RuleArrays, station: int) -> float:
    return float(
        assignment.station_weights[station, TIME] * time_strain(assignment, rules, station)
        + assignment.station_weights[station, CAPS] * cap_strain(assignment, station)
        + assignment.station_weights[station, KINDS] * kind_strain(assignment, rules, station)
        + assignment.station_weights[station, STOCK] * stock_strain(assignment, station)
    )


@helper
def link_strain(assignment: Assignment, entry: int, leg: int) -> float:
    """With the task that owns this entry of `links` on `leg`."""
    other, kind = assignment.leg_of[np.uint64(assignment.links[entry, 0])], assignment.links[entry, 1]
    if kind <= FOLLOWS:
        late = leg - other if kind == PRECEDES else other - leg
        return assignment.unit * (1 + late / len(assignment.workers)) if late > 0 else 0.0
    return assignment.unit if (station_of(assignment, leg) == station_of(assignment, other)) == (kind == APART) else 0.0


@helper
def link_cost(assignment: Assignment, task: int, leg: int) -> float:
    cost = 0.0
    for entry in range(assignment.first_link[task], assignment.first_link[task + 1]):
        cost += assignment.link_weights[np.uint64(assignment.links[entry, 2])] * link_strain(assignment, entry, leg)
    return cost


@helper
def may_take(assignment: Assignment, rules: RuleArrays, task: int, leg: int) -> bool:
    station = station_of(assignment, leg)
    return bool(rules.sides[task] >> (leg != station) & 1) and may_stand_at(rules, task, station)
