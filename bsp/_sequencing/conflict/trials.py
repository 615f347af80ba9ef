"""Ask the exact methods whether a part of a problem has a plan."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter

import numpy as np

from ..._base.errors import InputError
from ..._base.fields import Floats
from ..._base.result import tidy
from ..._base.run import Run
from ..lines.prove.passes import prove
from ..machine import beam
from ..model.checker import check
from ..model.due_date_plan import due_date_plan
from ..model.lines import Line
from ..model.parts import START, Job
from ..model.problem import Problem

_TRIAL_SHARE = 0.25  # of the time left, so that one hard trial leaves time for others


def mandatory_jobs(problem: Problem) -> list[Job]:
    """The jobs that must be made, by deadline."""
    jobs = [job for job in problem.jobs if job.name != START and job.skip_cost is None]
    return sorted(jobs, key=lambda job: math.inf if job.deadline is None else tidy(job.deadline))


class Trials:
    """Trials that together take at most `seconds` of a run's clock."""

    def __init__(self, run: Run, seconds: float) -> None:
        self.run, self.until = run, min(run.budget, run.clock + seconds)

    @property
    def left(self) -> float:
        return 0 if self.run.over() else max(self.until - self.run.clock, 0)

    def feasible(
        self, problem: Problem, jobs: Sequence[Job], delay: float = 0, brief: bool = False
    ) -> bool | None:
        """With each deadline later by `delay`. None if that is not settled, in time or at all.

        A `brief` trial has time for the bounds, but hardly for a search.
        """
        if (left := self.left) < (least := _seconds_to_prepare(problem, len(jobs))):
            return None
        fixed = [job for job in problem.jobs[:1] if job.name == START]
        self.run.spend(least)
        trial = self.run.part(min(_TRIAL_SHARE * left, least if brief else math.inf))
        if problem._plant_fields:
            part = _part(problem, [*fixed, *(_delayed(job, delay) for job in jobs)])
            with suppress(InputError):  # a forbidden changeover takes the plan beyond all times
                if check(part, due_date_plan(part)).valid:
                    return True
            with suppress(InputError):  # the part's times cannot be counted
                prove(part, trial)
        else:
            moved = [_delayed(job, delay) for job in jobs] if delay else jobs
            beam.solve(problem._with(jobs=(*fixed, *moved)), trial)
        return True if trial.plan else False if trial.proved else None


def _seconds_to_prepare(problem: Problem, jobs: int) -> float:
    """Roughly, the part of a trial that cannot be cut short."""
    families, lines = len(problem.families), len(problem.lines)
    if problem._plant_fields:
        families = min(families, jobs + lines)
    breaks = sum(len(line.breaks) for line in problem.lines)
    return 2e-5 * jobs + 1e-6 * (jobs * (lines - 1) + breaks) + 1e-7 * lines * families**2 + 0.002


def _delayed(job: Job, delay: float) -> Job:
    """Without its costs, and with a later deadline."""
    deadline = None if job.deadline is None else job.deadline + delay
    return replace(job, deadline=deadline, weight=0.0, due=None, late_cost=0.0)


def _part(problem: Problem, jobs: list[Job]) -> Problem:
    """These jobs, with the lines, breaks and families that concern them, and no setup costs."""
    lines = [line for line in problem.lines if any(job.duration_on(line.name) is not None for job in jobs)]
    needed = {job.family for job in jobs} | {line.initial_family for line in lines}
    kept = [i for i, family in enumerate(problem.families) if family.name in needed]
    last = max(math.inf if job.deadline is None else job.deadline for job in jobs)

    def cut(table: object) -> Floats | None:
        return None if table is None else np.asarray(table)[np.ix_(kept, kept)]

    def shortened(line: Line) -> Line:
        breaks = line.breaks[: bisect_right(line.breaks, last, key=itemgetter(0)) + 1]
        return Line(line.name, line.initial_family, breaks, cut(line.setup_time))

    return problem._with(
        jobs=tuple(jobs),
        objective="cost",
        families=tuple(replace(problem.families[i], initial_setup_cost=0.0) for i in kept),
        setup_time=cut(problem.setup_time),
        setup_cost=np.zeros((len(kept), len(kept))),
        lines=tuple(map(shortened, lines)),
    )
