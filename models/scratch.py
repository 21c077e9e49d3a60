"""Temporary folders that do not pile up when their process is killed.

A folder's owner holds a file in it open and locked. The system lets go of it however the process ends, so a folder
whose file is free has been abandoned. Unlike a process id, this holds across containers and restarts.
"""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import gettempdir, mkdtemp
from typing import BinaryIO

_PREFIX = "ualb-run-"
_OWNER = "owner.lock"

_own_folders: set[Path] = set()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    remove_abandoned_folders()
    folder = Path(mkdtemp(prefix=_PREFIX)).absolute()
    _own_folders.add(folder)
    try:
        with _claim(folder):
            yield folder
    finally:
        _remove(folder)
        _own_folders.discard(folder)


def remove_abandoned_folders() -> None:
    with suppress(OSError):
        for folder in Path(gettempdir()).glob(f"{_PREFIX}*"):
            if _is_abandoned(folder):
                _remove(folder)


def remove_own_folders() -> None:
    """For a process that is about to end without unwinding."""
    for folder in list(_own_folders):
        _remove(folder)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        (folder / _OWNER).touch()  # If a file in use kept the folder alive, a later sweep tries again.


if sys.platform == "win32":

    def _claim(folder: Path) -> BinaryIO:
        return (folder / _OWNER).open("wb")

    def _is_abandoned(folder: Path) -> bool:
        with suppress(OSError):
            (folder / _OWNER).unlink()  # Windows refuses this while the file is open.
            return True
        return False

else:
    import fcntl

    def _claim(folder: Path) -> BinaryIO:
        """The file gets its name only once it is locked, so a folder that is new or cannot be locked is never swept."""
        draft = folder / "claim"
        file = draft.open("wb")
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
            draft.rename(folder / _OWNER)
        return file

    def _is_abandoned(folder: Path) -> bool:
        with suppress(OSError):
            if not folder.is_symlink() and folder.lstat().st_uid == os.getuid():
                with (folder / _OWNER).open("r+b") as file:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    return True
        return False
