"""The verdict on a saved balance, in words."""

from ualb.core.exact import plain, shown
from ualb.solving.verification import Verification
from ualb.views.balance_text import figures, headline
from ualb.views.sections import Section, counted, number, quantity


def verification_sections(found: Verification) -> list[Section]:
    instance, balance = found.instance, found.saved.balance
    if found.violations:
        return [
            Section(
                headline(instance),
                notes=[
                    f"Infeasible: {counted(len(found.violations), 'violation')}.",
                    *(f"- {text}" for text in found.violations),
                ],
            )
        ]
    facts = dict(figures(instance, balance))
    notes = [
        f"Feasible: {counted(len(balance), 'station')} at cycle time {facts['Cycle time']}, "
        f"efficiency {facts['Efficiency']}."
    ]
    notes += [f"False claim: {text}." for text in found.false_claims]
    if found.claimed_bound is not None and found.passed:
        bound = f"The file's lower bound {shown(found.claimed_bound)}"
        word = (
            "an exhaustive search"
            if found.proof_source == "search"
            else f"the word of {found.proof_source or 'whoever wrote it'}"
        )
        if found.proof == "rechecked":
            notes.append(
                f"{bound} holds: its {found.proof_source} certificate was rechecked in exact arithmetic, "
                "without a solver."
            )
        else:
            notes.append(
                f"{bound} rests on {word}. It has no certificate and cannot be rechecked, so the line was solved again."
            )
    if found.passed:
        notes.append(_distance(found))
    return [Section(headline(instance), notes=notes)]


def _distance(found: Verification) -> str:
    assert found.objective is not None and found.lower_bound is not None

    def amount(value: float) -> str:
        return (
            counted(value, "station")
            if found.instance.objective == "stations"
            else quantity(value, found.instance.unit)
        )

    own, best = plain(found.objective), found.fresh.objective if found.fresh else None
    if found.optimal:
        return "Optimal: no balance is better."
    if best == found.lower_bound:
        return f"Not optimal: it is {amount(own - found.lower_bound)} above the optimum of {number(best)}."
    if best is not None and best < own:
        return (
            f"Not optimal: a balance with {amount(best)} exists, "
            f"and the optimum is at least {number(found.lower_bound)}."
        )
    return f"Not proven optimal: it is at most {amount(own - found.lower_bound)} above the optimum."
