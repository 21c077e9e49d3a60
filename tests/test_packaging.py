import json
import os
import shutil
import subprocess
import sys
import zipfile

FOLDERS = ["ualb", "heuristics", "models", "compare"]


def sources(root, folder):
    return [path for path in (root / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts]


def test_the_wheel_holds_every_source_file_and_runs_elsewhere(root, tmp_path):
    copy = shutil.copytree(
        root,
        tmp_path / "copy",
        symlinks=True,
        ignore=shutil.ignore_patterns(".*", "build", "__pycache__", "*.egg-info", "*venv"),
    )
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, copy],
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info" not in name}
        wheel.extractall(tmp_path / "site")
    assert packed == {
        ("" if folder == "ualb" else "ualb/") + path.relative_to(root).as_posix()
        for folder in FOLDERS
        for path in sources(root, folder)
    }

    for name in ("models.py", "compare.py", "heuristics.py"):
        (tmp_path / name).write_text("raise SystemExit('a file of the user was imported')")
    program = "import ualb, ualb.__main__ as m; assert 'site' in ualb.__file__; m.main()"
    command = [sys.executable, "-c", program, "compare", "jackson", "--methods", "rpw", "--json", "--html", "page.html"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    finished = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert json.loads(finished.stdout)["runs"][0]["stations"] == 5
    assert finished.stderr.count("Compiling") == 1


def test_the_manuals_python_example_runs(root, capsys):
    example = (root / "docs/python-api.md").read_text(encoding="utf-8").split("```python")[1].split("```")[0]
    exec(example, {})
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["de", "rpw"]
