"""`ualb list`."""

from typing import Annotated

from typer import Argument

from ualb.catalogue.names import DESCRIPTIONS, members
from ualb.cli import options
from ualb.cli.console import print_json, print_sections, print_text
from ualb.solving.registry import method_descriptions
from ualb.views.catalogue_text import catalogue_sections


def command(
    collection: Annotated[str | None, Argument(metavar="[COLLECTION]", help="Show this one's members.")] = None,
    as_json: options.Json = False,
) -> None:
    if collection and as_json:
        print_json({"instances": [{"instance": member.name, "tasks": member.tasks} for member in members(collection)]})
    elif collection:
        print_text("".join(f"{member.name}\n" for member in members(collection)))
    elif as_json:
        sizes = {name: len(members(name)) for name in DESCRIPTIONS}
        print_json({"collections": sizes, "methods": method_descriptions()})
    else:
        print_sections(catalogue_sections())
