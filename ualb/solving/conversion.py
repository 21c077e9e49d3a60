"""Save a line in another format, or as its integer program."""

from pathlib import Path

from ualb.core.errors import InputError
from ualb.core.instance import Instance
from ualb.core.problem import Problem
from ualb.core.restrictions import MaxMoves
from ualb.formats.instance_files import write_instance


def convert(instance: Instance, path: Path) -> None:
    if path.suffix.lower() not in (".lp", ".mps"):
        write_instance(instance, path)
        return
    if instance.cycle_time is None:
        raise InputError(f"{path}: the integer program minimises stations, so it needs a cycle time; give -c")
    if limit := instance.restriction(MaxMoves):
        raise InputError(f"{path}: the integer program cannot hold {limit.label}; leave out --max-moves")
    instance.require_question()
    from ualb.models.mip import write_model

    write_model(Problem.of(instance), path)
