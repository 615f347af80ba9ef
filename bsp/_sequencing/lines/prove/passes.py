"""Ever wider passes of the search over sets of jobs."""

import math

import numpy as np

from ...._base.limits import Limits
from ...._base.run import Run
from ...model.problem import Problem
from ..incumbent import PlantIncumbent
from ..preparation import prepare
from .completion import Completion, NetworkCompletion, SetupCompletion
from .labels import SetSearch
from .line_setups import LineSetups
from .precedence import Relation, precedences
from .relaxation import PlantRelaxation

MOST_JOBS = 500
_FIRST_WIDTH, _GROWTH = 128, 4
_EXACT_WORK = 2e6  # a first try's width, times the square of the jobs
_TINY, _TINY_WIDENING = 14, 20  # jobs, for which that try goes so much further
_LARGE_GAIN = 0.3  # of the gap that is left, by the network's bound: the passes then start narrow again
_SMALL_GAIN_PASS = 5  # a smaller gain is taken if the next pass lasts so many times as long as taking it
_PRECISION = 0.01  # of the gap, for the bounds on what the jobs left cost
# While the network's bound still rises, a pass may take a share of the time so far. It is the larger, the
# fewer passes a proof still needs.
_NEAR, _FAR = 2.2, 10
_NEAR_SHARE, _USUAL_SHARE, _FAR_SHARE = 4, 0.5, 0.1
# With so many jobs and so wide a gap, passes neither prove nor find plans, and get little of the time.
_MANY_JOBS, _WIDE_GAP, _HOPELESS_SHARE = 120, 0.15, 0.02
_LEAST_SECONDS = 0.05  # of a pass over that many


class Passes:
    def __init__(self, best: PlantIncumbent, limits: Limits) -> None:
        self.best, self.limits, ticks = best, limits, best.ticks
        self.before: Relation = precedences(ticks)
        setups = [LineSetups(ticks, line, self.before) for line in range(len(ticks.lines))]
        work = ticks.duration + np.array([each.unavoidable[0] for each in setups], np.int64)
        self.search = SetSearch(best.view, limits, self.before, work)
        self._completion: Completion = SetupCompletion(ticks, setups, self.before)
        self._network_bound = self._bound = -math.inf
        self._width, self._seconds = _FIRST_WIDTH, 0.0
        """Of the next pass; the latter is a guess."""
        self._needed = math.inf
        """How many more passes a proof would need, if each gained as much as the last."""
        self._out_of_memory, self._completion_seconds = False, 0.0
        self.promising = True
        """Whether the last passes have found a plan, or are on their way to a proof."""

    def try_exact(self, cutoff: float = math.inf) -> None:
        """Few jobs, or narrow windows, need no network. Gives up as soon as a layer is too wide.

        What it proves holds for the plans within the `cutoff`.
        """
        jobs = len(self.before)
        width = int(_EXACT_WORK / jobs**2) * (_TINY_WIDENING if jobs <= _TINY else 1)
        self.run(width, self._completion, drops=False, cutoff=cutoff)

    def step(self, relaxation: PlantRelaxation | None, improving: bool) -> bool:
        """Make a pass, unless it is better to wait for the relaxation that is still `improving`."""
        best = self.best
        if relaxation and not relaxation.plant.has_job_nodes:
            self._follow(relaxation)
        if improving and self._network_bound == -math.inf:
            return False
        share = _NEAR_SHARE if self._needed < _NEAR else _USUAL_SHARE if self._needed < _FAR else _FAR_SHARE
        if self._out_of_memory or (improving and self._seconds > share * best.run.clock):
            return False
        if self._hopeless and max(self._seconds, _LEAST_SECONDS) > _HOPELESS_SHARE * best.run.clock:
            return False
        self._widen()
        return True

    @property
    def _hopeless(self) -> bool:
        best = self.best
        bound = best.ticks.in_costs(self._bound) if self._bound > -math.inf else best.run.bound
        return len(self.before) > _MANY_JOBS and bound < (1 - _WIDE_GAP) * best.cost < math.inf

    def _follow(self, relaxation: PlantRelaxation) -> None:
        """After a large gain, start narrow again. A small one is worth taking only before a long pass."""
        multipliers, run = relaxation.best, self.best.run
        if multipliers.bound <= self._network_bound:
            return
        gap = abs(min(self.best.cutoff, 2 * abs(multipliers.bound)) - multipliers.bound)
        large = self._out_of_memory or multipliers.bound - self._network_bound > _LARGE_GAIN * gap
        if large or self._seconds > _SMALL_GAIN_PASS * self._completion_seconds:
            began = run.clock
            self._completion = NetworkCompletion(relaxation, multipliers, _PRECISION * gap, self.limits)
            self._network_bound, self._completion_seconds = multipliers.bound, run.clock - began
        if large:
            self._bound, self._needed, self._width, self._seconds = -math.inf, math.inf, _FIRST_WIDTH, 0.0
            self.promising, self._out_of_memory = True, False

    def _widen(self) -> None:
        best, search, began, cost = self.best, self.search, self.best.run.clock, self.best.cost
        self.run(self._width, self._completion, drops=True)
        gain, self._bound = search.bound - self._bound, search.bound
        self._needed = (best.cutoff - search.bound) / gain if 0 < gain < math.inf else math.inf
        self.promising = best.cost < cost or self._needed < _FAR or self._width <= _FIRST_WIDTH * _GROWTH
        growth = _GROWTH**2 if self._needed < _NEAR else _GROWTH
        self._width = min(self._width * growth, 1 << 30)
        self._seconds, self._out_of_memory = _GROWTH * (best.run.clock - began), not search.complete
        if self._out_of_memory and not (self.limits.stopped or best.finished):
            best.run.short_of_memory = True

    def run(self, width: int, completion: Completion, drops: bool, cutoff: float = math.inf) -> None:
        best, search = self.best, self.search
        if best.finished:
            return
        moves = search.search(width, min(best.cutoff, cutoff), completion, drops)
        best.run.stats["states"] = best.run.stats.get("states", 0) + search.expanded
        if moves is not None:
            best.offer_sequences([line[line >= 0] for line in np.split(moves, np.flatnonzero(moves < 0))])
        if search.complete:
            best.raise_bound_on_better(best.ticks.in_costs(min(search.bound, search.cost)))


def prove(problem: Problem, run: Run, cutoff: float = math.inf) -> None:
    """The simple bound and a first try at an exact search, with no local search."""
    if (best := prepare(problem, run)) and len(problem.jobs) <= MOST_JOBS:
        Passes(best, best.limits).try_exact(cutoff)
