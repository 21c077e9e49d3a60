"""A line with a crew in the form that kernels read. It serves every cycle time."""

import numpy as np

from ualb.core import graph
from ualb.core.jit import Integers
from ualb.core.problem import Problem
from ualb.core.rules.arrays import UNABLE
from ualb.core.words import as_words


class CrewLine:
    """Tasks are renumbered with predecessors first. Workers who are alike in every way are one, with more copies.

    A task's blockers are its direct predecessors on side 0, the front, and its direct successors on side 1.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.crew
        self.problem, self.original, count = problem, np.array(problem.precedence.order), len(problem.tasks)
        alike: dict[object, list[int]] = {}
        for number, worker in enumerate(problem.crew.workers):
            alike.setdefault((worker.workload, worker.able), []).extend([number] * worker.copies)
        self.members = list(alike.values())  # [worker]: a number in the crew for each copy.
        self.copies = np.array(list(map(len, self.members)))
        workers = [problem.crew.workers[own[0]] for own in self.members]
        times = np.array([np.where(each.able, each.workload.models[0], UNABLE) for each in workers], dtype=np.int64)
        self.times: Integers = np.ascontiguousarray(times[:, self.original])  # [worker, task], of the first model.

        turn = problem.precedence.turn
        arcs = [(turn[before], turn[after]) for before, after in problem.precedence.direct_arcs]
        sides = graph.adjacency(count, [arc[::-1] for arc in arcs]), graph.adjacency(count, arcs)
        self.first_blocker = np.array([np.cumsum([0, *map(len, side)]) for side in sides], dtype=np.uint32)
        self.blockers = np.array([[task for own in side for task in own] for side in sides], dtype=np.uint32)
        closures = graph.closure(sides[0], range(count)) + graph.closure(sides[1], reversed(range(count)))
        self.relatives = (
            as_words(closures, count).reshape(2, count, -1).copy()
        )  # [side, task, word]: all that block it.
        self.all_tasks = as_words([2**count - 1], count)[0].copy()
