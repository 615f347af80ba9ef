"""Which plants this engine takes, and how its searches share the threads.

They work in rounds, and exchange plans and bounds only between two rounds. So a limit on work is repeatable.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from ..incumbent import PlantIncumbent
from .bounds import BoundSearch, cell_size
from .paths import MOST_CELLS
from .plans import PlanSearch, Scales
from .sequencer import LONGEST, MOST_JOBS
from .steps import Steps, never_waits, steps_of

_TINY, _FEW_JOBS = 10, 40  # the search over sets proves the first at once, and may prove the second
_MOST_JOBS, _STEP_BYTES = 600, 40  # in all the copies of a step
_THREAD_BYTES, _CELL_BYTES = 5e6, 16
_NEARLY_SINGLE = 0.8  # families a job; with fewer, a family's jobs form subtours
_FIRST_ROUND, _ROUND_GROWTH, _LONGEST_ROUND = 0.005, 1.3, 0.2  # of the run's clock
_FIRST_PLANS = 4e-6  # of the clock, for each pair of jobs: the bound needs a fair plan to know where to begin
_MOST_THREADS = 16


def minimise_makespan(best: PlantIncumbent) -> None:
    """Return early, with the best plan and bound so far, if the other searches would do better."""
    if best.plan and _is_suited(best):
        steps = steps_of(best.ticks)
        if cell_size(steps, best.makespan(best.plan)):
            _Rounds(best, steps).run()


def _is_suited(best: PlantIncumbent) -> bool:
    ticks, plan = best.ticks, best.plan
    lines, jobs = ticks.duration.shape
    if not (plan and ticks.makespan and ticks.exact and never_waits(ticks)) or best.finished:
        return False
    makespan = best.makespan(plan)
    size = _STEP_BYTES * lines * jobs**2 + _CELL_BYTES * jobs * min(makespan, MOST_CELLS) + _THREAD_BYTES
    fits = size <= best.run.memory and makespan <= LONGEST // 2
    short_lines = lines > 1 and np.diff(plan.first).max() <= MOST_JOBS // 2
    return bool(
        fits and short_lines and _TINY < jobs <= _MOST_JOBS and ticks.families >= _NEARLY_SINGLE * jobs
    )


class _Rounds:
    """The bound has a thread for as long as it has work, and each other thread anneals a plan of its own."""

    def __init__(self, best: PlantIncumbent, steps: Steps) -> None:
        assert best.plan
        self._best, self._run, self._steps, self._jobs = best, best.run, steps, len(best.plan.jobs)
        self._threads = max(min(best.run.threads, _MOST_THREADS, int(best.run.memory / 4 / _THREAD_BYTES)), 1)
        scales = Scales(best.ticks, steps)
        most_jobs = max(2 * self._jobs // len(steps), int(np.diff(best.plan.first).max())) + 6
        seeds = np.random.default_rng(best.run.seed).integers(1 << 63, size=self._threads).tolist()
        self._searches = [PlanSearch(best, steps, scales, most_jobs, seed) for seed in seeds]
        self._bounds: BoundSearch | None = None
        self._bounding = False

    def run(self) -> None:
        best, run, length = self._best, self._run, _FIRST_ROUND
        first_bound = run.clock + _FIRST_PLANS * self._jobs**2
        with ThreadPoolExecutor(self._threads) as pool:
            while not best.finished and self._searches[0].is_suited:
                tasks = [partial(self._anneal, search, length) for search in self._searches]
                if self._bounds and self._bounds.ended:
                    if self._jobs <= _FEW_JOBS:
                        return
                elif run.clock > first_bound:
                    tasks[max(self._threads - 1, 1) :] = [partial(self._bound, length)]
                    self._bounding = self._threads > 1 and not run.repeatable
                for together in [tasks] if self._threads > 1 else [[task] for task in tasks]:
                    run.in_parallel(pool, together)
                for search in self._searches:
                    search.offer()
                if self._bounds:
                    self._bounds.report()
                length = min(_ROUND_GROWTH * length, _LONGEST_ROUND)

    def _anneal(self, search: PlanSearch, length: float) -> None:
        """It goes on while the bound finishes a long step."""
        until = self._run.clock + length
        search.aim()
        while (self._run.clock < until or self._bounding) and not self._run.over():
            search.step()

    def _bound(self, length: float) -> None:
        until = self._run.clock + length
        try:
            self._bounds = self._bounds or BoundSearch(self._best, self._steps)
            while self._run.clock < until and not (self._bounds.ended or self._run.over()):
                self._bounds.step()
        finally:
            self._bounding = False
