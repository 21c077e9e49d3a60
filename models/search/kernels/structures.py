"""The arrays that the search's kernels read and write. Side 0 is the front and side 1 the back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ualb.core.jit import Floats, Indices, Integers, Words

Weights = NDArray[np.int32]

# The values of Work.status.
OPEN, PASSED, IN_LOAD, DONE = range(4)
# The fields of Beam.counters.
SIZE, DROPPED, FINISHED, SLOT_MASK, STEPS, LEAST_OPEN = range(6)
# Those of StationSearch.before.
OPEN_TASKS, OPEN_LENGTH, SPARE_FLOOR, SPARE_PLACES = range(4)

STEPS_PER_CALL = 2_000_000


class Graph(NamedTuple):
    """The tasks, longest first. A task's followers on a side are those that must wait for it there."""

    times: Integers
    first_follower: Indices  # [side, task]: where the task's part of `followers` starts.
    followers: Indices  # [side, arc]: direct successors for the front, direct predecessors for the back.
    reaches: Words  # [side, task, word]: all followers, direct or not.
    mixer: np.uint64  # The hash multiplier.


class Question(NamedTuple):
    """What stays the same through a pass: the cycle time, what it prunes by, and its ranking."""

    cycle_time: int
    pruning: int  # The flags of the pruning tests in use.
    weights: Weights  # [task, weighting]
    capacities: Weights  # [weighting]
    heaviest: Weights  # [room >> grid_shift, weighting]: no tasks that fit in that room weigh more.
    grid_shift: int
    stations_needed: Integers  # [side, task]: on a straight line, for the task and all that follows it.
    values: Floats  # What assigning a task adds to a state's score.
    floor_price: float = 0.0  # What each step of floor that stays empty takes from it.
    lead_price: float = 0.0  # And each step by which one leg is the longer.
    kind_price: float = 0.0  # And each of a station's places for a kind that brings no kind nearer its end.


class Level(NamedTuple):
    """The station being filled, and the limits on the beam there."""

    stations_left: int  # Including the one being filled.
    sides: int  # Bit `side` is set if the station may use that side.
    stations_to_end: int  # Straight lines: from this station to the far end of the whole line.
    width: int
    steps_per_state: int
    width_while_exact: int  # The higher limits that hold as long as the pass can still be a proof.
    steps_while_exact: int
    first_parent: int  # States are numbered through the whole pass.
    workers: int  # Of the station being filled. Stations count as their workers.


class Work(NamedTuple):
    """Scratch space of one thread. Its blocks describe the state being expanded, its items, and the load being built.

    An item is a task on one side that the next station could hold. Its parent is the last task that it waits for.
    """

    roots: Indices  # The tasks, in the order in which a station is offered them.
    state: Words
    status: NDArray[np.uint8]
    waiting: Integers  # [side, task]: how many of the tasks that it follows are open.
    open_time: Integers  # One number.
    open_weights: Integers

    listed: Integers  # [side, task]: how many of the tasks that it waits for are listed as items.
    chain: Integers  # [side, task]: the longest chain of listed tasks before it.
    stack: Integers
    task_at: Indices  # [item]
    side_at: Indices
    parent_at: Integers
    skip_to: Indices  # [item]: the first item after its subtree.
    most_room: Integers  # [item]: what its ancestors in the forest leave. The tables hold nothing beyond that.
    most_time: Integers  # [item]: the total time of this and all later items.
    best_rate: Floats  # [item]: the least time per unit of value among them.
    sums: Words  # [item, word]: bit s is set if some choice among them takes time s. No columns if too large.
    gains: NDArray[np.float32]  # [item, room]: the most value that they can add to a load. Likewise.

    taken: Integers  # [depth]: the items in the load.
    idle_before: Integers  # [depth]
    passed_before: Integers  # [depth]
    passed: Integers  # The available items that were left out of the load.
    child: Words
    missing_weights: Weights  # [depth, weighting]: the weight that the load must still gain.


class Beam(NamedTuple):
    """The children found so far. When it is full, the best `width` stay."""

    states: Words  # [child, word]
    scores: Floats
    parents: Indices
    hashes: Indices
    slots: Indices  # An open-addressing table of child numbers plus one.
    spare: Floats
    counters: Integers
    threshold: Floats  # One number: the score to beat, once children have been dropped.


class StationSearch(NamedTuple):
    """What the search needs on a restricted line, where `Graph.times` holds the sizes of its tightest packing.

    A state there goes on with the number of the next station, a word for each kind of machine with those that are in
    use, the ends of the legs if the floor is limited, and the tasks on a back if sides matter.
    """

    cycle_time: int
    size_per_worker: int
    is_u: bool
    sides_matter: bool
    sides_weigh: bool  # A task's side changes what else fits, and is not merely prescribed.
    due_tasks: Integers  # The earliest first.
    fixed_tasks: Integers  # Those among them that are fixed themselves, and may have either side.
    first_times: Integers  # [task]: those of the first model.

    before: Integers  # What was open or to spare before this station.
    machine_work: Integers  # [machine]
    last_item: Integers  # [task]: the last item that offers it to this station, or -1.
    required: Integers  # The tasks without which this load is not valid.
    is_required: NDArray[np.bool_]
    required_before: Integers  # [depth]
