"""Each model's loads, and the chances of finishing in time."""

from math import floor

from ualb.checking.risk import Risk, StationRisk, risk_of
from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.load import Load
from ualb.core.phrases import plural
from ualb.formats.tables.writing import with_unit
from ualb.views.sections import Column, Section, number, side_by_side, station_column

_LINE_CHANCE = "Line: the chance that a unit is finished in time at every station."


def risk_sections(instance: Instance, balance: Balance) -> list[Section]:
    if not (risk := risk_of(instance, balance)):
        return []
    if not risk.models:
        return _margins(risk, instance.unit)
    loads = _model_loads(risk, instance.unit, rate_if_overrun(instance, balance, risk))
    return [*loads, *(_model_chances(risk) if risk.times_vary else [])]


def rate_if_overrun(instance: Instance, balance: Balance, risk: Risk) -> list[str]:
    if not (risk.overrunning_pairs() or any(map(risk.overrun_by, risk.models))):
        return []
    from ualb.views.running_text import rate_in_brief

    return [rate_in_brief(instance, balance)]


def risk_in_brief(risk: Risk) -> list[str]:
    sentences = _overruns(risk) if risk.models else []
    if risk.times_vary:
        model = min(risk.models, key=risk.line_chance, default=None)
        unit = "a unit" if model is None else f"a unit of the riskiest model, {model},"
        sentences.append(f"The chance that {unit} is in time at every station is {chance(risk.line_chance(model))}.")
        sentences += filter(None, [_riskiest_pair(risk)])
    return sentences


def chance(share: float) -> str:
    """Rounded down, so that it never promises too much."""
    if 0 < share < 0.001:
        return "<0.1%"
    return ">99.9%" if share > 0.999 else f"{floor(1000 * share + 1e-9) / 10:.1f}%"


def _margins(risk: Risk, unit: str) -> list[Section]:
    stations = risk.stations
    columns = [
        Column(with_unit("Mean", unit), [*(number(float(each.load.mean)) for each in stations), ""]),
        Column("Safety margin", [*(_rounded(each.load.margin, each) for each in stations), ""]),
        Column("In time", _chances(risk, None)),
    ]
    return side_by_side("Chance of finishing in time", station_column(len(stations), "Line"), columns, [_LINE_CHANCE])


def _model_chances(risk: Risk) -> list[Section]:
    columns, notes = [Column(model, _chances(risk, model)) for model in risk.models], [_LINE_CHANCE]
    if riskiest := _riskiest_pair(risk):
        cells = [chance(each.chance(each.pair.load)) if each.pair else "" for each in risk.stations]
        columns.append(Column("Worst pair", [*cells, ""]))
        notes += ["A model's chances hold where a station has that model on both sides.", riskiest]
    first = station_column(len(risk.stations), "Line")
    return side_by_side("Chance of finishing in time, per model", first, columns, notes)


def _riskiest_pair(risk: Risk) -> str:
    pairs = [
        (each.chance(each.pair.load), number, each.pair) for number, each in enumerate(risk.stations, 1) if each.pair
    ]
    if not pairs:
        return ""
    share, number, pair = min(pairs)
    return (
        f"With {pair.front} on its front and {pair.back} on its back, station {number} has a chance of {chance(share)}."
    )


def _chances(risk: Risk, model: str | None) -> list[str]:
    return [*(chance(each.chance(each.load_of(model))) for each in risk.stations), chance(risk.line_chance(model))]


def _model_loads(risk: Risk, unit: str, rate: list[str]) -> list[Section]:
    def cell(station: StationRisk, load: Load) -> str:
        margin = f" + {_rounded(load.margin, station)}" if risk.times_vary else ""
        return f"{'*' if station.is_overrun_by(load) else ''}{number(float(load.mean))}{margin}"

    stations = risk.stations
    columns = [Column(model, [cell(each, each.models[model]) for each in stations]) for model in risk.models]
    legend = ["Each cell is the mean plus the safety margin."] if risk.times_vary else []
    if any(each.pair for each in stations):
        columns.append(Column("Worst pair", [cell(each, each.pair.load) if each.pair else "" for each in stations]))
        legend.append("Worst pair: different models on the front and the back, where that is worse than any one.")
    if any("*" in text for column in columns for text in column.cells):
        legend.append("* marks an overrun.")
    notes = [*([" ".join(legend)] if legend else []), *_overruns(risk), *rate]
    return side_by_side(with_unit("Load per model", unit), station_column(len(stations)), columns, notes)


def _overruns(risk: Risk) -> list[str]:
    culprits = {f"Model {model}": risk.overrun_by(model) for model in risk.models}
    for station, pair in risk.overrunning_pairs().items():
        culprits.setdefault(f"Model {pair.front} on the front with {pair.back} on the back", []).append(station)
    on_average = " at mean times" if risk.times_vary else ""
    return [
        f"{who} would overrun {plural('station', len(stations))} {', '.join(map(str, stations))}{on_average}."
        for who, stations in culprits.items()
        if stations
    ] or [f"No model overruns a station{on_average}, in any launch order."]


def _rounded(margin: float, station: StationRisk) -> str:
    """To the places that four digits of the station's time have."""
    places = next((places for places in range(9) if station.capacity * 10**places >= 1000), 9)
    return f"{margin:.{places}f}"
