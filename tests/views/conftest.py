import pytest

import ualb
from ualb.views.result_text import result_sections
from ualb.views.terminal import show


@pytest.fixture
def printed(capsys, monkeypatch):
    """The terminal's text at 80 columns, with runs of blanks closed up once it is seen to fit."""
    monkeypatch.setenv("COLUMNS", "80")

    def text_of(instance, result=None):
        capsys.readouterr()
        show(result_sections(instance, result or ualb.solve(instance, "rpw")))
        text = capsys.readouterr().out
        assert max(map(len, text.splitlines())) <= 80
        assert "…" not in text
        return " ".join(text.split())

    return text_of
