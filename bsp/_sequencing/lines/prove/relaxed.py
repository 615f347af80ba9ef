"""An easier plant, in which every plan of the real one is still a plan and costs no more.

Its jobs belong to *groups* in place of families: a group is one job, one family, or several families.
A changeover between groups is the least between their members. Each line ends at a horizon of its own,
and a job may be left out for the least that it could cost beyond that.
"""

from dataclasses import dataclass, field

import numpy as np

from ...._base.fields import Floats, Ints
from ...model.changeovers import shortcuts
from ..ticks import Indexes, PlantTicks
from .line_setups import NEVER, LineSetups
from .precedence import Relation, never_adjacent

_MOST_TICKS_A_JOB = 250  # up to which a cell is a tick, if that is affordable
_PAIRS_AT_ONCE = 0.15  # of the pairs of jobs in a group: a guess at those that both have nodes in a cell
_TIE = 1e-14  # as in `swaps.pxd`
_CELLS_A_JOB = 80  # otherwise; finer cells gain next to nothing


@dataclass
class RelaxedLine:
    horizon: int
    """In working time."""
    jobs: Ints
    """Those that the network has on this line."""
    length: Ints
    """[job]: its duration, and the part of its setup time that it cannot avoid."""
    own_cost: Floats
    """[job]: the part of its setup cost that it cannot avoid."""
    setup_time: Floats
    """[from, to]: what is left of it, or infinity if there is none. The last row is the line's start."""
    setup_cost: Floats
    by_family: list[Floats] = field(default_factory=list)
    """The same times and costs between families."""
    head: int = 0
    """The ticks by which the network begins before time 0, so that no first setup is negative."""


@dataclass(frozen=True)
class Horizon:
    """On the clock."""

    likely: int
    """The network ends here. Any moment gives a bound."""
    needed: int
    """A plan that ends later is of no interest."""


def may_wait(ticks: PlantTicks) -> bool:
    """Whether a plan can gain by leaving a line idle."""
    return bool(ticks.weight.any() or ticks.release.any() or ticks.never)


def allows_swaps(ticks: PlantTicks) -> bool:
    """Whether two consecutive jobs of a family may change places, with no effect on any other cost."""
    return not (ticks.ordered or ticks.reset or (ticks.covers.own_job >= 0).any())


class RelaxedPlant:
    """`group` is by job. The cells are so large that a pass over the network takes about `steps` at most."""

    def __init__(
        self,
        ticks: PlantTicks,
        group: Indexes,
        horizon: Horizon,
        steps: float,
        before: Relation | None,
        job_nodes: bool = False,
    ) -> None:
        self.ticks, self.group, self.groups = ticks, group, int(group.max()) + 1
        self.waits = may_wait(ticks)
        self.has_job_nodes = job_nodes
        """See `network.pyx`."""
        self.price_cap = ticks.skip_cost.copy()
        """[job]: what it costs to leave it out."""
        self.lines = [
            self._line(number, horizon, LineSetups(ticks, number, before))
            for number in range(len(ticks.lines))
        ]
        self.steps_a_tick = sum(map(self._steps_a_tick, range(len(self.lines))))
        """Of a pass over the network, if its cells were single ticks."""
        lengths = np.concatenate([line.length[line.jobs] for line in self.lines] + [[1]])
        self.job_length = float(lengths.mean())
        self.cell = self._cell_size(self.steps_a_tick / steps, lengths)
        self.hidden = np.zeros(len(group), bool)
        """[job]: shorter than a cell, and so left out. A setup may lead through its family."""
        for line in self.lines:
            self.hidden[line.jobs] |= line.length[line.jobs] < self.cell
        self.price_cap[self.hidden] = 0
        self.swaps = job_nodes and allows_swaps(ticks)
        """Whether `swaps.pxd` applies to the jobs' nodes. It speaks of the plant without its hidden jobs."""
        self.may_be_last = np.ones(self.groups, bool)
        if before is not None and len(self.lines) == 1:
            self.may_be_last = np.bincount(group, ~before[:, self.price_cap == np.inf].any(axis=1)) > 0
        impossible = self._impossible_setups(before)
        for line in self.lines:
            self._turn_to_groups(line, impossible)

    @property
    def tie_cost(self) -> float:
        """The most that a plan can pay for the ties of `swaps.pxd`."""
        ticks = self.ticks
        weight, work = (
            np.bincount(ticks.family, each) for each in (ticks.weight, ticks.duration.max(axis=0))
        )
        return _TIE * float((weight * work).sum()) * self.swaps

    def setups_within_groups(self, line: int, jobs: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """Each position among `jobs`, with one that it may follow, and the setup's time and cost."""
        group, family = self.group[jobs], self.ticks.family[jobs]
        following, job = np.nonzero((group[:, None] == group) & self.has_job_nodes)
        time, cost = (table[family[job], family[following]] for table in self.lines[line].by_family)
        possible = (following != job) & (time <= self.lines[line].horizon)
        if self.ticks.ordered:
            rank = np.argsort(np.argsort(family, kind="stable"))
            possible &= (family[job] != family[following]) | (rank[following] == rank[job] + 1)
        return following[possible], job[possible], time[possible], cost[possible]

    def _line(self, number: int, horizon: Horizon, setups: LineSetups) -> RelaxedLine:
        """With its setups between families."""
        ticks, calendar = self.ticks, self.ticks.calendars[number]
        duration, latest = ticks.duration[number], ticks.latest[number]
        jobs, times = setups.jobs, setups.whole[0]
        needed = min(latest[jobs].max(initial=0), calendar.working(np.array(horizon.needed)))
        if not (self.waits or ticks.reset):  # under `reset` a real setup may take longer than these
            longest = times.max(axis=0, where=times < NEVER, initial=0)
            needed = min(needed, (duration[jobs] + longest[ticks.family[jobs]]).sum())
        end = int(min(needed, calendar.working(np.array(horizon.likely))))
        if end < needed:
            beyond = jobs[latest[jobs] > end]
            late = np.maximum(calendar.clock(np.array(end + 1), False) - ticks.due[beyond], 0)
            self.price_cap[beyond] = np.minimum(self.price_cap[beyond], ticks.late_cost[beyond] * late)
        lead_time, own_cost = setups.unavoidable
        return RelaxedLine(end, jobs, duration + lead_time.astype(np.int64), own_cost, *setups.rest)

    def _steps_a_tick(self, number: int) -> float:
        line, first, last = self.lines[number], np.full(self.groups, np.inf), np.zeros(self.groups)
        np.minimum.at(first, self.group[line.jobs], self.ticks.earliest[number, line.jobs])
        np.maximum.at(last, self.group[line.jobs], self.ticks.latest[number, line.jobs])
        windows = np.maximum(np.minimum(last, line.horizon) - first, 0)
        made = np.count_nonzero(first < np.inf)
        steps = 2.0 * (len(line.jobs) + self.groups)
        if self.has_job_nodes:
            pairs = (np.bincount(self.group[line.jobs]) ** 2).sum()
            pairs -= (np.bincount(self.ticks.family[line.jobs]) ** 2).sum() * self.ticks.ordered
            steps += 2 * len(line.jobs) + _PAIRS_AT_ONCE * pairs
        return float(windows.sum() * made + line.horizon * steps)

    def _cell_size(self, least: float, lengths: Ints) -> int:
        """From `least` to twice that, the size that rounds the lengths and setups least."""
        low = int(max(least, self.job_length / _CELLS_A_JOB * (self.job_length > _MOST_TICKS_A_JOB))) + 1
        if low == 1:
            return 1
        times = self.lines[0].setup_time
        setups = np.append(times[(times > 0) & (times < NEVER / 2)].astype(np.int64), 0)
        unit = max(int(np.gcd.reduce(setups)), 1)
        sizes = [
            *range(low, 2 * low, 1 + low // 16),
            *(unit // k for k in range(1, 9)),
            -(-low // unit) * unit,
        ]
        samples = [each[:: 1 + len(each) // 1000] for each in (lengths, setups)]
        return min(
            (size for size in sizes if low <= size <= 4 * low),
            key=lambda size: (sum((each % size).mean() for each in samples) + 0.05 * size, size),
        )

    def _impossible_setups(self, before: Relation | None) -> Relation:
        """[from, to], among the groups of one job: the same job, and those that are never adjacent."""
        alone = np.flatnonzero(np.bincount(self.group)[self.group] == 1)
        group, impossible = self.group[alone], np.zeros((self.groups + 1, self.groups), bool)
        if before is not None and len(self.lines) == 1:
            impossible[np.ix_(np.append(group, -1), group)] = never_adjacent(before, alone, ~self.hidden)
        impossible[group, group] = True
        return impossible

    def _turn_to_groups(self, line: RelaxedLine, impossible: Relation) -> None:
        group, family = np.divmod(np.unique(self.group * np.int64(1 << 20) + self.ticks.family), 1 << 20)
        begins = np.searchsorted(group, np.arange(self.groups))
        through = np.unique(self.ticks.family[line.jobs[self.hidden[line.jobs]]]).astype(np.int64)
        tables = []
        for table in (line.setup_time, line.setup_cost):
            line.by_family.append(shortcuts(table, through))
            by_member = line.by_family[-1][np.ix_(np.append(family, -1), family)]
            by_source = np.minimum.reduceat(by_member, np.append(begins, len(family)), axis=0)
            tables.append(np.minimum.reduceat(by_source, begins, axis=1))
        never = impossible | (tables[0] > line.horizon)
        line.setup_time, line.setup_cost = (np.where(never, np.inf, table) for table in tables)
        line.head = -int(line.setup_time[-1].min(initial=0))
        line.jobs = line.jobs[~self.hidden[line.jobs]]
