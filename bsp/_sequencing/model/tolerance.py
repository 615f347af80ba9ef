"""How far the times of a plan may be off through rounding alone, for the checker."""

import math

import numpy as np

from ..._base.fields import Floats
from .problem import Problem


class Tolerance:
    """It is relative to the time itself, and on a plant to the whole horizon.

    Beyond the precision of a float, it never passes a thousandth of the problem's shortest time.
    """

    def __init__(self, problem: Problem) -> None:
        jobs, plant = problem._columns, bool(problem._plant_fields)
        tables = [line.setup_time for line in problem.lines if line.setup_time is not None]
        initial = [family.initial_setup_time for family in problem.families]
        times = [jobs.shortest, initial, problem.setup_time, *tables, [] if plant else jobs.deadline]
        self.most = 1e-3 * min(_least_positive(np.asarray(each, float)) for each in times)
        self.horizon = self.resolution = 0.0
        if plant:
            last_breaks = [line.breaks[-1][1] for line in problem.lines if line.breaks]
            dates = np.concatenate([jobs.release, jobs.due, jobs.deadline, last_breaks])
            self.horizon = np.nanmax(dates, initial=0) + jobs.longest.sum()
        else:
            self.resolution = jobs.deadline.max(initial=0) * 2.0**-57

    def at(self, time: Floats, length: Floats | float = 0.0) -> Floats:
        """For each time, or for a stretch of `length` that ends then."""
        size = np.abs(time)
        relative = np.minimum(np.maximum(1e-9 * size, 1e-10 * self.horizon), self.most)
        total: Floats = relative + 4 * np.spacing(size) + 2e-12 * length + self.resolution
        return total

    def in_writing(self, time: Floats) -> Floats:
        """What sets apart two ways to write one time, such as 0.3 and 0.1 + 0.2."""
        return np.minimum(2e-12 * np.abs(time), self.most)

    def in_lateness(self, end: Floats) -> Floats:
        """A job that is late by no more is on time. It is half of the finest tick that the solvers count."""
        noise: Floats = np.minimum(2.0**-45 * np.abs(end), self.most) + 2 * np.spacing(np.abs(end))
        return noise


def cost_tolerance(problem: Problem) -> float:
    """The most that rounding changes a cost: each job may shift all others by the checker's tolerance."""
    jobs = problem._columns
    horizon = Tolerance(problem).horizon or jobs.deadline.max(initial=0)
    rate = jobs.weight.sum() + jobs.late_cost.sum() + (problem.objective != "cost")
    rate += sum(order.late_cost for _, order in jobs.covers)
    return 1e-9 * float(len(problem.jobs) * horizon * rate + problem.setup_cost.max(initial=0))


def holding_noise(problem: Problem) -> Floats:
    """For each job: what a float loses of the most that the job can cost by being early."""
    jobs = problem._columns
    date = np.nan_to_num(np.where(np.isnan(jobs.due), jobs.deadline, jobs.due))
    noise: Floats = 2.0**-52 * jobs.weight * np.maximum(date - jobs.release, 0)
    return noise


def negligible_cost(problem: Problem) -> float:
    """A millionth of the least cost of a setup, a skipped job, or a job early or late by its own length."""
    if problem.objective != "cost":
        return 1e-3 * Tolerance(problem).most
    jobs = problem._columns
    costs = [
        problem.setup_cost,
        *(line.setup_cost for line in problem.lines if line.setup_cost is not None),
        [family.initial_setup_cost for family in problem.families],
        [job.skip_cost or 0 for job in problem.jobs],
        jobs.weight * jobs.shortest,
        jobs.late_cost * jobs.shortest,
    ]
    return 1e-6 * min(_least_positive(np.asarray(each, float)) for each in costs)


def _least_positive(times: Floats) -> float:
    return float(times.min(where=times > 0, initial=math.inf))
