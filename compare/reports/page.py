"""One self-contained HTML page of tables and figures. Jinja escapes every text."""

from collections.abc import Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader

from ualb.compare.reports.sections import Section, printable
from ualb.version import __version__


class Picture(NamedTuple):
    title: str
    caption: str
    svg: str  # From Matplotlib, which escapes the text within.


def render_page(title: str, lead: Sequence[str], blocks: Sequence[Section | Picture]) -> str:
    templates = Environment(loader=PackageLoader("ualb.compare.reports", ""), autoescape=True, trim_blocks=True)
    return printable(
        templates.get_template("page.html").render(title=title, lead=lead, blocks=blocks, version=__version__)
    )
