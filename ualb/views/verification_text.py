"""The verdict on a saved balance, in words."""

from dataclasses import replace

from ualb.checking.risk import risk_of
from ualb.core.balance import workers_in
from ualb.core.exact import plain, shown
from ualb.core.restrictions import CurrentStations, MaxWorkers, Restriction
from ualb.core.restrictions.base import ColumnRestriction, Scope
from ualb.core.scale import cycle_step
from ualb.formats.saved.balance import known_part
from ualb.solving.saved_bound import has_same_restrictions
from ualb.solving.verification import Verification
from ualb.views.balance_text import figures, figures_section, headline
from ualb.views.marks import SIGN
from ualb.views.people_text import people_sections
from ualb.views.result_text import balance_details
from ualb.views.risk_text import rate_if_overrun, risk_in_brief
from ualb.views.sections import Section, counted, number, quantity
from ualb.views.verdict_text import noun_under


def verification_sections(found: Verification) -> list[Section]:
    instance, balance = found.instance, found.balance
    details = people_sections(instance, balance) if balance else []
    return [Section(headline(instance), notes=findings(found)), *details]


def checked_details(found: Verification) -> list[Section]:
    """Efficiency means nothing for a balance that is not feasible."""
    instance, balance = found.instance, known_part(found.balance, found.instance)
    totals = [] if found.violations else [replace(figures_section(instance, balance), title="Figures")]
    return [*people_sections(instance, balance), *balance_details(instance, balance), *totals]


def findings(found: Verification, *, numbered: bool = False) -> list[str]:
    """Violations are `numbered` where marks refer to them."""
    instance, balance = found.instance, found.balance
    labels = [_named(each) for each in instance.restrictions if each.scope is not Scope.NOTHING]
    notes = [f"Checked with: {'; '.join(labels)}."] if labels else []
    if not balance:
        notes += _about_no_balance(found)
    elif found.violations:
        notes += [
            f"Infeasible: {counted(len(found.violations), 'violation')}.",
            *(f"{f'{SIGN}{number}' if numbered else '-'} {text}" for number, text in enumerate(found.violations, 1)),
        ]
    else:
        facts = dict(figures(instance, balance))
        staff = f" with {counted(workers_in(balance), 'worker')}" if instance.restriction(MaxWorkers) else ""
        notes.append(
            f"Feasible: {counted(len(balance), 'station')}{staff} at cycle time {facts['Cycle time']}, "
            f"efficiency {facts['Efficiency']}."
        )
        notes += [f"False claim: {text}." for text in found.false_claims]
    if found.passed and balance:
        notes += [*_about_bound(found), _distance(found)]
        if found.saved.pins and not (found.optimal or instance.restriction(CurrentStations)):
            notes.append("That leaves the pins aside; `ualb solve --from` finds the best balance that keeps them.")
    is_whole = sorted(task for station in balance for task in station.tasks) == sorted(instance.tasks)
    if is_whole and (risk := risk_of(instance, balance)) and (rate := rate_if_overrun(instance, balance, risk)):
        notes += [*risk_in_brief(risk), *rate]
    return [*notes, *instance.left_out]


def _named(restriction: Restriction) -> str:
    return (
        f"{restriction.label} ({restriction.name})" if isinstance(restriction, ColumnRestriction) else restriction.label
    )


def _about_no_balance(found: Verification) -> list[str]:
    if found.false_claims:
        return [f"False claim: {text}." for text in found.false_claims]
    if found.fresh is None:
        return ["Confirmed: there is no balance. The file's proof was rechecked in exact arithmetic, without a solver."]
    obstacle = found.recheck.obstacle or "cannot be rechecked"
    again = f"The file says that there is no balance. Its proof {obstacle}, so the line was solved again."
    if found.infeasible:
        return [again, "Confirmed: there is no balance."]
    return [again, "Not confirmed: that run found neither a balance nor a proof. A longer --time-limit may settle it."]


def _about_bound(found: Verification) -> list[str]:
    if found.claimed_bound is None:
        is_for_others = "lower_bound" in found.saved.claims and not has_same_restrictions(found.saved, found.instance)
        return (
            ["The file's lower bound is for other restrictions, so the line was solved again."] if is_for_others else []
        )
    bound, source = f"The file's lower bound {shown(found.claimed_bound)}", found.recheck.source
    if found.recheck.state == "rechecked":
        return [f"{bound} holds: its {source} certificate was rechecked in exact arithmetic, without a solver."]
    if found.recheck.obstacle:
        return [f"{bound} has a {source} certificate that {found.recheck.obstacle}, so the line was solved again."]
    word = "an exhaustive search" if source == "search" else f"the word of {source or 'whoever wrote it'}"
    return [f"{bound} rests on {word}. It has no certificate and cannot be rechecked, so the line was solved again."]


def _distance(found: Verification) -> str:
    assert found.objective is not None and found.lower_bound is not None

    def amount(value: float) -> str:
        return (
            counted(value, noun_under(found.instance.restrictions))
            if found.instance.objective == "stations"
            else quantity(value, found.instance.unit)
        )

    own, best = plain(found.objective), found.fresh.objective if found.fresh else None
    if found.optimal:
        step = cycle_step(found.instance)
        return f"Optimal: no balance is better{f', with cycle times in steps of {shown(step)}' if step else ''}."
    if best == found.lower_bound:
        return f"Not optimal: it is {amount(own - found.lower_bound)} above the optimum of {number(best)}."
    if best is not None and best < own:
        return (
            f"Not optimal: a balance with {amount(best)} exists, "
            f"and the optimum is at least {number(found.lower_bound)}."
        )
    return f"Not proven optimal: it is at most {amount(own - found.lower_bound)} above the optimum."
