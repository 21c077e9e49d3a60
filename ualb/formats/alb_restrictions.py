"""The restrictions that .alb files can state: variable times, linked tasks and incompatible tasks."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from ualb.core.errors import InputError
from ualb.core.exact import written
from ualb.core.instance import Instance
from ualb.core.restrictions import Apart, Restriction, Together, VariableTimes
from ualb.formats.numbered import NumberedLine, parse_arcs, parse_time

Z, LINKED, INCOMPATIBLE = "z_alpha", "linked tasks", "incompatible tasks"
HELD = (VariableTimes, Together, Apart)


def variable_times(z: NumberedLine, variances: Mapping[str, Fraction], where: str) -> VariableTimes:
    number, text = z
    value = parse_time((number, text.replace(",", ".")), where, "z")  # No z has thousands.
    try:
        return VariableTimes(variances=variances, z=value)
    except InputError as error:
        raise InputError(f"{where}, line {number}: {error}") from error


def paired_tasks(sections: Mapping[str, list[NumberedLine]], tasks: list[str], where: str) -> Iterator[Restriction]:
    if sections.get(LINKED):
        yield Together(_chained(parse_arcs(sections[LINKED], tasks, where, "pair")), column=LINKED)
    if sections.get(INCOMPATIBLE):
        rivals = parse_arcs(sections[INCOMPATIBLE], tasks, where, "pair")
        try:
            yield Apart(rivals, column=INCOMPATIBLE)
        except InputError as error:
            raise InputError(f"{where}: {error}") from error


def restriction_sections(instance: Instance, number: Mapping[str, str]) -> dict[str, list[str]]:
    sections = {}
    if variable := instance.restriction(VariableTimes):
        sections[Z] = [written(variable.z)]
    if together := instance.restriction(Together):
        links = (pair for group in together.groups().values() for pair in pairwise(group))
        sections[LINKED] = [f"{number[first]},{number[second]}" for first, second in links]
    if apart := instance.restriction(Apart):
        sections[INCOMPATIBLE] = [f"{number[first]},{number[second]}" for first, second in apart.pairs()]
    return sections


def _chained(partners: Mapping[str, list[str]]) -> dict[str, str]:
    """Pairs that share a task form one group, which is named after its lowest task."""
    leader = {task: task for task in partners}

    def root(task: str) -> str:
        while leader[task] != task:
            leader[task] = leader[leader[task]]
            task = leader[task]
        return task

    linked = set()
    for task, others in partners.items():
        for other in others:
            low, high = sorted((root(task), root(other)), key=int)
            leader[high] = low
            linked |= {task, other}
    return {task: root(task) for task in partners if task in linked}
