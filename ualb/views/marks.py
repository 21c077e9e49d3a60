"""Where a balance's violations are. Pictures and tables mark each with its number in the list."""

from collections.abc import Iterable, Sequence

from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.phrases import some
from ualb.core.restrictions.base import Violation

SIGN = "⚠"

_MOST_NUMBERS = 3


class Marks:
    """A violation by all of a station's tasks together marks the station alone."""

    def __init__(self, violations: Sequence[Violation] = (), balance: Balance = ()) -> None:
        self.stations: dict[int, list[int]] = {}
        self.tasks: dict[str, list[int]] = {}
        self.arcs = {each.tasks for each in violations if len(each.tasks) == 2 and not each.station}
        for number, (_, station, tasks, _) in enumerate(violations, 1):
            if station:
                self.stations.setdefault(station, []).append(number)
            if not station or len(tasks) == 1 or tasks != balance[station - 1].tasks:
                for task in tasks:
                    self.tasks.setdefault(task, []).append(number)

    def of_station(self, number: int) -> str:
        """To follow its name."""
        return _sign(self.stations.get(number, ()))

    def of_task(self, task: str) -> str:
        return _sign(self.tasks.get(task, ()))

    def on(self, labels: dict[str, str]) -> dict[str, str]:
        return {task: label + self.of_task(task) for task, label in labels.items()}


NO_MARKS = Marks()


def has_back(instance: Instance, balance: Balance) -> bool:
    """Tasks on the back of a straight line are a violation, which must be seen."""
    return instance.line == "u" or any(station.back for station in balance)


def _sign(numbers: Iterable[int]) -> str:
    listed = some(map(str, numbers), _MOST_NUMBERS).replace(", ", ",")
    return listed and f" {SIGN}{listed}"
