"""Scholl's .IN2 format: the task count, one time per line, then arcs."""

import re

from ualb.core.errors import InputError
from ualb.core.instance import Instance, check_size
from ualb.core.notices import log
from ualb.formats.numbered import content_lines, parse_arcs, parse_count, parse_time

_END_MARK = re.compile(r"-1\s*[,;\s]\s*-1\b.*")


def looks_like_in2(text: str) -> bool:
    return bool(re.match(r"\s*\d+[ \t]*(\n\s*[-\d.]+(,\d+)?[ \t]*(\n|$)|\s*$)", text))


def parse_in2(text: str, where: str) -> Instance:
    lines = content_lines(text)
    if not lines:
        raise InputError(f"{where}: the file is empty; check that it was saved")
    end = next((index for index, (_, line) in enumerate(lines) if _END_MARK.fullmatch(line)), None)
    count = parse_count(lines[0], where, "the number of tasks")
    check_size(where, count)
    time_lines, arc_lines = lines[1:end][:count], lines[1:end][count:]
    times = {}
    for task, (number, line) in enumerate(time_lines, 1):
        # With a time missing, the first arc would pass for a time with a decimal comma.
        if "," in line:
            raise InputError(
                f"{where}, line {number}: expected the time of task {task} of {count} but found {line[:40]!r}; "
                "add the missing times, and write decimals with a point"
            )
        times[str(task)] = parse_time((number, line), where, f"the time of task {task}")
    if len(times) < count:
        raise InputError(f"{where}: the file ends after {len(times)} of {count} task times; get a complete copy")
    instance = Instance(times, parse_arcs(arc_lines, times, where), name=where)
    if end is None:
        log.info(f"{where}: no -1,-1 marks the end, so check that {len(instance.arcs)} arcs are all there should be.")
    return instance
