"""A station of a general solver's answer. Its model may be rounded, so the station may need more time than it has."""

from typing import NamedTuple

from ualb.core.balance import Balance
from ualb.core.problem import Problem


class Crew(NamedTuple):
    front: list[int]
    back: list[int]
    workers: int = 1

    @property
    def tasks(self) -> list[int]:
        return self.front + self.back

    def is_late(self, problem: Problem) -> bool:
        return problem.workload.need(self.front, self.back) > self.workers * problem.cycle_time

    def late_core(self, problem: Problem) -> "Crew":
        """A part of a late station that is still late, and has no task to spare.

        No task shortens a load, so any station with these tasks on these sides needs more workers than this one.
        """
        core = self
        for task in sorted(self.tasks, key=problem.times.__getitem__):
            front, back = ([each for each in side if each != task] for side in (core.front, core.back))
            if (smaller := Crew(front, back, self.workers)).is_late(problem):
                core = smaller
        return core


def balance_of(problem: Problem, crews: list[Crew]) -> Balance:
    station_of = {task: station for station, crew in enumerate(crews) for task in crew.tasks}
    on_back = {task for crew in crews for task in crew.back}
    tasks = range(len(problem.tasks))
    return problem.balance_from([station_of[task] for task in tasks], [task in on_back for task in tasks])
