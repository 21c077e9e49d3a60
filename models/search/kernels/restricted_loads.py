"""Expand states by one station on a restricted line.

Loads are enumerated depth first, as for a plain line in `loads`. Here a task joins a load only if all rules admit it.
"""

import numpy as np

from ualb.core.bits import bit_of
from ualb.core.jit import Floats, Words, helper, late_kernel
from ualb.core.rules.arrays import RuleArrays
from ualb.core.rules.compiled import admits, may_stand_at, record_supplies, resume_supplies, shift
from ualb.models.search.kernels.children import is_beyond_width, slot_for, store, time_to_beat, write
from ualb.models.search.kernels.items import can_add, enter_state, list_items, next_choice, tabulate_sums
from ualb.models.search.kernels.kinds import Kinds, places_needed, tally
from ualb.models.search.kernels.pruning import (
    DOMINANCE,
    DUE_DATES,
    FLOOR,
    IDLE,
    KINDS,
    MAXIMAL,
    MEMORY,
    SUBSET_SUM,
    WEIGHTS,
    can_gain_missing_weights,
    misses_no_weight,
    set_missing_weights,
)
from ualb.models.search.kernels.restricted_pruning import (
    can_meet_requirements,
    is_dominated,
    is_maximal,
    is_no_longer,
    misses_a_due_date,
    release,
    require_due_tasks,
    require_mates,
    side_in_station,
    slot_on_the_floor,
)
from ualb.models.search.kernels.structures import (
    DONE,
    DROPPED,
    FINISHED,
    IN_LOAD,
    OPEN,
    OPEN_LENGTH,
    OPEN_TASKS,
    PASSED,
    SPARE_FLOOR,
    SPARE_PLACES,
    STEPS,
    STEPS_PER_CALL,
    Beam,
    Graph,
    Level,
    Question,
    StationSearch,
    Work,
)
from ualb.models.search.kernels.supplies import floor_to_spare, lead, open_length, strain_on_the_stock

_PLENTY = 2**30


@helper
def _station_of(work: Work, state: Words) -> int:
    return int(np.int64(state[len(work.state)]))


@helper
def _next_admitted(
    graph: Graph,
    work: Work,
    rules: RuleArrays,
    search: StationSearch,
    item: int,
    count: int,
    room: int,
    time: int,
    station: int,
) -> int:
    """The first item from here on that could join the load, or `count`. What does not fit now will not fit later."""
    while True:
        item = next_choice(graph, work, item, count, room)
        if item >= count:
            return count
        task = work.task_at[np.uint64(item)]
        if may_stand_at(rules, task, station) and admits(rules, task, side_in_station(search, work, item), time):
            return item
        item = np.int64(work.skip_to[np.uint64(item)])  # type: ignore[assignment]


@helper
def _write_child(work: Work, rules: RuleArrays, search: StationSearch, state: Words, depth: int) -> None:
    words = len(work.state)
    for word in range(len(state)):
        work.child[word] = state[word]
    # Beyond the last fixed station, the number makes no difference.
    work.child[words] = min(_station_of(work, state) + 1, rules.horizon)
    record_supplies(rules, work.child, words + 1)
    for index in range(depth):
        task = work.task_at[np.uint64(work.taken[index])]
        work.child[task >> 6] |= bit_of(task)
        if search.sides_matter and work.side_at[np.uint64(work.taken[index])]:
            work.child[len(state) - words + (task >> 6)] |= bit_of(task)


@helper
def _offer(
    graph: Graph,
    question: Question,
    level: Level,
    work: Work,
    beam: Beam,
    rules: RuleArrays,
    search: StationSearch,
    kinds: Kinds,
    state: Words,
    parent: int,
    depth: int,
    passed: int,
    score: float,
) -> int:
    """Add the state after the present load to the beam unless a rule rejects it. Return the steps used."""
    time = level.workers * search.cycle_time
    if question.pruning & WEIGHTS and not misses_no_weight(work, depth):
        return 1
    has_floor = len(rules.floor.legs) > 0
    if has_floor:
        spare = floor_to_spare(rules, search.before[OPEN_LENGTH])
        score -= question.floor_price * (search.before[SPARE_FLOOR] - spare) + question.lead_price * lead(rules)
        if spare < 0 and question.pruning & FLOOR:
            return 1
    if len(kinds.kind_of):
        lost = level.workers * kinds.per_worker - tally(kinds, work, depth, len(work.task_at))[0]
        score -= question.kind_price * lost
        if lost > search.before[SPARE_PLACES]:
            return 2
    if score <= beam.threshold[0]:
        return 1
    if question.pruning & MAXIMAL and not is_maximal(work, rules, search, passed, time):
        return 2
    if len(rules.owned) and np.isinf(
        strain_on_the_stock(rules, work.status, search.first_times, search.machine_work, search.cycle_time)
    ):
        return 2 + len(work.status) // 4
    _write_child(work, rules, search, state, depth)
    words = len(work.state) + 1 + len(rules.owned)
    slot, code = slot_for(graph, beam, work.child, words)
    if has_floor:
        slot = slot_on_the_floor(beam, work.child, words, slot, code)
    twin = np.int64(beam.slots[slot]) - 1 if question.pruning & MEMORY else -1
    if twin >= 0 and (not has_floor or is_no_longer(beam.states[twin], work.child, words)):
        return 4
    if question.pruning & DOMINANCE and is_dominated(graph, work, rules, search, depth, passed, time):
        return 6
    if twin >= 0:
        write(level, beam, int(twin), work.child, code, parent, score)
    else:
        store(level, beam, work.child, slot, code, parent, score)
    return 12


@helper
def _enumerate_loads(
    graph: Graph,
    question: Question,
    level: Level,
    work: Work,
    beam: Beam,
    rules: RuleArrays,
    search: StationSearch,
    kinds: Kinds,
    state: Words,
    parent: int,
    score: float,
    count: int,
    losses: tuple[int, int],
) -> int:
    """Offer each load that the rules allow, or stop at one that holds every open task. Return the steps used.

    `losses` are the fewest and the most places that a load's own kinds may lose.
    """
    time, station = level.workers * search.cycle_time, _station_of(work, state)
    room = min(question.cycle_time, level.workers * search.size_per_worker)
    later_workers = min(level.stations_left - level.workers, work.open_time[0] // search.size_per_worker + 1)
    # Idle rule: this load must take the size that the later workers cannot.
    idle = room - work.open_time[0] + later_workers * search.size_per_worker if question.pruning & IDLE else room
    tabulated = bool(question.pruning & SUBSET_SUM) and count < len(work.sums) and idle < room
    if tabulated:
        tabulate_sums(graph, work, count)
    required = require_due_tasks(question, level, work, rules, search, station)
    item = depth = passed = steps = 0
    most_steps = level.steps_per_state // (1 + 3 * losses[0])
    is_viable = idle >= 0
    while True:
        steps += 2 if len(kinds.kind_of) else 1
        if steps > (most_steps if beam.counters[DROPPED] else level.steps_while_exact):
            beam.counters[DROPPED] = 1
            break
        lost = tally(kinds, work, depth, item)[1] if is_viable and len(kinds.kind_of) else 0
        if is_viable and lost <= losses[1]:
            item = _next_admitted(graph, work, rules, search, item, count, room, time, station)
            least = max(room - idle, time_to_beat(work, beam, item, score - question.kind_price * lost, room))
            if can_add(work, item, least, room, tabulated) and can_meet_requirements(
                graph, work, search, required, item, room
            ):
                if item < count:
                    task = work.task_at[np.uint64(item)]
                    work.taken[depth], work.passed_before[depth], search.required_before[depth] = item, passed, required
                    work.status[task], required = IN_LOAD, require_mates(rules, search, task, required)
                    shift(rules, task, side_in_station(search, work, item), 1)
                    room, score = room - graph.times[task], score + question.values[task]
                    is_viable = not question.pruning & WEIGHTS or can_gain_missing_weights(
                        question, work, depth, task, room
                    )
                    depth, item = depth + 1, item + 1
                    continue
                if depth == search.before[OPEN_TASKS]:
                    _write_child(work, rules, search, state, depth)
                    beam.counters[FINISHED] = level.first_parent + parent + 1
                    break
                # Only a fixed station further on can make an empty one worthwhile.
                is_useful = depth > 0 or (level.workers == 1 and station < rules.horizon - 1)
                if (
                    is_useful
                    and lost >= losses[0]
                    and level.stations_left > level.workers
                    and score > beam.threshold[0]
                ):
                    steps += _offer(
                        graph, question, level, work, beam, rules, search, kinds, state, parent, depth, passed, score
                    )
        if depth == 0:
            break
        # Pass over the item that was taken last, and reopen those that were passed after it.
        depth -= 1
        while passed > work.passed_before[depth]:
            passed -= 1
            if not search.sides_weigh:
                work.status[work.task_at[np.uint64(work.passed[passed])]] = OPEN
        item, required = work.taken[depth], release(search, required, search.required_before[depth])
        task = work.task_at[np.uint64(item)]
        shift(rules, task, side_in_station(search, work, item), -1)
        room, score = room + graph.times[task], score - question.values[task]
        # Where sides weigh, the task may yet be taken on the other one.
        work.status[task], work.passed[passed], is_viable = OPEN if search.sides_weigh else PASSED, item, True
        passed, item = passed + 1, np.int64(work.skip_to[np.uint64(item)])  # type: ignore[assignment]
    release(search, required, 0)
    for index in range(depth):
        shift(rules, work.task_at[work.taken[index]], side_in_station(search, work, work.taken[index]), -1)
    for index in range(count):
        work.status[work.task_at[index]] = OPEN
    return steps


@helper
def _survey_floor(question: Question, work: Work, rules: RuleArrays, search: StationSearch) -> float:
    """Note what is open and to spare before the station. Return what a child may win back of its score."""
    if len(rules.floor.legs) == 0:
        return 0.0
    search.before[OPEN_LENGTH] = open_length(rules, work.status)
    search.before[SPARE_FLOOR] = floor_to_spare(rules, search.before[OPEN_LENGTH])
    return question.lead_price * lead(rules)


@late_kernel
def expand(
    graph: Graph,
    question: Question,
    level: Level,
    work: Work,
    beam: Beam,
    rules: RuleArrays,
    search: StationSearch,
    kinds: Kinds,
    states: Words,
    scores: Floats,
    first: int,
) -> int:
    """As `loads.expand`. If a load finishes the line, `work.child` is the state after it."""
    steps, parent = 0, first
    while parent < len(states) and steps <= STEPS_PER_CALL and not beam.counters[FINISHED]:
        if is_beyond_width(level, beam, parent):
            parent = len(states)
            break
        state = states[parent]
        enter_state(graph, question, work, state)
        steps += 8 + len(graph.times) // 6 * (1 + len(search.fixed_tasks))
        if question.pruning & DUE_DATES and misses_a_due_date(
            graph, question, work, rules, search, _station_of(work, state)
        ):
            parent += 1
            continue
        rules.workers[0] = level.workers
        resume_supplies(rules, state, len(work.state) + 1)
        score = scores[parent] + _survey_floor(question, work, rules, search)
        set_missing_weights(question, work, level.stations_left, level.workers)
        count, search.before[OPEN_TASKS] = list_items(graph, question, work, level.sides, search.sides_matter), 0
        for task in range(len(graph.times)):
            search.last_item[task] = -1
            search.before[OPEN_TASKS] += work.status[task] != DONE
        for item in range(count):
            search.last_item[work.task_at[item]] = item
        steps += count * (2 + work.sums.shape[1] // 32)
        spare = _PLENTY
        if len(kinds.kind_of):
            needed = places_needed(kinds, work, count)
            spare = level.stations_left * kinds.per_worker - needed if question.pruning & KINDS else _PLENTY
        search.before[SPARE_PLACES], least = spare, 0
        # The loads that lose few places for kinds come first, or the steps might run out before any is reached.
        while least <= spare and not beam.counters[FINISHED]:
            most = least if len(kinds.kind_of) and least < 2 else spare
            steps += _enumerate_loads(
                graph, question, level, work, beam, rules, search, kinds, state, parent, score, count, (least, most)
            )
            least = most + 1
        parent += 1
    beam.counters[STEPS] += steps
    return len(states) if beam.counters[FINISHED] else parent
