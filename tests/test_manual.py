"""The manual's walks print what it shows, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import ualb

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("records/*.md")]


def in_words(text):
    return " ".join(text.split())


def test_the_tutorial_prints_what_it_shows(cli):
    shutil.copytree(ROOT / "examples", "examples")
    text, commands = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), 0
    Path("restart.py").write_text(text.split("```python\n")[1].split("```")[0])
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, *shown = step.splitlines()
            program, *arguments = shlex.split(command)
            if program == "mkdir":
                Path(*arguments).mkdir()
                continue
            patience = ["--time-limit", 600] if arguments[0] in ("solve", "compare", "verify") else []
            finished, commands = cli(*arguments, *patience), commands + 1
            has_none = "longer than the cycle time" in step or "Infeasible:" in step
            assert finished.status == (2 if has_none else 0), finished.err
            for line in shown:
                timeless = re.sub(r"[\d.]+ ms$", "", line)
                assert line == "..." or "─" in line or in_words(timeless) in in_words(finished.err + finished.out), line
    assert commands == 22


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles], heading


def test_the_citation_and_the_upgrade_notes_have_this_version():
    assert f"\nversion: {ualb.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f" to {ualb.__version__}\n" in (ROOT / "docs/upgrading.md").read_text(encoding="utf-8")
