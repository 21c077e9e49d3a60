"""Repair today's line: solve a relaxation in which few tasks have anywhere to go, and list more legs where it cheats.

Two kinds of step take turns. In *bounding*, any task may be homeless, so the least moves are a lower bound; with every
leg listed that is the exact model. In *housing*, only those may be that were in the last draft, and at a price. That
proves nothing, but finds balances.
"""

from math import inf

import numpy as np
from ortools.sat.python.cp_model import Domain

from ualb.core.balance import Balance
from ualb.core.method import Limits
from ualb.core.move_limit import Homes
from ualb.core.problem import Problem
from ualb.models.cpsat.moving.listing import Legs, Shortlists, Staff
from ualb.models.cpsat.moving.model import Draft, Relaxation, legs_in, moved_in
from ualb.models.cpsat.moving.prospects import prospects

FEW_MOVES = 15  # Beyond so many, a repair seldom succeeds on a tight line.

_ALL_LEGS_UP_TO = 1200  # Variables.
_FIRST_LEGS, _MORE_LEGS, _CROWDING = 700, 300, 0.25  # For housing.
_GROWTH = 2.2  # Of the legs for bounding.
_WORKERS_FOR_A_BOUND = 6000  # In all stations.
_STEPS_HELD = 4  # Before workers whose stations are known get others to choose from.
_LEGS_PER_WORKER = 0.05  # What each candidate for a station adds to each of its legs, in the time to build a model.
_WORK_PER_TASK = 2e-4  # In CP-SAT's deterministic seconds: for a step of housing, and a tenth of one of bounding.
_WORK_PER_LEG = 1e-5  # To build a model.
_BYTES_PER_PAIR, _BYTES_PER_LEG = 8, 4000


class Repair:
    """Seeks balances that count no more than `count`, with fewer moves than `to_beat`. None has fewer than `lower`."""

    def __init__(self, problem: Problem, count: int, homes: Homes, to_beat: int, seed: int) -> None:
        self._problem, self._count, self._homes = problem, count, homes
        self.best: Balance | None = None
        self.lower, self.to_beat, self.steps = 0, to_beat, 0
        self._random = np.random.default_rng(seed)
        self._legs, self._workers = Legs(problem, count, homes), Shortlists(problem, count, homes, self._random)
        if not self._legs.allowed.any(axis=1).all():
            self.lower = to_beat
        # The legs of all drafts so far, those for housing, and those for bounding.
        self._used = np.full_like(self._legs.allowed, self._legs.allowed.sum() <= _ALL_LEGS_UP_TO)
        self._used |= self._legs.at_home
        self._promising, self._tempting = np.zeros_like(self._used), np.zeros_like(self._used)
        self._draft: Draft | None = None
        self._quota, self._price, self._shortlist = float(_MORE_LEGS), 5, 0
        self._housing_work = _WORK_PER_TASK * (len(problem.tasks) + 500)
        self._bounding_work = 10 * self._housing_work
        self._is_stuck = self._is_out_of_time = False
        self._is_tight = 4 * (count * problem.cycle_time - sum(problem.times)) < problem.cycle_time
        self._seconds_per_leg = 0.0  # That the last model took to build.
        self._lead = 0.0  # Of the work on bounding over that on housing.

    @property
    def is_settled(self) -> bool:
        return self.lower >= self.to_beat

    def learn_from(self, balance: Balance) -> None:
        """Keep a balance from elsewhere if it is the best, and its legs and workers if it is near."""
        if (moves := len(moved_in(self._problem, self._homes, balance))) < self.to_beat:
            self.best, self.to_beat = balance, moves
        if moves <= 2 * FEW_MOVES:
            legs = legs_in(self._problem, self._count, balance)
            self._used[list(legs), list(legs.values())] = True
            self.hold({index: station.worker for index, station in enumerate(balance) if station.worker})

    def hold(self, staff: Staff) -> None:
        """Try these workers at their stations first. The model is then as small as without a crew."""
        if staff:
            self._workers.keep(staff)
            self._shortlist = -_STEPS_HELD

    def run(self, limits: Limits, share: float = 1, *, most_steps: float = inf, any_will_do: bool = False) -> None:
        """No step begins after that `share` of the time, and none whose model could not be built in the rest."""
        own = limits.within(share * limits.remaining())
        if _BYTES_PER_PAIR * len(self._problem.tasks) ** 2 > limits.memory_mb * 2**20 // 2:
            return
        self._is_out_of_time = False
        while not (self.is_settled or own.expired() or self._is_out_of_time or (any_will_do and self.best)):
            if self.steps >= most_steps:
                return
            self.steps += 1
            marks = self._used | self._promising | self._tempting
            is_exact = bool(marks[self._legs.allowed].all())
            if self._draft and self._lead > 0 and not is_exact:
                self._house(self._draft, limits)
            elif _BYTES_PER_LEG * (marks & self._legs.allowed).sum() > limits.memory_mb * 2**20:
                return
            else:
                self._bound(self._legs.listed(marks), is_exact, own if is_exact else limits)

    def _bound(self, listed: list[list[int]], is_exact: bool, limits: Limits) -> None:
        # Of the drafts with the fewest moves, one with few homeless tasks shows where the trouble is.
        weights = (self.to_beat + len(listed) - len(self._homes), 1) if self._draft and not is_exact else (1, 0)
        length, crew = self._shortlist, self._workers.longest
        if is_exact or (self._count * crew <= _WORKERS_FOR_A_BOUND and self.to_beat <= FEW_MOVES):
            length = crew
        work = inf if is_exact else self._bounding_work
        draft, is_least, spent = self._solve(listed, self._legs.reach, length, weights, work, limits)
        self._lead += spent * (1 if self.to_beat <= FEW_MOVES else 3)
        if not is_least:
            self._bounding_work *= 2
        elif length >= crew:
            self.lower = draft.moves if draft else self.to_beat
        elif not (draft and draft.homeless):
            self._shortlist = max(1, 4 * self._shortlist)
        else:
            self._shortlist += bool(self._draft)
        if draft and draft.homeless and not limits.expired():
            self._list_more(draft, for_bounding=True)

    def _house(self, last: Draft, limits: Limits) -> None:
        marks, station_of, price = self._used, self._legs.station_of, self._price
        homeless, is_narrow = set(last.homeless), self._is_stuck
        if is_narrow and self._is_tight:  # With no task homeless, every station must be full, which rules out much.
            homeless.clear()
        elif is_narrow:  # The draft's own moves are taken as given.
            marks, price = station_of[last.legs][:, None] == station_of, 9
            marks[last.homeless] = self._legs.at_home[last.homeless]
        listed = self._legs.listed(marks | self._promising)
        reach = [
            self._legs.reach[task] if task in homeless or not own else Domain.from_values(own)
            for task, own in enumerate(listed)
        ]
        weights = 2, price
        draft, is_least, spent = self._solve(listed, reach, self._shortlist, weights, self._housing_work, limits)
        self._is_stuck = not (is_least or is_narrow or self.best)
        self._lead -= 0 if self._is_stuck else spent
        if not is_least:  # Begin again with fewer legs, and with more patience.
            self._promising[:], self._price = False, max(3, self._price - 2)
            self._housing_work *= 1.4
        elif not draft or draft.balance:  # Bounding must say where a better one may be.
            self._lead = min(0, self._lead)
            return
        else:
            self._price, self._shortlist = self._price + 2, self._shortlist + 1
        if not limits.expired():
            self._list_more(draft if draft and draft.homeless else last, for_bounding=False)

    def _solve(
        self,
        listed: list[list[int]],
        reach: list[Domain],
        workers: int,
        weights: tuple[int, int],
        work: float,
        limits: Limits,
    ) -> tuple[Draft | None, bool, float]:
        candidates, started = self._workers.of(max(0, workers)), limits.elapsed()
        size = 1 + sum(map(len, listed)) * (1 + _LEGS_PER_WORKER * sum(map(len, candidates)) / self._count)
        if size * self._seconds_per_leg > limits.remaining():  # Building cannot be interrupted.
            self._is_out_of_time = True
            return None, False, 0
        model = Relaxation(self._problem, self._count, self._homes, listed, reach, candidates)
        self._seconds_per_leg = (limits.elapsed() - started) / size
        draft, is_least = model.draft(weights, self.to_beat - 1, work, limits, int(self._random.integers(2**31)))
        if draft:
            self._used[np.arange(len(listed)), draft.legs] = True
            if draft.balance:
                self.best, self.to_beat = draft.balance, draft.moves
        return draft, is_least, model.work + _WORK_PER_LEG * sum(map(len, listed))

    def _list_more(self, draft: Draft, *, for_bounding: bool) -> None:
        """A bound needs every leg that is cheap to get to, and a balance only those that also lead on to spare time."""
        before, after = prospects(self._problem, self._homes, draft, self._legs.station_of, self._legs.allowed)
        before += 0.1 * self._random.random(before.shape, dtype=np.float32)
        quota = _MORE_LEGS if self._promising.any() else _FIRST_LEGS
        self._legs.mark_cheapest(self._promising, before + after, quota, draft, _CROWDING)
        if for_bounding and self._draft:
            self._tempting |= self._promising
            self._legs.mark_cheapest(self._tempting, before, round(self._quota), draft)
            self._quota *= _GROWTH
        self._draft = draft
