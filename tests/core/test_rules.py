"""A restriction or a kind of rule that is half added must fail here, or else be safe."""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product
from typing import get_args

import pytest

import ualb
from tests.restricted_oracle import PLANT, TIMES, Case, fewest, floor_cases, people_cases, random_case, small_cases
from ualb.checking.balances import violations_of
from ualb.checking.certificates import UndecidedError, certificate_fault
from ualb.checking.reach import is_within_reach
from ualb.core.jit import kernel
from ualb.core.problem import Problem
from ualb.core.restrictions import TYPES, Restriction
from ualb.core.restrictions.base import Scope
from ualb.core.result import Proof
from ualb.core.rules import ApartRule, BaseRule, CapRule, FixedRule, Rule, Shortcut, SideRule, TogetherRule
from ualb.core.rules.arrays import NO_TASK, rule_arrays
from ualb.core.rules.compiled import can_stand_in, shift, time_needed
from ualb.core.spans import Spans
from ualb.core.translation import merged
from ualb.models.search import restricted_graph
from ualb.models.search.kernels import restricted_loads

LINES = [case.instance() for case in (*small_cases(), *people_cases(), *floor_cases())]


def test_the_lines_that_meet_brute_force_have_every_restriction_and_every_kind_of_rule():
    """The tests of each model, bound and checker draw the same lines, so one that ignores a rule fails there."""
    restrictions = {type(each) for line in LINES for each in line.restrictions}
    restrictions.add(ualb.MaxMoves)  # All but two methods refuse it, and test_max_moves.py tries those.
    assert restrictions - {ualb.Lengths} == {kind for kind in TYPES.values() if kind.scope is not Scope.NOTHING}
    rules = {type(rule) for line in LINES for rule in Problem.of(line).rules}
    assert (
        rules == set(get_args(Rule)) == {kind for kind in BaseRule.__subclasses__() if "tests" not in kind.__module__}
    )


def test_the_checker_of_proofs_can_use_every_restriction():
    assert all(is_within_reach(each) for line in LINES for each in line.restrictions)


def test_every_restriction_is_public():
    assert {kind.__name__ for kind in TYPES.values()} <= set(ualb.__all__)
    assert [getattr(ualb, kind.__name__) for kind in TYPES.values()] == list(TYPES.values())


@kernel
def _stands_in(rules, task, rival):
    return can_stand_in(rules, task, rival)


@kernel
def _needs(rules, task, side):
    """With the task about to join, and once it has."""
    before = time_needed(rules, rules.totals, 0, task, side, 0)
    shift(rules, task, side, 1)
    return before, time_needed(rules, rules.totals, 0, NO_TASK, 0, 0)


def test_a_task_that_can_stand_in_for_another_fits_wherever_that_one_does():
    trades = 0
    # Tasks 0 and 1 take equally long with their strides, but only 0 fits opposite 2, and only 1 beside 3.
    strides = Case("strides", "u", 10, [[1, 3, 5, 7]], [], lengths={0: 2, 2: 2}, speed=1).instance()
    problems = (Problem.of(line) for line in (strides, *LINES) if len(line.tasks) <= 5 or line.line == "straight")
    for problem in (each for each in problems if each.keeps(Shortcut.DOMINANCE)):
        rules, tasks = rule_arrays(problem), range(len(problem.tasks))
        for task, rival in (pair for pair in permutations(tasks, 2) if _stands_in(rules, *pair)):
            trades, others = trades + 1, [each for each in tasks if each not in (task, rival)]
            for side, *sides in product((0, 1), *[(0, 1, None)] * len(others)):
                held = [[each for each, own in zip(others, sides, strict=True) if own == leg] for leg in (0, 1)]
                fit = [
                    problem.holds(*([*held[leg], one] if leg == side else held[leg] for leg in (0, 1)))
                    for one in (rival, task)
                ]
                assert fit != [True, False]
    assert trades > 100


@pytest.mark.parametrize("wanted", TIMES)
def test_kernels_and_exact_numbers_agree_on_every_load(wanted):
    for seed in range(120):
        walking = [(), ("lengths",), ("positions",)][seed % 3]
        case, draw = random_case(seed, (wanted, "crossing", *walking), "u"), random.Random(seed)
        problem, station = Problem.of(case.instance()), ([], [])
        rules = rule_arrays(problem)
        for task in case.tasks:
            station[side := draw.randrange(2)].append(task)
            (before, after), exact = _needs(rules, task, side), problem.workload.need(*station)
            assert before == after <= exact
            assert after == exact or rules.variance_doubt or after > problem.cycle_time


def test_a_rule_that_declares_nothing_gets_no_shortcut_of_the_search(monkeypatch):
    @dataclass(frozen=True)
    class NewRule(BaseRule):
        pass

    assert NewRule.keeps == Shortcut(0)
    asked, expand = [], restricted_loads.expand
    monkeypatch.setattr(restricted_loads, "expand", lambda *given: asked.append(given[1]) or expand(*given))
    monkeypatch.setattr(CapRule, "keeps", NewRule.keeps)
    for seed in range(60):
        case = random_case(seed, ("cap", "crossing"))
        if Problem.of(case.instance()).rule(CapRule):
            assert ualb.solve(case.instance(), "search", smooth=False, time_limit=600).objective == fewest(case)
    assert asked and not any(
        question.pruning & sum(restricted_graph._PRUNING_BY_SHORTCUT.values()) for question in asked
    )


class _Newcomer(Restriction):
    name, label = "new", "the new restriction"


def test_a_restriction_that_declares_nothing_is_refused_by_methods_and_refutes_no_proof(monkeypatch):
    monkeypatch.setitem(TYPES, "new", _Newcomer)
    line = ualb.Instance({"a": 1, "b": 1}, cycle_time=2, restrictions=[_Newcomer()])
    with pytest.raises(ualb.InputError, match="no method can honour the new restriction"):
        ualb.solve(line)
    with pytest.raises(UndecidedError, match="may rest on the new restriction"):
        certificate_fault(line, Proof("apart", 1, (("a", 1), ("b", 1))), 1, Fraction(2))


def test_rules_of_one_kind_are_merged_and_none_is_lost():
    one, other = Spans.of([(0, 3)]), Spans.of([(2, 5)])
    caps = [CapRule("x", (1, 1, 1), 2), CapRule("y", (2, 1, 0), 2)]
    firsts = [ApartRule(((1,), (0,), ())), TogetherRule(((0, 1),)), SideRule((0, None, 1)), FixedRule((one, one, None))]
    seconds = [
        ApartRule(((2,), (), (0,))),
        TogetherRule(((1, 2),)),
        SideRule((0, 1, None)),
        FixedRule((other, None, None)),
    ]
    assert merged([*firsts, *seconds, *caps]) == [
        ApartRule(((1, 2), (0,), (0,))),
        TogetherRule(((0, 1, 2),)),
        SideRule((0, 1, 1)),
        FixedRule((Spans.of([(2, 3)]), one, None)),
        *caps,
    ]


@pytest.mark.parametrize("wanted", [name for name in PLANT if name not in ("crossing", "workers")])
def test_a_violation_names_its_restriction_its_tasks_and_its_station(wanted):
    found = 0
    for seed in range(20):
        line = random_case(seed, (wanted,)).instance(cycle_time=10**11)
        balance = (ualb.Station(line.tasks[::2]), ualb.Station(line.tasks[1::2]))
        for violation in (each for each in violations_of(line, balance) if each.restriction):
            found += 1
            assert violation.restriction == line.restrictions[0] and violation.text in ualb.check(line, balance)
            assert violation.tasks and set(violation.tasks) <= violation.restriction.tasks()
            assert wanted == "together" or set(violation.tasks) <= set(balance[violation.station - 1].tasks)
    assert found


def test_prescribed_sides_give_any_order_a_bound_of_its_own(cli, write):
    """Either model has 48 of work, but A on the fronts with B on the backs has 80."""
    rows = "".join(f"in{n},10,2,,front\nout{n},2,10,in{n},back\n" for n in range(4))
    line = (write("t.csv", f"Task,A,B,Predecessors,Side\n{rows}"), "-c", 18, "--models", "A,B", "--side-column", "Side")
    bounds = {
        fit: cli("bounds", *line, "--fit", fit, "--json").json["instances"][0]["bounds"]
        for fit in ("each", "any-order")
    }
    assert [(each["total-time"], each["restricted-lp"]) for each in bounds.values()] == [(3, 4), (5, 8)]
