"""A plant as this engine sees it: the time from the end of one job to the end of the next."""

import numpy as np
from numpy.typing import NDArray

from ..ticks import PlantTicks
from .sequencer import LONGEST

Steps = NDArray[np.int32]
"""[line, from, to], in ticks. The last job stands for the line's start and end."""


def never_waits(ticks: PlantTicks) -> bool:
    """Whether each line's end is just the sum of its steps, and any sequence is valid."""
    held_up = ticks.release.any() or any(len(calendar.break_at) for calendar in ticks.calendars)
    has_deadlines = any(job.deadline is not None for job in ticks.problem.jobs)
    optional = np.isfinite(ticks.skip_cost).any()
    return not (held_up or has_deadlines or optional or ticks.reset or ticks.ordered)


def steps_of(ticks: PlantTicks) -> Steps:
    """A step that cannot be taken is longer than `LONGEST`."""
    jobs = len(ticks.order)
    steps = np.zeros((len(ticks.lines), jobs + 1, jobs + 1), np.int32)
    for line, duration in enumerate(ticks.duration):
        sources = np.append(ticks.family, ticks.start_family[line])
        setups = ticks.setup_time[ticks.table[line]][np.ix_(sources, ticks.family)]
        possible = np.append(duration >= 0, True)[:, None] & (duration >= 0) & (setups <= ticks.horizon)
        steps[line, :, :jobs] = np.where(possible, np.minimum(setups + duration, LONGEST + 1), LONGEST + 1)
        np.fill_diagonal(steps[line], LONGEST + 1)
    return steps
