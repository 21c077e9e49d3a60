"""A user's program that touches every public name of the first release. It prints what cannot vary between runs."""

import json
import logging
from fractions import Fraction

import ualb
from ualb import compare


def first_fit(problem: ualb.Problem, limits: ualb.Limits, seed: int, spare: int = 0) -> ualb.Balance:
    assert not limits.expired() and limits.remaining() > 0 and limits.threads == 1
    assert problem.line in ("u", "straight") and problem.tick > 0 and problem.goal in (None, 3)
    assert len(problem.tasks) == len(problem.predecessors) == len(problem.successors)
    stations, assigned, room = [[]], set(), problem.cycle_time
    while len(assigned) < len(problem.times):
        if fitting := [task for task in problem.available(assigned) if problem.times[task] <= room]:
            stations[-1].append(fitting[0])
            assigned.add(fitting[0])
            room -= problem.times[fitting[0]]
        else:
            stations, room = [*stations, []], problem.cycle_time
    return problem.balance(stations)


def answer(result):
    again = ualb.Result.from_dict(json.loads(json.dumps(result.to_dict())))
    assert again == result
    names = "instance tasks total_time unit line seed status stations cycle_time minimises objective lower_bound"
    return {name: getattr(result, name) for name in names.split()}


logging.getLogger("ualb").setLevel("ERROR")
seen = {}
line = ualb.Instance(
    {"cut": 0.5, "bend": "1.25", "weld": Fraction(3, 4)},
    {"bend": ["cut"], "weld": ["bend"]},
    cycle_time=1.25,
    line="u",
    name="tube",
    unit="min",
    descriptions={"cut": "Cut"},
)
seen["instance"] = [line.tasks, list(map(str, line.times)), line.arcs, str(line.total_time), line.predecessors()]
table = ualb.TableOptions(
    sheet=None,
    id_column="Task",
    time_column="Time",
    predecessors_column="Predecessors",
    successors_column=None,
    edges=None,
    decimal=".",
    encoding="utf-8",
)
lamp = ualb.read("lamp.csv", cycle_time=1.3, line="straight", table=table)
made = ualb.generate(12, order_strength=0.4, distribution="middle", cycle_time=100, seed=3)
seen["generated"] = [list(map(int, made.times)), made.arcs]
seen["solved"] = [
    answer(ualb.solve(line)),
    answer(ualb.solve(lamp, "search", time_limit=600, threads=1, memory_mb=500, seed=2, smooth=False)),
    answer(ualb.solve(lamp.replace(stations=3, line="u", name="three"), time_limit=600)),
    answer(ualb.solve(ualb.read_all("jackson", stations=range(3, 6))[0], "cpsat", time_limit=600)),
    answer(ualb.solve("bowman", "mip", time_limit=600)),
    answer(ualb.solve(ualb.read("jackson", stations=3), first_fit, time_limit=600, settings={"spare": 1})),
]
seen["heuristics"] = {
    method: ualb.solve(made, method, seed=1, time_limit=600, smooth=False).balance
    for method in ("rpw", "kilbridge-wester", "de", "de-rand2-bin:f=0.5", "mmas", "de-hybrid:generations=5")
}
seen["violations"] = [
    len(ualb.check(line, balance))
    for balance in (
        (ualb.Station(front=("cut",), back=("weld",)), ualb.Station(("bend",), ())),
        [{"front": ["bend", "cut"], "back": []}],
    )
]
try:
    ualb.read("no such line")
except ualb.InputError as error:
    seen["errors"] = [isinstance(error, ValueError), issubclass(ualb.ContradictionError, RuntimeError)]

steps = []
study = compare.compare(
    [line, "bowman"],
    {"rpw": "rpw", "mine": first_fit},
    seeds=2,
    seed=1,
    time_limit=600,
    threads=1,
    memory_mb=1000,
    jobs=1,
    store="program.db",
    scheduler=None,
    progress=lambda done, total: steps.append(done <= total),
)
assert isinstance(study, compare.Comparison) and isinstance(study.runs[0], compare.Run) and all(steps)
assert isinstance(study.summary()[0], compare.Summary) and isinstance(ualb.__version__, str)
assert compare.report("program.db").to_dict() == study.to_dict()
seen["runs"] = [[run.method, run.seed, run.reference, run.reference_proven, run.gap] for run in study.runs]
seen["summary"] = sorted([row.method, row.instances, row.reached, row.mean_gap] for row in study.summary())
seen["table"] = [{name: list(row) for name, row in study.by_instance().items()}, study.interrupted]
print(json.dumps(seen))
