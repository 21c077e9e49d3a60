"""The kernel: simulated annealing at one temperature, which keeps the best balance that it passes."""

import math
from typing import NamedTuple

import numpy as np

from ualb.core.jit import Integers, helper, kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.heuristics.chance import draw
from ualb.heuristics.smoothing.loads import measure
from ualb.heuristics.smoothing.moves import chain, drag, exchange
from ualb.heuristics.smoothing.placement import Placement, Record, Records, keep, place, records
from ualb.heuristics.smoothing.supplies import Supplies, added_shortage, book_machines

_EXCHANGES = 0.04
_TIE = 1e-12
_MOST_DISTANCE_SAVED = 12  # By one move. One that would have to save more is not looked at further.

# Per station. Loads are per worker, and `work` is the load without what crossing and walking add to it.
# `front` and `back` are lengths, and `turn` is the last that touched the station.
_ACCOUNT = np.dtype(
    [(name, "f8") for name in ("load", "work", "cost")]
    + [(name, "i8") for name in ("walk", "front", "back", "is_unfit", "turn")]
)
# The first five rank balances, in this order. `disorder` is the stations that cross, plus a leg's weighted lead.
# A smoothness index above the most allowed rules a balance out, unless its line or its walks along it are shorter.
_MEASURES = ("unevenness", "walk", "disorder", "distance", "longest", "index", "most_index")
_SCORE = np.dtype([("length", "i8"), *((name, "f8") for name in _MEASURES)])


class Prices(NamedTuple):
    """Costs are in units of the temperature."""

    cycle_time: int
    level: float  # The longest load that is aimed at.
    gap: float  # For the square of a load's distance from the level.
    peak: float  # For each tick above the level.
    excess: float  # For each tick above the cycle time. Tight lines have few moves without such overloads on the way.
    fault: float  # For each task that breaks a rule and each machine that is lacking, likewise.
    overrun: float  # For each step by which the line is longer than the best, likewise.
    walk: float  # For each tick.
    crossing: float
    lead: float  # Of each task that one leg has more than the other, in stations that cross.
    distance: float  # For each station between the ends of an arc.


class Best(NamedTuple):
    leg_of: Integers
    score: Record


class Ledger(NamedTuple):
    kept: Records
    pending: Records  # With the pending move, for the stations in `touched`.
    touched: Integers


def unscored(leg_of: Integers, length: int) -> Best:
    """Any balance that fits, and is no longer than that, is better."""
    return Best(leg_of.copy(), np.array([(length, *[np.inf] * len(_MEASURES))], _SCORE).view(np.recarray)[0])


def ledger_for(stations: int) -> Ledger:
    """Every station is yet to be priced."""
    return Ledger(records(stations, _ACCOUNT), records(stations, _ACCOUNT), np.arange(stations, dtype=np.int64))


@helper
def _price(station: Record, account: Record, prices: Prices, need: int, work: int, faults: int) -> None:
    excess = max(0, need - station.workers * prices.cycle_time)
    account.load, account.work, account.is_unfit = need / station.workers, work / station.workers, excess + faults > 0
    account.walk = need - work
    account.cost = (
        prices.gap * (prices.level - account.work) * (prices.level - account.work)
        + prices.peak * max(0.0, account.load - prices.level)
        + prices.excess * excess
        + prices.fault * faults
        + prices.walk * account.walk
        + (prices.crossing if 0 < station.on_back < station.held else 0.0)
    )


@helper
def _saving(
    placement: Placement,
    rules: RuleArrays | None,
    supplies: Supplies | None,
    ledger: Ledger,
    prices: Prices,
    touched: int,
) -> float:
    """Of the pending move, in the stations' costs. Plain lines have no rules, and compile none of its code."""
    saving = 0.0
    for index in range(touched):
        number = ledger.touched[index]
        station = placement.stations[number]
        if station.held == 0 < station.old_held or station.held + len(placement.moved) > placement.members.shape[1]:
            return -math.inf
        need, work, faults = station.time, station.time, 0 * number  # A literal 0 would compile `_price` twice.
        if rules is not None:
            room = station.workers * prices.cycle_time
            need, work, faults = measure(placement, rules, supplies, number, room, ledger.pending[number])
        _price(station, ledger.pending[number], prices, need, work, faults)
        saving += ledger.kept[number].cost - ledger.pending[number].cost
    if supplies is not None:
        saving -= prices.fault * added_shortage(supplies, ledger.touched, touched)
    return saving


@helper
def _list_touched(placement: Placement, ledger: Ledger, turn: int) -> int:
    touched = 0
    for index in range(2 * placement.move.length):
        task = placement.tasks[placement.moved[index // 2]]
        station = task.station if index % 2 else task.old_station
        if ledger.pending[station].turn != turn:
            ledger.pending[station].turn, ledger.touched[touched] = turn, station
            touched += 1
    return touched


@helper
def _added_distance(placement: Placement) -> int:
    added = 0
    for index in range(placement.move.length):
        task = placement.tasks[placement.moved[index]]
        for arc in range(task.first_arc, task.end_of_arcs):
            other = placement.tasks[placement.neighbours[arc]]
            if arc < task.first_successor or other.leg == other.old_leg:
                added += abs(task.station - other.station) - abs(task.old_station - other.old_station)
    return added


@helper
def _added_lead(placement: Placement) -> int:
    """Of the front over the back."""
    added = 0
    for index in range(placement.move.length):
        task = placement.tasks[placement.moved[index]]
        added += 2 * (int(task.leg == task.station) - int(task.old_leg == task.old_station))
    return added


@helper
def _length(stations: Records, ledger: Ledger, turn: int) -> int:
    """Of the line with the pending move, as `leg_ends` has it."""
    front = back = 0
    for number in range(len(stations)):
        account = ledger.pending[number] if ledger.pending[number].turn == turn else ledger.kept[number]
        if 0 < stations[number].on_back < stations[number].held:
            front = back = max(front, back) + max(account.front, account.back)
        else:
            front, back = front + account.front, back + account.back
    return max(front, back)


@helper
def _is_record(
    stations: Records, accounts: Records, prices: Prices, score: Record, length: int, lead: int, distance: int
) -> bool:
    """If so, it is noted. What walking adds to a load fills no gap here, or light stations would walk to look busy."""
    longest, unevenness, index, walk, crossings = 0.0, 0.0, 0.0, 0, 0
    for number in range(len(stations)):
        longest = max(longest, accounts[number].load)
    for number in range(len(stations)):
        unevenness += (longest - accounts[number].work) * (longest - accounts[number].work)
        index += (longest - accounts[number].load) * (longest - accounts[number].load)
        walk += accounts[number].walk
        crossings += 0 < stations[number].on_back < stations[number].held
    disorder = crossings + prices.lead * abs(lead)
    is_tidier = disorder < score.disorder or (disorder == score.disorder and distance < score.distance)
    is_tidier = walk < score.walk or (walk == score.walk and is_tidier)
    is_better = unevenness <= score.unevenness * (1 + _TIE) if is_tidier else unevenness < score.unevenness * (1 - _TIE)
    if length < score.length or (is_better and prices.walk > 0 and walk < score.walk):
        score.most_index = max(score.most_index, math.sqrt(index))
    elif not is_better or math.sqrt(index) > score.most_index * (1 + _TIE):
        return False
    score.length, score.unevenness, score.walk, score.disorder = length, unevenness, walk, disorder
    score.distance, score.longest, score.index = distance, longest, math.sqrt(index)
    return True


@kernel
def anneal(
    placement: Placement,
    rules: RuleArrays | None,
    supplies: Supplies | None,
    ledger: Ledger,
    prices: Prices,
    best: Best,
    starters: Integers,
    legs: int,
    lead: int,
    distance: int,
    turns: int,
) -> bool:
    """Try one move per turn, each from one of the `starters`. Return whether it ends in a balance that is unfit.

    Turn 0 moves nothing and prices every station. The front's `lead` and the `distance` of all arcs are at the start.
    """
    move, touched, unfit, next_look, is_new = placement.move, len(placement.stations), 0, 0, True
    length = new_length = 0
    for turn in range(turns + 1):
        if turn:
            number = starters[int(len(starters) * draw(move))]
            if draw(move) < _EXCHANGES:
                exchange(placement, number, legs)
            else:
                chain(placement, number, legs)
            touched = _list_touched(placement, ledger, turn) if drag(placement) else 0
        allowance = (
            _saving(placement, rules, supplies, ledger, prices, touched) - math.log(1 - draw(move))
            if touched
            else -math.inf
        )
        new_lead, hopeless = lead, -prices.distance * _MOST_DISTANCE_SAVED
        if prices.lead:
            new_lead += _added_lead(placement)
            allowance -= prices.crossing * prices.lead * (abs(new_lead) - abs(lead))
        if rules is not None and len(rules.floor.legs):
            allowance += prices.overrun * max(0, length - best.score.length)
            if turn == 0 or allowance > hopeless:
                new_length = _length(placement.stations, ledger, turn)
                allowance -= prices.overrun * max(0, new_length - best.score.length)
        added = _added_distance(placement) if allowance > hopeless else 0
        if turn == 0 or allowance > prices.distance * added:
            for index in range(move.length):
                keep(placement.stations, placement.tasks, placement.members, placement.moved[index])
            if supplies is not None:
                unfit += added_shortage(supplies, ledger.touched, touched)
            for index in range(touched):
                station = ledger.touched[index]
                if supplies is not None:
                    book_machines(supplies, station)
                unfit += ledger.pending[station].is_unfit - ledger.kept[station].is_unfit
                ledger.kept[station] = ledger.pending[station]
            length, lead, distance, is_new = new_length, new_lead, distance + added, True
        else:
            for index in range(move.length):
                place(
                    placement.stations,
                    placement.tasks[placement.moved[index]],
                    placement.tasks[placement.moved[index]].old_leg,
                )
        move.length = 0
        # Comparing with the best balance reads every station, so long lines do it less often.
        if is_new and unfit == 0 and length <= best.score.length and (turn >= next_look or length < best.score.length):
            next_look, is_new = min(turns, turn + len(placement.stations) // 4), False
            if _is_record(placement.stations, ledger.kept, prices, best.score, length, lead, distance):
                for number in range(len(best.leg_of)):
                    best.leg_of[number] = placement.tasks[number].leg
    return bool(unfit or length > best.score.length)
