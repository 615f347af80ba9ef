"""The problem in whole ticks and flat arrays, so that the kernels compare times exactly."""

import math
from fractions import Fraction

import numpy as np

from ...._base.common_unit import common_unit
from ...._base.fields import Floats, Ints
from ...._base.run import Plan
from ...._base.scans import scan
from ...model.problem import Problem
from .regeneration import jobs_that_join_next


class Ticks:
    """The arrays of `Instance` in `state.pxd`, for a problem that has a job.

    Times that share a unit are counted in it. Others go on a grid of 2**58 ticks to the last deadline,
    with durations and setups shortened by rounding noise, so that an exact fit stays one.
    Costs are counted in their own common unit, if they have one.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.reset = problem.idle == "reset"
        self.order = np.argsort(problem._rank)
        self.family = problem._family_of[self.order]
        counts = np.bincount(self.family, minlength=len(problem.families))
        self.first = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        self.used = counts > 0
        columns = problem._columns
        jobs = np.column_stack([columns.longest, columns.deadline, columns.weight])[self.order]
        initial = np.array([(each.initial_setup_time, each.initial_setup_cost) for each in problem.families])
        # The initial setups are the last row. Families without jobs get zeros, which no plan pays.
        needed = np.outer([*self.used, True], self.used)
        times = self._count_times(
            jobs[:, 0], jobs[:, 1], np.vstack([problem.setup_time, initial[:, 0]]) * needed
        )
        costs = self._count_costs(jobs[:, 2], np.vstack([problem.setup_cost, initial[:, 1]]) * needed)
        self.setup_time, self.initial_time = times[:-1], times[-1]
        self.setup_cost, self.initial_cost = costs[:-1], costs[-1]
        entries = np.vstack([self.used[:, None] & ~np.eye(len(counts), dtype=bool), np.ones_like(self.used)])
        self.least_time = times.min(axis=0, where=entries, initial=self.horizon + 1)
        self.least_cost = costs.min(axis=0, where=entries, initial=np.inf)
        self.overloaded = sum(self.duration.tolist()) + sum(self.least_time.tolist()) > self.horizon
        """The work alone outlasts the horizon. Nothing else may be run then, as sums could overflow."""
        self.work_to = scan(np.add, self.duration, self.first)
        self.joins_next = jobs_that_join_next(self)

    def _count_times(self, duration: Floats, deadline: Floats, setups: Floats) -> Ints:
        last = deadline.max()
        lengths = np.concatenate([duration, setups.ravel()])
        never = lengths > last * (1 + 1e-12)
        lengths[never] = 0
        unit = common_unit(np.concatenate([lengths, deadline]))
        if unit is None:
            shift = 58 - math.frexp(last)[1]
            self.tick = Fraction(2) ** -shift
            lengths, due = (
                np.floor(np.ldexp(lengths, shift) * (1 - 1e-13)),
                np.ceil(np.ldexp(deadline, shift)),
            )
        else:
            self.tick = unit
            lengths, due = np.rint(lengths / float(unit)), np.rint(deadline / float(unit))
        self.deadline: Ints = due.astype(np.int64)
        self.horizon = int(self.deadline.max())
        counted: Ints = np.where(never, self.horizon + 1, lengths.astype(np.int64))
        self.duration = counted[: len(duration)]
        return counted[len(duration) :].reshape(setups.shape)

    def _count_costs(self, weight: Floats, setups: Floats) -> Floats:
        self.weight = weight * float(self.tick)
        unit = common_unit(np.concatenate([self.weight, setups.ravel()]))
        self.whole_costs = unit is not None
        self.cost_unit = float(unit or 1)
        if unit is None:
            return setups
        self.weight = np.rint(self.weight / self.cost_unit)
        return np.rint(setups / self.cost_unit)

    def cutoff(self, cost: float) -> float:
        """The most that a plan can cost if it is cheaper than `cost`."""
        if not self.whole_costs:
            return min(cost * (1 - 1e-10), math.nextafter(cost, -1))
        return min(cost - 1, math.nextafter(cost, -1)) if cost < math.inf else cost

    def user_bound(self, bound: float) -> float:
        """A bound in the user's costs, rounded up to a cost that a plan can have."""
        return (math.ceil(bound) if self.whole_costs else bound) * self.cost_unit

    def rows(self, jobs: Ints, ends: Ints) -> Plan:
        """A plan in the user's jobs and times."""
        top, bottom = self.tick.as_integer_ratio()
        rows = []
        columns = self.order[jobs], ends, self.duration[jobs], self.deadline[jobs]
        for k, end, length, deadline in zip(*(each.tolist() for each in columns), strict=True):
            job = self.problem.jobs[k]
            finish = job.deadline if end == deadline else min(end * top / bottom, job.deadline)
            rows.append({"job": job.name, "start": min((end - length) * top / bottom, finish), "end": finish})
        return rows
