"""Find a job that cannot be met for a cause of its own: its release, or its length between breaks."""

from collections.abc import Callable, Sequence

from ..._base.words import figure
from ..model.parts import Job
from ..model.problem import Problem
from ..model.working_time import WorkingTime

_NOISE = 1e-9  # of a deadline


def first_misfit(
    problem: Problem, jobs: Sequence[Job], in_time: Callable[[], object]
) -> tuple[Job, str] | None:
    """Such a job, and the cause in words."""
    unit = f" {problem.calendar.unit}" if problem.calendar else ""
    clocks = [WorkingTime(line._break_array) for line in problem.lines]
    for k, job in enumerate(jobs):
        if k % 64 == 63 and not in_time():
            break
        if job.deadline is None:
            continue
        release, deadline, noise = job.release, job.deadline, _NOISE * job.deadline
        takes = {
            line: time
            for line, each in enumerate(problem.lines)
            if (time := job.duration_on(each.name)) is not None
        }
        least = min(takes.values())
        length = f"{'at least ' * (least < max(takes.values()))}{figure(least)}{unit}"
        if release + least > deadline + noise:
            if release:
                return job, (
                    f"It takes {length}, so its release at {figure(release)} is too late"
                    f" for its deadline at {figure(deadline)}."
                )
            return job, ""
        if (
            problem.over_breaks == "never"
            and least > noise
            and all(
                clocks[line].earliest(release, time - noise, whole=True)[1] > deadline
                for line, time in takes.items()
            )
        ):
            return job, (
                f"It takes {length} and may not pause, so it is too long to fit between breaks"
                f" {'after its release and ' * bool(release)}by its deadline."
            )
    return None
