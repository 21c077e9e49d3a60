"""Keep compiled kernels on disk. Whatever goes wrong here only costs the time to compile again.

Numba's own cache misses changes in any file but the kernel's, and fails on an index that is stale or damaged. Here each
entry is one file, named by a digest of all the sources that could have gone into it, so a stale one is never opened.
"""

import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
from numba.core import caching, serialize

from ualb.core.notices import log

_IMPORT = re.compile(rb"\nfrom ([\w.]+) import (\([^)]*\)|.*)")
_CHECKSUM_BYTES = sha256().digest_size


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def is_empty(self) -> bool:
        with suppress(Exception):
            folder, stem = self._place()
            return not any(folder.glob(f"{stem}-*.kernel"))
        return True

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Unlike Numba's, this leaves the context without all that it needs to compile, which is slow to import."""
        with suppress(Exception):
            content = self._path(signature, context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if sha256(payload).digest() == checksum:
                return self._numbas_own().rebuild(context, pickle.loads(payload))
        _say_once("Compiling code that is not in the cache yet. This takes some seconds.")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            payload = serialize.dumps(self._numbas_own().reduce(compiled))
            path = self._path(signature, compiled.codegen)
            draft = path.with_suffix(f".{uuid4().hex}")
            try:
                draft.write_bytes(sha256(payload).digest() + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
        except Exception:
            _say_once("The cache cannot be written, so the next run compiles again; NUMBA_CACHE_DIR names its folder.")
            return
        _remove_outdated(path)

    def _numbas_own(self) -> Any:
        """It knows how to pack machine code, and finds a folder that can be written or raises."""
        return caching.CompileResultCacheImpl(self._function)

    def _path(self, signature: Any, machine: Any) -> Path:
        variant = repr((signature, machine.magic_tuple(), numba.__version__, sys.version, numba.config.BOUNDSCHECK))
        folder, stem = self._place()
        return folder / f"{stem}-{_digest(variant.encode())}.kernel"

    def _place(self) -> tuple[Path, str]:
        """The folder of this kernel's entries, and how their names begin."""
        module, name = self._function.__module__, self._function.__name__
        folder = Path(self._numbas_own().locator.get_cache_path())
        return folder, f"{module.rpartition('.')[2]}.{name}-{_sources_digest(module)}"


def _remove_outdated(newest: Path) -> None:
    """pip leaves these files behind on an upgrade."""
    kernel, sources, _ = newest.name.split("-")
    with suppress(OSError):
        for path in newest.parent.glob(f"{kernel}-*"):
            if path.name.split("-")[1] != sources:
                path.unlink()


@cache
def _sources_digest(module: str) -> str:
    """Of a module and all that it imports from its own package, directly or not."""
    package = module.partition(".")[0]
    sources: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in sources and name.partition(".")[0] == package and name in sys.modules:
            sources[name], imported = _read(name)
            pending += imported
    return _digest(b"".join(sources[name] for name in sorted(sources)))


@cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """A module's source, and the names in its imports that may be modules."""
    source, imported = Path(str(sys.modules[module].__file__)).read_bytes(), []
    for parent, members in _IMPORT.findall(b"\n" + source):
        origin = parent.decode()
        imported += [origin, *(f"{origin}.{member}" for member in re.findall(r"\w+", members.decode()))]
    return source, imported


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


@cache
def _say_once(notice: str) -> None:
    log.warning(notice)
