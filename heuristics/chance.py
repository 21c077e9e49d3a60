"""Random numbers for kernels."""

from typing import Any

import numpy as np

from ualb.core.jit import helper


@helper
def draw(state: Any) -> float:
    """From 0 to below 1, by Knuth's linear congruential generator. `state` is a record with the field `random`."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(state.random >> np.uint64(32))) / 2**32
