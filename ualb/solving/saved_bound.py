"""The lower bound that a saved result claims, and whether its proof holds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any, Literal

from ualb.checking.certificates import UndecidedError, certificate_fault, is_plainly_impossible
from ualb.checking.watch import OutOfTimeError, Watch
from ualb.core.exact import exact, plain, rounded_up
from ualb.core.instance import Instance
from ualb.core.problem import Problem
from ualb.core.question import FewestStations, MostEfficient, ShortestCycle
from ualb.core.restrictions import Restriction
from ualb.core.restrictions.base import Scope
from ualb.core.result import Option, Proof, options_from
from ualb.core.scale import cycle_step, tick_of
from ualb.formats.saved.balance import SavedBalance, snapped


@dataclass(frozen=True)
class Recheck:
    state: Literal["none", "rechecked", "not-recheckable", "refuted"] = "none"
    source: str = ""
    fault: str = ""
    obstacle: str = ""  # If there is a certificate but no verdict: why not, to follow "a certificate that".


def claimed_bound(saved: SavedBalance, instance: Instance) -> Fraction | None:
    """None unless the file is about the very question and restrictions that are being checked."""
    bound = saved.claims.get("lower_bound")
    if bound is None or not is_about(saved, instance):
        return None
    if instance.objective == "stations":
        return exact(bound, "lower_bound")
    # With stations to spare the file was saved in finer steps than its own count of them has.
    return rounded_up(snapped(bound, instance, "lower_bound"), cycle_step(instance))


def is_about(saved: SavedBalance, instance: Instance) -> bool:
    return _asks_the_same(saved, instance) and has_same_restrictions(saved, instance)


def has_same_restrictions(saved: SavedBalance, instance: Instance) -> bool:
    def binding(restrictions: Sequence[Restriction]) -> set[Restriction]:
        """Lengths restrict nothing by themselves, but say what a walk or a floor length means."""
        own = {each for each in restrictions if each.scope is not Scope.NOTHING}
        return own | {each for each in restrictions if any(other.rests_on(each) for other in own)}

    return binding(saved.restrictions) == binding(instance.restrictions)


def recheck(instance: Instance, claims: Mapping[str, Any], bound: Fraction, watch: Watch) -> Recheck:
    """A bound holds if, for each station count, the best answer below it is refuted. In type E, so must each row's."""
    step = cycle_step(instance) or tick_of(instance)

    def just_below(cycle_time: Fraction) -> Fraction:
        return rounded_up(cycle_time, step) - step

    roomiest = cache(partial(_roomiest, instance))

    def refuted_by(row: Option) -> Fraction:
        own = max(just_below(bound / row.stations), just_below(row_bound(row, instance)))
        return max(own, roomiest()) if row.infeasible else own

    proof = Proof.from_dict(claims["proof"])
    match instance.question:
        case FewestStations(cycle_time):
            refutations = [(proof, -(-bound // 1) - 1, cycle_time)]
        case ShortestCycle(stations):
            refutations = [(proof, stations, just_below(bound))]
        case MostEfficient(counts):
            rows = options_from(claims)
            if missing := set(counts) - {row.stations for row in rows}:
                return Recheck("refuted", proof.source, f"it has no row for {min(missing)} stations")
            refutations = [(row.proof, row.stations, refuted_by(row)) for row in rows]
    return _all_refuted(instance, proof.source, refutations, watch)


def row_bound(row: Option, instance: Instance) -> Fraction:
    return rounded_up(snapped(row.lower_bound, instance, "lower_bound"), cycle_step(instance))


def _roomiest(instance: Instance) -> Fraction:
    """All the time that a station could use."""
    problem = Problem.of(instance)
    return problem.roomiest * problem.tick


def recheck_no_balance(instance: Instance, claims: Mapping[str, Any], watch: Watch) -> Recheck:
    """There is no balance if the most generous answer is refuted: all the stations, or all the time, of any use."""
    proof = Proof.from_dict(claims["proof"])
    if isinstance(question := instance.question, FewestStations):
        return _all_refuted(instance, proof.source, [(proof, instance.most_stations, question.cycle_time)], watch)
    most = question.counts[-1]
    last = {option.stations: option.proof for option in options_from(claims)}.get(most, proof)
    return _all_refuted(instance, last.source, [(last, most, _roomiest(instance))], watch)


def _all_refuted(
    instance: Instance, source: str, refutations: Iterable[tuple[Proof, int, Fraction]], watch: Watch
) -> Recheck:
    from ualb.checking.refutations import refutation_fault  # It needs NumPy, which --help does without.

    found = Recheck("rechecked", source)
    for proof, stations, cycle_time in refutations:
        fault = None
        try:
            if proof.capacity is not None:
                fault = certificate_fault(instance, proof, stations, cycle_time)
            elif is_plainly_impossible(instance, stations, cycle_time):
                continue
            elif proof.refutation is not None:
                fault = refutation_fault(instance, proof.refutation, stations, cycle_time, watch)
            else:
                found = Recheck("not-recheckable", proof.source)
        except UndecidedError as reason:
            found = Recheck("not-recheckable", proof.source, obstacle=str(reason))
        except OutOfTimeError:
            found = Recheck("not-recheckable", proof.source, obstacle="needs a longer --time-limit to be rechecked")
        if fault:
            is_a_row = isinstance(instance.question, MostEfficient)
            return Recheck("refuted", proof.source, f"in the row for {stations}, {fault}" if is_a_row else fault)
    return found


def _asks_the_same(saved: SavedBalance, instance: Instance) -> bool:
    if saved.line not in (None, instance.line):
        return False
    if instance.cycle_time is not None:
        return saved.cycle_time is not None and plain(saved.cycle_time) == plain(instance.cycle_time)
    return saved.stations is not None and instance.replace(stations=saved.stations).question == instance.question
