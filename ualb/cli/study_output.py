"""Where a study's results go, for `compare` and `report` alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ualb.cli import options
from ualb.cli.console import print_json, print_sections, save_then_print
from ualb.compare.comparison import Comparison
from ualb.compare.reports.comparison_text import instance_sections, significance_sections, summary_section
from ualb.compare.reports.exports import as_html, exporter
from ualb.core.notices import log
from ualb.formats.files import require_writable
from ualb.views.left_out_text import left_out_sections


@dataclass(frozen=True)
class StudyOutput:
    html: options.Html = None
    output: options.Exports = None
    as_json: options.Json = False

    def require_writable(self, inputs: Sequence[Path]) -> None:
        """Settle every output before the work starts, so that a typo cannot cost a study."""
        for path in self._writers():
            require_writable(path, inputs)

    def present(self, comparison: Comparison) -> None:
        writers = self._writers()
        if comparison.interrupted and writers:
            log.warning("Interrupted, so no export was written.")
            writers = {}
        files = {path: partial(write, comparison) for path, write in writers.items()}
        save_then_print(files, partial(self._print, comparison))

    def _writers(self) -> dict[Path, Callable[[Comparison], str | bytes]]:
        return {path: exporter(path) for path in self.output or ()} | ({self.html: as_html} if self.html else {})

    def _print(self, comparison: Comparison) -> None:
        if self.as_json:
            print_json(comparison.to_dict())
        else:
            print_sections(instance_sections(comparison), same_columns=True)
            tests = [] if comparison.interrupted else significance_sections(comparison, brief=True)
            print_sections([*tests, summary_section(comparison), *left_out_sections(comparison.runs)])
