"""Lower bounds in tables."""

from collections.abc import Sequence
from statistics import fmean

from ualb.compare.bound_survey import Survey
from ualb.compare.reports.comparison_text import objective_title
from ualb.views.published import published_text
from ualb.views.sections import Section, duration, number
from ualb.views.verdict_text import verdict

_SHORT_NAMES = {
    "total-time": "Time",
    "halves": "1/2",
    "thirds": "1/3",
    "martello-toth": "MT",
    "dual-feasible": "DFF",
    "precedence": "Prec",
    "packing-lp": "LP",
    "search": "Srch",
}
_MOST_IN_FULL = 3


def bounds_sections(surveys: Sequence[Survey]) -> list[Section]:
    if len(surveys) <= _MOST_IN_FULL:
        return [_in_full(survey) for survey in surveys]
    known = [published_text(survey.search) for survey in surveys]
    rows = [
        [
            survey.search.instance,
            *(("*" if name == survey.best else "") + number(value) for name, value in survey.bounds.items()),
            "none" if survey.search.status == "infeasible" else number(survey.search.objective),
            *([text] if any(known) else []),
        ]
        for survey, text in zip(surveys, known, strict=True)
    ]
    header = ["Instance", *_SHORT_NAMES.values(), "Found", *(["Publ."] if any(known) else [])]
    notes = [
        "* The cheapest of the best bounds. Found: the best balance of this run." + " Publ.: as published." * any(known)
    ]
    if any(survey.search.status == "infeasible" for survey in surveys):
        notes.append("none: no balance meets the restrictions.")
    totals = [
        [
            name,
            short,
            str(sum(survey.bounds[name] == survey.search.objective for survey in surveys)),
            str(sum(survey.best == name for survey in surveys)),
            duration(fmean(survey.seconds[name] for survey in surveys)),
            duration(max(survey.seconds[name] for survey in surveys)),
        ]
        for name, short in _SHORT_NAMES.items()
    ]
    tight = sum(survey.bounds[survey.best] == survey.search.objective for survey in surveys)
    return [
        Section("Lower bounds", header, "l" + "r" * (len(header) - 1), rows, notes),
        Section(
            "Summary",
            ["Bound", "Column", "Tight", "Cheapest best", "Mean time", "Longest"],
            "llrrrr",
            totals,
            [f"The best bound is tight, that is, met by a balance, on {tight} of {len(surveys)} instances."],
        ),
    ]


def _in_full(survey: Survey) -> Section:
    result, best = survey.search, survey.bounds[survey.best]
    rows = [
        [name, number(value), duration(survey.seconds[name]), "<- best" * (value == best)]
        for name, value in survey.bounds.items()
    ]
    known = published_text(result)
    closing = "so it is optimal" if best == result.objective else "so the optimum is not proven"
    note = (
        verdict(result)[0]
        if result.status == "infeasible"
        else f"Best bound {number(best)}, best balance found {number(result.objective)}, "
        f"{closing}.{known and f' Published: {known}.'}"
    )
    return Section(result.instance, ["Bound", objective_title(result), "Time", ""], "lrrl", rows, [note])
