"""The best balance within a limit on moves, against brute force."""

import json
import random
from fractions import Fraction

import pytest

import ualb
from tests.disturbed import disturbed_line
from tests.restricted_oracle import fewest_moves, is_feasible, random_floor, random_people, shared_case
from ualb.solving.registry import BUILT_IN_METHODS
from ualb.solving.saved_plan import line_from_plan
from ualb.solving.verifying import Request
from ualb.views.today_text import today_in_brief
from ualb.views.verdict_text import verdict

DRAWS = {
    "plain": lambda seed: shared_case("", seed, most_tasks=6),
    "mixture": lambda seed: shared_case("mixture", seed, most_tasks=6),
    "people": lambda seed: random_people(seed, most_tasks=6),
    "floor": lambda seed: random_floor(seed, most_tasks=6),
}


def limited(line, homes, most):
    return line.replace(restrictions=[*line.restrictions, ualb.CurrentStations(homes), ualb.MaxMoves(most)])


def solved(case, seed):
    draw = random.Random(seed)
    homes = {task: draw.randint(1, 4) for task in case.tasks if not task or draw.random() < 0.9}
    most, first, method = draw.randint(0, 3), draw.randint(1, 4), draw.choice(["auto", "cpsat"])
    stations = [None, first, range(first, first + 3)][seed % 3]
    line = limited(case.instance(stations=stations) if stations else case.instance(), homes, most)
    return line, homes, most, ualb.solve(line, method, time_limit=600)


@pytest.mark.parametrize("kind", DRAWS)
def test_nothing_within_the_limit_is_better_or_as_good_with_fewer_moves(kind):
    statuses = set()
    for seed in range(30):
        line, homes, most, result = solved(case := DRAWS[kind](seed), seed)
        counts, step = line.stations and line.question.counts, Fraction(str(result.cycle_step or 0.001))

        def least(rooms, case=case, homes=homes):
            found = (fewest_moves(case, homes, *room) for room in rooms if room[0] > 0)
            return min((moves for moves in found if moves is not None), default=99)

        statuses.add(result.status)
        if result.status == "infeasible":
            needed = least([(10**12, counts[-1]) if counts else (case.cycle_time, 12 * case.workers)])
            assert needed > most, case.name
            remedy = f"With --max-moves {needed} there is a balance. Fewer will not do."
            assert (result.conflict["remedy"] == remedy) == (needed < 99), case.name
            continue
        assert (result.status, result.moves_proven) == ("optimal", True), (case.name, result.note)
        cycle_time = Fraction(str(result.cycle_time)) if counts else case.cycle_time
        assert is_feasible(case, result.balance, cycle_time), case.name
        if counts:
            capacity = max(counts[0], result.workers or result.stations) * cycle_time
            same = [(capacity / count // step * step, count) for count in counts]
            better = [((-(-capacity / count // step) - 1) * step, count) for count in counts]
        else:
            same, better = [(cycle_time, result.objective)], [(cycle_time, result.objective - 1)]
        assert least(better) > most >= len(result.moved), case.name
        assert not cycle_time or least(same) == len(result.moved), case.name
    assert statuses == {"optimal", "infeasible"}


def four(most, **question):
    line = ualb.Instance({"a": 6, "b": 6, "c": 2, "d": 2}, **(question or {"stations": 2}))
    return limited(line, {"a": 1, "b": 1, "c": 2, "d": 2}, most)


@pytest.mark.parametrize(
    ("most", "cycle_time", "gain"),
    [
        (0, 12, "Within 0 moves, nothing is better than today's line."),
        (1, 10, "Within 1 move, the proposal has a cycle time of 10 instead of 12 (20.0% more output)."),
        (9, 8, "Within 9 moves, the proposal has a cycle time of 8 instead of 12 (50.0% more output)."),
    ],
)
def test_the_report_says_what_the_moves_gain(most, cycle_time, gain):
    result = ualb.solve(four(most))
    assert (result.status, result.cycle_time, len(result.moved)) == ("optimal", cycle_time, min(most, 2))
    assert gain in today_in_brief(four(most), result)
    assert f"at most {most} move" in verdict(result)[0]


def test_a_station_that_is_empty_counts_unless_its_successors_move():
    line = ualb.Instance(dict.fromkeys("abcd", 5), cycle_time=10)
    counts = [ualb.solve(limited(line, {"a": 1, "b": 2, "c": 9, "d": 9}, most)).stations for most in range(4)]
    assert counts == [9, 9, 2, 2]


@pytest.mark.parametrize("method", [*sorted(BUILT_IN_METHODS.keys() - {"auto", "cpsat"}), "cpsat:plain=true"])
def test_other_methods_refuse_by_name(method):
    with pytest.raises(ualb.InputError, match=f"{method} cannot honour the limit of 1 move .*use auto or cpsat"):
        ualb.solve(four(1), method)


def test_the_decoder_refuses_too():
    with pytest.raises(ualb.InputError, match="cannot honour a limit on moves"):
        ualb.Problem.of(four(1, cycle_time=10)).decode([0.5] * 4)


@pytest.mark.parametrize("most", [-1, 1.5, "few"])
def test_the_limit_is_a_whole_number_from_zero(most):
    with pytest.raises(ualb.InputError, match="the most moves"):
        ualb.MaxMoves(most)


@pytest.mark.parametrize("others", [[], [ualb.CurrentStations({})]])
def test_the_limit_needs_todays_line(others):
    with pytest.raises(ualb.InputError, match=r"--max-moves needs today's stations.*--current-column"):
        ualb.solve(ualb.Instance({"a": 1}, cycle_time=1, restrictions=[*others, ualb.MaxMoves(1)]))


def test_a_plan_gives_todays_line_and_leaves_its_own_limit_behind(tmp_path):
    (path := tmp_path / "plan.json").write_text(json.dumps(ualb.solve(four(0)).to_dict()))
    free = four(0).replace(restrictions=())
    lines = [
        line_from_plan("line", path, Request(each)) for each in (free, free.replace(restrictions=[ualb.MaxMoves(1)]))
    ]
    assert [ualb.solve(line).cycle_time for line in lines] == [8, 10]


def test_the_checker_counts_moves_but_no_change_of_side():
    balance = [ualb.Station(("a",), ("c",)), ualb.Station(("b",), ("d",))]
    assert ualb.check(four(2), balance) == []
    assert ualb.check(four(1), balance) == ["the balance has 2 moves from today's line, but may have only 1: 'c', 'b'"]


def test_a_bound_under_the_limit_is_not_taken_for_the_free_line(tmp_path):
    saved = ualb.solve(four(1)).to_dict()
    assert ualb.verify(four(1), ualb.Result.from_dict(saved)).optimal
    saved["restrictions"] = saved["restrictions"][:1]
    (path := tmp_path / "plan.json").write_text(json.dumps(saved))
    found = ualb.verify(four(1).replace(restrictions=()), path)
    assert found.false_claims == ["the lower bound 10 is wrong: a checked balance has 8"]


def test_a_conflict_that_no_move_mends_is_not_blamed_on_the_limit():
    conflict = ualb.solve(four(1, cycle_time=5)).conflict
    assert conflict["restrictions"] == [] and "the cycle time is 5" in conflict["facts"]
    assert conflict["remedy"].endswith("That may take more moves than --max-moves allows.")


def test_a_long_line_gets_a_proven_answer():
    line, stations, _ = disturbed_line(300, "plain", "near", 1, moves=3)
    line = line.replace(stations=stations, restrictions=[*line.restrictions, ualb.MaxMoves(3)])
    result = ualb.solve(line, time_limit=600, smooth=False)
    assert result.status == "optimal" and result.cycle_time <= 1000 and len(result.moved) <= 3


@pytest.mark.parametrize(
    "command", [("convert", "line.lp"), ("convert", "line.mps"), ("convert", "line.alb"), ("bounds",)]
)
def test_commands_that_cannot_honour_it_refuse(cli, write, command):
    source = write("line.csv", "Task,Time,Predecessors,Now\na,3,,1\nb,3,a,2\n")
    finished = cli(command[0], source, *command[1:], "-c", 6, "--current-column", "Now", "--max-moves", 0)
    assert finished.status == 2 and "the limit of 0 moves" in " ".join(finished.err.split())
