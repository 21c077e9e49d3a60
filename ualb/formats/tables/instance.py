"""The last stage: an instance from a task table."""

from ualb.core.instance import Instance
from ualb.formats.tables.cells import Sheet
from ualb.formats.tables.options import TableOptions
from ualb.formats.tables.task_table import read_task_table


def instance_from(sheets: list[Sheet], where: str, options: TableOptions, unit: str = "") -> Instance:
    table = read_task_table(sheets, where, options, unit)
    return Instance(table.times, table.predecessors(), name=where, unit=table.unit, descriptions=table.descriptions())
