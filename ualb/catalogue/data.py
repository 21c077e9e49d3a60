"""Where the public benchmark files are: the folder that UALB_DATA names, or a cache that fills on first use."""

import os
from functools import cache
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

from ualb.catalogue import packaged_table
from ualb.core.errors import InputError
from ualb.core.notices import log
from ualb.formats.files import read_bytes

_REPOSITORY = "jordipereiragude/salbp2instances"
_COMMIT = "844e6372da359b1b53f933e7f6e7051b08a414f1"
_ARCHIVE = f"https://github.com/{_REPOSITORY}/archive/{_COMMIT}.zip"
_FILES = f"https://raw.githubusercontent.com/{_REPOSITORY}/{_COMMIT}"
_TIMEOUT_SECONDS = 15


@cache
def checksums() -> dict[str, str]:
    return {row["file"]: row["sha256"] for row in packaged_table("checksums.csv")}


def locate(file: str) -> Path:
    """The local copy of a catalogued file, with its checksum verified."""
    if not (folder := os.environ.get("UALB_DATA")):
        return _download(file)
    path = Path(folder) / file
    if not path.is_file():
        raise InputError(
            f"{path} is missing. Download {_ARCHIVE}\n"
            f"and put its folders scholl/ and otto/ in {folder}, which UALB_DATA names, or unset UALB_DATA."
        )
    if sha256(read_bytes(path)).hexdigest() != checksums()[file]:
        raise InputError(
            f"{path}: the checksum differs from the published file's; restore it, or give its path to use it as it is"
        )
    return path


def _download(file: str) -> Path:
    import pooch

    folder = Path(os.environ.get("UALB_CACHE") or pooch.os_cache("ualb"))
    path = folder / file
    if not path.exists():
        log.info(f"Downloading {file}")
    pooch.get_logger().setLevel("WARNING")
    url = f"{os.environ.get('UALB_DATA_URL', _FILES).rstrip('/')}/{quote(file)}"
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    try:
        return Path(pooch.retrieve(url, checksums()[file], fname=path.name, path=path.parent, downloader=downloader))
    except (OSError, ValueError) as error:
        reason = "its checksum is wrong" if "hash" in str(error) else type(error).__name__
        raise InputError(
            f"{file} could not be fetched ({reason}). Download {_ARCHIVE}\n"
            f"and put its folders scholl/ and otto/ in {folder}, or in a folder that UALB_DATA names."
        ) from error
