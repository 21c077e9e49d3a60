"""Mend an assignment by guided local search: a restriction that no move relieves gains weight, until some move does."""

from typing import NamedTuple

from ualb.core.jit import Floats, Integers, helper, kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.heuristics.repair.strains import (
    FAMILIES,
    Assignment,
    cap_strain,
    kind_strain,
    link_cost,
    link_strain,
    may_take,
    share_out_machines,
    shift,
    station_cost,
    station_of,
    stock_strain,
    time_strain,
)

# The fields of Scratch.move: a task and its new leg, and the same for a task that takes its place, or -1.
TASK, LEG, OTHER, OTHER_LEG = range(4)

_GROWTH, _MEMORY, _HEAVIEST = 3.0, 0.9, 1e6
_NOISE = 1e-7


class Scratch(NamedTuple):
    station_costs: Floats
    link_costs: Floats  # [task]
    broken: Integers  # [number, 2]: -1 and a station, or a task and its entry of `links`.
    move: Integers
    steps: Integers  # One number.


@helper
def _cost_with(assignment: Assignment, rules: RuleArrays, task: int, leg: int) -> float:
    """Of the leg's station, if a task that is off the line were put there."""
    shift(assignment, rules, task, leg, 1)
    cost = station_cost(assignment, rules, station_of(assignment, leg))
    shift(assignment, rules, task, leg, -1)
    return cost


@kernel
def _shift(assignment: Assignment, rules: RuleArrays, task: int, leg: int, change: int) -> float:
    shift(assignment, rules, task, leg, change)
    return station_cost(assignment, rules, station_of(assignment, leg))


@helper
def _best_move_of(
    assignment: Assignment, rules: RuleArrays, scratch: Scratch, task: int, best: float, first: int
) -> float:
    """Record a move or swap of this task that changes the cost by less than `best`, and return the least change."""
    old_leg, last_leg, count = assignment.leg_of[task], 2 * len(assignment.workers) - 1, len(assignment.leg_of)
    home = station_of(assignment, old_leg)
    present = scratch.station_costs[home] + scratch.link_costs[task]
    emptied = _shift(assignment, rules, task, old_leg, -1)
    for leg in range(last_leg + 1):
        if may_take(assignment, rules, task, leg) and leg != old_leg:
            station = station_of(assignment, leg)
            change = link_cost(assignment, task, leg) - present
            change += emptied - scratch.station_costs[station] if station != home else 0.0
            change += _cost_with(assignment, rules, task, leg) if change < best else 0.0
            if change < best:
                best, scratch.move[TASK], scratch.move[LEG], scratch.move[OTHER] = change, task, leg, -1
    for turn in range(count):
        other = turn + first if turn + first < count else turn + first - count
        its_leg = assignment.leg_of[other]
        station = station_of(assignment, its_leg)
        if other == task or station == home:
            continue
        for leg in (its_leg, last_leg - its_leg):
            if not may_take(assignment, rules, task, leg):
                continue
            assignment.leg_of[task] = leg
            start = link_cost(assignment, task, leg) - present - scratch.station_costs[station] + emptied
            start -= link_cost(assignment, other, its_leg)
            for new_leg in (old_leg, last_leg - old_leg):
                if start < best and may_take(assignment, rules, other, new_leg):
                    change = start + link_cost(assignment, other, new_leg)
                    if change < best:
                        scratch.steps[0] += 2
                        change += _cost_with(assignment, rules, other, new_leg) - emptied
                        if change < best:
                            shift(assignment, rules, other, its_leg, -1)
                            change += _cost_with(assignment, rules, task, leg)
                            shift(assignment, rules, other, its_leg, 1)
                        assignment.leg_of[other] = its_leg
                    if change < best:
                        best, scratch.move[TASK], scratch.move[LEG] = change, task, leg
                        scratch.move[OTHER], scratch.move[OTHER_LEG] = other, new_leg
    scratch.steps[0] += count + last_leg
    _shift(assignment, rules, task, old_leg, 1)
    return best


@helper
def _survey(assignment: Assignment, rules: RuleArrays, scratch: Scratch) -> int:
    """Bring the costs up to date, list what is broken, and return how many there are."""
    broken = 0
    share_out_machines(assignment, rules)
    for station in range(len(assignment.workers)):
        scratch.station_costs[station] = station_cost(assignment, rules, station)
        if scratch.station_costs[station] > 0:
            scratch.broken[broken, 0], scratch.broken[broken, 1] = -1, station
            broken += 1
    for task in range(len(assignment.leg_of)):
        scratch.link_costs[task] = link_cost(assignment, task, assignment.leg_of[task])
        if not scratch.link_costs[task]:
            continue
        for entry in range(assignment.first_link[task], assignment.first_link[task + 1]):
            if task < assignment.links[entry, 0] and link_strain(assignment, entry, assignment.leg_of[task]):
                scratch.broken[broken, 0], scratch.broken[broken, 1] = task, entry
                broken += 1
    scratch.steps[0] += len(assignment.leg_of) // 2
    return broken


@kernel
def _staff(assignment: Assignment, rules: RuleArrays, station: int, change: int) -> float:
    assignment.workers[station] += change
    return station_cost(assignment, rules, station)


@helper
def _leaves_a_gap(assignment: Assignment, station: int) -> bool:
    return bool(
        0 < station < len(assignment.workers) and assignment.workers[station - 1] == 0 < assignment.workers[station]
    )


@helper
def _borrow_a_worker(assignment: Assignment, rules: RuleArrays, scratch: Scratch, station: int) -> bool:
    """From the station that can best spare one, if that lowers the cost."""
    if assignment.most_workers in (1, assignment.workers[station]):
        return False
    best, chosen = scratch.station_costs[station] - _staff(assignment, rules, station, 1) - _NOISE, -1
    for lender in range(len(assignment.workers)):
        if lender != station and assignment.workers[lender] > 0:
            loss = _staff(assignment, rules, lender, -1) - scratch.station_costs[lender]
            has_gap = _leaves_a_gap(assignment, lender + 1) or _leaves_a_gap(assignment, station)
            if loss < best and not (has_gap and assignment.keeps_numbers):
                best, chosen = loss, lender
            assignment.workers[lender] += 1
    assignment.workers[station if chosen < 0 else chosen] -= 1
    return chosen >= 0


@helper
def _add_weight(assignment: Assignment, rules: RuleArrays, task: int, place: int) -> None:
    for station in range(len(assignment.workers)):
        for family in range(FAMILIES):
            assignment.station_weights[station, family] = 1 + _MEMORY * (
                assignment.station_weights[station, family] - 1
            )
    for link in range(len(assignment.link_weights)):
        assignment.link_weights[link] = 1 + _MEMORY * (assignment.link_weights[link] - 1)
    if task >= 0:
        assignment.link_weights[assignment.links[place, 2]] = min(
            _HEAVIEST, _GROWTH * assignment.link_weights[assignment.links[place, 2]]
        )
        return
    strains = (
        time_strain(assignment, rules, place),
        cap_strain(assignment, place),
        kind_strain(assignment, rules, place),
        stock_strain(assignment, place),
    )
    for family in range(FAMILIES):
        if strains[family]:
            assignment.station_weights[place, family] = min(
                _HEAVIEST, _GROWTH * assignment.station_weights[place, family]
            )


@kernel
def mend(assignment: Assignment, rules: RuleArrays, scratch: Scratch, draws: Floats, steps: int) -> bool:
    """Work on one broken restriction per draw, for about `steps`. Return whether nothing is broken."""
    scratch.steps[0], count = 0, len(assignment.leg_of)
    for draw in draws:
        broken = _survey(assignment, rules, scratch)
        if not broken:
            return True
        if scratch.steps[0] > steps:
            break
        culprit, place = scratch.broken[int(draw * broken), 0], scratch.broken[int(draw * broken), 1]
        if culprit < 0 and _borrow_a_worker(assignment, rules, scratch, place):
            continue
        best, first = -_NOISE, int(draw * 1e6) % count
        scratch.move[TASK] = -1
        for turn in range(count):
            task = (first + turn) % count
            if (
                station_of(assignment, assignment.leg_of[task]) == place
                if culprit < 0
                else task == culprit or task == assignment.links[place, 0]
            ):
                best = _best_move_of(assignment, rules, scratch, task, best, first)
        if scratch.move[TASK] < 0:
            _add_weight(assignment, rules, culprit, place)
            continue
        for field in range(0, 4 if scratch.move[OTHER] >= 0 else 2, 2):
            _shift(assignment, rules, scratch.move[field], assignment.leg_of[scratch.move[field]], -1)
            _shift(assignment, rules, scratch.move[field], scratch.move[field + 1], 1)
    return False


@kernel
def place_all(assignment: Assignment, rules: RuleArrays) -> None:
    for task in range(len(assignment.leg_of)):
        _shift(assignment, rules, task, assignment.leg_of[task], 1)
