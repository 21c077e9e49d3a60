"""The problem as a user's method gets it, which is `ualb.Problem`: ours, with the decoder at its service."""

from collections.abc import Iterable
from dataclasses import fields
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from ualb.core import problem
from ualb.core.balance import Balance
from ualb.core.errors import InputError, suggestion
from ualb.core.rules import CrewRule
from ualb.core.rules.sides import fits_somehow
from ualb.heuristics.keys import key_count
from ualb.solving.referee import Referee

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Problem(problem.Problem):
    """Outside a run, `evaluate`, `decode` and `score` work too, and nothing limits them; `submit` does nothing."""

    @classmethod
    def watched(cls, referee: Referee) -> "Problem":
        given = cls.__new__(cls)
        vars(given).update(vars(referee.problem), _referee=referee)
        return given

    @property
    def key_count(self) -> int:
        """The length of a vector for `evaluate`: a key per task, and then one per worker of `worker_times`."""
        return key_count(self)

    @cached_property
    def worker_times(self) -> dict[str, tuple[int | None, ...]]:
        """For each named worker who is present, their time for each task, or None where they cannot do it."""
        return {
            each.name: tuple(
                time if can else None for time, can in zip(each.workload.models[0], each.able, strict=True)
            )
            for each in (self.crew.workers if self.crew else ())
        }

    def fits(
        self,
        tasks: Iterable[int],
        assigned: Iterable[int] | None = None,
        *,
        workers: int = 1,
        worker: str | None = None,
    ) -> bool:
        """Whether one station can hold these tasks: that of the named `worker`, or without a name that of anyone.

        The station must be within any floor length. Whether the whole line is, `score` says.
        """
        if worker is not None and worker not in self._alone:
            raise InputError(f"no worker {worker!r} is present{suggestion(str(worker), self._alone)}")
        line = self if worker is None else self._alone[worker]
        return fits_somehow(line, tasks, assigned, workers, self.floor.most if self.floor else inf)

    def evaluate(self, keys: "ArrayLike", *, steps: int = 0) -> Any:
        """Decode `key_count` keys, lowest first. Return a float to minimise: the count, plus a fraction for ties.

        The workers' keys may be left off, and the decoder then chooses the workers alone.

        A matrix with a vector in each row gives an array. With `steps`, the keys order a search for each fullest
        station. Every vector is counted and the best balance is kept. Once the run is over, the call does not return.
        """
        return self._referee.evaluate(keys, steps)

    def decode(self, keys: "ArrayLike", *, steps: int = 0) -> Balance | None:
        """The balance of one vector, or None if restrictions lead it into a dead end. It counts as an evaluation."""
        return self._referee.decode(keys, steps)

    def score(self, candidate: Any, *, steps: int = 0) -> float:
        """One evaluation of an order of all task numbers, or of a balance in any form that `submit` takes.

        An order is decoded like keys that rise along it. A balance is taken as it is, and scores infinity if it is
        infeasible. Scores, counting and the end of the run are those of `evaluate`.
        """
        return self._referee.score(candidate, steps)

    def submit(self, balance: Any) -> None:
        """Hand in a balance, or a list of task numbers per station. It is checked, and kept if it is the best yet."""
        self._referee.submit(balance)

    @cached_property
    def _alone(self) -> dict[str, problem.Problem]:
        """For each worker, the line with no one else."""
        parts = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "rules"}
        others = [rule for rule in self.rules if rule is not self.crew]
        workers = self.crew.workers if self.crew else ()
        return {each.name: problem.Problem(**parts, rules=(*others, CrewRule((each,)))) for each in workers}

    @cached_property
    def _referee(self) -> Referee:
        return Referee(self)

    def __deepcopy__(self, memo: object) -> "Problem":
        """Optimisers copy their objective, and the copy's calls must still count."""
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_referee" or value.is_in_run}
