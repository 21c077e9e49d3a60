"""The commands that name, make and convert instances."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ualb.cli import options
from ualb.cli.console import print_json
from ualb.cli.reading import Reading, with_reading
from ualb.core.errors import InputError

_COLLECTIONS = {
    "jackson": "built in: the paper's first example",
    "bowman": "built in: the paper's second example",
    "scholl": "Scholl (1993); scholl/GRAPH@CYCLE_TIME",
    "scholl2": "the same, type 2; scholl2/GRAPH@STATIONS",
    **{f"otto/{tasks}": f"Otto et al. (2013); otto/{tasks}/NUMBER" for tasks in (20, 50, 100, 1000)},
    "paper/medium": "the paper's Table 6",
    "paper/large": "the paper's Table 7",
}


def list_names(
    collection: Annotated[str | None, Argument(metavar="[COLLECTION]", help="Show this one's members.")] = None,
    as_json: options.Json = False,
) -> None:
    """List the instances and the methods."""
    from ualb.catalogue.names import members
    from ualb.solving.registry import BUILT_IN_METHODS, installed_methods
    from ualb.views.sections import Section
    from ualb.views.terminal import show

    if collection:
        found = members(collection)
        if as_json:
            print_json({"instances": [{"instance": member.name, "tasks": member.tasks} for member in found]})
        else:
            print("\n".join(member.name for member in found))
        return
    methods = {name: entry.description for name, entry in BUILT_IN_METHODS.items()}
    methods |= {name: f"installed: {point.value}" for name, point in installed_methods().items()}
    if as_json:
        print_json({"collections": {name: len(members(name)) for name in _COLLECTIONS}, "methods": methods})
        return
    rows = []
    for name, about in _COLLECTIONS.items():
        sizes = [member.tasks for member in members(name)]
        rows.append([name, str(len(sizes)), "-".join(map(str, dict.fromkeys((min(sizes), max(sizes))))), about])
    graphs = ", ".join(dict.fromkeys(member.graph.removeprefix("scholl/") for member in members("scholl")))
    notes = [f"GRAPH is one of {graphs}.", "`ualb list scholl/tonge70` shows the members of any name."]
    show(
        [
            Section("Instances", ["Name", "Count", "Tasks", "About"], "lrrl", rows, notes),
            Section("Methods", ["Name", "About"], "ll", list(methods.items())),
        ]
    )


def generate(
    tasks: Annotated[int, Option("--tasks", "-n", metavar="N", help="The number of tasks.")] = 30,
    order_strength: Annotated[
        float, Option(metavar="SHARE", help="The share of task pairs that precedence orders.")
    ] = 0.5,
    distribution: Annotated[
        str, Option(metavar="NAME", help="Of the times: uniform, bottom, middle or bimodal.")
    ] = "uniform",
    cycle_time: Annotated[int, Option("--cycle-time", "-c", metavar="TIME", help="The cycle time.")] = 1000,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save as .alb, .csv, .tsv, .xlsx or .json.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Make a random line, printed as .alb unless saved."""
    from ualb.catalogue import generator
    from ualb.core.notices import log
    from ualb.core.problem import Problem
    from ualb.formats.alb import format_alb
    from ualb.formats.instance_files import write_instance
    from ualb.formats.tables.json_tasks import format_json

    instance = generator.generate(
        tasks, order_strength=order_strength, distribution=distribution, cycle_time=cycle_time, seed=seed
    )
    ordered = sum(earlier.bit_count() for earlier in Problem.of(instance).precedence.ancestors)
    log.info(
        f"{tasks} tasks, {len(instance.arcs)} arcs, order strength {2 * ordered / max(1, tasks * (tasks - 1)):.3f}."
    )
    if output:
        write_instance(instance, output)
        log.info(f"Wrote {output}")
    if as_json or not output:
        print((format_json if as_json else format_alb)(instance), end="")


@with_reading
def convert(
    reading: Reading,
    source: options.Source,
    target: Annotated[
        Path | None,
        Argument(
            metavar="TARGET", help="A .alb, .csv, .tsv, .xlsx or .json file, or .lp or .mps for the integer program."
        ),
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="The same as TARGET.")] = None,
) -> None:
    """Save a line in another format."""
    from ualb.core.notices import log
    from ualb.core.problem import Problem
    from ualb.formats.files import require_writable
    from ualb.formats.instance_files import write_instance

    path = target or output
    if path is None or (target and output):
        raise InputError("name one file to write, as in `ualb convert tasks.xlsx tasks.alb`")
    instance = reading.one(source)
    require_writable(path, reading.inputs([source]))
    if path.suffix.lower() in (".lp", ".mps"):
        from ualb.models.mip import write_model

        if instance.cycle_time is None:
            raise InputError(f"{path}: the integer program minimises stations, so it needs a cycle time; give -c")
        instance.require_question()
        write_model(Problem.of(instance), path)
    else:
        write_instance(instance, path)
    log.info(f"Wrote {path}")
