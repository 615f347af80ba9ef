"""Prove that a large plant has no plan, from a few jobs around those that a search leaves late."""

import math
from collections.abc import Iterable

import numpy as np

from ..._base.result import Conflict
from ..._base.run import Run
from ..model.parts import Job
from ..model.problem import Problem
from .relaxation import durations, with_shortest_setups
from .trials import Trials, mandatory_jobs

_SHARE, _MOST_SECONDS = 0.15, 5  # of the time left
_SIZES = (4, 8, 12)
_MOST_SUSPECTS = 16


def prove_no_plan(problem: Problem, run: Run, suspects: Iterable[str]) -> None:
    """Set `run.proved` and `run.conflict` if some jobs around the `suspects` cannot all be met.

    They are tried with the shortest setups, so no other job could help them.
    """
    trials, names = Trials(run, min(_SHARE * run.left, _MOST_SECONDS)), set(suspects)
    jobs = [job for job in mandatory_jobs(problem) if job.deadline is not None]
    centres = [k for k, job in enumerate(jobs) if job.name in names]
    if not centres or (eased := with_shortest_setups(problem, lambda: trials.left)) is None:
        return
    rivals, tried = _Rivals(eased, jobs), set()
    for size in _SIZES:
        for centre in centres[:: math.ceil(len(centres) / _MOST_SUSPECTS)]:
            if not trials.left:
                return
            if (chosen := rivals.around(centre, size)) not in tried:
                tried.add(chosen)
                if trials.feasible(eased, part := [jobs[k] for k in chosen]) is False:
                    chosen_names = tuple(str(job.name) for job in part)
                    run.proved, run.conflict = True, Conflict(jobs=chosen_names, shortfall=None, exact=False)
                    return


class _Rivals:
    """Which jobs compete for the same lines at the same time."""

    def __init__(self, problem: Problem, jobs: list[Job]) -> None:
        self.release, self.deadline = np.array([(job.release, job.deadline) for job in jobs], float).T
        table = durations(problem, jobs)
        self.able, self.duration = np.isfinite(table), table.min(axis=1)
        self.family = problem._with(jobs=tuple(jobs))._family_of
        setups = problem.lines[0].setup_time
        self.usual_setup = np.median(problem.setup_time if setups is None else np.asarray(setups), axis=0)

    def around(self, centre: int, size: int) -> tuple[int, ...]:
        """Up to `size` jobs. Each next one leaves the least spare time on the lines that they can use."""
        chosen = [centre]
        while len(chosen) < size:
            begin, end = self.release[chosen].min(), self.deadline[chosen].max()
            lines = self.able[chosen].any(axis=0)
            meets = (self.release <= end) & (self.deadline >= begin) & self.able[:, lines].any(axis=1)
            meets[chosen] = False
            if not meets.any():
                break
            span = np.maximum(self.deadline, end) - np.minimum(self.release, begin)
            setup = np.where(np.isin(self.family, self.family[chosen]), 0, self.usual_setup[self.family])
            spare = span * (self.able | lines).sum(axis=1) - self.duration - np.minimum(setup, end - begin)
            chosen.append(int(np.where(meets, spare, np.inf).argmin()))
        return tuple(sorted(chosen))
