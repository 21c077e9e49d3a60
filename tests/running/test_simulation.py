"""Against closed forms, a conveyor that is played move by move, and brute force over orders."""

import json
import random
import signal
import subprocess
import sys
from collections import Counter, deque
from fractions import Fraction
from itertools import permutations
from math import pi, sqrt
from pathlib import Path
from statistics import NormalDist

import pytest

import ualb
from ualb import Station
from ualb.core.method import Limits
from ualb.running import search
from ualb.running.launch import stop_bound
from ualb.running.line import running_line
from ualb.running.orders import level_order, repeat_of
from ualb.running.steady import stop_per_unit

SCOOTERS = Path(__file__).parents[2] / "examples/scooters.csv"
MIX = ("--models", "Basic,Sport,Tour", "--mix", "5,3,2")


def straight(times, *restrictions, cycle_time=10):
    """A station for each task."""
    line = ualb.Instance(times, cycle_time=cycle_time, restrictions=restrictions)
    return line, tuple(Station((task,)) for task in line.tasks)


def two_models(heavy=14, light=4, mix=(1, 1)):
    return straight(ualb.MixedModels({"A": {"a": heavy}, "B": {"a": light}}, mix=mix))


def random_case(seed, mix=None, *, cv=0, scale=1):
    draw = random.Random(seed)
    mix = mix or draw.choice([(1, 1), (2, 1), (3, 2, 1), (2, 2, 1), (1, 1, 1, 1), (4, 3), (3, 0, 2), (1, 1, 1, 1, 1)])
    balance, times = [], {f"M{model}": {} for model in range(len(mix))}
    for number in range(draw.randint(2, 5)):
        sides, workers = draw.choice(["f", "b", "fb", "fb", "fb"]), draw.choice([1, 1, 1, 2, 3])
        for side in sides:
            for own in times.values():
                own[f"{side}{number}"] = draw.randint(0, 36 * workers * scale // len(sides))
        balance.append(Station(*((f"{side}{number}",) * (side in sides) for side in "fb"), workers=workers))
    restrictions = [ualb.MaxWorkers(3), ualb.CrossingTime(1), *([ualb.VariableTimes(cv=cv)] if cv else [])]
    models = ualb.MixedModels(times, mix=mix, fit="each")
    line = ualb.Instance(models, cycle_time=draw.randint(20, 28) * scale, restrictions=restrictions)
    return line, tuple(balance), draw.choice([0, 3, 8, 20]) * scale


def play(line, balance, order, drift, cycles, cv=0):
    """Each cycle's stop by station. Every worker has a pile of work, which the clock wears down."""
    times, draw, cycle_time = line.restriction(ualb.MixedModels).times, random.Random(1), int(line.cycle_time)
    path = [(number, station.front) for number, station in enumerate(balance)]
    path += [(number, station.back) for number, station in enumerate(balance)][::-1]
    places = [
        (number, side if turn == 0 else ()) for number, side in path if side for turn in range(balance[number].workers)
    ]
    belt, piles, stops = deque(maxlen=len(places)), [deque([0] * each.workers) for each in balance], []
    for cycle in range(cycles):
        belt.appendleft(order[cycle % len(order)])
        for (number, tasks), model in zip(places, belt, strict=False):
            means = [int(times[model].get(task, 0)) for task in tasks]
            piles[number][-1] += sum(max(0, draw.gauss(mean, cv * mean)) if cv else mean for mean in means)
        for station, own in zip(balance, piles, strict=True):
            own[-1] += all(station)
        due = [own[0] - cycle_time - drift for own in piles]
        stop = max(0, *due)
        stops.append([Fraction(stop) / due.count(stop) if each == stop else 0 for each in due])
        piles = [deque(max(0, pile - cycle_time - stop) for pile in own) for own in piles]
        for own in piles:
            own.rotate(-1)
    return stops


def every_order(counts):
    first, *others = (model for model, count in enumerate(counts) for _ in range(count))
    return {(first, *rest) for rest in permutations(others)}


@pytest.mark.parametrize(
    ("drift", "order", "time_per_unit", "needed"),
    [(0, "A,B", 12, 4), (1, "A,B", 11.5, 4), (4, "A,B", 10, 4), (4, "A,A,B,B", 11, 8), (100, "A,A,B", 32 / 3, None)],
)
def test_lateness_carries_over_and_spare_time_never_gets_ahead(drift, order, time_per_unit, needed):
    found = ualb.simulate(*two_models(), order=order, drift=drift)
    assert (found.time_per_unit, found.interval) == (time_per_unit, None)
    assert found.to_dict()["drift_needed"] == needed


def test_a_side_without_tasks_holds_no_unit():
    models = ualb.MixedModels({"A": {"a": 8, "z": 8}, "B": {"a": 2, "z": 2, "m": 1, "n": 1}})
    line = ualb.Instance(models, cycle_time=10)
    one_between = (Station(("a",), ("z",)), Station(("m", "n")))
    two_between = (Station(("a",), ("z",)), Station(("m",), ("n",)))
    assert ualb.simulate(line, one_between).stops == [3, 0]
    assert ualb.simulate(line, two_between).stops == [0, 0]


def test_a_slight_overload_shows_however_large_the_drift_and_short_the_run():
    found = ualb.simulate(*straight({"a": 10.001, "b": 10.001, "c": 10.0005}), drift=10**6, units=1)
    assert (found.time_per_unit, found.stops, found.order, found.order_proven) == (
        10.001,
        [0.0005, 0.0005, 0],
        [],
        True,
    )
    assert found.to_dict()["lateness"] == [[1000000.001], [1000000.001], [0.0005]]


def test_times_are_the_workers_own_with_the_walk():
    floor = [ualb.Lengths({"a": 1, "b": 2}), ualb.Walking(2, aisle=1), ualb.CrossingTime(0.5)]
    crew = ualb.Crew(efficiencies={"W1": {"a": 0.5, "b": 1}})
    line = ualb.Instance({"a": 3, "b": 4}, cycle_time=10, restrictions=[crew, *floor])
    assert ualb.simulate(line, [Station(("a",), ("b",))]).time_per_unit == 6 + 4 + (4 + 2) / 2 + 0.5


def test_shared_stations_and_machines():
    line, _ = straight({"a": 23, "b": 2}, ualb.MaxWorkers(2), ualb.MachineTimes({"b": 9}))
    assert ualb.simulate(line, [Station(("a",), workers=2), Station(("b",))]).time_per_unit == 11.5
    assert ualb.simulate(line.replace(cycle_time=8), [Station(("a",)), Station(("b",), workers=1)]).pace == 11.5
    skipping = straight(ualb.MixedModels({"A": {"a": 2}, "B": {"a": 0}}), ualb.MachineTimes({"a": 12}))
    assert [ualb.simulate(*skipping, drift=drift).stops for drift in (0, 4)] == [[2], [0]]


@pytest.mark.parametrize("seed", range(60))
def test_the_steady_state_is_where_the_conveyor_settles(seed):
    line, balance, drift = random_case(seed)
    order = random.Random(seed).choices(list(line.restriction(ualb.MixedModels).times), k=1 + seed % 6)
    found = ualb.simulate(line, balance, order=order, drift=drift)
    settled = play(line, balance, order, drift, 720)[360:]
    assert found.pace == line.cycle_time + Fraction(sum(map(sum, settled)), 360)
    assert sum(map(sum, found.pattern.caused)) == (found.pace - line.cycle_time) * len(order)
    # Who is furthest behind may depend on the start, where the conveyor does not repeat with the order.
    if settled[: -len(order)] == settled[len(order) :] and max(each.workers for each in balance) == 1:
        assert found.stops == pytest.approx([sum(own) / 360 for own in zip(*settled, strict=True)])
    if (needed := found.to_dict()["drift_needed"]) is not None:
        assert not any(map(any, play(line, balance, order, needed, 200)[100:]))
        assert not needed or any(map(any, play(line, balance, order, needed - 1, 200)[100:]))
    else:
        assert ualb.simulate(line, balance, order=order, drift=10**4).pace > line.cycle_time


@pytest.mark.parametrize("seed", range(6))
def test_varying_times_agree_with_the_conveyor(seed):
    line, balance, drift = random_case(seed, cv=0.6)
    found = ualb.simulate(line, balance, drift=drift)
    played = [float(sum(own)) / 6000 for own in zip(*play(line, balance, found.order, drift, 6000, 0.6), strict=True)]
    assert found.stops == pytest.approx(played, abs=0.35)
    assert sum(found.stops) == pytest.approx(found.time_per_unit - line.cycle_time)


@pytest.mark.parametrize(("count", "expected"), [(2, 1 / sqrt(pi)), (3, 1.5 / sqrt(pi)), (30, 2.04276)])
def test_the_line_waits_for_the_expected_maximum(count, expected):
    found = ualb.simulate(*straight(dict.fromkeys(range(count), 100), ualb.VariableTimes(cv=0.05), cycle_time=50))
    assert found.time_per_unit == pytest.approx(100 + 5 * expected, abs=0.04)
    assert found.stops == pytest.approx([(50 + 5 * expected) / count] * count, rel=0.07)


def test_each_task_is_cut_at_zero_and_its_machine_sees_the_same_draw():
    line = ualb.Instance({"a": 1, "b": 1}, cycle_time=0.001, restrictions=[ualb.VariableTimes(cv=2)])
    cut = NormalDist().cdf(0.5) + 2 * NormalDist().pdf(0.5)
    assert ualb.simulate(line, [Station(("a", "b"))]).time_per_unit == pytest.approx(2 * cut, abs=0.02)
    with_machine = straight({"a": 50}, ualb.VariableTimes(cv=0.2), ualb.MachineTimes({"a": 1}))
    assert ualb.simulate(*with_machine).time_per_unit == pytest.approx(51, abs=0.1)


def test_the_interval_holds_the_mean_though_lateness_carries_over():
    case = straight({"a": 10}, ualb.VariableTimes(cv=0.1))
    # A walk between two walls that are D apart loses 1 / (2 (D + 1.165)) variances at each, in a step (Siegmund).
    truth = 10 + 1 / (2 * (8 + 1.165))
    intervals = [ualb.simulate(*case, drift=8, units=20_000, seed=seed).interval for seed in range(200)]
    assert 182 <= sum(low <= truth <= high for low, high in intervals) <= 197
    assert ualb.simulate(*case, drift=8, units=20_000, seed=3).interval == intervals[3] != intervals[4]


def test_a_run_that_is_too_short_for_its_spells_says_so(caplog):
    ualb.simulate(*straight({"a": 10}, ualb.VariableTimes(cv=0.1)), drift=10, units=400)
    assert "raise --units" in caplog.text


@pytest.mark.parametrize("seed", range(120))
def test_the_order_is_the_best_of_all_and_the_bound_holds(seed, monkeypatch):
    monkeypatch.setattr(search, "_WORK_TO_ANNEAL", 0 if seed % 4 else 10**6)
    monkeypatch.setattr(search, "_WORK_PER_CALL", 100 if seed % 2 else 10**6)
    line, balance, drift = random_case(seed, [(2, 2, 2), (1,) * 6, None][seed % 3])
    counts = repeat_of(list(line.restriction(ualb.MixedModels).shares.values()))
    running = running_line(line, balance, line.cycle_time, Fraction(drift))
    stops = {order: stop_per_unit(running, order) for order in every_order(counts)}
    found = ualb.simulate(line, balance, drift=drift)
    assert (found.pace - line.cycle_time, found.order_proven) == (min(stops.values()), True)
    assert stop_bound(running, counts) <= min(stops.values())
    given = random.Random(seed).choice(sorted(stops))
    judged = ualb.simulate(line, balance, drift=drift, order=found.names(given))
    assert judged.order_proven == (stops[given] == min(stops.values()))


@pytest.mark.parametrize("seed", range(5))
def test_times_with_too_many_digits_for_the_search_keep_a_true_bound(seed):
    line, balance, drift = random_case(seed, (2, 2, 1), scale=10**11)
    running = running_line(line, balance, line.cycle_time + Fraction(1, 9973), Fraction(drift)).at_risk()
    least = min(stop_per_unit(running, order) for order in every_order([2, 2, 1]))
    order, bound = search.search(running, level_order([2, 2, 1]), Fraction(0), Limits())
    assert least - 1 <= bound <= least <= stop_per_unit(running, order) <= least + 1


def test_a_long_repeat_is_proven_only_by_its_bound(monkeypatch):
    monkeypatch.setattr(search, "_WORK_TO_BRANCH", 0)
    monkeypatch.setattr(search, "_WORK_TO_ANNEAL", 10**7)
    models = ualb.MixedModels({"A": {"a": 8, "z": 8}, "B": {"a": 2, "z": 2, "m": 1}}, mix=[21, 20])
    met = ualb.simulate(ualb.Instance(models, cycle_time=10), [Station(("a",), ("z",)), Station(("m",))])
    assert (met.stops, met.order_proven, Counter(met.order)) == ([6 / 41, 0], True, {"A": 21, "B": 20})
    found = ualb.simulate(*random_case(5, (17, 13, 11))[:2]).to_dict()
    assert found["lower_bound"] < found["time_per_unit"] < found["orders"]["level"]["time_per_unit"]
    assert not found["order_proven"]


@pytest.mark.parametrize(
    ("mix", "counts"),
    [
        ((50, 30, 20), [5, 3, 2]),
        ((0.5, 0, 0.25), [2, 0, 1]),
        ((31, 29), [31, 29]),
        ((523, 311, 166), [10, 6, 3]),
        ((99999, 0, 1), [59, 0, 1]),
    ],
)
def test_a_repeat_is_short_and_has_every_model_in_demand(mix, counts, caplog):
    models = ualb.MixedModels({str(model): {"a": 1} for model in range(len(mix))}, mix=mix)
    order = ualb.simulate(*straight(models)).order
    assert [order.count(model) for model in models.times] == counts
    assert ("approximated by" in caplog.text) == (max(mix) > 100)


@pytest.fixture
def scooters(cli):
    """Arguments for a balance of the scooters, at 90 s."""
    sides = [("1 6 7", "19"), ("2", "5 18"), ("3 4 10", ""), ("8 11 14", "12 13"), ("9 15 16 17", "")]
    stations = [{"front": front.split(), "back": back.split()} for front, back in sides]
    Path("plan.json").write_text(json.dumps({"cycle_time": 90, "balance": stations}))
    return "simulate", SCOOTERS, "plan.json", *MIX


def test_the_command_gives_the_rate_against_the_demand(cli, scooters):
    found = cli(*scooters, "--drift", "10s", "--json").json
    assert (found["time_per_unit"], found["stops"], found["order_proven"]) == (91, [0, 0, 0, 1, 0], True)
    assert [each["time_per_unit"] for each in found["orders"].values()] == [91, 94, 93.6]
    assert (found["units_per_hour"], found["demand"], found["format_version"]) == (3600 / 91, 40, 1)
    assert "makes 39.56 units an hour against a demand of 40 (98.9%)" in cli(*scooters, "--drift", 10).prose
    shift = ("--drift", 10, "--demand", 250, "--available-time", "7.5h")
    assert "of 90 s and a drift of 10 s, the line makes 296.7 units in 7.5h" in cli(*scooters, *shift, "-c", 90).prose
    assert cli(*scooters, *shift, "--json").json["cycle_time"] == 108


@pytest.mark.parametrize("file", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_saved_result_runs_at_its_own_cycle_time_with_what_it_records(cli, file):
    solved = cli("solve", SCOOTERS, "-m", 5, *MIX, "--method", "rpw", "-o", file, "--json").json
    found = cli("simulate", SCOOTERS, file, "--json").json
    assert (found["cycle_time"], len(found["order"]), found["interval"]) == (solved["cycle_time"], 10, None)
    varied = cli("simulate", SCOOTERS, file, "--cv", 0.1, "--fit", "each", "--units", 999, "--json").json
    assert (varied["cycle_time"], varied["units"]) == (solved["cycle_time"], 1000)
    assert varied["interval"][0] < varied["time_per_unit"] < varied["interval"][1]


def test_solve_gives_the_rate_of_the_level_order_where_a_model_overruns(cli):
    text = cli("solve", SCOOTERS, "-c", 90, *MIX, "-o", "plan.json").prose
    order = "Basic,Sport,Tour,Basic,Basic,Sport,Basic,Tour,Sport,Basic"
    found = cli("simulate", SCOOTERS, "plan.json", "--order", order, "--json").json
    assert (
        "level order (Basic, Sport, Tour, 2 x Basic, Sport, Basic, Tour, Sport, Basic), the line would make "
        f"{found['units_per_hour']:.2f} units an hour against a demand of 40"
    ) in text
    assert f"a drift of {found['drift_needed']} s would keep the cycle time" in text
    assert "would make" not in cli("solve", SCOOTERS, "-c", 90, *MIX, "--fit", "any-order").prose


def test_the_rate_in_a_report_needs_no_compiler():
    code = "import sys, ualb.views.running_text; sys.exit(bool({'numpy', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_time_limit_and_ctrl_c_end_the_search_with_the_best_order_so_far(cli, scooters, monkeypatch):
    assert not cli(*scooters, "--time-limit", 1e-9, "--json").json["order_proven"]
    monkeypatch.setattr(search, "_anneal", lambda *_: signal.raise_signal(signal.SIGINT))
    stopped = cli(*scooters, "--json")
    assert (stopped.status, stopped.json["order_proven"], len(stopped.json["order"])) == (130, False, 10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--order", "Basic,Sprot"), "unknown model 'Sprot' (did you mean 'Sport'?)"),
        (("--drift", -5), "--drift cannot be negative"),
        (("--units", 0), "--units must be a whole number from 1"),
        (("--units", 199, "--cv", 0.1, "--fit", "each"), "--units 199 is too few for an interval"),
        (("--line", "straight"), "station 1 has tasks on its back"),
        (("-o", "plan.json"), "this is an input"),
        (("-o", "rate.xlsx"), "cannot write this type"),
    ],
)
def test_bad_options_are_named(cli, scooters, options, message):
    refused = cli(*scooters, *options)
    assert refused.status == 2
    assert message in refused.err


@pytest.mark.parametrize(
    ("tasks", "options", "message"),
    [
        ("ab", {"order": "A"}, "--order needs a line with models"),
        ("a", {}, "task 'b' is not assigned"),
        ("ba", {}, "before its predecessor 'a'"),
        ("abb", {}, "assigned twice"),
        ("xy", {}, "none of that line's tasks"),
    ],
)
def test_a_balance_that_cannot_run_is_refused(tasks, options, message):
    line = ualb.Instance({"a": 30, "b": 4}, {"b": ["a"]}, cycle_time=10)
    with pytest.raises(ualb.InputError, match=message):
        ualb.simulate(line, [Station((task,)) for task in tasks], **options)


def test_a_worker_must_be_able_but_another_violation_is_only_noted(caplog):
    line = ualb.Instance(ualb.Crew({"W1": {"a": 3}, "W2": {"a": 4, "b": 8}}), cycle_time=10)
    with pytest.raises(ualb.InputError, match="'W1', who cannot do 'b'"):
        ualb.simulate(line, [Station(("a", "b"), worker="W1")])
    apart = line.replace(restrictions=[*line.restrictions, ualb.Apart({"a": ["b"]})])
    assert ualb.simulate(apart, [Station(("a", "b"))]).time_per_unit == 12
    assert "run as it is, with 1 violation" in caplog.text


@pytest.mark.parametrize("name", ["rate.html", "rate.svg"])
def test_the_picture_shows_the_lateness_and_names_stay_text(name, tmp_path):
    case = straight(ualb.MixedModels({"<b>$x$": {"a": 13.25}, "B": {"a": 4}}))
    ualb.simulate(*case).save(tmp_path / name)
    text = (tmp_path / name).read_text(encoding="utf-8")
    assert ">3.25<" in text
    assert "&lt;b&gt;$x$" in text
    assert "<b>" not in text
