"""Lines built around a known balance, with any of the plant's restrictions, walking, and that balance's own floor."""

import random
from fractions import Fraction
from itertools import accumulate, combinations, pairwise
from operator import add
from typing import NamedTuple

import ualb

CYCLE_TIME, CROSSING, CAP, MACHINES = 1000, 40, 30, "ABCDEF"
AISLE, SPEED = Fraction(3, 2), Fraction(1, 10)


class Planted(NamedTuple):
    instance: ualb.Instance
    count: int  # The stations, or workers, of the known balance.


def planted_line(tasks, wanted, seed, line="u"):
    """The known balance's stations are filled to between 85% and 100%, in time and in the cap."""
    draw = random.Random(f"{tasks} {wanted} {seed}")
    stations = max(2, round(tasks / draw.choice([3, 4, 5, 7])))
    least_share = draw.choice([0.85, 0.92, 0.97])
    station_of = [*range(stations), *range(stations), *(draw.randrange(stations) for _ in range(tasks - 2 * stations))]
    draw.shuffle(station_of)
    members = [[task for task in range(tasks) if station_of[task] == station] for station in range(stations)]
    on_back = [line == "u" and draw.random() < 0.45 for _ in range(tasks)]
    workers = [draw.choice([1, 1, 1, 1, 2, 3]) if "workers" in wanted else 1 for _ in members]

    def split(total, parts):
        cuts = sorted(draw.sample(range(1, total), parts - 1))
        return [high - low for low, high in pairwise([0, *cuts, total])]

    lengths = {task: Fraction(draw.randint(1, 12), 4) for task in range(tasks) if "walking" in wanted}
    times, strain, machine, ends = {}, {}, {}, [0, 0]
    for own, crew in zip(members, workers, strict=True):
        crosses = len({on_back[task] for task in own}) == 2
        walk = CROSSING if "crossing" in wanted and crosses else 0
        if lengths:
            sides = [sum(lengths[task] for task in own if on_back[task] == side) for side in (False, True)]
            walk += int(2 * (max(sides) + (AISLE if crosses else 0)) / SPEED)
            ends = [max(ends) + max(sides)] * 2 if crosses else list(map(add, ends, sides))
        times |= zip(own, split(round(draw.uniform(least_share, 1) * crew * CYCLE_TIME) - walk, len(own)), strict=True)
        strain |= zip(own, split(round(draw.uniform(least_share, 1) * CAP), len(own)), strict=True)
        machines = draw.sample(MACHINES, 2)
        machine |= {task: draw.choice(machines) for task in own if draw.random() < 0.8}

    path = sorted(range(tasks), key=lambda task: 2 * stations - station_of[task] if on_back[task] else station_of[task])
    reach = max(3, round(tasks * draw.choice([0.1, 0.25, 0.6])))
    predecessors = {
        task: {draw.choice(path[max(0, place - reach) : place]) for _ in range(draw.choice([0, 1, 1, 1, 2, 2, 3]))}
        for place, task in enumerate(path)
        if place
    }
    apart = {}
    for first, second in combinations(range(tasks), 2):
        if station_of[first] != station_of[second] and draw.random() < 1.5 / tasks:
            apart.setdefault(first, []).append(second)
    groups = {task: own[0] for own in members if draw.random() < 0.4 for task in draw.sample(own, 2)}
    fixed = {
        task: range(max(1, station_of[task] + 1 - leeway), station_of[task] + 2 + leeway)
        for task in draw.sample(range(tasks), 1 + tasks // 15)
        for leeway in [draw.choice([0, 0, 1])]
    }
    restrictions = {
        "kinds": ualb.Kinds(machine, 2, column="Machine"),
        "cap": ualb.Cap(strain, CAP, column="Strain"),
        "together": ualb.Together(groups),
        "apart": ualb.Apart(apart),
        "fixed": ualb.FixedStations(fixed),
        "side": ualb.Sides({task: ("front", "back")[on_back[task]] for task in draw.sample(range(tasks), tasks // 6)}),
        "crossing": ualb.CrossingTime(CROSSING),
        "workers": ualb.MaxWorkers(3),
        "walking": ualb.Walking(SPEED, aisle=AISLE),
        "floor": ualb.FloorLength(max(ends)),
    }
    # Two kinds of tool in each station, of which one in nine is needed in a second place.
    places = [place % round(1.8 * stations) for place in draw.sample(range(2 * stations), 2 * stations)]
    tools = {task: places[2 * station_of[task] + index % 2] for own in members for index, task in enumerate(own)}
    restrictions["many-kinds"] = ualb.Kinds(tools, 2, column="Tool")
    instance = ualb.Instance(
        dict(sorted(times.items())),
        {task: sorted(earlier) for task, earlier in predecessors.items()},
        cycle_time=CYCLE_TIME,
        line=line,
        name=f"planted-{tasks}-{seed}",
        restrictions=[*(restrictions[name] for name in wanted), *([ualb.Lengths(lengths)] if lengths else [])],
    )
    return Planted(instance, sum(workers))


def standing_cell(tasks, seed):
    """Machines along both legs, some with several tasks, and a few operations by hand between them."""
    draw = random.Random(f"cell {tasks} {seed}")
    turn, steps = round(tasks * draw.uniform(0.4, 0.6)), [0, 0, Fraction(4, 5), Fraction(6, 5), Fraction(3, 2), 2]
    front, back = (list(accumulate(draw.choices(steps, k=count))) for count in (turn, tasks - turn))
    return ualb.Instance(
        {task: Fraction(draw.randint(20, 250), 10) for task in range(tasks)},
        {task: [draw.randrange(max(0, task - 3), task)] for task in range(1, tasks)},
        name=f"cell-{tasks}-{seed}",
        restrictions=[
            ualb.Positions(dict(enumerate(front + back[::-1]))),
            ualb.Sides({task: "front" if task < turn else "back" for task in range(tasks)}),
            ualb.Walking(Fraction(6, 5), aisle=AISLE),
            ualb.MachineTimes({task: draw.randint(5, 40) for task in range(tasks) if draw.random() < 0.5}),
        ],
    )
