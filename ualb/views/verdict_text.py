"""Whether anything better than a result is possible, and why."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

from ualb.core.exact import shown
from ualb.core.phrases import some
from ualb.core.restrictions import (
    Cap,
    Crew,
    Lengths,
    MachineTimes,
    MaxMoves,
    MaxWorkers,
    MixedModels,
    Restriction,
    VariableTimes,
    Walking,
)
from ualb.core.result import Proof, Result
from ualb.records.table import Recorded
from ualb.views.sections import counted, duration, percent, quantity

_REASONS = {
    "longest-task": "the longest task takes that long",
    "halves": "too many tasks take half a station or more",
    "thirds": "too many tasks take a third of a station or more",
    "martello-toth": "the short tasks do not fit beside the long ones (Martello-Toth bound)",
    "dual-feasible": "the task times cannot be packed (dual-feasible bound)",
    "packing-lp": "the task times cannot be packed (bin-packing LP bound)",
    "conflict-lp": "the tasks that precedence lets share a station cannot be packed (LP bound)",
    "precedence": "the precedence chains are too long",
    "search": "an exhaustive search found no way",
    "cpsat": "CP-SAT found that there is no way",
    "mip": "the MIP solver found that there is no way",
    "total-cap": "the total of a capped amount does not fit",
    "kinds": "the kinds of task cannot share stations that closely",
    "apart": "too many tasks must be kept apart from each other",
    "fixed-stations": "a task is fixed to a station that far along the line",
    "misfit": "a task, or a group that belongs together, does not fit in a station even alone",
    "conflict": "some tasks cannot be placed even on their own",
    "restricted-lp": "the tasks cannot be packed under the restrictions (LP bound)",
    "stock": "the stock has too few machines of some kind for the work on it",
    "floor": "the tasks' lengths do not fit in the floor length",
    "crew-lp": "the tasks outweigh what the workers can do (LP bound)",
}
_REASONS_WITH_CREW = {
    "longest-task": "the longest task takes that long even for its fastest worker",
    "misfit": "a task, or a group that belongs together, does not fit in anyone's station even alone",
}
_PACKING_BOUNDS = ("halves", "thirds", "martello-toth", "dual-feasible", "packing-lp")

_Kind = TypeVar("_Kind", bound=Restriction)


def counted_noun(result: Result) -> str:
    """What the result's question counts."""
    return noun_under(result.restrictions)


def noun_under(restrictions: Iterable[Restriction]) -> str:
    return "worker" if any(isinstance(each, MaxWorkers) or _are_people(each) for each in restrictions) else "station"


def _are_people(restriction: Restriction | None) -> bool:
    """Rather than types, of which there are several copies."""
    return isinstance(restriction, Crew) and restriction.size == len(restriction.present)


def restriction_of(result: Result, kind: type[_Kind]) -> _Kind | None:
    return next((each for each in result.restrictions if isinstance(each, kind)), None)


def crew_of(result: Result) -> Crew | None:
    return restriction_of(result, Crew)


def head_count(result: Result) -> int:
    return result.workers or result.stations or 0


def verdict(result: Result, record: Recorded | None = None) -> list[str]:
    """The first sentence stands on its own."""
    if result.status == "error":
        return [f"The run failed: {result.note}", *result.left_out]
    limit = restriction_of(result, MaxMoves)
    sentences = [_judgement(result) + (f" That is with {limit.phrase('')}." if limit else "")]
    if result.cycle_step and result.balance:
        sentences.append(
            f"Cycle times are rounded up to a step of {_time(result.cycle_step, result)}, so optimal means that no "
            "shorter multiple of that step will do."
        )
    if result.note:
        sentences.append(f"Note: {result.note}.")
    run = f"Method {result.method}, {duration(result.seconds)}{_effort(result)}."
    if result.balance_by not in (None, result.method_name):
        run += f" {credit(result).capitalize()}."
    return [*sentences, *([beside_record(result.objective, record)] if record else []), *result.left_out, run]


def beside_record(objective: float | None, record: Recorded) -> str:
    known = "is proven optimal" if record.is_proven else f"has the lower bound {record.lower_bound}"
    if objective is None or objective > record.upper_bound:
        return f"Our record of {record.upper_bound} {known}."
    verb = "equals" if objective == record.upper_bound else "beats"
    return f"This {verb} our record of {record.upper_bound}, which {known}."


def credit(result: Result) -> str:
    parts = {"balance": result.balance_by, "bound": result.bound_by}
    return ", ".join(f"{what} by {who}" for what, who in parts.items() if who)


def _effort(result: Result) -> str:
    """What one evaluation costs depends far more on the decoder than on the method."""
    if not (count := result.evaluations):
        return ""
    each = f" of {1000 * result.seconds / count:.3f} ms each" if count >= 100 else ""
    return f", {counted(count, 'evaluation')}{each}"


def _judgement(result: Result) -> str:
    noun, reason = counted_noun(result), reason_for_bound(result)
    used = counted(head_count(result), noun)
    bound = counted(result.lower_bound, noun) if result.minimises == "stations" else _time(result.lower_bound, result)
    crew, staff = crew_of(result), _staff(result)
    if result.status == "infeasible":
        if result.minimises == "stations":
            scope = f"at this cycle time{staff and f' with {staff}'}"
        else:
            scope = f"with {staff or f'so few {noun}s'}, at any cycle time"
        return f"Infeasible: no balance meets the restrictions {scope}, because {reason}."
    if result.status == "unknown":
        optimum = "If there is one, the optimum" if result.restrictions else "The optimum"
        return f"No balance was found. {optimum} is at least {bound}."
    if result.minimises == "capacity":
        choice = f"{used} at cycle time {_time(result.cycle_time, result)}"
        if crew:  # The work depends on who does it, so the least capacity need not have the highest efficiency.
            if result.status == "optimal":
                return f"Optimal: no combination in this range takes less {noun} time per unit than {choice}."
            return f"Not proven optimal: {choice} is the best found; {bound} of {noun} time per unit may be possible."
        if result.status == "optimal":
            return f"Optimal: no combination in this range is more efficient than {choice}."
        limit = percent(result.total_time / result.lower_bound if result.lower_bound else 1)
        return f"Not proven optimal: {choice} is the best found; up to {limit} efficiency may be possible."
    if result.status != "optimal":
        better = f"fewer {noun}s" if result.minimises == "stations" else "a shorter cycle time"
        remedy = "A longer --time-limit may settle it." if result.method == "auto" else "--method auto may settle it."
        return f"Not proven optimal: {better} may be possible, but not below {bound}. {remedy}"
    if result.minimises == "cycle_time":
        return f"Optimal: with {staff or used} a cycle time below {bound} is not possible, because {reason}."
    if head_count(result) == 1:
        return f"Optimal: one {noun} is the least."
    if crew and _are_people(crew):
        share = "all" if head_count(result) == crew.size else head_count(result)
        return f"Optimal: it takes {share} of {staff}. Fewer are not possible, because {reason}."
    return f"Optimal: fewer than {bound} are not possible, because {reason}."


def _staff(result: Result) -> str:
    """Whom the question may use, which can be more than the balance does. Empty unless workers are named."""
    if not (crew := crew_of(result)):
        return ""
    limit = result.options[-1].stations if result.options else result.station_limit
    if not _are_people(crew):
        stations = min(filter(None, [limit, crew.size]), default=None)
        return f"at most {counted(stations, 'station')}" if stations else ""
    everyone = f"the {counted(len(crew.present), 'worker')} present"
    return f"at most {limit} of {everyone}" if limit and limit < len(crew.present) else everyone


def reason_for_bound(result: Result) -> str:
    proof = result.proof or Proof("")
    if (crew := crew_of(result)) and result.status == "infeasible" and (beyond := _beyond(crew)):
        return f"no one present can do {beyond}"
    if proof.source in _REASONS_WITH_CREW:
        return _about_one_task(result, proof)
    reason = _REASONS.get(proof.source, "of its lower bound")
    for cap in result.restrictions:
        if isinstance(cap, Cap) and cap.column == proof.subject.column:
            total = cap.total(cap.values)
            figures = f"{cap.column} adds up to {shown(total)} and a station holds at most {shown(cap.most)}"
            return figures if proof.source == "total-cap" else f"{reason.replace('task times', 'tasks')}: {figures}"
    if proof.subject.column:
        return f"{reason.replace('task times', 'tasks')} ({proof.subject.column})"
    whose = _whose_times(result, proof)
    fastest = ", even if each task had its fastest worker" if crew else ""
    if proof.source in ("total-time", "total-margin", "total-walk"):
        return f"the total work{whose} does not fit{fastest}"
    if proof.source not in _PACKING_BOUNDS:
        return reason
    return f"{reason}, going by the work{whose}{fastest}" if whose else f"{reason}{fastest}"


def _about_one_task(result: Result, proof: Proof) -> str:
    """The certificate of a longest task gives weight to that task alone."""
    reason = (_REASONS_WITH_CREW if crew_of(result) else _REASONS)[proof.source]
    if proof.source == "longest-task" and not crew_of(result) and counted_noun(result) == "worker":
        reason = "the longest task needs that even with the most workers"
    machines = restriction_of(result, MachineTimes)
    extras = {"machine time": machines.values if machines else {}, "walk": _own_walks(result)}
    task = next((task for task, weight in proof.weights if weight), None) if proof.source == "longest-task" else None
    if task is None:
        names = " or ".join(name for name, times in extras.items() if any(times.values()))
        return f"{reason}, counting any {names}" if names else reason
    # A machine runs during the walk, so only the longer of the two counts.
    time, name = max((times.get(task, Fraction(0)), name) for name, times in extras.items())
    return f"{reason.replace('the longest task', f'task {task!r}')}, counting its {name}" if time else reason


def _own_walks(result: Result) -> dict[str, Fraction]:
    """Along each task and back."""
    lengths, walking = restriction_of(result, Lengths), restriction_of(result, Walking)
    return {task: walking.time_for(2 * own) for task, own in lengths.values.items()} if lengths and walking else {}


def _beyond(crew: Crew) -> str:
    """The tasks that no one present can do, or their skills."""
    tasks = sorted(task for task in crew.tasks() if not any(crew.can_do(worker, task) for worker in crew.present))
    if tasks and crew.skills:
        return f"the tasks with {crew.column} {some(map(repr, dict.fromkeys(crew.skills[task] for task in tasks)))}"
    return some(map(repr, tasks))


def _whose_times(result: Result, proof: Proof) -> str:
    """Empty where the times are simply those of the table."""
    words = ""
    for each in result.restrictions:
        if isinstance(each, MixedModels) and each.fit == "average":
            words += " of the average unit"
        elif isinstance(each, MixedModels) and proof.subject.back_model:
            words += f" with model {proof.subject.model!r} on the fronts and {proof.subject.back_model!r} on the backs"
        elif isinstance(each, MixedModels):
            totals = {model: sum(times.values(), Fraction(0)) for model, times in each.times.items()}
            # A model that is the slowest on every task is the only one that methods see, without its name.
            model = proof.subject.model if proof.subject.model in totals else max(totals, key=totals.__getitem__)
            words += f" of model {model!r}"
            words += "" if crew_of(result) else f" ({quantity(float(totals[model]), result.unit)})"
        elif isinstance(each, VariableTimes) and (proof.subject.margin or proof.source == "total-margin"):
            words += f" with its safety margin at {each.level}"
    if proof.subject.walk or proof.source == "total-walk":
        return f"{words} plus the least walking along and across the U"
    return f"{words} plus the least walking along the tasks" if any(_own_walks(result).values()) else words


def _time(value: float | None, result: Result) -> str:
    return quantity(value, result.unit, result.cycle_step)
