"""The Lagrangian network: a shortest path over (end time, job) in which each job earns a price.

Every plan is such a path, so the shortest plus all prices is a lower bound. Within a batch a family's
jobs follow each other in order, but a path may repeat or skip jobs from one batch to the next.
"""

cimport cython
from libc.math cimport INFINITY

from bsp._guide cimport Node
from bsp._types cimport cost_t, index_t, tick_t
from bsp._watch cimport Watch, spend

import numpy as np


cdef struct Job:
    Py_ssize_t offset  # its paths are at offset + (cell & mask)
    tick_t deadline
    cost_t weight
    cost_t price
    cost_t rest  # the path that ends with it in its last cell, if a pause may follow
    index_t low  # the cells in which it may end
    index_t high
    index_t length
    index_t fresh_from  # if it ends earlier, it has no setup
    bint pauses  # a pause that keeps the setup may follow its last cell


JOB = np.dtype(
    [("offset", np.intp), ("deadline", np.int64)]
    + [(name, np.float64) for name in ("weight", "price", "rest")]
    + [(name, np.int32) for name in ("low", "high", "length", "fresh_from", "pauses")],
    align=True,
)


cdef inline cost_t least(cost_t a, cost_t b) noexcept nogil:
    return a if a < b else b


@cython.final
cdef class Network:
    """The network on a `Grid`. If `forgetful`, it needs little memory, but yields only its value."""

    cdef Watch watch
    cdef Job[::1] jobs  # each family's jobs follow a blank one, on which no path ends
    cdef const index_t[::1] first  # family i has the jobs first[i] + 1 to first[i + 1] - 1
    cdef const tick_t[::1] last_tick
    cdef const index_t[:, ::1] delay  # [to, from], in cells
    cdef const cost_t[:, ::1] cost_into  # [to, from]
    cdef const cost_t[:, ::1] cost_from  # [from, to]
    cdef const index_t[::1] initial_delay
    cdef const cost_t[::1] initial_cost
    cdef const cost_t[::1] cheapest_exit
    cdef const cost_t[::1] dearest_exit
    cdef index_t families, cells, pad, mask, slop, pause_from, first_start
    cdef bint reset, loose, instant
    # The tables over cells begin with `pad` rows before time 0, which no path reaches.
    cdef cost_t[::1] path  # the cheapest path that ends a job in a cell
    cdef cost_t[:, ::1] done  # [cell, family]: the same for any job of the family
    cdef cost_t[:, ::1] ready  # [cell, family]: the cheapest path that has just set the family up
    cdef cost_t[::1] idle  # [cell]: the cheapest path that an initial setup may follow
    cdef cost_t[::1] resting  # [family]
    cdef index_t[::1] oldest, newest  # [family]: the range of jobs that may end in the current cell
    cdef index_t last_job, last_cell  # where the shortest path ends
    cdef cost_t shortest

    def __init__(self, grid, Watch watch, bint forgetful=False):
        self.watch = watch
        self.families, self.cells = len(grid.first) - 1, len(grid.clock.last_tick)
        self.reset, self.loose, self.slop = grid.reset, grid.loose, grid.slop
        self.pause_from, self.first_start = grid.pause_from, grid.first_start
        self.last_tick = grid.clock.last_tick
        self.first = (grid.first + np.arange(self.families + 1)).astype(np.int32)

        cost = np.where(np.eye(self.families), np.inf, grid.setup_cost)
        self.cost_from, self.cost_into = cost, cost.T.copy()
        self.cheapest_exit, self.dearest_exit = cost.min(axis=1), grid.setup_cost.max(axis=1)
        self.delay = grid.setup_time.T.astype(np.int32, order="C")
        self.instant = not grid.setup_time.any()
        self.initial_delay, self.initial_cost = grid.initial_time.astype(np.int32), grid.initial_cost
        self.pad = max(grid.setup_time.max(), grid.initial_time.max()) + 2

        jobs = np.zeros(len(grid.jobs) + self.families, JOB)
        jobs["high"], jobs["rest"] = -3, np.inf
        real = np.arange(len(grid.jobs)) + grid.family + 1
        for name in ("deadline", "weight", "low", "high", "length", "fresh_from", "pauses"):
            jobs[name][real] = getattr(grid, name)
        self.mask = (1 << int(grid.length.max() + 1).bit_length()) - 1 if forgetful else -1
        sizes = np.full(len(real), self.mask + 1) if forgetful else grid.high - grid.low + 2
        jobs["offset"][real] = np.cumsum(sizes) - sizes - (0 if forgetful else grid.low - 1)
        self.jobs = jobs
        self.path = np.full(sizes.sum(), np.inf)  # with a blank before each window
        self.done, self.ready = np.full((2, self.pad + self.cells, self.families), np.inf)
        self.idle = np.full(self.pad + self.cells, np.inf)
        self.resting = np.zeros(self.families)
        self.oldest, self.newest = np.zeros((2, self.families), np.int32)

    def solve(self, const cost_t[::1] prices, cost_t[::1] visits=None):
        """The bound at these prices, or None if stopped. Counts the shortest path's `visits` of each job."""
        cdef index_t family, job
        cdef cost_t total = 0
        with nogil:
            for family in range(self.families):
                for job in range(self.first[family] + 1, self.first[family + 1]):
                    self.jobs[job].price = prices[job - family - 1]
                    total += self.jobs[job].price
            self.forward()
        if self.watch.stopped:
            return None
        if visits is not None and self.shortest < INFINITY:
            visits[:] = 0
            self.count(visits)
        return total + self.shortest

    cdef inline cost_t batch(self, const Job* before, index_t cell) noexcept nogil:
        """The cheapest path after which the job that follows `before` can begin in `cell`, with no setup."""
        return self.path[before.offset + (cell & self.mask)] if cell <= before.high else before.rest

    cdef inline cost_t arrive(self, const Job* job, index_t family, index_t cell) noexcept nogil:
        """The cheapest path up to a job that ends in `cell`."""
        cdef index_t start = cell - job.length
        cdef cost_t best = least(self.fresh(job, family, cell), self.batch(job - 1, start))
        # On a coarse grid a duration, and a setup too, may span one more cell.
        return least(best, self.batch(job - 1, start - 1)) if self.slop else best

    cdef inline cost_t fresh(self, const Job* job, index_t family, index_t cell) noexcept nogil:
        """The same for the paths that end with a setup."""
        if cell < job.fresh_from:
            return INFINITY
        cdef index_t row = self.pad + cell - job.length
        cdef cost_t best = self.ready[row, family]
        if self.slop:
            best = least(best, least(self.ready[row - 1, family], self.ready[row - 2, family]))
        return best

    cdef inline cost_t charge(self, const Job* job, index_t cell) noexcept nogil:
        return job.weight * max(job.deadline - self.last_tick[cell], 0) - job.price

    cdef inline bint may_end(self, const Job* job, index_t cell) noexcept nogil:
        """Whether a plan can end in `cell` with `job`, the last of its family."""
        return cell >= self.pause_from if self.reset else job.pauses and cell == job.high

    cdef void forward(self) noexcept nogil:
        cdef index_t cell, family, j, oldest, newest, end, nodes
        cdef cost_t best, value, best_of_all
        cdef Job* job
        self.shortest = INFINITY
        for family in range(self.families):
            self.oldest[family] = self.newest[family] = self.first[family] + 1
            self.resting[family] = INFINITY
        for cell in range(self.cells):
            best_of_all, nodes = INFINITY, 0
            for family in range(self.families):
                oldest, newest, end = self.oldest[family], self.newest[family], self.first[family + 1]
                if newest < end and self.jobs[newest].low == cell:
                    newest = self.newest[family] = newest + 1
                best = self.resting[family]
                for j in range(oldest, newest):
                    job = &self.jobs[j]
                    value = self.arrive(job, family, cell) + self.charge(job, cell)
                    if self.loose and cell > job.low:
                        value = least(value, self.batch(job, cell - 1))
                    self.path[job.offset + (cell & self.mask)] = value
                    best = least(best, value)
                self.done[self.pad + cell, family] = best
                best_of_all = least(best_of_all, best)
                if oldest == newest:
                    continue
                nodes += newest - oldest
                if newest == end and value < self.shortest and self.may_end(job, cell):
                    self.shortest, self.last_job, self.last_cell = value, end - 1, cell
                job = &self.jobs[oldest]
                if job.high == cell:
                    job.rest = self.batch(job, cell) if job.pauses else INFINITY
                    self.resting[family] = least(self.resting[family], job.rest)
                    self.oldest[family] += 1
            value = 0 if cell <= self.first_start else INFINITY
            if self.reset:
                value = least(value, best_of_all)
                if cell > self.pause_from:
                    value = least(value, self.idle[self.pad + cell - 1])
            self.idle[self.pad + cell] = value
            if spend(self.watch, nodes + self.families + self.set_up(self.pad + cell)):
                return

    cdef inline index_t set_up(self, index_t row) noexcept nogil:
        """Fill a row of `ready`, and return the work that it took."""
        cdef Py_ssize_t g, i, size = self.families
        cdef cost_t* ready = &self.ready[row, 0]
        cdef const cost_t* done = &self.done[row, 0]
        cdef const cost_t* cost
        cdef const index_t* delay
        cdef cost_t value, other, reach = INFINITY
        cdef index_t work = 0
        for i in range(size):
            ready[i] = self.idle[row - self.initial_delay[i]] + self.initial_cost[i]
        if not self.instant:
            for i in range(size):
                cost, delay, value, other = &self.cost_into[i, 0], &self.delay[i, 0], ready[i], INFINITY
                for g in range(1, size, 2):  # two chains, so that neither waits for the other
                    value = least(value, done[g - size * delay[g]] + cost[g])
                    other = least(other, done[g - 1 - size * delay[g - 1]] + cost[g - 1])
                g = size - 1
                ready[i] = least(least(value, other), done[g - size * delay[g]] + cost[g])
            return size * size // 3
        # One family reaches every other at `reach` or less, so a dearer family matters only to that one.
        cdef Py_ssize_t leader = 0
        for g in range(size):
            if done[g] + self.dearest_exit[g] < reach:
                reach, leader = done[g] + self.dearest_exit[g], g
        other = INFINITY
        for g in range(size):
            value = done[g]
            other = least(other, value + self.cost_into[leader, g])
            if value + self.cheapest_exit[g] <= reach and value < INFINITY:
                cost = &self.cost_from[g, 0]
                for i in range(size):
                    ready[i] = least(ready[i], value + cost[i])
                work += size
        ready[leader] = least(ready[leader], other)
        return size + work // 6

    cdef void count(self, cost_t[::1] visits) noexcept nogil:
        """Walk the shortest path backward. Its values were copied, not rounded, so they match exactly."""
        cdef index_t job = self.last_job, cell = self.last_cell, family = 0, row, g
        cdef cost_t value
        cdef const Job* this
        while self.first[family + 1] <= job:
            family += 1
        while True:
            this = &self.jobs[job]
            while self.loose and cell > this.low and self.batch(this, cell - 1) == self.batch(this, cell):
                cell -= 1
            visits[job - family - 1] += 1
            value = self.arrive(this, family, cell)
            cell -= this.length
            if self.slop and self.batch(this - 1, cell) != value and self.batch(this - 1, cell - 1) == value:
                cell -= 1
            if self.batch(this - 1, cell) == value:
                job -= 1
                cell = min(cell, self.jobs[job].high)
                continue
            row = self.pad + cell
            while self.ready[row, family] != value:
                row -= 1
            for g in range(self.families):
                if self.done[row - self.delay[family, g], g] + self.cost_into[family, g] == value:
                    row -= self.delay[family, g]
                    break
            else:
                row -= self.initial_delay[family]
                value = self.idle[row]
                while True:
                    if value == 0 and row - self.pad <= self.first_start:
                        return
                    g = 0
                    while g < self.families and self.done[row, g] != value:
                        g += 1
                    if g < self.families:
                        break
                    row -= 1
            family, cell = g, row - self.pad
            job = self.newest_job(family, cell)
            while self.batch(&self.jobs[job], cell) != self.done[row, family]:
                job -= 1
            cell = min(cell, self.jobs[job].high)

    cdef inline index_t newest_job(self, index_t family, index_t cell) noexcept nogil:
        """The family's last job that may end by `cell`."""
        cdef index_t low = self.first[family], high = self.first[family + 1] - 1, middle
        while low < high:
            middle = (low + high + 1) // 2
            if self.jobs[middle].low <= cell:
                low = middle
            else:
                high = middle - 1
        return low

    def paths(self):
        """After `solve`: the cheapest path through each node, job by job, and to each idle cell."""
        jobs = np.asarray(self.jobs)
        blanks = (jobs["offset"] + jobs["low"] - 1)[jobs["high"] >= 0]
        return np.delete(self.path, blanks), np.asarray(self.idle[self.pad:])

    def survey(self, Node[::1] nodes):
        """After `solve`, fill in the nodes, job by job. Return the cheapest path up to each cell."""
        cdef cost_t[:, ::1] leave = np.full_like(self.done, np.inf), begin = np.full_like(self.done, np.inf)
        cdef cost_t[::1] idle = np.full_like(self.idle, np.inf), onward = np.full_like(self.path, np.inf)
        cdef cost_t[::1] rest = np.full(self.jobs.shape[0], np.inf)
        with nogil:
            self.backward(nodes, leave, begin, idle, onward, rest)
            self.chain(nodes, leave, begin, onward)
            self.accumulate(nodes)
        return np.minimum.accumulate(np.asarray(self.done)[self.pad:].min(axis=1, initial=0))

    cdef void backward(
        self,
        Node[::1] nodes,
        cost_t[:, ::1] leave,
        cost_t[:, ::1] begin,
        cost_t[::1] idle,
        cost_t[::1] onward,
        cost_t[::1] rest,
    ) noexcept nogil:
        """Follow each arc of `forward` the other way. The tables mirror done, ready, idle, path and rest."""
        cdef index_t cell, row, family, g, j, back, start, work
        cdef cost_t value
        cdef const Job* job
        cdef cost_t* target
        cdef Node* node
        for family in range(self.families):
            self.oldest[family] = self.newest[family] = self.first[family + 1]
            self.resting[family] = INFINITY
        for cell in reversed(range(self.cells)):
            row, work = self.pad + cell, self.families
            for family in range(self.families):
                value = begin[row, family]
                if value == INFINITY:
                    continue
                target = &idle[row - self.initial_delay[family]]
                target[0] = least(target[0], value + self.initial_cost[family])
                for g in range(self.families):
                    target = &leave[row - self.delay[family, g], g]
                    target[0] = least(target[0], value + self.cost_into[family, g])
                work += self.families // 2
            if cell > self.pause_from:
                idle[row - 1] = least(idle[row - 1], idle[row])
            for family in range(self.families):
                if self.reset:
                    leave[row, family] = least(leave[row, family], idle[row])
                self.resting[family] = least(self.resting[family], leave[row, family])
                if self.jobs[self.oldest[family] - 1].high == cell:
                    self.oldest[family] -= 1
                for j in range(self.oldest[family], self.newest[family]):
                    job = &self.jobs[j]
                    value = least(leave[row, family], onward[job.offset + cell])
                    if job.pauses and cell == job.high:
                        value = least(value, least(self.resting[family], rest[j]))
                    if j == self.first[family + 1] - 1 and self.may_end(job, cell):
                        value = least(value, 0)
                    if self.loose:
                        onward[job.offset + cell - 1] = least(onward[job.offset + cell - 1], value)
                    value += self.charge(job, cell)
                    node = &nodes[job.offset + cell - (j - family)]
                    node.before = self.arrive(job, family, cell)
                    node.detour = node.before + value - self.shortest
                    for back in range(2 * self.slop + 1):
                        start = cell - job.length - back
                        if cell >= job.fresh_from:
                            begin[self.pad + start, family] = least(begin[self.pad + start, family], value)
                        if back <= self.slop:
                            target = &rest[j - 1]
                            if start <= self.jobs[j - 1].high:
                                target = &onward[self.jobs[j - 1].offset + start]
                            target[0] = least(target[0], value)
                    work += 4
                if self.oldest[family] < self.newest[family] and job.low == cell:
                    self.newest[family] -= 1
            if spend(self.watch, work):
                return

    cdef void chain(
        self, Node[::1] nodes, cost_t[:, ::1] worth, cost_t[:, ::1] rested, cost_t[::1] path
    ) noexcept nogil:
        """Charge each family for making all of its jobs in order. The tables passed in are scratch.

        A path costs what `ready` says at its last setup, plus each earlier batch's excess: `ready` at its
        start and its own cost, less the `worth` of where it ends. Excesses add up over the families.
        """
        cdef index_t row, family, g, j, cell, start, back, rows = self.pad + self.cells
        cdef cost_t value, entry, excess
        cdef const Job* job
        cdef const Job* before
        cdef Node* node
        for row in reversed(range(self.pad, rows)):
            for family in range(self.families):
                value = self.idle[row] if self.reset else -INFINITY
                for g in range(self.families):
                    if row + self.delay[g, family] < rows and self.cost_from[family, g] < INFINITY:
                        entry = self.ready[row + self.delay[g, family], g]
                        value = max(value, entry - self.cost_from[family, g])
                worth[row, family] = value = value if self.done[row, family] < INFINITY else -INFINITY
                rested[row, family] = max(value, rested[row + 1, family]) if row + 1 < rows else value
            if spend(self.watch, self.families * self.families):
                return
        for family in range(self.families):
            for j in range(self.first[family] + 1, self.first[family + 1]):
                job, before, excess = &self.jobs[j], &self.jobs[j - 1], INFINITY
                for cell in range(job.low, job.high + 1):
                    start, entry = cell - job.length, self.fresh(job, family, cell)
                    if j > self.first[family] + 1:
                        entry += nodes[before.offset + min(start, before.high) - (j - 1 - family)].excess
                        for back in range(self.slop + 1):
                            if start - back <= before.high:
                                entry = least(entry, path[before.offset + start - back])
                            elif before.pauses:
                                entry = least(entry, path[before.offset + before.high])
                    value = entry + self.charge(job, cell)
                    if self.loose and cell > job.low:
                        value = least(value, path[job.offset + cell - 1])
                    path[job.offset + cell] = value
                    if job.pauses and cell == job.high:
                        excess = least(excess, value - rested[self.pad + cell, family])
                    excess = least(excess, value - worth[self.pad + cell, family])
                    node = &nodes[job.offset + cell - (j - family)]
                    node.detour = node.detour + (entry - node.before) if entry < INFINITY else INFINITY
                    node.before, node.excess = entry, excess
                path[job.offset + job.low - 1] = INFINITY
                if spend(self.watch, 4 * (job.high - job.low)):
                    return

    cdef void accumulate(self, Node[::1] nodes) noexcept nogil:
        """Work out each node's minima over the earlier cells of its job."""
        cdef index_t j, cell
        cdef Py_ssize_t at = 0
        cdef cost_t pulled, owed
        cdef const Job* job
        for j in range(self.jobs.shape[0]):
            job, pulled, owed = &self.jobs[j], INFINITY, INFINITY
            for cell in range(job.low, job.high + 1):
                if cell > job.low:
                    pulled += job.weight * (self.last_tick[cell] - self.last_tick[cell - 1])
                pulled, owed = least(pulled, nodes[at].before), least(owed, nodes[at].detour)
                nodes[at].pulled, nodes[at].owed = pulled, owed
                at += 1
            if spend(self.watch, max(job.high - job.low, 0)):
                return
