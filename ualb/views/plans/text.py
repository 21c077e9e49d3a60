"""The plans side by side, and who hands which tasks to whom."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ualb.checking.metrics import Metrics, metrics_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.phrases import some
from ualb.core.restrictions import MixedModels
from ualb.formats.tables.writing import with_unit
from ualb.solving.plans.cases import Case
from ualb.solving.plans.series import HandOver, Series
from ualb.views.advice_text import conflict_sections
from ualb.views.balance_text import headline, task_labels
from ualb.views.output_text import Period, an_hour, doubts_about
from ualb.views.plant_text import restriction_phrases
from ualb.views.sections import (
    TERMINAL_WIDTH,
    Bold,
    Column,
    Section,
    counted,
    percent,
    quantity,
    side_by_side,
    station_column,
)
from ualb.views.today_text import today_in_brief
from ualb.views.verdict_text import counted_noun, head_count, reason_for_bound, verdict


class Place(NamedTuple):
    station: int
    side: str
    worker: str | None
    has_moved: bool  # Since the plan before.


class Report:
    """Output is stated for the `period`, or else for an hour."""

    def __init__(self, series: Series, period: Period | None = None) -> None:
        self.series, self.line = series, series.cases[0].line
        self.period = period or an_hour(self.line) or Period("in a time of 1,000", Fraction(1000))
        self.noun = counted_noun(series.plans[0])
        self.labels = list(map(self._label, series.cases))
        self.metrics = [
            metrics_of(case.line, result.balance) if result.balance else None
            for case, result in zip(series.cases, series.plans, strict=True)
        ]
        self.solved = [index for index, result in enumerate(series.plans) if result.balance]
        self.is_batch = series.cases[0].varies == "model"

    @property
    def title(self) -> str:
        """Each model has a total time of its own."""
        parts = headline(self.line).rsplit(", ", 2)
        return ", ".join([*(parts[::2] if self.is_batch else parts), counted(len(self.labels), "plan")])

    def sections(self) -> list[Section]:
        return [self.overview(self.title), *self.findings(), *self.matrix(), *self.loads(), *self.hand_overs()]

    def overview(self, title: str) -> Section:
        plans, is_paced = self.series.plans, self.line.cycle_time is not None

        def rate(metrics: Metrics | None, *, at_most: bool = False) -> str:
            pace = metrics and (max(metrics.paces) if at_most else metrics.cycle_time)
            return self.period.units(pace) if pace else "-"

        columns = {
            f"{self.noun.title()}s": [str(head_count(each) or "-") for each in plans],
            with_unit("Cycle\ntime", self.line.unit): [
                quantity(each.cycle_time, "", each.cycle_step) for each in plans
            ],
            f"Units\n{self.period.words}": list(map(rate, self.metrics)),
            **({"At\nmost": [rate(each, at_most=True) for each in self.metrics]} if is_paced else {}),
            "Efficiency": [percent(each.efficiency if each else None) for each in self.metrics],
            "Status": [each.status for each in plans],
            "Moves\nto next": [*("-" if each is None else str(each) for each in self.series.moves), ""],
        }
        notes = ["At most: the output if the line ran as fast as its slowest station allows."] if is_paced else []
        doubts = (text for index in self.solved for text in doubts_about(self.series.cases[index].line, plans[index]))
        rows = list(zip(self.labels, *columns.values(), strict=True))
        warnings = list(dict.fromkeys([*doubts, *self.line.left_out]))
        return Section(title, ["Plan", *columns], "l" + "r" * len(columns), rows, notes + self._total(), warnings)

    def findings(self) -> list[Section]:
        """What is proven of each plan, why a case has none, and what holds for all."""
        plans, start = self.series.plans, self.series.from_today
        notes = [f"- {label}. {self._finding(index)}" for index, label in enumerate(self.labels)]
        for note in dict.fromkeys(each.note for each in plans if each.note and each.status != "error"):
            whose = (label for label, each in zip(self.labels, plans, strict=True) if each.note == note)
            notes.append(f"Note on {some(whose)}: {note}.")
        sections = [Section("What is proven", notes=notes)]
        for label, result in zip(self.labels, plans, strict=True):
            sections += [Section(f"{label}: conflict", notes=each.notes) for each in conflict_sections(result)]
        if phrases := self._restrictions():
            sections.append(Section("Restrictions", notes=[f"- {phrase}" for phrase in phrases]))
        if start is not None:
            notes = today_in_brief(self.series.cases[start].line, plans[start])
            moves = (f"{move['task']} from {move['from']} to {move['to']}" for move in plans[start].moved or ())
            notes += [f"Tasks that move: {some(moves, 200)}."] if plans[start].moved else []
            sections.append(Section(f"From today's line to {self.labels[start]}", notes=notes))
        return sections

    def places(self, index: int) -> dict[str, Place]:
        """Of the tasks that the plan's case does."""
        before = self.series.hand_overs[index - 1] if index else None
        moved = {move["task"] for move in before.moved} if before else set()
        return {
            task: Place(number, side, station.worker, task in moved)
            for number, station in enumerate(self.series.plans[index].balance or (), 1)
            for side, tasks in station._asdict().items()
            for task in tasks
            if task not in self.series.cases[index].skipped
        }

    def matrix(self, width: float = TERMINAL_WIDTH) -> list[Section]:
        def cell(place: Place | None) -> str:
            text = f"{place.station}{place.side[0] if self.line.line == 'u' else ''}" if place else "-"
            return Bold(f"*{text}") if place and place.has_moved else text

        columns = [
            Column(self.labels[own], list(map(cell, map(self.places(own).get, self.line.tasks)))) for own in self.solved
        ]
        keys = [
            "* marks a move from the plan before",
            *(["f is the front and b the back"] if self.line.line == "u" else []),
        ]
        keys += ["a dash is a task that the model skips"] if any(case.skipped for case in self.series.cases) else []
        first = Column("Task", list(task_labels(self.line).values()), "l")
        return side_by_side("Each task's station", first, columns, [f"{'; '.join(keys)}."], width=width)

    def loads(self, width: float = TERMINAL_WIDTH) -> list[Section]:
        longest = max(len(each.balance or ()) for each in self.series.plans)

        def cells(balance: Balance, metrics: Metrics) -> list[str]:
            own = [f"{shown(load)}{_staff(balance, number)}" for number, load in enumerate(metrics.loads, 1)]
            return own + [""] * (longest - len(own))

        columns = [
            Column(label, cells(result.balance, metrics))
            for label, result, metrics in zip(self.labels, self.series.plans, self.metrics, strict=True)
            if result.balance and metrics
        ]
        return side_by_side(
            with_unit("Each station's load", self.line.unit), station_column(longest), columns, [], width=width
        )

    def hand_overs(self) -> list[Section]:
        return [self._hand_over(index, each) for index, each in enumerate(self.series.hand_overs) if each]

    def _hand_over(self, index: int, hand_over: HandOver) -> Section:
        before, after = (each.balance or () for each in self.series.plans[index : index + 2])
        labels, handed = task_labels(self.line), dict[tuple[int, int], list[str]]()
        for move in hand_over.moved:
            handed.setdefault((move["from"], move["to"]), []).append(labels[move["task"]])
        joint = ",\n" if any(" " in label or "," in label for label in labels.values()) else ", "
        rows = [
            [f"{old}{_staff(before, old)}", f"{new}{_staff(after, new)}", joint.join(tasks)]
            for (old, new), tasks in sorted(handed.items())
        ]
        notes = [f"{counted(len(hand_over.moved), 'move')}." if rows else "No task moves."]
        if rows and hand_over.fewest_given and not self.series.moves_proven:
            kept, other = self.labels[given := hand_over.fewest_given[0]], self.labels[2 * index + 1 - given]
            notes[0] += f" Given this plan for {kept}, no equally good one for {other} has fewer."
        notes += filter(None, [" ".join(_people(before, after, hand_over))])
        title = f"From {self.labels[index]} to {self.labels[index + 1]}"
        return Section(title, ["From station", "To station", "Tasks"], "lll", rows, notes)

    def _label(self, case: Case) -> str:
        if isinstance(case.value, str):
            return case.value
        if case.varies == "stations":
            return counted(case.value, self.noun)
        return (
            counted(case.value, "unit")
            if case.varies == "demand"
            else f"cycle time {quantity(case.value, self.line.unit)}"
        )

    def _total(self) -> list[str]:
        if not (total := sum(filter(None, self.series.moves))):
            return []
        claim = "That is not proven the fewest: equally good plans may have fewer."
        if self.series.moves_proven:
            start = self.series.from_today
            proviso = "" if start is None else f", unless {self.labels[start]} takes more from today's line"
            claim = f"No equally good plans have fewer{proviso}."
        return [f"{counted(total, 'move')} in all. {claim}"]

    def _finding(self, index: int) -> str:
        result, before = self.series.plans[index], self.series.plans[index - 1]
        if (
            index
            and self.series.cases[index].varies == "stations"
            and result.balance
            and result.objective == before.objective
        ):
            if result.status == "optimal":
                return f"Nothing is gained over {self.labels[index - 1]}, because {reason_for_bound(result)}."
            return f"Nothing faster than with {self.labels[index - 1]} was found. {verdict(result)[0]}"
        return verdict(result)[0]

    def _restrictions(self) -> list[str]:
        own = {
            each.phrase(case.line.unit)
            for case in self.series.cases
            for each in case.line.restrictions
            if isinstance(each, MixedModels)
        }
        phrases = dict.fromkeys(phrase for case in self.series.cases for phrase in restriction_phrases(case.line))
        return [phrase for phrase in phrases if not (self.is_batch and phrase in own)]


def _staff(balance: Balance, number: int) -> str:
    station = balance[number - 1]
    return f" ({station.worker})" if station.worker else f" ({station.workers} workers)" if station.workers > 1 else ""


def _people(before: Balance, after: Balance, hand_over: HandOver) -> Iterator[str]:
    for each in hand_over.reassigned:
        how = f"goes from station {each['from']} to" if each["from"] else "comes in at station"
        yield f"{each['worker']} {how} {each['to']}."
    staying = {station.worker for station in after}
    yield from (f"{name} leaves." for name in dict.fromkeys(each.worker for each in before) if name not in staying)
    for number, (old, new) in enumerate(zip(before, after, strict=False), 1):
        if old.workers != new.workers:
            yield f"Station {number} goes from {counted(old.workers, 'worker')} to {new.workers}."
