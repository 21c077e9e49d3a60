"""What the title of a column of claims says."""

import re

from ualb.core.restrictions import OPTIONS
from ualb.formats.tables.headers import vocabulary, words

RESTRICTIONS = [name for name, option in OPTIONS.items() if not option.has_limits]

# A role's own name comes before its other titles.
_TITLES = {
    "instance": "instances, instance name, problem, problems, problem name, graph, precedence graph, name, file, "
    "data set, dataset, benchmark, test problem",
    "method": "algorithm, heuristic, solver, approach",
    "stations": "m, workstations, no stations, no of stations, number of stations, number of workstations, ns, nws",
    "cycle_time": "c, ct, cycle, cycletime, takt, takt time, tc",
    "line": "layout, shape, line type, line shape",
    "type": "problem type, minimises",
    "min_stations": "m min, mmin, fewest stations",
    "max_stations": "m max, mmax, most stations",
    "seed": "run, replication, trial",
    "tasks": "n, size, no tasks, no of tasks, number of tasks",
    "solution": "solution file, balance file",
    **dict.fromkeys(RESTRICTIONS, ""),
    "cv": "coefficient of variation",
    "z": "z alpha, zα, z α, z value, z 1 α, z 1 alpha",
    "reliability": "service level, confidence level",
}
# These may change the question in a way that a cell does not settle.
RESTRICTING = vocabulary(
    "alpha, α, variance*, variability, sigma, σ, probability, confidence, stochastic, restriction*, zoning, setup*, "
    "workers, operators, cap, kinds, stock, sided, demand, cv, z, reliability, crossing, aisle, walking, "
    "walk speed, floor length"
)
OTHER_TOPIC = vocabulary(
    "time, times, cpu, runtime, sec, secs, second*, ms, gap*, dev, deviation, rpd, arpd, rd, sd, std, stdev, stddev, "
    "eff, efficiency, idle, delay, smoothness, iter*, evaluations, nodes, seeds, runs, hits, rank, order strength, "
    "tmin, tmax, tsum, year, status, proven, note*, comment*, remark*, diff*, improvement, ratio, rate, "
    "no opt*, no best, success*, pop size, population size, generations, opt found, optima found"
)
_OTHER_TITLE = vocabulary("no, nr, id, index, t, s, e, le, si, os, wr, tv, source, reference, ref")
GIVEN = vocabulary("given, target, required, fixed")
MEAN = vocabulary("mean, avg, average, ave, aver, median")
BOUND = re.compile(r"\b(lb( \d)?|lower( bounds?)?|^(best |dual |lp )?bound)\b")
_STATISTIC = vocabulary("best, worst, min, max, result, value, objective, ub, upper bound")
OF = {
    "cycle_time": vocabulary("cycle time, cycle, takt time, takt, ct, c, cmax"),
    "stations": vocabulary("stations, workstations, m"),
}


def plain_words(title: str) -> str:
    """The words of a title, without a unit or symbol in brackets, as in "Cycle time (s)"."""
    return words(re.sub(r"(?<=\w) ?[(\[](s|sec|min|c|ct|m|n|%)[)\]]$", "", title, flags=re.IGNORECASE))


def role_of(title: str) -> str | None:
    if "*" in title:  # m* and c* are stated optima.
        return None
    plain = plain_words(title)
    role = next((role for role, others in _TITLES.items() if plain in (words(role), *others.split(", "))), None)
    # The line's lengths may have another unit than the title.
    return None if role in ("aisle", "floor_length") and plain != words(title) else role


def is_statistic(title: str) -> bool:
    """Beside a column of methods, only a title such as "mean stations" or "LB" holds further claims."""
    rest = plain_words(title)
    for pattern in (MEAN, BOUND, _STATISTIC, *OF.values()):
        rest = pattern.sub("", rest)
    return not rest.strip() and "*" not in title


def may_be_method(title: str) -> bool:
    plain = OF["cycle_time"].sub("", words(title))
    is_other = (
        OTHER_TOPIC.search(plain) or _OTHER_TITLE.fullmatch(plain) or re.search(r"%|\(s\)| [tes]$", title.lower())
    )
    return not is_other
