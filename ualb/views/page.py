"""One self-contained HTML page of tables and figures. Jinja escapes every text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader

from ualb.version import __version__
from ualb.views.sections import Section, printable


class Picture(NamedTuple):
    title: str
    caption: str
    svg: str  # From Matplotlib, which escapes the text within.

    @property
    def fits_a_sheet(self) -> bool:
        """Whether it stays legible when it is shrunk to one printed sheet."""
        size = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', self.svg)
        return size is not None and float(size[2]) < 2 * float(size[1])


def render_page(title: str, lead: Sequence[str], blocks: Sequence[Section | Picture], **parts: object) -> str:
    """A balance's page has the `parts` `summary` and `sheets`, which stand first and last, or a `sign` of faults."""
    templates = Environment(loader=PackageLoader("ualb.views", ""), autoescape=True, trim_blocks=True)
    return printable(
        templates.get_template("page.html").render(title=title, lead=lead, blocks=blocks, version=__version__, **parts)
    )
