"""Where a study's results go, for `compare` and `report` alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ualb.cli import options
from ualb.cli.console import print_json, print_sections, save_then_print
from ualb.compare.comparison import Comparison
from ualb.compare.reports.comparison_text import instance_sections
from ualb.compare.reports.contents import is_large, screen_sections
from ualb.compare.reports.effort_text import effort_warnings
from ualb.compare.reports.exports import as_html, exporter
from ualb.core.notices import log
from ualb.formats.files import require_writable


@dataclass(frozen=True)
class StudyOutput:
    html: options.Html = None
    output: options.Exports = None
    as_json: options.Json = False
    all_rows: options.AllRows = False
    by_graph: options.ByGraph = False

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
        page = {self.html: partial(as_html, by_graph=self.by_graph)} if self.html else {}
        return {path: exporter(path, by_graph=self.by_graph) for path in self.output or ()} | page

    def _print(self, comparison: Comparison) -> None:
        if self.as_json:
            for warning in effort_warnings(comparison):
                log.warning(warning)
            print_json(comparison.to_dict())
            return
        if self.all_rows or not is_large(comparison):
            print_sections(instance_sections(comparison), same_columns=True)
        print_sections(screen_sections(comparison, all_rows=self.all_rows, by_graph=self.by_graph))
