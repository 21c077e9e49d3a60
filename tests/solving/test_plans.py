"""Plans against brute force over all chains of best balances."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from threading import Event

import pytest

import ualb
from tests import restricted_oracle as oracle
from ualb.core.balance import station_numbers, workers_in
from ualb.core.method import Limits
from ualb.solving.job import Job
from ualb.solving.plans.cases import cases_of
from ualb.solving.plans.plan import Plan
from ualb.solving.plans.planner import Planner
from ualb.solving.registry import Choice
from ualb.solving.solve import solve_job


def best_balances(case, result, count):
    """Each task's station, for every balance as good as the result."""
    cycle_time = Fraction(str(result.cycle_time))
    staffings = cache(lambda front, back: list(case.staffings(front, back, cycle_time)))

    @cache
    def rest(done, station, left, supply):
        if len(done) == len(case.tasks):
            return {frozenset()}
        return {
            later.union((str(task), station) for task in front + back)
            for front, back in oracle._stations(case, done)
            if all(station in case.fixed.get(task, [station]) for task in front + back)
            for own, name in staffings(front, back)
            if own <= left and (spare := case.after(supply, front, back, own, name)) is not None
            for later in rest(done.union(front, back), station + 1, left - own, spare)
        }

    return list(map(dict, rest(frozenset(), 1, count or result.objective, case.supply())))


def distance(one, other, skipped=()):
    return sum(other[task] != station for task, station in one.items() if task not in skipped)


def check_against_brute_force(found, cases, counts, skipped, homes=None):
    """Returns the number of moves."""
    for case, result, count, own in zip(cases, found.plans, counts, found.cases, strict=True):
        assert oracle.disagreement(case, result, count) is None, case.name
        assert result.restrictions == own.line.restrictions
        assert (result.today is None, result.moved is None) == (not homes, not (homes and result.balance))
    places = [station_numbers(each.balance or ()) for each in found.plans]
    options = [best_balances(*own) if own[1].balance else [] for own in zip(cases, found.plans, counts, strict=True)]
    if (start := found.from_today) is not None:
        least = min(distance(homes, each, skipped[start]) for each in options[start])
        assert (len(found.plans[start].moved), found.plans[start].moves_proven) == (least, True)
        kept = [each for each in options[start] if distance(homes, each, skipped[start]) == least]
    totals, ended = [], 0
    for index, own in enumerate(options):
        own = kept if index == start else own
        if not (index and own and totals):
            assert not index or found.moves[index - 1] is None
            ended, totals = ended + min((total for _, total in totals), default=0), [(each, 0) for each in own]
            continue
        idle = skipped[index - 1] | skipped[index]
        assert found.moves[index - 1] == distance(places[index - 1], places[index], idle)
        for given in found.hand_overs[index - 1].fewest_given:
            others = options[2 * index - 1 - given]
            assert found.moves[index - 1] == min(distance(places[given], each, idle) for each in others)
        totals = [(each, min(total + distance(before, each, idle) for before, total in totals)) for each in own]
    fewest = ended + min((total for _, total in totals), default=0)
    assert (sum(filter(None, found.moves)), found.moves_proven) == (fewest, True), cases[0].name
    return fewest


def drawn(seed):
    kinds = (oracle.random_mixture, oracle.random_people, oracle.random_floor)
    return kinds[seed % 4](seed, most_tasks=5) if seed % 4 < 3 else oracle.random_case(seed, (), most_tasks=6)


def with_today(case, seed):
    """For every third line."""
    line, draw = case.instance(), random.Random(seed)
    homes = {} if seed % 3 else {task: draw.randint(1, 3) for task in line.tasks}
    return line.replace(restrictions=[*line.restrictions, ualb.CurrentStations(homes)]) if homes else line, homes


def test_head_counts_get_the_best_plans_and_the_fewest_moves():
    moves = 0
    for seed in range(20):
        line, homes = with_today(case := drawn(seed), seed)
        found = ualb.plans(line, stations=range(1, 5))
        moves += check_against_brute_force(found, [case] * 4, range(1, 5), [set()] * 4, homes)
    assert moves > 20


def test_cycle_times_in_any_order_get_the_best_plans_and_the_fewest_moves():
    moves = 0
    for seed in range(100, 120):
        line, homes = with_today(case := drawn(seed), seed)
        shares = random.Random(seed).sample([Fraction(3, 4), 1, Fraction(5, 4), Fraction(3, 2), 2], 4)
        cases = [replace(case, cycle_time=share * case.cycle_time) for share in shares]
        found = ualb.plans(line, cycle_times=[each.cycle_time for each in cases])
        moves += check_against_brute_force(found, cases, [None] * 4, [set()] * 4, homes)
    assert moves > 8


def test_batch_models_get_their_own_best_plans_and_skipped_tasks_cost_no_move():
    moves = 0
    for seed in range(18):
        case, draw = oracle.random_case(seed, ("kinds",) if seed % 2 else (), most_tasks=6), random.Random(seed)
        rows = [[draw.choice([0, 1, 2, 3, 4, 5]) for _ in case.tasks] for _ in range(3)]
        spreads = [[draw.choice([0, 1]) for _ in case.tasks] for _ in rows] if seed % 4 == 1 else None
        case = replace(case, models=rows, fit="each", cycle_time=6, model_variances=spreads, z=Fraction(1))
        line, homes = with_today(case, seed)
        count = 3 if seed % 5 == 0 else None
        found = ualb.plans(line, stations=count)
        cases = [replace(case, models=[rows[own]], model_variances=spreads and [spreads[own]]) for own in range(3)]
        skipped = [{str(task) for task, time in enumerate(row) if not time} for row in rows]
        moves += check_against_brute_force(found, cases, [count] * 3, skipped, homes)
    assert moves > 8


def test_head_counts_that_gain_nothing_repeat_the_plan_before():
    line = ualb.Instance({"a": 9, "b": 2, "c": 3, "d": 2, "e": 1}, {"b": ["a"]})
    found = ualb.plans(line, stations=range(1, 8))
    assert [(each.cycle_time, each.stations) for each in found.plans] == [(17, 1), *[(9, 2)] * 6]
    assert (found.moves, found.moves_proven) == ([1, 0, 0, 0, 0, 0], True)
    assert all(ualb.verify(line, each).optimal for each in found.plans)
    assert ualb.verify(line, found.plans[3]).instance.stations == 4


def test_a_heuristic_keeps_its_own_bound_and_no_credit_for_a_better_balance():
    line = ualb.Instance({"a": 5, "b": 4, "c": 4, "d": 3, "e": 2, "f": 2})
    alone = ualb.solve(line.replace(cycle_time=10), "rpw", smooth=False)
    found = ualb.plans(line, "rpw", cycle_times=[20, 10]).plans[1]
    assert (alone.stations, alone.status, alone.balance_by) == (3, "feasible", "rpw")
    assert (found.proof, found.lower_bound, found.method) == (alone.proof, 2, "rpw")
    assert (found.balance_by == "rpw") == (found.stations == 3)


def test_without_the_search_for_moves_nothing_is_claimed():
    line = ualb.read("jackson", stations=range(3, 6))
    series = Planner(cases_of(line), Job(line, Choice("auto")), solve_job, Event()).series()
    assert [workers_in(each.balance) for each in series.plans] == [3, 4, 5]
    assert not series.moves_proven
    assert [each.fewest_given for each in series.hand_overs] == [[], []]


def test_after_ctrl_c_the_solved_cases_stay():
    line, stop = ualb.read("jackson", stations=range(3, 6)), Event()

    def solve_and_press(job):
        result = solve_job(job)
        stop.set()
        return result

    planner = Planner(cases_of(line), Job(line, Choice("auto")), solve_and_press, stop)
    planner.reduce_moves()
    found = [(each.status, each.cycle_time, each.lower_bound) for each in planner.series().plans]
    assert found == [("optimal", 16, 16), ("feasible", 16, 12), ("feasible", 16, 10)]


def test_a_long_line_grows_from_its_neighbour():
    line = ualb.generate(200, seed=1)
    fewer, more = (
        Plan.solved(Job(line.replace(cycle_time=line.total_time // count), Choice("rpw")), solve_job)
        for count in (20, 23)
    )
    grown = more.grown_from(fewer, fewer.station_of, Limits(600))
    assert len(grown.moved_from(fewer.station_of)) < 0.75 * len(more.moved_from(fewer.station_of))
    assert grown.result.stations <= more.result.stations
    assert ualb.check(more.job.instance, grown.balance) == []


def test_people_keep_their_stations():
    crew = ualb.Crew(efficiencies={f"W{number}": dict.fromkeys("abcdef", 1) for number in range(1, 5)})
    homes = dict(zip("abcdef", [1, 1, 2, 2, 3, 3], strict=True))
    today = [ualb.CurrentStations(homes), ualb.CurrentWorkers({task: f"W{5 - own}" for task, own in homes.items()})]
    found = ualb.plans(ualb.Instance(dict.fromkeys("abcdef", 1), restrictions=[crew, *today]), stations=range(1, 4))
    assert [[station.worker for station in each.balance] for each in found.plans] == [
        ["W4"],
        ["W4", "W3"],
        ["W4", "W3", "W2"],
    ]
    assert (found.from_today, found.moves, found.plans[2].moved) == (2, [3, 2], [])
    assert found.hand_overs[1].reassigned == [{"worker": "W2", "from": None, "to": 3}]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({}, "one thing that varies"),
        ({"stations": range(2, 4), "cycle_times": [9, 10]}, "either a range"),
        ({"cycle_times": 9}, "list of cycle times"),
        ({"cycle_times": []}, "from 1 to 200 plans"),
        ({"cycle_times": [9, 9.0]}, "cycle time 9 is given twice"),
    ],
)
def test_bad_cases_are_named(asked, words):
    with pytest.raises(ualb.InputError, match=words):
        ualb.plans("jackson", **asked)
