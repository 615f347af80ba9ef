"""A plant's best plan so far, kept in the kernels' terms and reported in the user's."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from ..._base.run import Run
from ..model.problem import Problem
from ..model.tolerance import holding_noise
from .instance import PlantView
from .ticks import Indexes, PlantTicks, Sequences
from .timing import Timing

_CHECK_SECONDS = 3.5e-5  # a job; set aside for the checker, which follows the search
_PIECES = 100_000  # that exact timing may keep, over all jobs
_STEP_WORK = 6e-9  # units of work in a step of the timing and the construction


class PlantIncumbent:
    """For a problem that has a job. Unless it `reports` its plans to the run, the caller takes them."""

    def __init__(
        self, problem: Problem, run: Run, ticks: PlantTicks | None = None, reports: bool = True
    ) -> None:
        self.run, self.ticks, self._reports = run, ticks or PlantTicks(problem), reports
        self.view = PlantView(self.ticks)
        self.limits = run.limits(_STEP_WORK, run.memory)
        self._timing = Timing(self.view, self.limits)
        self._noise = float(holding_noise(problem).sum())
        self._lock = threading.RLock()
        self.plan: Sequences | None = None
        self.cost = math.inf
        if reports:
            run.time_limit = max(run.time_limit - _CHECK_SECONDS * len(problem.jobs), run.time_limit / 2)
        if run.start is not None:
            self.offer(self.ticks.sequences(run.start.schedule))

    @property
    def finished(self) -> bool:
        self.limits.rethrow()
        return self.run.proved or self.run.over()

    @property
    def cutoff(self) -> float:
        """The most that a better plan can cost, in the searches' objective."""
        objective = (self.cost - self.ticks.fixed_cost) / self.ticks.cost_unit
        noise, step = self._noise, self.ticks.objective_step
        step = max(step - max(1e-3 * step, noise), noise, 1e-10 * self.cost / self.ticks.cost_unit, 1e-300)
        return objective - step if self.plan else math.inf

    def offer(self, plan: Sequences) -> None:
        """Time a plan, and keep it if it is valid and the cheapest yet. Any thread may call this."""
        with self._lock:
            self._offer(plan, 0 if self.ticks.reset else max(_PIECES // len(plan.jobs), 32))

    def offer_sequences(self, lines: Sequence[Indexes]) -> None:
        """The same for the jobs of the first lines, in order. All others are skipped."""
        made = np.concatenate(lines)
        jobs = np.append(made, np.setdiff1d(np.arange(len(self.ticks.order)), made)).astype(np.int32)
        first = np.cumsum([0, *map(len, lines), *[0] * (len(self.ticks.lines) - len(lines))], dtype=np.int32)
        with self._lock:
            self._offer(Sequences(jobs, first, np.zeros(len(jobs), np.int64)), 0)

    def _offer(self, plan: Sequences, most_pieces: int) -> None:
        ticks, plan = self.ticks, replace(plan, ends=plan.ends.copy())
        cost = self._timing.time_plan(plan.jobs, plan.first, plan.ends, most_pieces)
        cost += ticks.fixed_cost + float(ticks.skip_cost[plan.jobs[plan.first[-1] :]].sum())
        if ticks.makespan and cost < math.inf:
            cost = self.makespan(plan) * float(ticks.tick)
        if cost < self.cost:
            self.cost, self.plan = cost, plan
            if self._reports:
                self.report()
                self.raise_bound_on_better(self.run.bound)

    def report(self) -> None:
        with self._lock:
            if plan := self.plan:
                self.run.offer(self.cost, partial(self.ticks.rows, plan))

    def makespan(self, plan: Sequences) -> int:
        """In ticks."""
        ticks = self.ticks
        return max(
            int(
                ticks.calendars[line].clock(plan.ends[end - 1], ticks.duration[line, plan.jobs[end - 1]] == 0)
            )
            for line, (begin, end) in enumerate(pairwise(plan.first.tolist()))
            if end > begin
        )

    def raise_bound(self, bound: float) -> None:
        """No plan at all costs less. An infinite bound says that there is none."""
        self.run.check_bound(bound, self.cost)
        self.raise_bound_on_better(bound)

    def raise_bound_on_better(self, bound: float) -> None:
        """No plan within the cutoff costs less. The incumbent may, and is then optimal."""
        with self._lock:
            if bound == math.inf or bound > self.ticks.in_costs(self.cutoff):
                self.run.prove(self.cost)
            else:  # a user's start can be cheaper than the incumbent, by the checker's tolerance
                self.run.raise_bound(min(bound, self.run.cost))
