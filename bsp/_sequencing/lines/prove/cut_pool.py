"""The cuts of `cuts.pyx` that a relaxation holds, and the search for more."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._base.fields import Floats, Ints
from ...._base.limits import Limits
from ..ticks import Indexes
from .cuts import MinimumCuts
from .grid import Periods

_LEAST_FLOW = 2e-3  # on an edge of the graph in which cuts are sought
_LEAST_VIOLATION = 0.05
_PERIODS_BACK = 3  # a set may begin so long before its job is first made
_MEMBER_BYTES = 100  # for a node of a set, in all the arrays of `slices`


class CutPool:
    """`group` is by job."""

    def __init__(self, periods: Periods, group: Indexes) -> None:
        self.periods, self.group = periods, group
        self.job: Indexes = np.zeros(0, np.int32)
        self.sets: list[Indexes] = []

    def keep(self, kept: NDArray[np.bool_]) -> None:
        self.job = self.job[kept]
        self.sets = [nodes for nodes, stays in zip(self.sets, kept.tolist(), strict=True) if stays]

    def members(self) -> tuple[Ints, Ints]:
        """The cut and the node of each member of a set."""
        cut = np.repeat(np.arange(len(self.sets)), list(map(len, self.sets)))
        return cut, np.concatenate([np.zeros(0, np.int64), *self.sets])

    def slices(self) -> list[NDArray[Any]]:
        """The arrays of `CutPricing`."""
        periods, (cut, node) = self.periods, self.members()
        period, member = np.divmod(node, periods.groups)
        begins = np.flatnonzero(np.diff(cut * periods.count + period, prepend=-1))
        first_member = np.append(begins, len(node))
        serving = np.append(0, np.cumsum(member == self.group[self.job[cut]]))
        key = cut * (periods.count + 1) * periods.groups + node
        fresh = key[np.searchsorted(key, key - periods.groups)] != key - periods.groups
        first_slice = np.searchsorted(cut[begins], np.arange(len(self.sets) + 1))
        arrays = first_slice, period[begins], first_member, np.diff(serving[first_member]), member
        return [*(array.astype(np.int32) for array in arrays), fresh.view(np.uint8)]

    def separate(self, flows: Floats, limits: Limits) -> None:
        """Add each job's most broken cut on each line, while the sets take under half of the memory."""
        if _MEMBER_BYTES * sum(map(len, self.sets)) > limits.memory / 2:
            return
        per_line, groups = self.periods.per_line, self.periods.groups
        shares = self.periods.of_jobs(flows).reshape(-1, per_line, self.periods.jobs)
        search = MinimumCuts(*_flow_graph(self.periods.of_setups(flows), per_line), limits)
        known = {(job, nodes.tobytes()) for job, nodes in zip(self.job.tolist(), self.sets, strict=True)}
        jobs, sets = [], []
        for line, job in np.argwhere(shares.sum(axis=1) > _LEAST_VIOLATION).tolist():
            made = np.flatnonzero(shares[line, :, job] > _LEAST_FLOW)
            if len(made) and not limits.stopped:
                sinks = ((line * per_line + made) * groups + self.group[job]).astype(np.int32)
                first = (line * per_line + max(made[0] - _PERIODS_BACK, 0)) * groups
                nodes = search.separate(sinks, shares[line, made, job], first, _LEAST_VIOLATION)
                if nodes is not None and (job, nodes.tobytes()) not in known:
                    jobs.append(job)
                    sets.append(nodes)
        self.job, self.sets = np.append(self.job, np.array(jobs, np.int32)), self.sets + sets

    def by_job(self, periods: Periods) -> "CutPool":
        """The same cuts for a network in which each job is a group, with the same periods."""
        finer = CutPool(periods, np.arange(periods.jobs, dtype=np.int32))
        finer.job = self.job
        for nodes in self.sets:
            period, group = np.divmod(nodes, self.periods.groups)
            rows, jobs = np.nonzero(group[:, None] == self.group)
            finer.sets.append(np.sort(period[rows] * periods.jobs + jobs).astype(np.int32))
        return finer


def _flow_graph(setups: Floats, per_line: int) -> tuple[Indexes, Indexes, Indexes, Floats]:
    """The arguments of `MinimumCuts`."""
    periods, groups = setups.shape[:2]
    start = periods * groups
    period, to, source = np.nonzero(setups > _LEAST_FLOW)
    arriving = setups.sum(axis=2) - setups.sum(axis=1)[:, :-1]
    present = np.cumsum(arriving.reshape(-1, per_line, groups), axis=1)
    present[:, -1] = 0
    stays = np.flatnonzero(present > _LEAST_FLOW)
    tails = np.append(np.where(source == groups, start, period * groups + source), stays)
    heads = np.append(period * groups + to, stays + groups)
    capacity = np.concatenate([setups[period, to, source], present.flat[stays], np.zeros(len(tails))])
    node, other = np.append(heads, tails), np.append(tails, heads)
    order = np.lexsort((-capacity - (other < node // groups * groups), node))  # back in time, then the widest
    twin = np.argsort(order)[(order + len(tails)) % max(len(order), 1)]
    first_edge = np.searchsorted(node[order], np.arange(start + 2))
    return first_edge.astype(np.int32), other[order].astype(np.int32), twin.astype(np.int32), capacity[order]
