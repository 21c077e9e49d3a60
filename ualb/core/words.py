"""Sets of tasks in the form that kernels read."""

from collections.abc import Sequence

import numpy as np

from ualb.core.jit import Words


def as_words(sets: Sequence[int], task_count: int) -> Words:
    """A row for each set, with task t at bit t % 64 of word t // 64."""
    words = -(-task_count // 64)
    packed = bytearray().join(tasks.to_bytes(8 * words, "little") for tasks in sets)
    return np.frombuffer(packed, dtype="<u8").reshape(len(sets), words)
