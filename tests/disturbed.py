"""Lines whose balance was tight and optimal, and has been disturbed, so that a few moves are known to do."""

import random
from itertools import pairwise
from typing import NamedTuple

import ualb

CYCLE_TIME, CROSSING, CAP = 1000, 30, 40
DISTURBANCES = ("near", "far", "swapped", "new-tasks", "one-fewer")
FAMILIES = ("plain", "plant", "crew", "floor", "posted")  # The last is a crew whose stations today are known.


class Disturbed(NamedTuple):
    instance: ualb.Instance
    stations: int  # So many will do at `CYCLE_TIME`,
    moves: int  # with so many moves.


def disturbed_line(tasks, family, disturbance, seed, line="u", moves=10, idle=20):
    """No station of the known balance has more than `idle` to spare, and all together no more than one cycle."""
    draw = random.Random(f"{tasks} {family} {disturbance} {seed}")
    count = max(2, round(tasks / draw.choice([5, 6, 8])))
    station_of = [*range(count), *range(count), *(draw.randrange(count) for _ in range(tasks - 2 * count))]
    draw.shuffle(station_of)
    members = [[task for task in range(tasks) if station_of[task] == station] for station in range(count)]
    on_back = [line == "u" and draw.random() < 0.45 for _ in range(tasks)]
    lengths = {task: draw.randint(1, 6) for task in range(tasks)}

    def split(total, own):
        cuts = sorted(draw.sample(range(1, total), len(own) - 1))
        return zip(own, (high - low for low, high in pairwise([0, *cuts, total])), strict=True)

    times, strain, machine = {}, {}, {}
    for own in members:
        sides = [sum(lengths[task] for task in own if on_back[task] == side) for side in (False, True)]
        walk = {"plant": CROSSING * all(sides), "floor": 2 * max(sides) + 4 * all(sides)}.get(family, 0)
        times |= split(CYCLE_TIME - walk - draw.randint(0, min(idle, CYCLE_TIME // count)), own)
        strain |= split(draw.randint(CAP - 8, CAP), own)
        machine |= zip(own, draw.choices([*draw.sample("ABCDEF", 2), None], k=len(own)), strict=True)
    path = sorted(range(tasks), key=lambda task: 2 * count - station_of[task] if on_back[task] else station_of[task])
    reach = draw.choice([8, 25, tasks // 4])
    predecessors = {
        task: {draw.choice(path[max(0, place - reach) : place]) for _ in range(draw.choice([0, 1, 1, 2, 2, 3]))}
        for place, task in enumerate(path)
        if place
    }
    homes = _disturbed(station_of, disturbance, moves, draw)
    restrictions = [ualb.CurrentStations(homes)]
    if family == "plant":
        pairs, few = [draw.sample(range(tasks), 2) for _ in range(tasks // 5)], draw.sample(range(tasks), tasks // 10)
        restrictions += [
            ualb.Kinds(machine, 2),
            ualb.Cap(strain, CAP),
            ualb.CrossingTime(CROSSING),
            ualb.Apart({a: [b] for a, b in pairs if station_of[a] != station_of[b]}),
            ualb.Together({task: own[0] for own in members[::4] for task in own[:2]}),
            ualb.FixedStations({task: station_of[task] + 1 for task in few[::2]}),
            ualb.Sides({task: "back" if on_back[task] else "front" for task in few[1::2]}),
        ]
    elif family == "floor":
        restrictions += [ualb.Lengths(lengths), ualb.Walking(1, aisle=2)]
    elif family in ("crew", "posted"):
        names = {station: f"W{number}" for number, station in enumerate(draw.sample(range(count), count), 1)}
        skills = {
            name: {
                task: 1 if station_of[task] == station else draw.choice([0.5, 0.8, 1, 1])
                for task in range(tasks)
                if station_of[task] == station or draw.random() < 0.85
            }
            for station, name in names.items()
        }
        restrictions.append(ualb.Crew(efficiencies=skills))
        if family == "posted":
            restrictions.append(
                ualb.CurrentWorkers({task: names.get(home - 1) for task, home in homes.items() if home})
            )
    instance = ualb.Instance(
        dict(sorted(times.items())),
        {task: sorted(earlier) for task, earlier in predecessors.items()},
        cycle_time=CYCLE_TIME,
        line=line,
        name=f"{family}-{disturbance}-{tasks}-{seed}",
        restrictions=restrictions,
    )
    return Disturbed(instance, count, moves)


def _disturbed(station_of, disturbance, moves, draw):
    """Today's stations, counted from 1."""
    homes, last = {task: station + 1 for task, station in enumerate(station_of)}, max(station_of) + 1
    chosen = draw.sample(range(len(station_of)), moves)
    if disturbance == "swapped":
        for first, second in zip(chosen[::2], chosen[1::2], strict=False):
            homes[first], homes[second] = homes[second], homes[first]
        return homes
    for task in chosen:
        near = min(last, max(1, homes[task] + draw.choice([-2, -1, 1, 2])))
        homes[task] = {"far": draw.randint(1, last), "one-fewer": last + 1}.get(disturbance, near)
    if disturbance == "new-tasks":
        homes |= dict.fromkeys(draw.sample(range(len(station_of)), moves))
    return homes
