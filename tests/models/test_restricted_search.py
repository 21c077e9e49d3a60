"""One exhaustive pass over a restricted line, with each pruning rule alone and with all, against brute force."""

import random
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import ualb
from tests.planted import planted_line, standing_cell
from tests.restricted_oracle import Case, disagreement, fewest, floor_cases, random_case, small_cases
from tests.restricted_oracle import shortest_floor as least_floor
from ualb import Limits, Problem
from ualb.bounds.precedence import depths_of
from ualb.bounds.restricted import lone_misfit, shortest_floor
from ualb.models.search.beam import Pass, Plan
from ualb.models.search.directions import BACK, BOTH, FRONT, NARROWER_END
from ualb.models.search.driver import Search
from ualb.models.search.kernels import pruning
from ualb.models.search.kernels.structures import Question
from ualb.models.search.parameters import Parameters
from ualb.models.search.restricted_graph import RestrictedGraph
from ualb.models.search.series import Role
from ualb.models.search.shortening import shortened
from ualb.models.search.steering import Steering
from ualb.models.search.target import Target
from ualb.models.search.weightings import RestrictedWeightings
from ualb.solving.job import Job
from ualb.solving.registry import choose
from ualb.solving.run import run

RULES = {
    name: getattr(pruning, name)
    for name in ("MAXIMAL", "DOMINANCE", "IDLE", "WEIGHTS", "DEADLINES", "DUE_DATES", "MEMORY", "FLOOR", "KINDS")
}
RULES |= {"SUBSET_SUM": pruning.IDLE | pruning.SUBSET_SUM, "none": 0, "all": pruning.ALL_PRUNING}


def trade(name, line="straight", models=([6, 6, 4, 3],), arcs=((0, 1),), **restrictions):
    """Only {0, 3} and then {1, 2} make two stations, though task 2 is longer than 3 and mostly fits in its place."""
    return Case(name, line, 10, list(models), list(arcs), **restrictions)


def chain(name, times, line="straight", **restrictions):
    return Case(name, line, 10, [times], list(pairwise(range(len(times)))), **restrictions)


def u_line(name, times, arcs=(), **restrictions):
    return Case(name, "u", 10, [times], list(arcs), **restrictions)


ODD, WIDE = 10**9 + 7, 2**26 - 1
# Random lines this small seldom depend on one clause of a rule. Each of these does.
PITFALLS = [
    trade("model", models=([6, 6, 4, 3], [1, 6, 1, 5]), fit="each"),
    trade("variance", models=([5, 5, 4, 2],), variances=[0, 1, 0, 9], z=1),
    trade("cap", sizes={1: 3, 3: 4}, cap=6),
    trade("kinds", kinds={1: "a", 3: "b"}),
    trade("apart there", apart=[(1, 3)]),
    trade("apart here", models=([4, 5, 5, 3],), apart=[(0, 1), (0, 2)]),
    trade("side", "u", sides={0: "front", 1: "back", 3: "front"}, fixed={0: [1]}, crossing=5),
    trade("mate here", groups={0: "x", 3: "x"}),
    trade("mate there", groups={1: "x", 2: "x"}),
    trade("fixed", fixed={3: [1]}),
    trade("follower", arcs=[(3, 0), (0, 1)]),
    trade("twins", models=([3, 6, 4, 4],), arcs=(), fixed={0: [1], 1: [2]}),
    trade("room for half a group", models=([6, 6, 4],), groups={1: "x", 2: "x"}),
    trade("length", "u", sides={0: "front", 1: "back"}, fixed={0: [1]}, lengths={0: 1, 1: 2, 3: 1}, floor=2),
    u_line("the longer leg", [5, 5, 10], lengths={0: 2, 1: 2, 2: 2}, floor=4, sides={2: "back"}),
    *(
        u_line(f"room on the {side}", [9, 4, 6], lengths={0: 1, 1: 1, 2: 2}, floor=2, sides={2: side}, fixed={2: [3]})
        for side in ("front", "back")
    ),
    u_line(
        "a second side takes floor without a length",
        [10, 5, 5, 10],
        lengths={0: 2, 3: 2},
        floor=2,
        sides=dict(enumerate(["back", "front"] * 2)),
        fixed={0: [1], 1: [2]},
    ),
    u_line("fits on the other side", [10, 6, 4], [(0, 1)], sides={2: "front"}, fixed={2: [1]}, crossing=5),
    u_line("a kind fills a station", [5, 4, 6], kinds=dict(enumerate("abb"))),
    u_line("a kind saves two places", [20, 4, 20], kinds=dict(enumerate("bab")), workers=2),
    u_line("two workers' places", [4, 3, 15], kinds=dict(enumerate("baa")), workers=2),
    u_line(
        "a kind's last item",
        [5, 1, 6, 4],
        [(0, 3)],
        kinds=dict(enumerate("acca")),
        sides={1: "front", 3: "back"},
        crossing=3,
    ),
    chain("three places lost", [1, 1, 1, 8, 1, 1, 1], kinds=dict(enumerate("abcabcd")), most_kinds=3, fixed={2: [1]}),
    Case("places", "straight", 10, [[5, 5, 5, 5, 0]], [], kinds=dict(enumerate("aabcc")), most_kinds=2),
    Case("due together", "straight", 10, [[9, 9, 9, 9, 9]], [], fixed=dict.fromkeys(range(3), (1, 2, 3))),
    chain("due on a back", [9, 9, 9, 9], "u", fixed={2: [2]}),
    u_line("due on a front", [10, 9, 6, 9], [(0, 2), (1, 3), (2, 3)], fixed={0: [1], 1: [2]}),
    u_line("due after what is done", [6, 3, 4, 6, 5], [(0, 3), (3, 4)], fixed={3: [2]}),
    u_line(
        "due against the arcs on a back",
        [6, 7, 4, 3, 6],
        [(0, 1), (1, 3), (2, 3), (2, 4), (3, 4)],
        fixed={1: [2], 4: [4]},
        sides={2: "back"},
    ),
    chain("due with a mate", [3, 3, 3], fixed={1: [2]}, groups={0: "x", 2: "x"}),
    chain("due with two workers", [10, 15, 5], fixed={2: [2]}, workers=2),
    chain("the same tasks in fewer stations", [10, 10, 20], fixed={2: [2, 5]}, workers=2),
    chain("the narrower end changes after one worker", [9, 11, 3, 3, 4, 11, 8, 10], workers=2),
    Case("rounded weights", "straight", ODD, [[2 * ODD, 1], [0, 2 * ODD]], [(0, 1)], "each", workers=2),
    Case("two workers' weight", "straight", 10, [[19, 1], [0, 19]], [(0, 1)], "each", workers=2),
    Case(
        "31 bits",
        "straight",
        WIDE,
        [[19 * WIDE, 1, 20 * WIDE], [1, 19 * WIDE, 0]],
        [(0, 2), (1, 2)],
        "each",
        workers=20,
    ),
]


@cache
def random_lines():
    short = [random_case(seed, ("floor-length",), "u", most_tasks=6) for seed in range(40)]
    cases = [*small_cases(), *(case for case in floor_cases()[:120] if not case.crew), *short]
    problems = ((case, Problem.of(case.instance())) for case in cases)
    return [
        case for case, own in problems if not (lone_misfit(own) or (own.floor and shortest_floor(own) > own.floor.most))
    ]


@cache
def prepared(case, with_weights):
    problem = Problem.of(case.instance())
    graph = RestrictedGraph(problem)
    weightings = RestrictedWeightings(graph)
    if with_weights:
        weightings.add_counting_bounds()
        weightings.add_lp_bound(Limits(100))
    fronts, backs, _ = depths_of(problem)
    needed = np.array([graph.renumbered(backs), graph.renumbered(fronts)])
    values = 1.0 + graph.arrays.times
    return weightings, Question(weightings.cycle_time, 0, *weightings.arrays(), weightings.grid_shift, needed, values)


def passes(case, stations, rules, widths=(5000,), steered=False):
    """The last in each direction that the search may take. Each goes on from the exact levels of the one before."""
    weightings, question = prepared(case, bool(rules & pruning.WEIGHTS))
    graph = weightings.graph
    if case.line == "u" or case.workers > 1:
        rules &= ~pruning.DEADLINES
    for sides in (BOTH,) if case.line == "u" else (FRONT,) if case.fixed else (FRONT, BACK, NARROWER_END):
        start = None
        for width in widths:
            one_pass = Pass(graph, question._replace(pruning=rules), stations, Plan(sides, width, 10**7), 2**30)
            steering = Steering(graph, weightings, stations, np.random.default_rng(width)) if steered else None
            result = one_pass.run(Limits(100), start, steering=steering)
            start = result.exact_part
        yield result


def assert_exact(case, rules, **options):
    optimum, instance = fewest(case), case.instance()
    problem = Problem.of(instance)
    for result in passes(case, optimum, rules, **options) if optimum else ():
        assert result.station_of, case
        balance = problem.balance_from(result.station_of, result.on_back)
        assert (ualb.check(instance, balance), problem.count(balance)) == ([], optimum), case
    if too_few := optimum - 1 if optimum else problem.most_stations:
        assert all(result.refuted for result in passes(case, too_few, rules, **options)), case


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_agrees_with_brute_force(rule):
    for case in (*PITFALLS, *random_lines()):
        assert_exact(case, RULES[rule])


@pytest.mark.parametrize(("rule", "steered"), [("none", False), ("all", False), ("MEMORY", True), ("all", True)])
def test_a_wide_pass_that_goes_on_from_narrow_ones_agrees_with_brute_force(rule, steered):
    for case in (*PITFALLS, *random_lines()[::2]):
        assert_exact(case, RULES[rule], widths=(1, 3, 5000), steered=steered)


def test_states_on_a_floor_are_told_apart_when_all_hashes_collide(monkeypatch):
    for case in (case for case in (*PITFALLS, *random_lines()) if case.floor):
        graph = prepared(case, False)[0].graph
        monkeypatch.setattr(graph, "arrays", graph.arrays._replace(mixer=np.uint64(0)))
        assert_exact(case, pruning.MEMORY)


@pytest.mark.parametrize("rule", [name for name in RULES if name not in ("none", "all")])
def test_each_rule_saves_work(rule):
    needs = {"DUE_DATES": "fixed", "FLOOR": "floor", "KINDS": "kinds"}
    lines = (
        [case for case in (*PITFALLS, *random_lines()) if getattr(case, needs[rule])]
        if rule in needs
        else random_lines()[::3]
    )

    # Those rules charge for their look, so they show in the states kept and not in the steps.
    def work(rules):
        results = [result for case in lines for result in passes(case, fewest(case) or 3, rules)]
        return sum(sum(map(len, result.levels)) if rule in needs else result.steps for result in results)

    assert work(RULES[rule]) < work(pruning.IDLE if rule == "SUBSET_SUM" else 0)


def test_a_load_that_fits_only_with_rounded_variances_rules_out_no_other():
    times = [[time * 10**9 for time in (5, 1, 4, 5, 1)]]
    arcs, variances = [(0, 1), (1, 4), (2, 3), (2, 4)], [10_000, 10_000, 0, 10_000, 1]
    case = Case("rounded", "straight", 10**10 + 1, times, arcs, variances=variances, z=1)
    assert not any(result.refuted for result in passes(case, fewest(case), pruning.ALL_PRUNING))


@pytest.mark.parametrize(("apart", "cycle_time"), [({"a": "b"}, 3), ({}, 0)])
def test_tasks_that_take_no_time_may_still_have_to_cross(apart, cycle_time):
    restrictions = [ualb.Together({"a": 1, "c": 1}), ualb.Apart(apart), ualb.CrossingTime(3)]
    instance = ualb.Instance(dict.fromkeys("abc", 0), {"b": "a", "c": "b"}, stations=2, restrictions=restrictions)
    result = ualb.solve(instance, "search")
    assert (result.status, result.cycle_time) == ("optimal", cycle_time)


@pytest.mark.parametrize("part", range(2))
def test_the_search_agrees_with_brute_force_on_the_floor_with_people_too(part):
    for seed, case in list(enumerate(floor_cases()))[part::2]:
        stations = 1 + seed % 5 if seed % 3 == 0 else None
        line = case.instance(**({"stations": stations} if stations else {}))
        assert disagreement(case, run(Job(line, choose("search"), 0, 600, smooth=False)), stations) is None, case.name


@pytest.mark.parametrize(
    ("wanted", "tasks", "seed"),
    [("fixed", 300, 1), ("fixed kinds together side", 120, 1), ("many-kinds", 120, 3), ("walking floor", 120, 1)],
)
def test_a_narrow_steered_beam_reaches_a_known_balance(monkeypatch, wanted, tasks, seed):
    instance, known = planted_line(tasks, tuple(wanted.split()), seed)
    problem = Problem.of(instance)

    def reached():
        weightings = RestrictedWeightings(RestrictedGraph(problem))
        target = Target(problem, weightings, known, np.random.default_rng(0), Role.WIDEN)
        return next(filter(None, (target.attack(Limits(600), 2**28)[0] for _ in range(2))), None)

    balance = reached()
    assert balance and ualb.check(instance, balance) == [] and len(balance) <= known
    monkeypatch.setattr(Target, "_steering", lambda *_, **__: None)
    assert reached() is None


def test_a_bisection_whose_pass_drops_states_proves_nothing(monkeypatch):
    monkeypatch.setattr(Parameters, "ordered_line", 0)
    monkeypatch.setattr(Parameters, "few_states", 1)
    for seed, case in enumerate(case for case in random_lines() if case.line == "straight"):
        stations = 2 + seed % 3 if seed % 2 else None
        line = case.instance(**({"stations": stations} if stations else {}))
        assert disagreement(case, run(Job(line, choose("search"), 0, 600, smooth=False)), stations) is None, case.name


def test_a_floor_is_proven_shortest_only_by_searches_that_came_to_an_end(monkeypatch):
    draw, search = random.Random(0), Search.run
    monkeypatch.setattr(Search, "run", lambda *given: draw.random() < 0.5 or search(*given))
    drawn = (random_case(seed, ("lengths", "side"), "u", most_tasks=4) for seed in range(25))
    for case in (u_line("two steps above the bound", [6, 6, 6], lengths={0: 5, 1: 5, 2: 6}), *filter(fewest, drawn)):
        problem, count = Problem.of(case.instance()), fewest(case)
        least = least_floor(case, case.cycle_time, count) * sum(problem.lengths) // case.length(case.tasks)
        assert shortened(problem, count, least + 1, Limits(0), 0) == (None, False)
        for to_beat in (least + 1, least + 1, 2 * least + 1):  # The searches that are cut short differ each time.
            balance, is_proven = shortened(problem, count, to_beat, Limits(600), 0)
            assert (problem.length_of(balance), is_proven) == (least, True), case.name


def test_a_cell_is_settled_by_bisection_alone(monkeypatch):
    monkeypatch.delattr(Target, "attack")
    results = [
        run(Job(standing_cell(25, 0).replace(stations=n), choose("search"), 0, 600, smooth=False)) for n in (2, 5)
    ]
    assert [result.status for result in results] == ["optimal"] * 2
