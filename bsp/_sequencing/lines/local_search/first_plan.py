"""A first valid plan where deadlines leave little slack, built in stages from the earliest deadlines on.

The first days of a tight plan have few solutions, and a search of the whole plan gives them up for a gain
further on. So each stage adds the next jobs by deadline, and is annealed until none is late.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..incumbent import PlantIncumbent
from ..ticks import Indexes, PlantTicks, Sequences
from .scales import Scales
from .time_warp import TimeWarpAnnealer

_STEP_WORK, _ATTEMPT_WORK = 6e-9, 2e-4  # units of work in a step of the annealer, and beside its steps
_LEAST_NEW_JOBS, _NEW_SHARE = 10, 0.1  # of a stage, and as a share of the jobs so far
_FIRST_MOVES, _MOST_MOVES, _GROWTH = 200, 20_000, 1.2  # of an attempt, for each job; and after a failure
_FIRM_SHARE = 0.85  # of the attempts may not make a job of an earlier stage late
_MOST_WEIGHT, _LAST_WEIGHT = 30, 1000  # of a tick of time warp in ticks of work; and in the last descent
_WEIGHT_SKEW = 3  # an exponent that favours low weights, under which changeovers shorten best
_WARP_HEAT = 0.3  # of a job's time: the most warp that an attempt accepts freely
_COOLING, _TEMPERATURES = 10, 20


def suits_time_warp(ticks: PlantTicks) -> bool:
    pauses = not (ticks.never and any(len(calendar.break_at) for calendar in ticks.calendars))
    return pauses and not ticks.reset and (len(ticks.lines) == 1 or not ticks.ordered)


@dataclass(frozen=True)
class Attempt:
    lines: list[Indexes]
    warp: float
    firm: bool
    """No job of an earlier stage is late."""
    moves: int = 0


class FirstPlanSearch:
    """Optional jobs are left out. Each new job begins on its line of the plan `start`."""

    def __init__(
        self, best: PlantIncumbent, start: Sequences, scales: Scales, rng: np.random.Generator
    ) -> None:
        self._best, self._ticks, self._scales, self._rng = best, best.ticks, scales, rng
        required = np.isinf(self._ticks.skip_cost)
        self._start = [jobs[required[jobs]] for jobs in np.split(start.jobs, start.first[1:])[:-1]]
        self._deadlines = np.sort(self._ticks.deadline[required])
        self._jobs, self._until = 0, -1
        """The stages so far have so many jobs: those with a deadline up to this."""
        self.ended = False
        self._begin_stage([jobs[:0] for jobs in self._start])

    def _begin_stage(self, lines: list[Indexes]) -> None:
        if self._jobs == len(self._deadlines):
            self._best.offer_sequences(lines)
            self.ended = True
            return
        deadline = self._ticks.deadline
        count = self._jobs + max(_LEAST_NEW_JOBS, int(_NEW_SHARE * self._jobs))
        self._earlier, self._until = deadline <= self._until, self._deadlines[:count][-1]
        self._jobs = int(np.searchsorted(self._deadlines, self._until, "right"))
        is_new = ~self._earlier & (deadline <= self._until)
        lines = [np.append(old, jobs[is_new[jobs]]) for old, jobs in zip(lines, self._start, strict=True)]
        self._firm = self._nearest = Attempt(lines, np.inf, firm=True)
        self._effort = float(_FIRST_MOVES)

    def attempt(self) -> Callable[[], Attempt]:
        """A task for any thread. A stage's first is cool, and the others draw their settings."""
        rng, spread, firm = self._rng, max(self._scales.time_spread, 1), True
        weight, hot = float(_MOST_WEIGHT), spread
        if self._effort > _FIRST_MOVES:
            firm, weight = rng.random() < _FIRM_SHARE, _MOST_WEIGHT ** rng.random() ** _WEIGHT_SKEW
            hot *= max(weight * _WARP_HEAT * self._scales.job_time / spread, 1) ** rng.random()
        moves, seed = int(self._effort * self._jobs), int(rng.integers(1 << 63))
        return partial(self._anneal, firm, weight, hot, 2 * spread / _COOLING, moves, seed)

    def _anneal(self, firm: bool, weight: float, hot: float, last: float, moves: int, seed: int) -> Attempt:
        self._best.run.spend(_ATTEMPT_WORK)
        limits, lines = self._best.run.limits(_STEP_WORK, 0), (self._firm if firm else self._nearest).lines
        annealer = TimeWarpAnnealer(self._best.view, limits, lines, self._earlier & firm, seed)
        for temperature in np.geomspace(hot, hot / _COOLING, _TEMPERATURES):
            annealer.anneal(moves // _TEMPERATURES, temperature, weight)
        annealer.anneal(moves // 10, last, _LAST_WEIGHT)
        limits.rethrow()
        return Attempt(annealer.lines(), annealer.warp, firm, annealer.moves + 1)

    def take(self, attempts: list[Attempt]) -> None:
        """Offers the plan once the last stage has one."""
        for attempt in attempts:
            self._nearest = min(attempt, self._nearest, key=lambda each: each.warp)
            if attempt.firm:
                self._firm = min(attempt, self._firm, key=lambda each: each.warp)
        if self._nearest.warp:
            self._effort = min(_GROWTH * self._effort, _MOST_MOVES)
        else:
            self._begin_stage(self._nearest.lines)
