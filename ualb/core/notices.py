"""Notices to the user. The command prints them on standard error."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("ualb")


@contextmanager
def quiet() -> Iterator[None]:
    """Hold back notices while reading something that the user did not ask about."""
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was_disabled
