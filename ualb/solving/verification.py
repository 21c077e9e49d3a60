"""Check a saved balance, recheck what its file claims, and find how far it is from the optimum."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from ualb.checking.balances import check
from ualb.checking.certificates import certificate_fault
from ualb.checking.loads import station_loads
from ualb.core.errors import BrokenRunError, ContradictionError, InputError
from ualb.core.exact import common_tick, exact, plain, shown
from ualb.core.instance import Instance
from ualb.core.question import FewestStations, MostEfficient, ShortestCycle
from ualb.core.result import Proof, Result, options_from
from ualb.formats.balance_files import SavedBalance, snapped
from ualb.solving.job import Effort, Job
from ualb.solving.run import run
from ualb.solving.saved_question import Request, open_saved

ProofState = Literal["none", "rechecked", "not-recheckable", "refuted"]


@dataclass
class Verification:
    """`violations` concern the balance, `false_claims` the rest of its file. `fresh` is a run made to compare with."""

    instance: Instance
    saved: SavedBalance
    violations: list[str]
    false_claims: list[str] = field(default_factory=list)
    objective: Fraction | None = None
    claimed_bound: Fraction | None = None
    proof: ProofState = "none"
    proof_source: str = ""
    fresh: Result | None = None

    @property
    def passed(self) -> bool:
        return not (self.violations or self.false_claims)

    @property
    def lower_bound(self) -> float | None:
        """The best bound that was rechecked or computed just now."""
        bounds = [self.fresh.lower_bound] if self.fresh else []
        if self.proof == "rechecked" and self.claimed_bound is not None:
            bounds.append(plain(self.claimed_bound))
        return max(bounds, default=None)

    @property
    def optimal(self) -> bool:
        return self.objective is not None and plain(self.objective) == self.lower_bound

    def to_dict(self) -> dict[str, Any]:
        return {
            "instance": self.instance.name,
            "line": self.instance.line,
            "cycle_time": self.instance.cycle_time and plain(self.instance.cycle_time),
            "passed": self.passed,
            "feasible": not self.violations,
            "violations": self.violations,
            "false_claims": self.false_claims,
            "stations": len(self.saved.balance),
            "minimises": self.instance.objective,
            "objective": None if self.objective is None else plain(self.objective),
            "lower_bound": self.lower_bound,
            "best_found": self.fresh and self.fresh.objective,
            "optimal": self.optimal,
            "proof": self.proof,
        }


def verify_file(source: str, balance_file: Path, request: Request, effort: Effort) -> Verification:
    instance, saved = open_saved(source, balance_file, request)
    return verify(saved, effort.job(instance))


def verify(saved: SavedBalance, solver: Job) -> Verification:
    """`solver` holds the instance, and is only run if no certificate settles the matter."""
    instance = solver.instance
    found = Verification(instance, saved, check(instance, saved.balance))
    if found.violations:
        return found
    longest = max(station_loads(instance, saved.balance))
    found.objective = instance.question.objective(len(saved.balance), longest)
    try:
        _check_claims(found, longest)
    except (AttributeError, LookupError, TypeError) as error:
        raise InputError(
            f"the saved result's proof is not in the form that ualb writes ({error!r}); save it again"
        ) from error
    if found.passed and not found.optimal:
        found.fresh = run(replace(solver, smooth=False))
        _compare_with_fresh(found, found.fresh)
    return found


def _check_claims(found: Verification, longest: Fraction) -> None:
    instance, saved, claims = found.instance, found.saved, found.saved.claims
    if claims.get("stations", len(saved.balance)) != len(saved.balance):
        found.false_claims.append(f"the file says {claims['stations']} stations but lists {len(saved.balance)}")
    if saved.stations and snapped(claims.get("cycle_time", longest), instance, "cycle_time") < longest:
        found.false_claims.append(
            f"the file says cycle time {claims['cycle_time']} but a station has load {shown(longest)}"
        )
    # A bound on another question says nothing about this one.
    if claims.get("lower_bound") is None or not _answers(saved, instance):
        return
    in_stations = instance.objective == "stations"
    bound = (
        exact(claims["lower_bound"], "lower_bound")
        if in_stations
        else snapped(claims["lower_bound"], instance, "lower_bound")
    )
    found.claimed_bound = bound
    assert found.objective is not None
    if bound > found.objective:
        found.false_claims.append(f"the lower bound {shown(bound)} is above the balance's own {shown(found.objective)}")
    elif claims.get("status") == "optimal" and bound < found.objective:
        found.false_claims.append(
            f"the file says optimal, but its lower bound is {shown(bound)} and its balance has {shown(found.objective)}"
        )
    elif claims.get("proof"):
        _check_proofs(found, bound)


def _answers(saved: SavedBalance, instance: Instance) -> bool:
    """Whether the file is about the very question that is being checked."""
    if saved.line not in (None, instance.line):
        return False
    if instance.cycle_time is not None:
        return saved.cycle_time is not None and plain(saved.cycle_time) == plain(instance.cycle_time)
    return saved.stations is not None and instance.replace(stations=saved.stations).question == instance.question


def _check_proofs(found: Verification, bound: Fraction) -> None:
    """A bound holds if, for each station count, the best answer below it is refuted."""
    instance, claims = found.instance, found.saved.claims
    tick = common_tick(instance.times)

    def just_below(cycle_time: Fraction) -> Fraction:
        return (-(-cycle_time // tick) - 1) * tick

    proof = Proof.from_dict(claims["proof"])
    match instance.question:
        case FewestStations(cycle_time):
            refutations = [(proof, -(-bound // 1) - 1, cycle_time)]
        case ShortestCycle(stations):
            refutations = [(proof, stations, just_below(bound))]
        case MostEfficient(counts):
            proofs = {option.stations: option.proof for option in options_from(claims)}
            refutations = [(proofs[count], count, just_below(bound / count)) for count in counts]
    found.proof, found.proof_source = "rechecked", proof.source
    for proof, stations, cycle_time in refutations:
        if stations * cycle_time < instance.total_time and proof.capacity is None:
            continue  # Plain arithmetic settles this one.
        if proof.capacity is None:
            found.proof, found.proof_source = "not-recheckable", proof.source
        elif fault := certificate_fault(instance, proof, stations, cycle_time):
            found.proof = "refuted"
            found.false_claims.append(
                f"the {proof.source} certificate does not prove the lower bound {shown(bound)}: {fault}"
            )
            return


def _compare_with_fresh(found: Verification, fresh: Result) -> None:
    assert found.objective is not None
    if fresh.status == "error":
        raise BrokenRunError(f"the balance is feasible, but the run to compare it with failed: {fresh.note}")
    if fresh.lower_bound > plain(found.objective):
        source = fresh.proof.source if fresh.proof else fresh.method
        raise ContradictionError(
            f"the lower bound {fresh.lower_bound} from {source} is above the saved balance with "
            f"{shown(found.objective)}"
        )
    if found.claimed_bound is not None and fresh.objective is not None and fresh.objective < plain(found.claimed_bound):
        found.proof = "refuted"
        found.false_claims.append(
            f"the lower bound {shown(found.claimed_bound)} is wrong: a checked balance has {fresh.objective}"
        )
