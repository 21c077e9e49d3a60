import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from ualb.cli.app import run_app

# Compiled code checks no index unless asked. Numba reads this when it is imported, and child processes inherit it.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=80, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def prose(self):
        return " ".join(self.out.split())


@pytest.fixture(autouse=True)
def _no_downloads(monkeypatch, tmp_path):
    if not os.environ.get("UALB_DATA"):
        monkeypatch.setenv("UALB_DATA", str(tmp_path / "no-data"))


@pytest.fixture
def public_data():
    folder = Path(os.environ["UALB_DATA"])
    if not (folder / "scholl").is_dir():
        pytest.skip("needs the public instances: set UALB_DATA to a folder with scholl/ and otto/")
    return folder


@pytest.fixture
def root():
    return Path(__file__).parent.parent


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command in this process, in an empty folder, 80 columns wide."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            run_app([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file
