"""List the arcs of a `LineNetwork` that lie on short paths, as a graph of `graph.pxd`."""

cimport cython
from libc.math cimport INFINITY

from bsp._base.limits cimport spend
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Task
from bsp._sequencing.lines.prove.graph cimport Arc
from bsp._sequencing.lines.prove.network cimport (
    GridJob,
    LineNetwork,
    SetupArc,
    ending,
    ends_in,
    has_node,
    is_forgotten,
    job_cost,
    job_entry,
    may_end_in,
    may_follow,
    rough_log2,
    setup_entry,
    weight_of,
)
from bsp._sequencing.lines.prove.swaps cimport Ends, ends_between, is_better_swapped

import numpy as np


def collect(LineNetwork net, cost_t limit, Arc[::1] out, bint swaps=False):
    """After `forward`, write arcs to `out`. Return how many; -1 if too many.

    If there is a temperature, they are those whose flow is `limit` or more. Otherwise they are those on paths
    within `limit` of the shortest.

    With `swaps`, the arcs between two jobs that had better be swapped are left out. Then each job must be
    a group, on a grid that is exact and has no waits.
    """
    cdef Collector collector = Collector(net, limit, out, swaps)
    cdef bint complete
    with nogil:
        complete = collector.walk()
        collector.turn_forward()
    return collector.count if complete else -1


@cython.final
cdef class Collector:
    """Walks back from the line's end, and lists the arcs into each node that it reaches.

    A node's number is its place. A cell has the places of the jobs, of `done`, of `leaving` and of `ready`.
    """

    cdef LineNetwork net
    cdef cost_t limit
    cdef bint swaps
    cdef Arc[::1] out
    cdef Py_ssize_t count, first  # of all arcs; the current node's first
    cdef Py_ssize_t job_places, places  # in a cell
    cdef cost_t[::1] length  # [arc - first]: of the path by it
    cdef cost_t[::1] allowance  # [place]: its flow, or how much longer a path to it may be; -1 if unreached
    cdef const index_t[::1] first_job, by_group

    def __init__(self, LineNetwork net, cost_t limit, out, bint swaps):
        self.net, self.limit, self.out, self.swaps = net, limit, out, swaps
        self.job_places = len(net.jobs) if net.leaving else 0
        self.places = self.job_places + net.width + net.groups + 1
        self.allowance = np.full(net.cells * self.places, -1.0)
        self.length = np.empty(2 * len(net.jobs) + net.width + 3)
        group = np.asarray(net.jobs)["group"] if len(net.jobs) else np.zeros(0, int)
        self.by_group = np.argsort(group, kind="stable").astype(np.int32)
        self.first_job = np.searchsorted(np.sort(group), np.arange(net.groups + 2)).astype(np.int32)

    cdef inline Py_ssize_t done_at(self, Py_ssize_t cell, Py_ssize_t column) noexcept nogil:
        return cell * self.places + self.job_places + column

    cdef inline Py_ssize_t ready_at(self, Py_ssize_t cell, Py_ssize_t group) noexcept nogil:
        return self.done_at(cell, self.net.width + group)

    cdef bint walk(self) noexcept nogil:
        cdef Py_ssize_t cell, k, groups = self.net.groups, width = self.net.width
        self.allowance[self.allowance.shape[0] - 1] = 1 if self.net.temperature else self.limit
        for cell in reversed(range(self.net.cells)):
            if spend(self.net.limits, self.places):
                return False
            for k in reversed(range(-self.job_places, width + groups + 1)):
                if self.allowance[self.done_at(cell, k)] < 0:
                    continue
                if self.count + self.length.shape[0] > self.out.shape[0]:
                    return False
                if k < 0:
                    self.add_to_job(cell, k + self.job_places)
                elif k <= groups:
                    self.add_to_done(cell, k)
                elif k < width:
                    self.add_to_leaving(cell, k - self.net.leaving)
                elif k < width + groups:
                    self.add_to_ready(cell, k - width)
                else:
                    self.add_to_end(cell)
        return True

    cdef inline void add(
        self, Py_ssize_t tail, cost_t before, cost_t cost=0, Py_ssize_t entry=0, index_t job=-1
    ) noexcept nogil:
        self.length[self.count - self.first] = before + cost + self.net.charges[entry]
        self.out[self.count] = Arc(cost, tail, 0, entry, job)
        self.count += self.length[self.count - self.first] < INFINITY

    cdef inline void add_from_done(self, Py_ssize_t cell, Py_ssize_t column, cost_t cost) noexcept nogil:
        self.add(self.done_at(cell, column), self.net.to_done[self.net.pad + cell, column], cost)

    cdef inline void add_from_job(self, Py_ssize_t cell, Py_ssize_t k) noexcept nogil:
        self.add(cell * self.places + k, self.net.to_job[self.net.jobs[k].offset + cell])

    cdef inline void add_job(self, const GridJob* job, Py_ssize_t cell) noexcept nogil:
        """From its group's `ready`."""
        self.add(
            self.ready_at(cell - job.length, job.group),
            self.net.to_ready[cell - job.length, job.group],
            job_cost(self.net, job, cell),
            job_entry(self.net, cell, job.number),
            job.number,
        )

    cdef inline void add_job_after_its_like(self, const GridJob* job, Py_ssize_t cell) noexcept nogil:
        """From its group's `leaving`."""
        cdef Py_ssize_t start = cell - job.length, column = self.net.leaving + job.group
        self.add(
            self.done_at(start, column),
            self.net.to_done[self.net.pad + start, column],
            job_cost(self.net, job, cell),
            job_entry(self.net, cell, job.number),
            job.number,
        )

    cdef void close_node(self, Py_ssize_t head, cost_t shortest) noexcept nogil:
        """Of the arcs just added, keep those within the limit, and pass the allowance on to their tails."""
        cdef cost_t* length = &self.length[0]
        cdef Arc* arcs = &self.out[self.first]
        cdef Py_ssize_t k, kept = 0, count = self.count - self.first
        cdef cost_t longest, own = self.allowance[head], total = 0, least = INFINITY
        cdef cost_t* allowance
        if self.net.temperature:
            for k in range(count):
                least = min(least, length[k])
            longest = max(least, shortest + rough_log2(own / self.limit) / self.net.halvings)
        else:
            longest = shortest + own
        for k in range(count):
            arcs[kept], length[kept] = arcs[k], length[k]
            arcs[kept].head = head
            kept += length[k] <= longest
        for k in range(kept if self.net.temperature else 0):
            length[k] = weight_of(self.net, length[k] - least)
            total += length[k]
        for k in range(kept):
            allowance = &self.allowance[arcs[k].tail]
            if self.net.temperature:
                allowance[0] = max(allowance[0], 0.0) + own * length[k] / total
            else:
                allowance[0] = max(allowance[0], longest - length[k])
        self.net.limits.work += 2 * count
        self.count = self.first = self.first + kept

    cdef inline void add_to_job(self, Py_ssize_t cell, Py_ssize_t k) noexcept nogil:
        cdef const GridJob* job = &self.net.jobs[k]
        cdef const GridJob* other
        cdef const SetupArc* arc
        cdef Ends ends = ends_in(self.net, cell)
        cdef Py_ssize_t at, end, entry = job_entry(self.net, cell, job.number)
        cdef cost_t before, cost = job_cost(self.net, job, cell)
        self.add_job(job, cell)
        for at in range(self.net.first_job_arc[k], self.net.first_job_arc[k + 1]):
            arc = &self.net.job_arcs[at]
            end = cell - job.length - arc.delay
            other = &self.net.jobs[arc.source]
            if has_node(other, end) and may_follow(self.net, other, job, &ends):
                before = self.net.to_job[other.offset + end]
                self.add(end * self.places + arc.source, before, cost + arc.cost, entry, job.number)
        if self.net.waits and cell > job.first:
            self.add_from_job(cell - 1, k)
        self.close_node(cell * self.places + k, self.net.to_job[job.offset + cell])

    cdef inline void add_to_done(self, Py_ssize_t cell, Py_ssize_t group) noexcept nogil:
        cdef const GridJob* job
        cdef Py_ssize_t k
        if self.net.waits and cell:
            self.add_from_done(cell - 1, group, 0)
        for k in range(self.first_job[group], self.first_job[group + 1]):
            job = &self.net.jobs[self.by_group[k]]
            if has_node(job, cell):
                if is_forgotten(self.net, job, cell):
                    self.add_from_job(cell, self.by_group[k])
            elif job.low <= cell <= job.high:
                self.add_job(job, cell)
                if self.net.leaving:
                    self.add_job_after_its_like(job, cell)
        self.close_node(self.done_at(cell, group), self.net.to_done[self.net.pad + cell, group])

    cdef inline void add_to_leaving(self, Py_ssize_t cell, Py_ssize_t group) noexcept nogil:
        cdef const GridJob* job
        cdef Py_ssize_t k, column = self.net.leaving + group
        self.add_from_done(cell, group, 0)
        for k in range(self.first_job[group], self.first_job[group + 1]):
            job = &self.net.jobs[self.by_group[k]]
            if has_node(job, cell) and not is_forgotten(self.net, job, cell):
                self.add_from_job(cell, self.by_group[k])
        self.close_node(self.done_at(cell, column), self.net.to_done[self.net.pad + cell, column])

    cdef inline void add_to_ready(self, Py_ssize_t cell, Py_ssize_t group) noexcept nogil:
        cdef const cost_t* done = &self.net.to_done[self.net.pad + cell, 0]
        cdef const SetupArc* arc
        cdef Py_ssize_t k, column
        for k in range(self.net.first_arc[group], self.net.first_arc[group + 1]):
            arc = &self.net.arcs[k]
            if not (self.swaps and self.better_swapped(arc.source, group, cell - self.net.head)):
                column = arc.source + self.net.leaving * (arc.source != group)
                self.add(
                    self.done_at(cell - arc.delay, column),
                    done[self.net.offset[k]],
                    arc.cost,
                    setup_entry(self.net, cell, group, arc.source),
                )
        self.close_node(self.ready_at(cell, group), self.net.to_ready[cell, group])

    cdef inline void add_to_end(self, Py_ssize_t cell) noexcept nogil:
        cdef Py_ssize_t group, ended = self.net.groups
        for group in range(ended + 1 if may_end_in(self.net, cell) else 0):
            self.add_from_done(cell, self.net.leaving + group, ending(self.net, cell, group))
        if cell:
            self.add(self.ready_at(cell - 1, ended), self.net.to_ready[cell - 1, ended])
        self.close_node(self.ready_at(cell, ended), self.net.to_ready[cell, ended])

    cdef inline bint better_swapped(self, Py_ssize_t job, Py_ssize_t following, tick_t time) noexcept nogil:
        """For two jobs that meet at `time`. The first may be the line's start."""
        cdef const Line* line = self.net.line
        cdef const Task* second = line.tasks + following
        if job == self.net.groups or line.tasks[job].family != second.family:
            return False
        cdef Ends ends = ends_between(line, time + second.duration, time + second.duration)
        return is_better_swapped(line, line.tasks + job, second, &ends, False)

    cdef void turn_forward(self) noexcept nogil:
        cdef Arc* arcs = &self.out[0]
        cdef Py_ssize_t k, start = self.done_at(0, self.net.groups)
        for k in range(self.count // 2):
            arcs[k], arcs[self.count - 1 - k] = arcs[self.count - 1 - k], arcs[k]
        for k in range(self.count):
            arcs[k].tail -= start if arcs[k].tail == start else 0
