"""Proofs on lines with lengths, positions, walking, a floor length or machine times."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

import ualb
from tests.checking.test_certificates import assert_exact
from tests.checking.test_refutations import assert_restricted_levels_are_exact, fault, refutation
from tests.planted import planted_line, standing_cell
from tests.restricted_oracle import fewest, floor_cases, random_case, shortest_floor
from ualb.checking.certificates import certificate_fault, is_plainly_impossible
from ualb.checking.refutations import crew, pairs, restricted_levels
from ualb.checking.risk import risk_of
from ualb.checking.watch import Watch
from ualb.compare.named_bounds import named_bounds
from ualb.core.result import Proof
from ualb.solving.job import Effort
from ualb.solving.registry import Choice
from ualb.solving.run import run


def walking_line(times, lengths, before=None, *more, aisle=0, **question):
    restrictions = [ualb.Lengths(lengths), ualb.Walking(1, aisle=aisle), *more]
    return ualb.Instance(times, before, restrictions=restrictions, **question)


def solved(instance, method="search"):
    return run(replace(Effort(600).job(instance, Choice(method)), smooth=False))


def assert_rechecked(instance, result):
    found = ualb.verify(instance, result, time_limit=600)
    assert (found.false_claims, found.recheck.state) == ([], "rechecked"), (instance.name, found.recheck)
    assert found.optimal or found.infeasible, instance.name


def test_every_proof_of_the_search_is_rechecked():
    sources = set()
    for number, case in enumerate(floor_cases()):
        other = [{"stations": 2}, {"stations": 3}, {"stations": range(1, 4)}, {}][number % 4]
        for instance in {case.instance(), case.instance(**other)}:
            assert_rechecked(instance, result := solved(instance, "search" if number % 3 else "auto"))
            sources.add(result.proof.source)
    assert sources >= {"search", "floor", "total-time", "total-walk", "longest-task", "misfit", "crew-lp"}


def test_every_named_bound_is_true_and_its_proof_holds():
    for case in filter(fewest, floor_cases()[:100]):
        problem = ualb.Problem.of(instance := case.instance())
        for name, station_bound in named_bounds(problem, ualb.Limits()).items():
            bound = station_bound(problem)
            assert bound.value <= fewest(case), (case.name, name)
            if own := bound.certificate:
                proof = Proof(name, own.capacity, tuple(zip(problem.tasks, own.weights, strict=True)))
                assert certificate_fault(instance, proof, bound.value - 1, case.cycle_time) is None, (case.name, name)
            elif bound.refutation:
                document = bound.refutation.to_dict(problem.tasks)
                assert fault(instance, document, bound.value - 1) is None, (case.name, name)


def test_levels_hold_exactly_when_brute_force_finds_no_balance():
    for seed, case in enumerate(floor_cases()):
        instance, optimum = case.instance(), fewest(case)
        assert not (optimum and is_plainly_impossible(instance, optimum, case.cycle_time)), case.name
        if case.crew:
            document = refutation(instance, "crew", ends="fb"[seed % 2])
            assert fault(instance, document, optimum - 1 if optimum else 20) is None, case.name
            assert not optimum or "do fit" in fault(instance, document, optimum), case.name
        else:
            assert_restricted_levels_are_exact(case, seed)


def test_the_shortest_floor_is_enough_and_a_step_less_is_not(monkeypatch):
    monkeypatch.setattr(pairs, "_PAIRS_AT_ONCE", 3)
    monkeypatch.setattr(pairs, "_MOST_BITS", 6)
    for seed in range(20):
        case = random_case(seed, ("lengths",), "u", most_tasks=5)
        if stations := fewest(case):
            length = shortest_floor(case, case.cycle_time, stations)
            for floor in (length, length - Fraction(1, 4)):
                line = replace(case, floor=floor).instance()
                assert bool(fault(line, refutation(line, "levels"), stations)) == (floor == length), case.name


def test_a_state_makes_another_needless_only_if_neither_leg_is_longer():
    def kept(*states):
        given = [restricted_levels._State(tasks, 1, (), (), ends) for tasks, ends in states]
        return {(each.tasks, each.ends) for each in restricted_levels._without_supersets(given, 2, Watch())}

    assert kept((1, (2, 5)), (3, (2, 9)), (1, (3, 5))) == {(1, (2, 5))}
    unlike = [(1, (2, 5)), (3, (2, 4)), (1, (5, 2)), (2, (9, 9)), (3, (1, 9))]
    assert kept(*unlike) == set(unlike)


@pytest.mark.parametrize("own", ["lengths", "positions"])
@pytest.mark.parametrize("others", [(), ("side", "crossing"), ("any-order",), ("stock",), ("variable", "workers")])
def test_a_certificate_holds_exactly_when_no_station_is_heavier(own, others):
    for seed in range(8):
        case = random_case(seed, (own, *others, *["machine-times"][: seed % 2]), most_tasks=6)
        # The brute force for stations knows no stock, so this one is ample.
        assert_exact(replace(case, owned=dict.fromkeys(case.owned, 2)), seed)


def test_two_sides_may_hold_what_one_cannot():
    """Lengths of 3 and 3 face 2, 2 and 2, which the greedy choice of sides misses."""
    lengths = dict(zip("abcde", (3, 3, 2, 2, 2), strict=True))
    line, proof = (
        walking_line(dict.fromkeys(lengths, 1), lengths, aisle=1),
        Proof("test", 4, tuple(zip(lengths, [1] * 5, strict=True))),
    )
    assert certificate_fault(line, proof, 1, Fraction(18)) is None
    assert "weigh more" in certificate_fault(line, proof, 1, Fraction(19))


def test_a_station_that_crosses_walks_each_length_only_once():
    """The densest tasks, c and a, do not fit together. Only a opposite b outweighs the capacity."""
    line = walking_line(dict.fromkeys("abc", 1), {"a": 2, "b": 2, "c": 3}, aisle=1)
    proof = Proof("test", 3, (("a", 2), ("b", 2), ("c", 3)))
    assert certificate_fault(line, proof, 1, Fraction(15, 2)) is None
    assert "weigh more" in certificate_fault(line, proof, 1, Fraction(8))


def test_sides_of_equal_length_are_not_alike_to_arcs_or_machines():
    ones, group = dict.fromkeys("abcd", 1), ualb.Together(dict.fromkeys("abcd", 1))
    chain = walking_line(ones, ones, {"b": ["a"], "c": ["b"], "d": ["c"]}, group)
    for line in (chain, walking_line(ones, ones, None, group, ualb.Stock(dict.fromkeys("ab", "p"), {"p": 1}))):
        assert [is_plainly_impossible(line, 1, Fraction(time)) for time in (7, 8)] == [True, False]


@pytest.mark.parametrize(("side", "pressed"), [("front", "abe"), ("back", "ace")])
def test_the_same_tasks_on_other_sides_leave_another_state(side, pressed):
    ones, last = dict.fromkeys("abcd", 1), ualb.FixedStations({"e": [2]})
    stocked = walking_line(ones | {"e": 8}, ones, None, last, ualb.Stock(dict.fromkeys(pressed, "p"), {"p": 2}))
    narrow = walking_line({"a": 4, "e": 4}, {"a": 2, "e": 2}, None, last, ualb.Sides({"e": side}), ualb.FloorLength(2))
    for line in (stocked, narrow):
        assert "do fit" in fault(line, refutation(line, "levels"), 2, Fraction(8))


def test_a_group_fits_only_with_sides_that_its_precedence_allows():
    lengths, group = {"a": 1, "b": 2, "c": 1}, ualb.Together(dict.fromkeys("abc", 1))
    for before, least in (({}, 7), ({"b": ["a"], "c": ["b"]}, 9)):
        line = walking_line(dict.fromkeys(lengths, 1), lengths, before, group)
        assert [is_plainly_impossible(line, 3, Fraction(time)) for time in (least - 1, least)] == [True, False]


@pytest.mark.parametrize(
    ("lengths", "sides", "line", "least"),
    [
        ((2, 2, 2, 4), {}, "u", 6),
        ((1, 1, 1, 5), {}, "u", 5),
        ((2, 2, 1, 1), "ab", "u", 4),
        ((1, 1, 1, 5), {}, "straight", 8),
    ],
)
def test_a_floor_that_is_too_short_needs_no_certificate(lengths, sides, line, least):
    def is_too_short(floor):
        restrictions = [
            ualb.Lengths(dict(zip("abcd", lengths, strict=True))),
            ualb.FloorLength(floor),
            ualb.Sides(dict.fromkeys(sides, "back")),
        ]
        return is_plainly_impossible(
            ualb.Instance(dict.fromkeys("abcd", 1), line=line, restrictions=restrictions), 4, Fraction(9)
        )

    assert (is_too_short(least - 0.5), is_too_short(least)) == (True, False)


def test_a_machine_in_the_stock_is_taken_during_the_walk_too():
    line = walking_line(
        dict.fromkeys("ab", 3),
        dict.fromkeys("ab", 1),
        None,
        ualb.Stock(dict.fromkeys("ab", "p"), {"p": 1}),
        line="straight",
    )
    assert [is_plainly_impossible(line, 2, Fraction(time)) for time in (9, 10)] == [True, False]


@pytest.mark.parametrize(
    ("line", "restrictions"),
    [
        ("straight", [ualb.Lengths(dict.fromkeys("abc", 1)), ualb.Walking(2, aisle=5), ualb.FloorLength(3)]),
        ("straight", [ualb.Positions({"a": 0, "b": 1, "c": 2}), ualb.Walking(aisle=5)]),
        ("u", [ualb.Lengths(dict.fromkeys("abc", 1)), ualb.Walking(aisle=5), ualb.MachineTimes({"a": 4})]),
    ],
)
def test_a_line_that_is_plain_for_the_search_is_plain_for_the_checker(monkeypatch, line, restrictions):
    monkeypatch.delattr(restricted_levels, "restricted_levels_fault")
    monkeypatch.delattr(crew, "restricted_levels_fault")
    plain = ualb.Instance({"a": 4, "b": 6, "c": 4}, cycle_time=9, line=line, restrictions=restrictions)
    staffed = plain.replace(
        restrictions=[*restrictions, ualb.Crew(efficiencies={"W1": dict.fromkeys("abc", 1)}, copies=3)]
    )
    fewest_stations = 2 if line == "u" else 3
    for instance, kind in ((plain, "levels"), (staffed, "crew")):
        assert fault(instance, refutation(instance, kind), fewest_stations - 1) is None
        assert "do fit" in fault(instance, refutation(instance, kind), fewest_stations)


def test_proofs_of_real_size_are_rechecked():
    planted = planted_line(30, ("walking", "floor"), 0)
    for instance in (planted.instance.replace(stations=planted.count), standing_cell(40, 7).replace(stations=7)):
        result = solved(instance)
        assert result.proof.source == "search"
        assert_rechecked(instance, result)


@pytest.mark.parametrize(
    "instance", [planted_line(60, ("walking",), 0).instance, standing_cell(40, 1).replace(cycle_time=90)]
)
def test_the_lp_over_real_loads_is_decided_without_trying_loads(monkeypatch, instance):
    monkeypatch.delattr("ualb.checking.weighing.heaviest.heavier_loads")
    problem = ualb.Problem.of(instance)
    bound = named_bounds(problem, ualb.Limits())["restricted-lp"](problem)
    proof = Proof("test", bound.certificate.capacity, tuple(zip(problem.tasks, bound.certificate.weights, strict=True)))
    assert certificate_fault(instance, proof, bound.value - 1, instance.cycle_time) is None


@pytest.fixture
def claims_of(write):
    """The false claims in the result for a cell whose machine sets the pace, once it is changed."""
    cell = walking_line(
        {"a": 4, "b": 6}, {"a": Fraction(1, 3), "b": 1.5}, None, ualb.MachineTimes({"a": 16}), aisle=1, stations=2
    )

    def claims_of(change, saved=cell, checked=None):
        document = solved(saved).to_dict()
        change(document)
        return ualb.verify(checked or saved, write("r.json", json.dumps(document))).false_claims

    claims_of.cell = cell
    return claims_of


def test_a_wrong_floor_is_a_false_claim(claims_of):
    one = claims_of.cell.replace(stations=1, line="straight")
    assert claims_of(lambda document: None, one) == []
    assert ualb.verify(one, solved(one)).to_dict()["floor"] == {"length": 11 / 6, "walks": [11 / 3]}
    for change, words in (
        ({"length": 1.8}, "that the length of the line is 1.8, but it is 1.83"),
        ({"walks": [3]}, "that the walk in station 1 is 3, but it is 3.66"),
        ({"walks": [3, 3]}, "lists 2 walks for 1 station"),
    ):
        (claim,) = claims_of(lambda document, change=change: document["floor"].update(change), one)
        assert words in claim
    for floor in ([], {"length": 2}, {"length": "far", "walks": []}):
        with pytest.raises(ualb.InputError, match="floor"):
            claims_of(lambda document, floor=floor: document.update(floor=floor), one)


def test_a_stated_cycle_time_must_leave_the_machines_their_time(claims_of):
    assert claims_of(lambda document: document.update(cycle_time=19)) == [
        "the file says cycle time 19 but task 'a' and its machine take 20"
    ]
    table = claims_of.cell.replace(stations=range(1, 3))
    assert claims_of(lambda document: document["options"][1].update(cycle_time=19, lower_bound=19), table) == [
        "the row for 2 has the cycle time 19, which the tasks do not fit"
    ]


def test_a_result_claims_nothing_about_other_lengths():
    long, short = (walking_line(dict.fromkeys("ab", 4), dict.fromkeys("ab", own), cycle_time=10) for own in (3, 1))
    found = ualb.verify(short, solved(long))
    assert (found.passed, found.recheck.state, found.objective, found.lower_bound) == (True, "none", 2, 1)


def test_risk_counts_the_walk_and_each_model_s_machine():
    models = ualb.MixedModels({"A": {"a": 2, "b": 2}, "B": {"a": 6, "b": 2}}, mix=[1, 1], fit="average")
    line = walking_line(
        models, {"a": 1, "b": 2}, None, ualb.MachineTimes({"a": 15}), ualb.CrossingTime(1), aisle=1, cycle_time=20
    )
    risk = risk_of(line, (ualb.Station(("a",), ("b",)),))
    assert [load.mean for load in risk.stations[0].models.values()] == [11, 15]
    assert [risk.overrun_by(model) for model in "AB"] == [[], [1]]
    varied = walking_line({"a": 4}, {"a": 2}, None, ualb.VariableTimes(cv=0.5), cycle_time=10)
    assert risk_of(varied, (ualb.Station(("a",)),)).line_chance() == pytest.approx(0.8413, abs=1e-4)
