"""A station's load as spreadsheet formulas over the rows of the balance sheet, each with its present value."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import sqrt

from ualb.core.balance import Station
from ualb.core.exact import plain
from ualb.core.instance import Instance, UserColumns
from ualb.core.restrictions import Crew, CrossingTime, Lengths, MixedModels, VariableTimes, Walking
from ualb.core.restrictions.distances import distances_among
from ualb.core.scale import has_margins, time_rows
from ualb.formats.saved.columns import FIGURE
from ualb.formats.tables.books import Formula
from ualb.formats.tables.cells import column_name
from ualb.formats.tables.writing import Value, with_unit

CANNOT = "cannot"
ON_SIDE = {"front": '"<>b*"', "back": '"b*"'}

_MOST_FIGURES, _MOST_PAIRED = 100, 4  # Columns and models. Beyond these no one could follow the formulas.
_SPARE_ROWS = 1000


def figure_columns(instance: Instance) -> UserColumns:
    """What the formulas need of each task, beside its time. A figure's columns for all workers stand together."""
    if not can_follow(instance):
        return {}
    crew, variable = instance.restriction(Crew), instance.restriction(VariableTimes)
    blocks: dict[str, dict[str, Mapping[str, str | Fraction]]] = {}
    for worker in crew.figures if crew else [None]:
        line = instance.for_worker(worker)
        for model, row in time_rows(line).items():
            times = dict(zip(line.tasks, row, strict=True))
            figures = {"time": times} if model or crew else {}
            if variable and has_margins(instance):
                own = line.restriction(VariableTimes) or variable
                figures["variance"] = {task: own.variance_of(task, time, model) for task, time in times.items()}
            beyond = {task: CANNOT for task in times if crew and worker and not crew.can_do(worker, task)}
            for figure, values in figures.items():
                blocks.setdefault(_title(figure, model), {})[_title(figure, model, worker)] = {**values, **beyond}
    columns = {title: values for block in blocks.values() for title, values in block.items()}
    if (walking := instance.restriction(Walking)) and walking.speed:
        distances = distances_among(instance.restrictions)
        assert distances
        columns[_title(distances.name)] = distances.values
    return columns


def can_follow(instance: Instance) -> bool:
    crew, models = instance.restriction(Crew), len(time_rows(instance))
    if _is_any_order(instance) and has_margins(instance) and models > _MOST_PAIRED:
        return False
    return models * len(crew.figures if crew else [None]) * (2 if has_margins(instance) else 1) <= _MOST_FIGURES


def _is_any_order(instance: Instance) -> bool:
    return bool((models := instance.restriction(MixedModels)) and models.fit == "any-order")


def _title(figure: str, model: str = "", worker: str | None = None) -> str:
    return f"{FIGURE}{figure}{model and f' of {model}'}{'' if worker is None else f' by {worker}'}"


@dataclass(frozen=True)
class Rows:
    """The balance sheet, header first, as formulas refer to it."""

    rows: Sequence[Sequence[Value]]

    @cached_property
    def index(self) -> dict[Value, int]:
        return {title: column for column, title in enumerate(self.rows[0])}

    @cached_property
    def _by_task(self) -> dict[Value, Sequence[Value]]:
        return {row[self.index["task"]]: row for row in self.rows[1:]}

    def cells(self, title: str, width: int = 1, *, header_only: bool = False) -> str:
        """With the header, and room below, so that rows can be added anywhere."""
        first, last = (column_name(self.index[title] + shift) for shift in (0, width - 1))
        return f"Balance!${first}$1:${last}${1 if header_only else len(self.rows) + _SPARE_ROWS}"

    def numbers(self, title: str, tasks: Sequence[str]) -> list[Fraction]:
        values = (self._by_task[task][self.index[title]] for task in tasks if title in self.index)
        return [value for value in values if isinstance(value, Fraction)]


@dataclass(frozen=True)
class StationFormulas:
    """`number` and `worker` name the cells that hold those of the `station`."""

    instance: Instance
    rows: Rows
    models: Sequence[str]  # Those whose times must fit, or one without a name.
    z: Fraction | None
    station: Station
    number: str
    worker: str

    @property
    def here(self) -> str:
        """As the first arguments of COUNTIFS."""
        return f"{self.rows.cells('station')},{self.number}"

    def count(self, side: str = "") -> str:
        return f'COUNTIFS({self.here},{self.rows.cells("task")},"<>"{self._on(side)})'

    def doable(self) -> str:
        """How many of its tasks the station's worker can do."""
        return self._by_worker(f"*ISNUMBER({self._block('time', self.models[0])})")

    def parts(self) -> tuple[dict[str, Formula], dict[str, Formula]]:
        """By title: those of which the load takes the longest, and those that it adds."""
        added, longest = dict(self._walks()), {}
        if not _is_any_order(self.instance):
            title = "tasks" if self.z is None else "tasks and margin"
            longest = {f"model {model}" if model else title: self._case({"": model}) for model in self.models}
        elif self.z is None:
            sides = {
                f"slowest {side}": largest([self._sum("time", model, side) for model in self.models])
                for side in ON_SIDE
            }
            added = sides | added
        else:
            for front, back in product(self.models, repeat=2):
                longest[f"front {front}, back {back}"] = self._case({"front": front, "back": back})
        return longest, added

    def _case(self, model_on: Mapping[str, str]) -> Formula:
        mean = added_up([self._sum("time", model, side) for side, model in model_on.items()])
        if self.z is None:
            return mean
        variance = added_up([self._sum("variance", model, side) for side, model in model_on.items()])
        margin = self.z * Fraction(sqrt(Fraction(variance.value)))
        return added_up([mean, Formula(f"{plain(self.z)}*SQRT({variance.text})", margin)])

    def _walks(self) -> Iterator[tuple[str, Formula]]:
        def if_both(amount: Fraction) -> str:
            return f"IF(AND({self.count('front')}>0,{self.count('back')}>0),{plain(amount)},0)"

        if crossing := self.instance.restriction(CrossingTime):
            yield "crossing", Formula(if_both(crossing.time), crossing.time if all(self.station) else 0)
        walking, distances = self.instance.restriction(Walking), distances_among(self.instance.restrictions)
        if walking and walking.speed and distances:
            cells = f"{self.rows.cells(_title(distances.name))},{self.here}"
            span = f"_xlfn.MAXIFS({cells})-_xlfn.MINIFS({cells})"
            if isinstance(distances, Lengths):
                span = f"MAX(SUMIFS({cells}{self._on('front')}),SUMIFS({cells}{self._on('back')}))"
            time = walking.time_for(walking.distance(self.station, distances))
            yield "walking", Formula(f"2*({span}+{if_both(walking.aisle)})/{plain(walking.speed)}", time)

    def _sum(self, figure: str, model: str, side: str) -> Formula:
        if self.instance.restriction(Crew):
            title = _title(figure, model, self.station.worker)
            on = side and f'*(LEFT({self.rows.cells("side")},1){"=" if side == "back" else "<>"}"b")'
            text = self._by_worker(f"{on},{self._block(figure, model)}")
        else:
            title = _title(figure, model) if model or figure != "time" else with_unit("time", self.instance.unit)
            text = f"SUMIFS({self.rows.cells(title)},{self.here}{self._on(side)})"
        tasks = getattr(self.station, side or "tasks")
        return Formula(text, sum(self.rows.numbers(title, tasks), Fraction(0)))

    def _on(self, side: str) -> str:
        return side and f",{self.rows.cells('side')},{ON_SIDE[side]}"

    def _block(self, figure: str, model: str, *, header_only: bool = False) -> str:
        crew = self.instance.restriction(Crew)
        assert crew
        title = _title(figure, model, next(iter(crew.figures)))
        return self.rows.cells(title, len(crew.figures), header_only=header_only)

    def _by_worker(self, rest: str) -> str:
        """Over the station's rows and its worker's column. A name is compared whole, as MATCH would read * in it."""
        start = len(_title("time", self.models[0], ""))
        names = f"MID({self._block('time', self.models[0], header_only=True)},{start + 1},999)"
        return f'SUMPRODUCT(({self.rows.cells("station")}={self.number})*({names}={self.worker}&""){rest})'


def added_up(terms: Sequence[Formula]) -> Formula:
    return Formula("+".join(term.text for term in terms), sum(Fraction(term.value) for term in terms))


def largest(terms: Sequence[Formula]) -> Formula:
    if len(terms) == 1:
        return terms[0]
    return Formula(f"MAX({','.join(term.text for term in terms)})", max(Fraction(term.value) for term in terms))
