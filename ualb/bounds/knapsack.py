"""One step of the knapsack tables that bound a pricing search."""

import numpy as np
from numpy.typing import NDArray

from ualb.core.jit import helper

Table = NDArray[np.int32]


@helper
def take_or_leave(row: Table, later: Table, rooms: int, size: int, weight: np.int32) -> None:
    """Write the most weight for each of the first `rooms` rooms, from one item and the row of those after it."""
    for room in range(min(size, rooms)):
        row[room] = later[room]
    for room in range(rooms - size):
        row[np.uint64(room + size)] = max(later[np.uint64(room + size)], np.int32(later[room] + weight))
