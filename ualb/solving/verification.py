"""Check a saved balance, recheck what its file claims, and find how far it is from the optimum."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import isclose
from typing import Any

from ualb.checking.balances import violations_of
from ualb.checking.floor import floor_of
from ualb.checking.loads import loads_of, machine_cycles_of, shortest_cycle_of, staffed
from ualb.checking.machines import machines_to_dict
from ualb.checking.watch import Progress, Watch
from ualb.core.balance import Balance, workers_in
from ualb.core.errors import BrokenRunError, ContradictionError, InputError
from ualb.core.exact import exact, plain, shown
from ualb.core.instance import Instance
from ualb.core.phrases import counted
from ualb.core.question import MostEfficient
from ualb.core.restrictions import Crew, MaxWorkers, Restriction, Walking
from ualb.core.restrictions.base import Violation
from ualb.core.restrictions.distances import Distances
from ualb.core.result import Option, Result, options_from
from ualb.core.scale import cycle_step
from ualb.formats.saved.balance import SavedBalance, snapped
from ualb.solving.job import Job
from ualb.solving.run import run
from ualb.solving.saved_bound import Recheck, claimed_bound, is_about, recheck, recheck_no_balance
from ualb.solving.saved_rows import beaten_rows, inconsistent_rows


@dataclass
class Verification:
    """`violations` concern the balance, `false_claims` the rest of its file. `fresh` is a run made to compare with."""

    instance: Instance
    saved: SavedBalance
    balance: Balance  # With its workers, where those count.
    violations: list[str]
    false_claims: list[str] = field(default_factory=list)
    objective: Fraction | None = None
    claimed_bound: Fraction | None = None
    recheck: Recheck = field(default_factory=Recheck)
    fresh: Result | None = None
    faults: list[Violation] = field(default_factory=list)  # The `violations`, with their places.

    def __repr__(self) -> str:
        shown_here = ("passed", "optimal", "lower_bound", "violations", "false_claims")
        return f"Verification({', '.join(f'{name}={getattr(self, name)!r}' for name in shown_here)})"

    @property
    def passed(self) -> bool:
        return not (self.violations or self.false_claims)

    @property
    def lower_bound(self) -> float | None:
        """The best bound that was rechecked or computed just now."""
        bounds = [self.fresh.lower_bound] if self.fresh else []
        if self.recheck.state == "rechecked" and self.claimed_bound is not None:
            bounds.append(plain(self.claimed_bound))
        return max(bounds, default=None)

    @property
    def optimal(self) -> bool:
        return self.objective is not None and plain(self.objective) == self.lower_bound

    @property
    def infeasible(self) -> bool:
        """Whether the file's claim that there is no balance was rechecked or proven again."""
        is_proven = self.fresh.status == "infeasible" if self.fresh else self.recheck.state == "rechecked"
        return is_proven and not self.balance

    def to_dict(self) -> dict[str, Any]:
        restrictions, crew = self.instance.restrictions, self.instance.restriction(Crew)
        machines = machines_to_dict(self.instance, self.balance) if self.balance else None
        floor = floor_of(self.instance, self.balance) if self.balance else None
        return {
            "instance": self.instance.name,
            "line": self.instance.line,
            "cycle_time": self.instance.cycle_time and plain(self.instance.cycle_time),
            "passed": self.passed,
            "feasible": bool(self.balance) and not self.violations,
            "violations": self.violations,
            "false_claims": self.false_claims,
            "stations": len(self.balance) or None,
            "minimises": self.instance.objective,
            "objective": None if self.objective is None else plain(self.objective),
            "lower_bound": self.lower_bound,
            "best_found": self.fresh and self.fresh.objective,
            "optimal": self.optimal,
            "proof": self.recheck.state,
            **({"proof_note": f"the certificate {self.recheck.obstacle}"} if self.recheck.obstacle else {}),
            **({"workers": workers_in(self.balance) or None} if self.instance.restriction(MaxWorkers) else {}),
            **({"restrictions": [each.to_dict() for each in restrictions]} if restrictions else {}),
            **({"machines": machines} if machines else {}),
            **({"floor": floor.to_dict()} if floor else {}),
            **({"free": crew.free(self.balance)} if crew and self.balance else {}),
            **({} if self.balance else {"infeasible": self.infeasible}),
            **({"cycle_step": plain(step)} if (step := cycle_step(self.instance)) else {}),
            **({"left_out": list(self.instance.left_out)} if self.instance.left_out else {}),
        }


def verify(saved: SavedBalance, solver: Job, progress: Progress | None = None) -> Verification:
    """`solver` holds the instance and the limits, and is only run if no certificate settles the matter within them."""
    instance, watch = solver.instance, Watch(solver.time_limit, solver.memory_mb, progress)
    if not saved.balance:
        return _verify_no_balance(saved, solver, watch)
    balance = _best_staffed(instance, saved.balance)
    faults = [*violations_of(instance, balance), *_displaced_violations(instance, saved)]
    found = Verification(instance, saved, balance, [each.text for each in faults], faults=faults)
    if found.violations:
        return found
    found.objective = _objective(instance, balance)
    with _reading_a_proof():
        _check_claims(found, found.objective, watch)
    if found.passed and not found.optimal:
        found.fresh = run(replace(solver, smooth=False))
        _compare_with_fresh(found, found.fresh)
    return found


def _verify_no_balance(saved: SavedBalance, solver: Job, watch: Watch) -> Verification:
    found = Verification(solver.instance, saved, (), [])
    if not is_about(saved, found.instance):
        raise InputError(
            "the file holds no balance, and says that there is none for another question or other restrictions; "
            "`ualb solve` answers this one"
        )
    if saved.claims.get("proof"):
        with _reading_a_proof():
            found.recheck = recheck_no_balance(found.instance, saved.claims, watch)
    if fault := found.recheck.fault:
        found.false_claims.append(f"the {found.recheck.source} certificate does not rule out every balance: {fault}")
    elif not found.infeasible:
        found.fresh = run(replace(solver, smooth=False))
        if found.fresh.status == "error":
            raise BrokenRunError(f"the run to check the claim failed: {found.fresh.note}")
        if found.fresh.balance:
            found.recheck = replace(found.recheck, state="refuted")
            found.false_claims.append("the file says that there is no balance, but one was found and checked")
    return found


@contextmanager
def _reading_a_proof() -> Iterator[None]:
    try:
        yield
    except (AttributeError, LookupError, TypeError) as error:
        raise InputError(
            f"the saved result's proof is not in the form that ualb writes ({error!r}); save it again"
        ) from error


def _objective(instance: Instance, balance: Balance) -> Fraction:
    return instance.question.objective(workers_in(balance), shortest_cycle_of(instance, balance))


def _best_staffed(instance: Instance, balance: Balance) -> Balance:
    """In type E, stations that do not state their workers get the number that is most efficient."""
    if not (instance.restriction(MaxWorkers) and isinstance(question := instance.question, MostEfficient)):
        return staffed(instance, balance)
    return min((staffed(instance, balance, count) for count in question.counts), key=partial(_objective, instance))


def _displaced_violations(instance: Instance, saved: SavedBalance) -> list[Violation]:
    """A line has room for one column of groups, say. Where the file records another, the balance must keep both."""
    titles = {each.key: each.columns().keys() for each in instance.restrictions}
    displaced = [each for each in saved.restrictions if titles.get(each.key) != each.columns().keys()]
    return [found for each in displaced for found in each.violations(saved.balance)]


def _check_claims(found: Verification, objective: Fraction, watch: Watch) -> None:
    instance, saved, claims = found.instance, found.saved, found.saved.claims
    for name, count in (("stations", len(found.balance)), ("workers", workers_in(found.balance))):
        if claims.get(name, count) != count:
            found.false_claims.append(f"the file says {claims[name]} {name} but lists {count}")
    if saved.stations and "cycle_time" in claims:
        said = snapped(claims["cycle_time"], instance, "cycle_time")
        if slower := _slower_than(instance, found.balance, said):
            found.false_claims.append(f"the file says cycle time {claims['cycle_time']} but {slower}")
    found.false_claims += _false_floor(instance, saved)
    if is_about(saved, instance):
        found.false_claims += _false_summary(claims, objective)
    if rows := _rows_of(found):
        found.false_claims += inconsistent_rows(instance, rows, objective)
        pace = shortest_cycle_of(instance, found.balance)
        found.false_claims += beaten_rows(instance, rows, workers_in(found.balance), pace)
    # A bound on another question says nothing about this one.
    if (bound := claimed_bound(saved, instance)) is None:
        return
    found.claimed_bound = bound
    if bound > objective:
        found.false_claims.append(f"the lower bound {shown(bound)} is above the balance's own {shown(objective)}")
    elif claims.get("status") == "optimal" and bound < objective:
        found.false_claims.append(
            f"the file says optimal, but its lower bound is {shown(bound)} and its balance has {shown(objective)}"
        )
    elif claims.get("proof"):
        found.recheck = recheck(instance, claims, bound, watch)
        if found.recheck.fault:
            what = "the lower bounds" if rows else f"the lower bound {shown(bound)}"
            found.false_claims.append(
                f"the {found.recheck.source} certificate does not prove {what}: {found.recheck.fault}"
            )


def _slower_than(instance: Instance, balance: Balance, cycle_time: Fraction) -> str | None:
    """The longest load or machine that does not keep that pace."""
    found = []
    for station, loads, cycles in zip(
        balance, loads_of(instance, balance), machine_cycles_of(instance, balance), strict=True
    ):
        room = station.workers * cycle_time
        found += [(load.mean, f"a station has load {load}") for load in loads if not load.fits(room)]
        found += [
            (own, f"task {task!r} and its machine take {shown(own)}") for task, own in cycles.items() if own > room
        ]
    return max(found, key=lambda each: each[0])[1] if found else None


def _false_floor(instance: Instance, saved: SavedBalance) -> Iterator[str]:
    """Figures that were saved for other distances claim nothing about these."""

    def measures(restrictions: Iterable[Restriction]) -> set[Restriction]:
        return {each for each in restrictions if isinstance(each, Distances | Walking)}

    said, floor = saved.claims.get("floor"), floor_of(instance, saved.balance)
    if said is None or not floor or measures(saved.restrictions) not in (set(), measures(instance.restrictions)):
        return
    if not (isinstance(said, dict) and isinstance(walks := said.get("walks"), list) and "length" in said):
        raise InputError("the saved result's floor needs a length and a list of walks; save it again")
    figures = [("the length of the line is", said["length"], floor.length)]
    if len(walks) == len(floor.loops):
        pairs = enumerate(zip(walks, floor.loops, strict=True), 1)
        figures += [(f"the walk in station {number} is", own, loop.distance) for number, (own, loop) in pairs]
    else:
        yield f"the file lists {counted(len(walks), 'walk')} for {counted(len(floor.loops), 'station')}"
    for what, claimed, real in figures:
        if not isclose(exact(claimed, "a figure of the saved floor"), real, rel_tol=1e-12):
            yield f"the file says that {what} {claimed}, but it is {shown(real)}"


def _false_summary(claims: Mapping[str, Any], objective: Fraction) -> Iterator[str]:
    if claims.get("status") == "infeasible":
        yield "the file says that there is no balance, but lists one that is feasible"
    if claims.get("objective") is not None and claims["objective"] < plain(objective) * (1 - 1e-12):
        yield f"the file says that the objective is {claims['objective']}, but its balance has {shown(objective)}"


def _rows_of(found: Verification) -> tuple[Option, ...]:
    return options_from(found.saved.claims) if is_about(found.saved, found.instance) else ()


def _compare_with_fresh(found: Verification, fresh: Result) -> None:
    assert found.objective is not None
    if fresh.status == "error":
        raise BrokenRunError(f"the balance is feasible, but the run to compare it with failed: {fresh.note}")
    source = fresh.proof.source if fresh.proof else fresh.method
    if fresh.status == "infeasible":
        raise ContradictionError(f"by the bound from {source} there is no balance, but the saved one is feasible")
    if fresh.lower_bound > plain(found.objective):
        raise ContradictionError(
            f"the lower bound {fresh.lower_bound} from {source} is above the saved balance with "
            f"{shown(found.objective)}"
        )
    if found.claimed_bound is not None and fresh.objective is not None and fresh.objective < plain(found.claimed_bound):
        found.recheck = replace(found.recheck, state="refuted")
        found.false_claims.append(
            f"the lower bound {shown(found.claimed_bound)} is wrong: a checked balance has {fresh.objective}"
        )
    for row in fresh.options:
        if row.cycle_time is not None and found.passed:
            cycle_time = snapped(row.cycle_time, found.instance, "cycle_time")
            found.false_claims += beaten_rows(found.instance, _rows_of(found), row.stations, cycle_time)
            if not found.passed:
                found.recheck = replace(found.recheck, state="refuted")
