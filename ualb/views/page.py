"""One self-contained HTML page of tables and figures. Jinja escapes every text."""

from collections.abc import Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader

from ualb.version import __version__
from ualb.views.sections import Section, printable


class Picture(NamedTuple):
    title: str
    caption: str
    svg: str  # From Matplotlib, which escapes the text within.


def render_page(title: str, lead: Sequence[str], blocks: Sequence[Section | Picture], **parts: object) -> str:
    """A balance's page has the `parts` `summary` and `sheets`, which stand first and last."""
    templates = Environment(loader=PackageLoader("ualb.views", ""), autoescape=True, trim_blocks=True)
    return printable(
        templates.get_template("page.html").render(title=title, lead=lead, blocks=blocks, version=__version__, **parts)
    )
