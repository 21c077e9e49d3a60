"""The collections and the methods, in tables."""

from ualb.catalogue.names import DESCRIPTIONS, members
from ualb.solving.registry import method_descriptions
from ualb.views.sections import Section


def catalogue_sections() -> list[Section]:
    rows = []
    for name, about in DESCRIPTIONS.items():
        sizes = [member.tasks for member in members(name)]
        rows.append([name, str(len(sizes)), "-".join(map(str, dict.fromkeys((min(sizes), max(sizes))))), about])
    graphs = ", ".join(dict.fromkeys(member.graph.removeprefix("scholl/") for member in members("scholl")))
    notes = [f"GRAPH is one of {graphs}.", "`ualb list scholl/tonge70` shows the members of any name."]
    return [
        Section("Instances", ["Name", "Count", "Tasks", "About"], "lrrl", rows, notes),
        Section("Methods", ["Name", "About"], "ll", list(method_descriptions().items())),
    ]
