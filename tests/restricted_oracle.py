"""Small random lines with restrictions, and their optima by brute force. Nothing here uses the product's logic."""

import random
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from operator import mul

import ualb

TIMES = (
    "average",
    "each",
    "any-order",
    "variable",
    "each-variable",
    "any-order-variable",
    "each-measured",
    "any-order-measured",
)
PLANT = ("kinds", "cap", "together", "apart", "fixed", "side", "crossing", "workers")
PEOPLE = ("stock", "own-times", "skills")
FLOOR = ("lengths", "floor-length", "positions", "machine-times")


@dataclass(eq=False)
class Case:
    """A line in plain data. Tasks are numbered from 0, and stations from 1."""

    name: str
    line: str
    cycle_time: Fraction
    models: list
    arcs: list
    fit: str = ""
    mix: list | None = None
    variances: list | None = None
    model_variances: list | None = None
    cv: Fraction | None = None
    z: Fraction = Fraction(0)
    kinds: dict = field(default_factory=dict)
    most_kinds: int = 1
    sizes: dict = field(default_factory=dict)
    cap: int = 0
    groups: dict = field(default_factory=dict)
    apart: list = field(default_factory=list)
    fixed: dict = field(default_factory=dict)
    sides: dict = field(default_factory=dict)
    crossing: int = 0
    workers: int = 1
    machines: dict = field(default_factory=dict)
    owned: dict = field(default_factory=dict)
    crew: dict = field(default_factory=dict)  # By name and task: a time or an efficiency, if they can do it.
    has_own_times: bool = False
    absent: tuple = ()
    copies: int | str = 1
    lengths: dict = field(default_factory=dict)
    positions: dict = field(default_factory=dict)
    aisle: Fraction = Fraction(0)
    speed: Fraction | None = None
    floor: Fraction | None = None
    machine_times: dict = field(default_factory=dict)

    @property
    def tasks(self):
        return range(len(self.models[0]))

    def instance(self, **question):
        restrictions = [
            self.variances and ualb.VariableTimes(variances=dict(enumerate(self.variances)), z=self.z),
            self.model_variances
            and ualb.VariableTimes(
                variances={f"M{index}": dict(enumerate(row)) for index, row in enumerate(self.model_variances)},
                z=self.z,
            ),
            self.cv and ualb.VariableTimes(cv=self.cv, z=self.z),
            self.kinds and ualb.Kinds(self.kinds, self.most_kinds),
            self.sizes and ualb.Cap(self.sizes, self.cap),
            self.groups and ualb.Together(self.groups),
            self.apart and ualb.Apart({task: [b for a, b in self.apart if a == task] for task in self.tasks}),
            self.fixed and ualb.FixedStations(self.fixed),
            self.sides and ualb.Sides(self.sides),
            self.crossing and ualb.CrossingTime(self.crossing),
            self.workers > 1 and ualb.MaxWorkers(self.workers),
            self.owned and ualb.Stock(self.machines, self.owned),
            self.crew
            and ualb.Crew(
                **{"times" if self.has_own_times else "efficiencies": self.crew}, absent=self.absent, copies=self.copies
            ),
            self.lengths and ualb.Lengths(self.lengths),
            self.positions and ualb.Positions(self.positions),
            (self.speed or self.aisle) and ualb.Walking(self.speed, aisle=self.aisle),
            self.floor is not None and ualb.FloorLength(self.floor),
            self.machine_times and ualb.MachineTimes(self.machine_times),
        ]
        models = {f"M{index}": dict(enumerate(row)) for index, row in enumerate(self.models)}
        return ualb.Instance(
            ualb.MixedModels(models, mix=self.mix, fit=self.fit) if self.fit else models["M0"],
            {task: [a for a, b in self.arcs if b == task] for task in self.tasks},
            line=self.line,
            name=self.name,
            restrictions=filter(None, restrictions),
            **(question or {"cycle_time": self.cycle_time}),
        )

    def in_time(self, front, back, room, worker=None):
        tasks = front + back
        if worker is not None:
            return all(task in self.crew[worker] for task in tasks) and _paced(self, worker).in_time(front, back, room)
        if any(self.own_time(task) + self.machine_times[task] > room for task in tasks if task in self.machine_times):
            return False
        room -= self.crossing if front and back else 0
        room -= self.walk(front, back) / self.speed if self.speed else 0
        if self.fit == "average":
            total = sum(demand * row[task] for demand, row in zip(self.mix, self.models, strict=True) for task in tasks)
            return total <= room * sum(self.mix)
        models = range(len(self.models))
        for ahead, behind in product(models, models) if self.fit == "any-order" else zip(models, models, strict=True):
            work = [*((ahead, task) for task in front), *((behind, task) for task in back)]
            spare = room - sum(self.models[model][task] for model, task in work)
            variance = sum(self.variance_of(model, task) for model, task in work)
            if spare < 0 or self.z**2 * variance > spare**2:
                return False
        return True

    def own_time(self, task):
        times = [row[task] for row in self.models]
        return Fraction(sum(map(mul, self.mix, times)), sum(self.mix)) if self.fit == "average" else max(times)

    def length(self, tasks):
        return sum(self.lengths.get(task, 0) for task in tasks)

    def walk(self, front, back):
        places = [self.positions[task] for task in front + back if self.positions]
        span = max(places) - min(places) if places else max(self.length(front), self.length(back))
        return 2 * span + (2 * self.aisle if front and back else 0)

    def room_after(self, room, front, back):
        """What is left of the floor on each leg."""
        if front and back:
            return [min(room) - max(self.length(front), self.length(back))] * 2
        return [room[0] - self.length(front), room[1] - self.length(back)]

    def crosses_a_loop(self, done, front, back):
        """Whether a task on one of these sides lies beyond one of the same leg that a later station must take."""
        later = [task for task in self.positions if task not in (*done, *front, *back)]
        return any(
            self.positions[other] < self.positions[task]
            and self.sides.get(other, "front") == self.sides.get(task, "front")
            for task in front + back
            for other in later
        )

    def variance_of(self, model, task):
        time = self.models[model][task]
        if self.fit and not time:
            return 0
        if measured := self.model_variances[model] if self.model_variances else self.variances:
            return measured[task]
        return ((self.cv or 0) * time) ** 2

    def supply(self):
        """What a line starts with: its machines, the stations that each worker can serve, and its floor."""
        limited = [] if self.copies == "any" else [name for name in self.crew if name not in self.absent]
        legs = () if self.floor is None else (("front", self.floor), ("back", self.floor))
        return (*self.owned.items(), *((name, self.copies) for name in limited), *legs)

    def after(self, supply, front, back, workers, worker):
        """What is left beyond this station; None if something runs out."""
        used = Counter([worker])
        for side in (front, back):
            used.update(dict.fromkeys({self.machines.get(task) for task in side} - {None}, workers))
        left = tuple((name, number - used[name]) for name, number in supply)
        if self.floor is not None:
            room = self.room_after([number for _, number in left[-2:]], front, back)
            left = (*left[:-2], *zip(("front", "back"), room, strict=True))
        return left if all(number >= 0 for _, number in left) else None

    def staffings(self, front, back, cycle_time):
        """The fewest workers, with each name that will do."""
        for name in [name for name in self.crew if name not in self.absent] or [None]:
            if own := next(
                (k for k in range(1, self.workers + 1) if self.in_time(front, back, k * cycle_time, name)), 0
            ):
                yield own, name

    def may_share(self, front, back):
        tasks = front + back
        return (
            len({self.kinds[task] for task in tasks if task in self.kinds}) <= self.most_kinds
            and sum(self.sizes.get(task, 0) for task in tasks) <= self.cap
            and not any(a in tasks and b in tasks for a, b in self.apart)
            and not any(
                self.groups[a] == self.groups[b] and b not in tasks
                for a in tasks
                if a in self.groups
                for b in self.groups
            )
            and all(self.sides.get(task, "front") == "front" for task in front)
            and all(self.sides.get(task, "back") == "back" for task in back)
        )


@cache
def _paced(case, worker):
    own = case.crew[worker]
    if case.has_own_times:
        return replace(case, models=[[own.get(task, 0) for task in case.tasks]])

    def divided(row, power=1):
        return row and [Fraction(value) / own.get(task, 1) ** power for task, value in enumerate(row)]

    by_model = case.model_variances and [divided(row, 2) for row in case.model_variances]
    models = list(map(divided, case.models))
    return replace(case, models=models, variances=divided(case.variances, 2), model_variances=by_model)


def random_case(seed, wanted, line=None, most_tasks=7):
    """With the restrictions named in `wanted`. Half of the lines have twins: equal times and the same neighbours."""
    draw = random.Random(f"{seed} {wanted}")
    count = draw.choice([1, 2, *range(3, most_tasks + 1), *[most_tasks] * 7])
    cycle_time = draw.choice([6, 10, 12, 12, 30, 30, 200, 10**9 + 7])
    low, high = draw.choice([(0, 0.8), (0, 0.5), (0.15, 0.6), (0.2, 0.4), (0.05, 0.35)])
    high *= draw.choice([1, 2.5]) if "workers" in wanted else 1
    pool = [round(draw.uniform(low, high) * cycle_time) for _ in range(draw.choice([3, 20, 20]))] + [0]
    has_twins = draw.random() < 0.5
    original = []
    for task in range(count):
        original.append(draw.choice(original) if task and has_twins and draw.random() < 0.4 else task)
    rank, density = draw.sample(range(count), count), draw.choice([0, 0.15, 0.3, 0.5, 0.9])
    ordered = {(a, b) for a in range(count) for b in range(count) if rank[a] < rank[b] and draw.random() < density}
    arcs = [(a, b) for a in range(count) for b in range(count) if (original[a], original[b]) in ordered]

    def shared(make):
        """Twins mostly agree in this too."""
        values = [make() for _ in range(count)]
        return [values[original[task] if draw.random() < 0.85 else task] for task in range(count)]

    def some(chance, make):
        values = shared(lambda: make() if draw.random() < chance else None)
        return {task: value for task, value in enumerate(values) if value is not None}

    times = next((name for name in TIMES if name in wanted and name != "variable"), "")
    fit = times.removesuffix("-variable").removesuffix("-measured")
    models = [shared(lambda: draw.choice(pool)) for _ in range(draw.choice([2, 3]) if fit else 1)]
    case = Case(
        f"r{seed} {'+'.join(wanted)}",
        line or draw.choice(["u", "u", "straight"]),
        Fraction(cycle_time),
        models,
        arcs,
        fit,
    )
    case.cycle_time += draw.choice([0, 0, Fraction(1, 2)])
    case.mix = [draw.randint(1, 5) for _ in models] if fit == "average" else None
    if times.endswith("-measured"):
        case.z, deviations = (
            draw.choice([Fraction(1), Fraction("1.6449")]),
            [0, *(Fraction(cycle_time, n) for n in (20, 7))],
        )
        rows = [shared(lambda: draw.choice(deviations) ** 2) for _ in models]
        case.variances, case.model_variances = (rows[0], None) if draw.random() < 0.3 else (None, rows)
    elif any(name.endswith("variable") for name in wanted):
        case.z = draw.choice([Fraction(1), Fraction(2), Fraction("1.6449")])
        if fit or draw.random() < 0.25:
            case.cv = draw.choice([Fraction(1, 10), Fraction(1, 4)])
        else:
            # Whole deviations make loads that fit exactly.
            deviations = [0, round(cycle_time / 12), Fraction(cycle_time, 20), Fraction(cycle_time, 7)]
            case.variances = shared(lambda: draw.choice(deviations) ** 2)
    if "kinds" in wanted:
        case.kinds, case.most_kinds = some(0.8, lambda: draw.choice("abcd")), draw.choice([1, 2])
    if "cap" in wanted:
        case.sizes, case.cap = some(0.8, lambda: draw.randint(1, 6)), draw.choice([5, 6, 8, 11])
    if "together" in wanted:
        case.groups = some(0.45, lambda: draw.choice("xyz"))
    if "apart" in wanted:
        case.apart = [pair for pair in combinations(range(count), 2) if draw.random() < 0.2]
    if "fixed" in wanted:
        case.fixed = some(0.25, lambda: draw.sample(range(1, 6), draw.choice([1, 2, 3])))
    if "side" in wanted:
        case.sides = some(0.3, lambda: draw.choice(["front", "back"] if case.line == "u" else [*["front"] * 9, "back"]))
    case.crossing = round(draw.choice([0.1, 0.25, 1]) * cycle_time) if "crossing" in wanted else 0
    case.workers = draw.choice([2, 3]) if "workers" in wanted else 1
    if "stock" in wanted:
        case.machines = some(0.7, lambda: draw.choice("pqr"))
        case.owned = {
            kind: draw.choice([0, *[1, 1, 2, 2, 3] * 5]) for kind in draw.sample("pqr", draw.choice([1, 2, 3]))
        }
    if {"own-times", "skills"} & set(wanted):
        _add_crew(case, draw, pool if "own-times" in wanted else None)
    if {"lengths", "floor-length"} & set(wanted):
        case.lengths = some(0.85, lambda: draw.choice([Fraction(1, 2), 1, 1, 2, 3, 5])) or {0: 1}
    if "floor-length" in wanted:
        shares = [0.45, 0.5, 0.55, 0.6, 0.6, 0.7, 0.8] if case.line == "u" else [0.9, 1, 1]
        case.floor = Fraction(round(2 * draw.choice(shares) * case.length(case.tasks)), 2)
    if "positions" in wanted:
        _add_positions(case, draw, sorted(case.tasks, key=lambda task: rank[original[task]]))
    if case.lengths or case.positions:
        case.aisle = draw.choice([0, Fraction(1, 2), 1, 2])
        step = draw.choice([0, 0.01, 0.02, 0.02, 0.05, 0.05]) * cycle_time  # The time for one length, if it is short.
        case.speed = 1 / Fraction(round(step) or Fraction(1, draw.choice([3, 4, 10]))) if step else None
    if "machine-times" in wanted:
        most = draw.choice([0.3, 0.6, 0.6, 0.9]) * case.workers * cycle_time
        case.machine_times = some(0.5, lambda: 1 + round(draw.uniform(0, most)))
    return case


def _add_positions(case, draw, in_order):
    """Along the unit's path, so that they agree with the precedence."""
    turn = draw.randint(0, len(in_order)) if case.line == "u" else len(in_order)
    places = [draw.choice([0, 1, 1, Fraction(3, 2), 2, 4, 4, 7]) for _ in in_order]
    case.positions = dict(zip(in_order, sorted(places[:turn]) + sorted(places[turn:], reverse=True), strict=True))
    case.sides = {task: "front" if index < turn else "back" for index, task in enumerate(in_order) if case.line == "u"}


def _add_crew(case, draw, times):
    """Workers are often alike. The efficiencies and variances are such that no time needs rounding."""
    figures = times or [Fraction(each) for each in ("0.5", "0.8", "1", "1", "1.25", "2")]
    able = draw.choice([0.6, 0.85, 1])
    for name in "ABCDE"[: draw.choice([1, 2, 3, 3, 4, 4, 5])]:
        own = {task: draw.choice(figures) for task in case.tasks if draw.random() < able}
        case.crew[name] = draw.choice(list(case.crew.values())) if case.crew and draw.random() < 0.2 else own
    case.has_own_times, case.copies = bool(times), draw.choice([1, 1, 1, 2, "any"])
    case.absent = ("B",) if "B" in case.crew and draw.random() < 0.2 else ()
    case.variances = case.variances and list(map(round, case.variances))
    case.model_variances = case.model_variances and [list(map(round, row)) for row in case.model_variances]
    if times and case.variances:
        case.variances, case.cv = None, Fraction(1, 10)


def random_people(seed, **options):
    """Named workers or a stock, half of the time with other restrictions that may go with them."""
    draw = random.Random(f"people {seed}")
    own = draw.choice([("stock",), ("own-times",), ("skills",), ("own-times", "stock"), ("skills", "stock")])
    times = ("variable",) if "own-times" in own else TIMES
    plant = PLANT if own == ("stock",) else [name for name in PLANT if name != "workers"]
    others = [*draw.sample(times, draw.choice([0, 0, 1])), *draw.sample(plant, draw.choice([1, 1, 2, 3]))]
    return random_case(seed, (*own, *(others if draw.random() < 0.5 else ())), **options)


@cache
def people_cases(count=200):
    return [random_people(seed, most_tasks=6) for seed in range(count)]


def random_floor(seed, **options):
    """Lengths, positions or machine times, half of the time with other restrictions, people included."""
    draw = random.Random(f"floor {seed}")
    own = draw.choice([("lengths",), ("floor-length",), ("floor-length",), ("positions",), ()])
    own += ("machine-times",) if not own or draw.random() < 0.3 else ()
    people = draw.choice([(), (), ("stock",), ("own-times",), ("skills",), ("skills", "stock")])
    times = ("variable",) if "own-times" in people else TIMES
    plant = PLANT if set(people) <= {"stock"} else [name for name in PLANT if name != "workers"]
    others = [*people, *draw.sample(times, draw.choice([0, 0, 1])), *draw.sample(plant, draw.choice([0, 1, 1, 2]))]
    return random_case(seed, (*own, *(others if draw.random() < 0.5 else ())), **options)


@cache
def floor_cases(count=200):
    return [random_floor(seed, most_tasks=6) for seed in range(count)]


def random_mixture(seed, **options):
    draw = random.Random(seed)
    times = draw.sample(TIMES, draw.choice([0, 1]))
    return random_case(seed, (*times, *draw.sample(PLANT, draw.choice([2, 2, 3, 4, 8]))), **options)


@cache
def shared_case(wanted, seed, **size):
    """Tests that share a case share the brute force too. `wanted` is one restriction, or "mixture"."""
    return random_mixture(seed, **size) if wanted == "mixture" else random_case(seed, (wanted,), **size)


def small_cases():
    alone = [shared_case(wanted, seed, most_tasks=6) for wanted in (*TIMES, *PLANT) for seed in range(8)]
    return alone + [shared_case("mixture", seed, most_tasks=6) for seed in range(100)]


_may_share = cache(Case.may_share)


@cache
def _stations(case, done):
    """Every (front, back) that may follow the tasks `done`, if neither time nor the station's number mattered."""
    choices = [((), ())]
    for task in (task for task in case.tasks if task not in done):
        backs = [(front, (*back, task)) for front, back in choices] if case.line == "u" else []
        choices += [((*front, task), back) for front, back in choices] + backs
    return [
        (front, back)
        for front, back in choices
        if all(
            (b not in front or a in front or a in done) and (a not in back or b in back or b in done)
            for a, b in case.arcs
        )
        and _may_share(case, front, back)
        and not case.crosses_a_loop(done, front, back)
    ]


@cache
def fewest(case, cycle_time=None):
    """The fewest stations, or workers where those count; None if there is no balance."""
    cycle_time = case.cycle_time if cycle_time is None else cycle_time
    cycle_time = int(cycle_time) if cycle_time == int(cycle_time) else cycle_time
    last_fixed = max(map(max, case.fixed.values()), default=0)

    staffings = cache(lambda front, back: list(case.staffings(front, back, cycle_time)))

    @cache
    def rest(done, station, supply):
        if len(done) == len(case.tasks):
            return 0
        costs = [
            own + later
            for front, back in _stations(case, done)
            if (front or back or station <= last_fixed)
            and all(station in case.fixed.get(task, [station]) for task in front + back)
            for own, name in staffings(front, back)
            if (spare := case.after(supply, front, back, own, name)) is not None
            and (later := rest(done.union(front, back), min(station, last_fixed) + 1, spare)) is not None
        ]
        return min(costs, default=None)

    return rest(frozenset(), 1, case.supply())


def shortest_floor(case, cycle_time, most):
    """Of the balances with no more than `most` stations or workers; None if there is none."""
    longest = case.length(case.tasks) if case.floor is None else case.floor
    floors = [Fraction(halves, 2) for halves in range(int(2 * longest) + 1)]
    index = bisect_left(floors, True, key=lambda floor: (fewest(replace(case, floor=floor), cycle_time) or 99) <= most)
    return floors[index] if index < len(floors) else None


def fewest_moves(case, homes, cycle_time, most):
    """Of the balances with no more than `most` stations or workers; None if there is none. Stations may be empty."""
    staffings = cache(lambda front, back: list(case.staffings(front, back, cycle_time)))

    @cache
    def rest(done, station, left, supply):
        if len(done) == len(case.tasks):
            return 0
        costs = [
            sum(homes.get(task, station) != station for task in front + back) + later
            for front, back in _stations(case, done)
            if all(station in case.fixed.get(task, [station]) for task in front + back)
            for own, name in staffings(front, back)
            if own <= left
            and (spare := case.after(supply, front, back, own, name)) is not None
            and (later := rest(done.union(front, back), station + 1, left - own, spare)) is not None
        ]
        return min(costs, default=None)

    return rest(frozenset(), 1, most, case.supply())


def forget():
    _may_share.cache_clear()
    _stations.cache_clear()
    _paced.cache_clear()
    fewest.cache_clear()


def disagreement(case, result, stations=None, exact=True):
    """What is wrong with a result for the case, of type 2 if it had `stations`; None if nothing is."""
    if result.status == "error":
        return result.note

    def is_possible(value):
        needed = fewest(case) if stations is None else fewest(case, value)
        return needed is not None and needed <= (value if stations is None else stations)

    if not is_possible(10**12):
        expected = ("infeasible",) if exact else ("infeasible", "unknown")
        return None if result.status in expected else f"{result.status}, but there is no balance"
    if result.status == "infeasible" or (exact and result.status != "optimal"):
        return f"{result.status}, but there is a balance"
    # A cycle time that needs no rounding is a whole number or, with shared stations, a half or a mix's share of one.
    step = 1 if stations is None else Fraction(str(result.cycle_step or 0.001))
    if (below := Fraction(str(result.lower_bound)) - step) > 0 and is_possible(below):
        return f"the lower bound {result.lower_bound} is above the optimum"
    if result.balance is not None:
        room = case.cycle_time if stations is None else Fraction(str(result.cycle_time))
        if not is_feasible(case, result.balance, room):
            return "the balance is infeasible"
        used = sum(station.workers for station in result.balance)
        if used != result.objective if stations is None else used > stations:
            return f"the balance counts {used}"
    return None


def is_feasible(case, balance, cycle_time):
    done, supply = frozenset(), case.supply()
    for number, station in enumerate(balance, 1):
        front, back = (tuple(sorted(map(int, side))) for side in station)
        if not (
            (front, back) in _stations(case, done)
            and station.workers <= case.workers
            and (not case.crew or station.worker in case.crew.keys() - set(case.absent))
            and case.in_time(front, back, station.workers * cycle_time, station.worker)
            and (supply := case.after(supply, front, back, station.workers, station.worker)) is not None
            and all(number in case.fixed.get(task, [number]) for task in front + back)
        ):
            return False
        done = done.union(front, back)
    return len(done) == len(case.tasks)
